#include "Request.h"

#include <fmt/ranges.h>

#include <stdexcept>

#include "Interface/Formats/Report/Report.h"

namespace resona::python {
namespace {

void refuse_other_commands(const Options& options, bool sweeps) {
  const StudyOptions& study = options.study;
  for (const auto& [name, is_given] :
       {std::pair("-modes", !options.modes_file.empty()), std::pair("-spectrum", !options.spectrum_file.empty()),
        std::pair("-plot", !study.plot_file.empty()), std::pair("-check", options.check),
        std::pair("-gui", options.gui), std::pair("-cpu", options.show_stages),
        std::pair("-sweep", study.sweep_count > 0 && !sweeps),
        std::pair("-help, -version or -info", options.query != Options::Query::None)}) {
    if (is_given) throw Error(fmt::format("{} belongs to the command line alone", name));
  }
}

bool reads_own_files(const Resolution& resolution) {
  bool saves = false, reads_solution = false, reads_other = false;
  if (!resolution.operations) return false;
  for_each_operation(*resolution.operations, [&](const Operation& operation) {
    std::visit(Overloaded{[&](const op::SaveSolution&) { saves = true; },
                          [&](const op::ReadSolution&) { reads_solution = true; },
                          [&](const op::ReadViews&) { reads_other = true; },
                          [&](const op::ReadTable&) { reads_other = true; }, [](const auto&) {}},
               operation.kind);
  });
  return (saves && reads_solution) || reads_other;
}

}  // namespace

Request::Request(std::vector<std::string> words, std::map<std::string, std::vector<double>> numbers,
                 std::map<std::string, std::string> strings, const std::optional<Swept>& sweep) {
  if (sweep) {
    const auto& [constant, values, folder] = *sweep;
    words.insert(words.end(), {"-sweep_list", constant, fmt::format("{}", fmt::join(values, ","))});
    sweep_folder = folder;
  }
  try {
    options = parse_options(words);
    refuse_other_commands(options, sweep.has_value());
    solve = request_of(options);
  } catch (const Error& error) {
    throw std::invalid_argument(error.diagnostic().message);
  }
  solve.keeps_history = true;
  options.numbers.merge(numbers);
  options.strings.merge(strings);
  settings = model_settings(options);
  settings.files.writes = !options.output_folder.empty();
}

ModelSettings Request::settings_for(const Resolution& resolution, const std::function<std::string()>& scratch) const {
  ModelSettings own = settings;
  if (own.files.writes || !reads_own_files(resolution)) return own;
  own.files.writes = true;
  own.files.folder = scratch();
  return own;
}

void Request::check_report() const {
  if (!options.study.report_file.empty()) OutputFiles().require_writable_path(options.study.report_file);
}

void Request::write_report(ReportData data) const {
  if (options.study.report_file.empty()) return;
  data.model = options.model;
  data.command = options.words;
  for (const PlotOption& plot : options.study.plot_columns) {
    data.column_plots.push_back({plot.column, plot.logarithmic_x, plot.logarithmic_y});
  }
  OutputFiles().write_path(options.study.report_file, html_report(data));
}

}  // namespace resona::python
