#include "Parser/Bind/PrintOptions.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include "Kernel/Base/Suggestion.h"
#include "Kernel/Base/TextFormat.h"

namespace resona {
namespace {

using syntax::Entry;
using syntax::Node;

/// A format that is known but not written has no value.
constexpr Word<std::optional<PostFormat>> formats[] = {
    {"Gmsh", PostFormat::Gmsh},
    {"GmshParsed", PostFormat::GmshParsed},
    {"Table", PostFormat::Table},
    {"SimpleTable", PostFormat::SimpleTable},
    {"ValueOnly", PostFormat::ValueOnly},
    {"TimeTable", PostFormat::TimeTable},
    {"HarmonicToTimeTable", PostFormat::TimeTable},
    {"Gnuplot", PostFormat::Gnuplot},
    {"NodeTable", PostFormat::NodeTable},
    {"ElementTable", PostFormat::ElementTable},
    {"RegionTable", PostFormat::RegionTable},
    {"RegionValue", PostFormat::RegionValue},
    {"FrequencyTable", PostFormat::FrequencyTable},
    {"FrequencyRegionValue", PostFormat::FrequencyRegionValue},
    {"GetDP", PostFormat::GetDP},
    {"NodeVTU", PostFormat::Vtk},
    {"NodeVTUComponent", {}},
    {"Adaptation", {}},
    {"Unv", {}},
    {"NX", {}},
};

constexpr Word<PrintOptions::Sort> sorts[] = {{"Position", PrintOptions::Sort::Position},
                                              {"Connection", PrintOptions::Sort::Connection}};

/// One option as it was written, and the options that it changes.
struct Option {
  Binder& binder;
  const Entry& entry;
  PrintOptions& to;

  [[nodiscard]] bool flag() const { return binder.flag(entry); }
  [[nodiscard]] std::string text() const { return binder.text(entry.value()); }
  [[nodiscard]] int integer(int least = INT32_MIN) const { return binder.integer(entry.value(), least); }
  /// Of things that each element of the output holds.
  [[nodiscard]] int count(int least) const {
    constexpr int most = 100'000;
    const int value = integer(least);
    if (value > most) throw Error(entry.value().position, fmt::format("the limit of {} is {}", entry.key, most));
    return value;
  }
  [[nodiscard]] std::vector<double> numbers() const { return binder.numbers(entry.value()); }
  [[nodiscard]] std::string register_name() const { return fmt::format("#{}", integer(0)); }
};

std::vector<int> whole_numbers(Binder& binder, const Node& node, int most) {
  std::vector<int> result;
  for (const double number : binder.numbers(node)) {
    if (!(number >= 0 && number <= most)) {
      throw Error(node.position, fmt::format("expected numbers from 0 to {}, not {}", most, number));
    }
    result.push_back(static_cast<int>(number));
  }
  return result;
}

void refuse(const Option& o) {
  throw Unsupported(o.entry.position, fmt::format("the option '{}' is not supported", o.entry.key));
}

template <PrintTarget::Mode mode>
void set_file(const Option& o) {
  o.to.file.name = o.text();
  o.to.file.position = o.entry.value().position;
  if (mode != PrintTarget::Mode::Replace) o.to.file.mode = mode;
}

void set_file_mode(const Option& o) {
  using Mode = PrintTarget::Mode;
  const int level = o.integer(0);
  o.to.file.mode = level == 0 ? Mode::Replace : level == 2 ? Mode::Append : Mode::Continue;
}

void set_name_format(const Option& o) {
  o.to.file.appended_format = o.text();
  try {
    format_numbers(o.to.file.appended_format, std::array{0.0});
  } catch (const Error& error) {
    throw error.seen_from(o.entry.value().position, "in this format");
  }
}

void set_format(const Option& o) {
  const Node& name = o.entry.value();
  const std::optional<PostFormat> format = Binder::choice(formats, name, "format");
  if (!format) throw Unsupported(name.position, fmt::format("the format '{}' is not supported", name.text));
  o.to.format = *format;
}

void set_dimension(const Option& o) {
  o.to.dimension = o.integer();
  if (o.to.dimension < 1 || o.to.dimension > 3) throw Error(o.entry.value().position, "a Dimension is 1, 2 or 3");
}

void set_interval(const Option& o) {
  const std::vector<double> ends = bind_numbers(o.binder, o.entry.value(), 2);
  o.to.steps.interval = {ends[0], ends[1]};
}

void set_step_number(const Option& o) {
  const int number = o.integer();
  o.to.steps.number = number < 0 ? std::nullopt : std::optional(number);
}

void set_coordinates(const Option& o) {
  o.to.new_coordinates = bind_expression_list(o.binder, o.entry.value());
  if (o.to.new_coordinates.size() != 3) throw Error(o.entry.value().position, "expected three coordinates");
}

template <Legend::Kind kind>
void set_legend(const Option& o) {
  o.to.legend = Legend{kind};
  if (o.entry.expect_values(0, 1).empty()) return;
  const std::vector<double> place = bind_numbers(o.binder, o.entry.value(), 3);
  o.to.legend->placement = {place[0], place[1], place[2]};
}

template <PrintStorage::Extremum PrintStorage::*extremum, int slot>
void set_extremum(const Option& o) {
  (o.to.storage.*extremum)[slot] = o.register_name();
}

void set_server(const Option& o) {
  const std::vector<Node>& values = o.entry.expect_values(1, 2);
  o.to.server.name = o.binder.text(values[0]);
  if (values.size() == 2) o.to.server.harmonics = whole_numbers(o.binder, values[1], 1);
}

/// A step that no system can have is left out with a warning when it is printed, like any other that is missing.
void set_steps(const Option& o) {
  std::vector<int>& indices = o.to.steps.indices.emplace();
  for (const double step : o.numbers())
    indices.push_back(step > -1 && step < INT32_MAX ? static_cast<int>(step) : INT32_MAX);
}

template <bool is_real>
void set_column(const Option& o) {
  const std::string name = o.text();
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (name.empty() || !std::ranges::all_of(name, is_plain)) {
    throw Error(o.entry.value().position, "the name of a Column is made of letters, digits and _");
  }
  if (name == "omega") throw Error(o.entry.value().position, "the table of modes has the column omega already");
  o.to.column = name;
  o.to.real_column = is_real;
}

/// The columns that the tables of modes, sweeps and spectra have of themselves.
constexpr std::string_view own_columns[] = {"mode",    "omega_re", "omega_im",  "q",         "residual", "converged",
                                            "kind",    "point",    "band",      "pml_share", "drift",    "pml_reach",
                                            "q_drift", "error",    "condition", "frequency", "q_error"};

using O = const Option&;

constexpr Word<void (*)(O)> option_table[] = {
    {"File", set_file<PrintTarget::Mode::Replace>},
    {"File >", set_file<PrintTarget::Mode::Continue>},
    {"File >>", set_file<PrintTarget::Mode::Append>},
    {"AppendToExistingFile", set_file_mode},
    {"AppendTimeStepToFileName", [](O o) { o.to.file.append_step = o.flag(); }},
    {"AppendExpressionToFileName", [](O o) { o.to.file.appended_value = o.binder.expression(o.entry.value()); }},
    {"AppendExpressionFormat", set_name_format},
    {"AppendStringToFileName", [](O o) { o.to.file.appended_text = o.text(); }},

    {"Format", set_format},
    {"Name", [](O o) { o.to.label = o.text(); }},
    {"Label", [](O o) { o.to.label = o.text(); }},
    {"Comma", [](O o) { o.to.separator = o.entry.values.empty() ? "," : o.text(); }},
    {"NoNewLine", [](O o) { o.to.new_line = !o.flag(); }},
    {"NoTitle", [](O o) { o.to.title = !o.flag(); }},
    {"NoMesh", [](O o) { o.to.with_mesh = !o.flag(); }},
    {"ValueIndex", [](O o) { o.to.value_index = o.integer(); }},
    {"ValueName", [](O o) { o.to.value_name = o.text(); }},
    {"TimeLegend", set_legend<Legend::Kind::Time>},
    {"FrequencyLegend", set_legend<Legend::Kind::Frequency>},
    {"EigenvalueLegend", set_legend<Legend::Kind::Eigenvalue>},

    {"LastTimeStepOnly", [](O o) { o.to.steps.last_only = o.flag(); }},
    {"TimeStep", set_steps},
    {"TimeValue", [](O o) { o.to.steps.times = o.numbers(); }},
    {"TimeImagValue", [](O o) { o.to.steps.imaginary_times = o.numbers(); }},
    {"TimeInterval", set_interval},
    {"OverrideTimeStepValue", set_step_number},
    {"HarmonicToTime", [](O o) { o.to.steps.harmonic_to_time = o.count(1); }},
    {"TimeToHarmonic",
     [](O o) { o.to.steps.harmonics = o.integer(0) > 0 ? std::optional(o.integer()) : std::nullopt; }},
    {"FourierTransform", [](O o) { o.to.steps.harmonics = o.to.steps.harmonics.value_or(0); }},
    {"CosineTransform", [](O o) { o.to.steps.harmonics = o.to.steps.harmonics.value_or(0); }},

    {"Depth", [](O o) { o.to.subdivision.depth = o.integer(-INT32_MAX); }},
    {"AtGaussPoints", [](O o) { o.to.subdivision.gauss_points = o.count(0); }},
    {"Skin", [](O o) { o.to.subdivision.skin = o.flag(); }},
    {"Smoothing", [](O o) { o.to.subdivision.smoothing = o.flag(); }},
    {"DecomposeInSimplex", [](O o) { o.to.subdivision.simplices = o.flag(); }},
    {"Sort", [](O o) { o.to.sort = Binder::choice(sorts, o.entry.value(), "order"); }},
    {"Dimension", set_dimension},
    {"ChangeOfCoordinates", set_coordinates},
    {"ChangeOfValues", [](O o) { o.to.new_values = bind_expression_list(o.binder, o.entry.value()); }},

    {"Column", set_column<false>},
    {"RealColumn", set_column<true>},
    {"StoreInVariable", [](O o) { o.to.storage.variables.push_back(Binder::variable(o.entry.value())); }},
    {"StoreInRegister", [](O o) { o.to.storage.variables.push_back(o.register_name()); }},
    {"Store", [](O o) { o.to.storage.variables.push_back(o.register_name()); }},
    {"StoreMinInRegister", set_extremum<&PrintStorage::minimum, 0>},
    {"StoreMinXinRegister", set_extremum<&PrintStorage::minimum, 1>},
    {"StoreMinYinRegister", set_extremum<&PrintStorage::minimum, 2>},
    {"StoreMinZinRegister", set_extremum<&PrintStorage::minimum, 3>},
    {"StoreMaxInRegister", set_extremum<&PrintStorage::maximum, 0>},
    {"StoreMaxXinRegister", set_extremum<&PrintStorage::maximum, 1>},
    {"StoreMaxYinRegister", set_extremum<&PrintStorage::maximum, 2>},
    {"StoreMaxZinRegister", set_extremum<&PrintStorage::maximum, 3>},
    {"StoreInField", [](O o) { o.to.storage.fields.push_back(o.integer(0)); }},
    {"StoreInMeshBasedField", [](O o) { o.to.storage.fields.push_back(o.integer(0)); }},

    {"SendToServer", set_server},
    {"Color", [](O o) { o.to.server.color = o.text(); }},
    {"Highlight", [](O o) { o.to.server.color = o.text(); }},
    {"Units", [](O o) { o.to.units = o.text(); }},
    {"Hidden", [](O o) { o.to.hidden = o.flag(); }},
    {"Closed", [](O o) { o.to.server.closed = o.binder.is_text(o.entry.value()) ? o.text() == "1" : o.flag(); }},

    // It shares out the work among ranks, and changes no result.
    {"Distributed", [](O o) { static_cast<void>(o.flag()); }},

    {"Adapt", refuse},
    {"Target", refuse},
    {"Value", refuse},
    {"Iso", refuse},
    {"Frequency", refuse},
    {"NewCoordinates", refuse},
    {"ResampleTime", refuse},
};

}  // namespace

void bind_print_option(Binder& binder, const Entry& option, PrintOptions& options) {
  if (!find_word(option_table, option.key) && option.values.size() == 1 && binder.is_text(option.values.front())) {
    // GetDP accepts any word before a string, and models carry ONELAB attributes there that it never used.
    std::vector<std::string> known;
    for (const auto& row : option_table) known.emplace_back(row.name);
    binder.reporter().warn(option.position,
                           fmt::format("the option '{}' has no effect{}", option.key, did_you_mean(option.key, known)));
    return;
  }
  look_up(option_table, option.key, option.position, "option").value({binder, option, options});
}

PrintOptions bind_print_options(Binder& binder, std::span<const Node> arguments, PrintOptions defaults) {
  PrintOptions options = std::move(defaults);
  for (const Node& argument : arguments) bind_print_option(binder, syntax::option(argument), options);
  if (options.file.append_step) options.steps.last_only = true;
  if (options.real_column && !options.hidden && std::ranges::count(own_columns, options.column) > 0) {
    throw Error(arguments.front().position, fmt::format("the tables have a column {} already", options.column));
  }
  return options;
}

std::vector<Expr> bind_expression_list(Binder& binder, const Node& node) {
  return node.kind == syntax::Kind::List ? binder.expressions(node) : std::vector{binder.expression(node)};
}

std::vector<double> bind_numbers(Binder& binder, const Node& node, std::size_t count) {
  std::vector<double> numbers = binder.numbers(node);
  if (numbers.size() != count) {
    throw Error(node.position, fmt::format("expected {} numbers, not {}", count, numbers.size()));
  }
  return numbers;
}

}  // namespace resona
