#include "Interface/Output/Destination.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "Kernel/Base/TextFormat.h"
#include "Kernel/Post/Transforms.h"

namespace resona {
namespace {

constexpr std::string_view vtk_extension = ".vtu";

std::string vtk_stem(const std::string& name) {
  return name.ends_with(vtk_extension) ? name.substr(0, name.size() - vtk_extension.size()) : name;
}

void fill(OutputFile file, const std::function<void(TextStream&)>& writer) {
  TextStream out(file.discards() ? std::function<void(std::string_view)>()
                                 : std::bind_front(&OutputFile::write, &file));
  writer(out);
  out.flush();
  file.commit();
}

void print_to_console(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

}  // namespace

Destination::Destination(PostSession& session, const PostContext& context, const PrintOptions& options)
    : session_(session), context_(context), options_(options), name_(options.file.name.value_or("")) {
  if (!options.file.name) return;
  const PrintTarget& file = options.file;
  // What goes after the name of any other file goes before the extension of a VTK file, which ParaView needs.
  const bool moves_extension = options.format == PostFormat::Vtk && name_.ends_with(vtk_extension);
  if (moves_extension) name_ = vtk_stem(name_);
  if (file.appended_value) {
    const Value value = evaluate_at(context, {file.appended_value}, context.present()).front();
    require_scalar(value.shape, file.appended_value);
    name_ += format_numbers(file.appended_format, std::array{value.components[0].real()});
  }
  if (file.append_step && options.format != PostFormat::Vtk) {
    name_ += fmt::format("_{:03}", options.steps.number.value_or(context.state.clock.step));
  }
  name_ += file.appended_text;
  if (moves_extension && !name_.ends_with(vtk_extension)) name_ += vtk_extension;
}

WriteMode Destination::mode() const {
  return options_.file.mode == PrintTarget::Mode::Replace ? WriteMode::Replace : WriteMode::Append;
}

void Destination::check() const {
  // A value that only the run knows may be part of a folder's name.
  const PrintTarget& file = options_.file;
  if (name_.empty() ||
      (file.appended_value && (file.appended_format + file.appended_text).find('/') != std::string::npos)) {
    return;
  }
  try {
    session_.files.require_writable(name_, mode());
    if (options_.format == PostFormat::Vtk) session_.files.require_writable(vtk_stem(name_) + ".pvd");
  } catch (const Error& error) {
    throw error.seen_from(file.position, "for this file");
  }
}

OutputFile Destination::open(const std::string& name, WriteMode mode) const {
  try {
    return session_.files.open(name, mode);
  } catch (const Error& error) {
    throw error.seen_from(options_.file.position, "for this file");
  }
}

void Destination::write(const std::function<void(TextStream&)>& writer) const {
  if (!options_.file.name && session_.files.settings().writes) {
    TextStream out(session_.settings.print ? session_.settings.print : print_to_console);
    writer(out);
    return out.flush();
  }
  if (name_.empty()) return fill({}, writer);

  OutputFile file = open(name_, mode());
  if (options_.file.mode == PrintTarget::Mode::Append) file.write("\n\n");  // Gnuplot's break between data sets
  fill(std::move(file), writer);
  const std::string path = session_.files.path_of(name_);
  context_.state.reporter.detail(fmt::format("Wrote {}", path));
  if (options_.server.name == "No" || !session_.files.settings().writes) return;
  if (options_.format == PostFormat::Gmsh || options_.format == PostFormat::GmshParsed) session_.server.merge(path);
  list_file(path);
}

void Destination::write_vtk(const Printout& printout) const {
  if (name_.empty() || !session_.files.settings().writes) return;
  std::vector<VtkEntry>& entries = session_.collections[name_];
  if (mode() == WriteMode::Replace && !options_.file.append_step) entries.clear();
  const Series& series = printout.series;
  for (std::size_t step = 0; step < series.steps().size(); ++step) {
    for (std::size_t instant = 0; instant < (series.has_instants() ? series.parts() : 1); ++instant) {
      const std::string name = entries.empty() ? name_ : fmt::format("{}_{:04}.vtu", vtk_stem(name_), entries.size());
      fill(open(name, WriteMode::Replace), [&](TextStream& out) { write_vtk_grid(printout, step, instant, out); });
      const std::string path = session_.files.path_of(name);
      entries.push_back({path.substr(path.rfind('/') + 1), series.time(step, instant), series.steps()[step].is_mode});
    }
  }
  const std::string collection = vtk_stem(name_) + ".pvd";
  fill(open(collection, WriteMode::Replace), [&](TextStream& out) { write_vtk_collection(entries, out); });
  context_.state.reporter.detail(fmt::format("Wrote {}", session_.files.path_of(collection)));
  list_file(session_.files.path_of(collection));
}

void Destination::list_file(const std::string& path) const {
  if (session_.server.action().empty() || !session_.listed_files.insert(path).second) return;
  const std::string name = session_.settings.client_name + "/{Output files";
  Parameter list = session_.server.find(name, true).value_or(Parameter{name, true});
  list.kind = "file";
  list.read_only = true;
  list.attributes["AutoCheck"] = "0";
  list.strings = {path};
  std::erase(list.string_choices, path);
  list.string_choices.push_back(path);
  session_.server.set(list);
}

bool Destination::sends_results() const {
  return !options_.server.name.empty() && options_.server.name != "No";
}

void Destination::send(const std::vector<double>& numbers) const {
  if (!sends_results() || numbers.empty()) return;
  const ServerTarget& target = options_.server;
  Parameter result{target.name, false, numbers};
  result.label = options_.label;
  result.read_only = true;
  result.visible = !options_.hidden;
  result.attributes["Closed"] = target.closed ? "1" : "0";
  if (!target.color.empty()) result.attributes["Highlight"] = target.color;
  if (!options_.units.empty()) result.attributes["Units"] = options_.units;
  session_.server.append(result);
}

void Destination::send(const Samples& values, std::size_t point, std::size_t step) const {
  if (!sends_results()) return;
  std::vector<int> parts = options_.server.harmonics;
  if (parts.empty()) parts = context_.is_complex() ? std::vector{0, 1} : std::vector{0};
  std::vector<double> numbers;
  for (const int part : parts) {
    for (const int column : values.shape.columns()) {
      const Complex value = values.at(point, step)[column];
      numbers.push_back(part == 0 ? value.real() : value.imag());
    }
  }
  send(numbers);
}

}  // namespace resona
