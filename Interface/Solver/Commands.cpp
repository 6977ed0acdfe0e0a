#include "Commands.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "Interface/Driver/Choices.h"
#include "Interface/Driver/Declarations.h"
#include "Interface/Driver/Model.h"
#include "Interface/Driver/Sweep/Sweep.h"
#include "Interface/Driver/Sweep/SweepReport.h"
#include "Interface/Formats/Report/Report.h"
#include "Interface/Onelab/Menus.h"
#include "Interface/Requests/Requests.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona {
namespace {

/// Of numbers.
std::vector<std::string> drawable_columns(const ModeTable& table) {
  std::vector<std::string> names = column_names(table);
  std::erase(names, "kind");
  return names;
}

void require_column(const std::string& name, const std::vector<std::string>& names) {
  if (std::ranges::count(names, name) > 0) return;
  throw Error(
      fmt::format("-plot_column: the table has no column of numbers '{}'. It has {}", name, fmt::join(names, ", ")));
}

/// Those that the text of a model foretells.
std::vector<std::string> expected_columns(const Problem& problem, SolveRequest request, const StudyOptions& study,
                                          ParameterServer& server) {
  if (!problem.resolutions.empty())
    request = with_declarations(request, choose_resolution(problem, request.resolution, server));
  ModeTable table = table_head(request);
  std::vector<std::string>& columns = table.more_columns;
  if (study.sweep_count) columns.insert(columns.end(), {study.sweep_name, "point", "band"});
  const auto add = [&](const std::string& name) {
    if (std::ranges::count(columns, name) == 0) columns.push_back(name);
  };
  if (table.notation.unit) add(wavelength_column);
  for (const auto& operation : problem.post_operations) {
    for (const PostAction& action : operation->actions) {
      const PrintOptions& print = action.options;
      if (print.column.empty() || print.hidden) continue;
      add(print.column + (print.real_column ? "" : "_re"));
      if (!print.real_column) add(print.column + "_im");
    }
  }
  return drawable_columns(table);
}

/// Before the long work. The columns that only the solutions bring are taken on trust until then.
void check_plot_columns(const Options& options, const SolveRequest& request, const Context& context) {
  const StudyOptions& study = options.study;
  if (study.plot_columns.empty() || request.saved_choice) return;
  std::vector<std::string> columns;
  const auto is_expected = [&](const PlotOption& plot) {
    const std::string& name = plot.column;
    // Also a component of a vector, or the constant if a column has its name.
    const std::size_t stem = name.find_last_not_of("xyz");
    return std::ranges::count(columns, name) > 0 ||
           (stem != std::string::npos && name[stem] == '_' && std::ranges::count(columns, name.substr(0, stem)) > 0) ||
           name == "sweep_" + study.sweep_name || name.ends_with("_re") || name.ends_with("_im") || name == "condition";
  };
  const auto suffices = [&](const ModelSettings& settings) {
    const Problem problem = parse_quietly(settings, context).problem;
    for (const std::string& name : expected_columns(problem, request, study, context.server)) {
      if (std::ranges::count(columns, name) == 0) columns.push_back(name);
    }
    return std::ranges::all_of(study.plot_columns, is_expected);
  };
  const ModelSettings settings = model_settings(options);
  if (study.sweep_count) {
    // A column may come at some points only, as an order of diffraction does.
    for (const double value : sweep_request(options).values) {
      try {
        if (suffices(settings.with(study.sweep_name, value))) return;
      } catch (const Error&) {
        continue;  // that point fails in its turn
      }
    }
    if (columns.empty()) return;
  } else if (suffices(settings)) {
    return;
  }
  require_column(std::ranges::find_if_not(study.plot_columns, is_expected)->column, columns);
}

/// The files that -modes, -spectrum, -report and -plot name.
class ModeFiles {
 public:
  /// Throws before the long work if one cannot be written.
  ModeFiles(const Options& options, const Context& context)
      : options_(options), reporter_(context.reporter), files_(output_files(model_settings(options), context.backend)) {
    if (!options.modes_file.empty()) table_format(options.modes_file);
    if (!options.spectrum_file.empty()) table_format(options.spectrum_file, "-spectrum");
    for (const auto& [option, path] :
         {std::pair("-modes", options.modes_file), std::pair("-spectrum", options.spectrum_file),
          std::pair("-report", options.study.report_file), std::pair("-plot", options.study.plot_file)}) {
      if (path.empty()) continue;
      files_.require_writable_path(path);
      if (options.pos && !options.check && (path == options.modes_file || path == options.spectrum_file)) continue;
      if (!options.cal || options.check) reporter_.warn(fmt::format("{} has no effect without -solve", option));
    }
  }

  void write(ReportData& report) const {
    const Stage stage(reporter_, "tables and reports");
    report.model = options_.model;
    report.command = options_.words;
    report.logarithmic_sweep = options_.study.sweep_is_logarithmic;
    std::vector<std::string> columns = figure_columns(report.spectrum);
    for (const PlotOption& plot : options_.study.plot_columns) {
      (std::ranges::count(columns, plot.column) > 0 ? report.spectrum_plots : report.column_plots)
          .push_back({plot.column, plot.logarithmic_x, plot.logarithmic_y});
    }
    write_spectrum(report.spectrum);
    const std::string& table = options_.modes_file;
    if (!options_.cal && report.table.rows.empty()) {
      if (!table.empty()) reporter_.warn("-modes has no effect without -solve, or a Print with a Column");
      return;
    }
    if (!table.empty()) files_.write_path(table, format_table(report.table, table_format(table)));
    if (!options_.cal) return;
    if (!report.table.rows.empty()) {
      const std::vector<std::string> of_modes = drawable_columns(report.table);
      columns.insert(columns.end(), of_modes.begin(), of_modes.end());
    }
    if (!columns.empty()) {
      for (const ColumnPlot& plot : report.column_plots) require_column(plot.column, columns);
    }
    if (!options_.study.report_file.empty()) files_.write_path(options_.study.report_file, html_report(report));
    if (!options_.study.plot_file.empty()) files_.write_path(options_.study.plot_file, svg_plot(report));
  }

 private:
  void write_spectrum(const SpectrumTable& spectrum) const {
    constexpr std::size_t most_rows = 100;
    const std::string& path = options_.spectrum_file;
    if (spectrum.rows.empty()) {
      if (!path.empty())
        reporter_.warn("-spectrum has no effect, since no Print with a Column met a harmonic response");
      return;
    }
    if (!path.empty()) files_.write_path(path, format_table(spectrum, table_format(path)));
    if (spectrum.rows.size() > most_rows && !path.empty()) {
      reporter_.info(fmt::format("{} {} are in {}", spectrum.rows.size(),
                                 spectrum.is_swept() ? "rows of spectra" : "frequencies", path));
    } else {
      for (const std::string& line : aligned_lines(spectrum)) reporter_.info(line);
    }
  }

  const Options& options_;
  Reporter& reporter_;
  OutputFiles files_;
};

void print_table(const ModeTable& table, const Options& options, Reporter& reporter) {
  constexpr std::size_t most_rows = 100;
  if (table.rows.size() > most_rows && !options.modes_file.empty()) {
    reporter.info(fmt::format("{} modes are in {}", table.rows.size(), options.modes_file));
  } else if (!table.rows.empty()) {
    for (const std::string& line : aligned_lines(table)) reporter.info(line);
  }
}

void run_points(const SweepPlan& plan, const Options& options, const Context& context, const ModeFiles& files) {
  const std::vector<PointResult> points = run_sweep(plan, context);
  // Where every point has failed, the outputs of an earlier run are worth more than empty ones.
  if (std::ranges::any_of(points, [](const PointResult& point) { return !point.failure; })) {
    ReportData report = sweep_report(plan.request, points);
    print_table(report.table, options, context.reporter);
    files.write(report);
  }
  throw_failures(plan.request, points);
}

void add_results(const Results& results, ReportData& report) {
  add_to_report(results.modes(), report);
  report.spectrum = results.spectrum();
}

void run_once(Model& model, const SolveRequest& request, const Options& options, const Context& context,
              const ModeFiles& files) {
  const bool has_front_end = !context.server.action().empty();
  if (has_front_end) onelab::offer_choices(model.problem(), context.server);
  if (options.check) return options.pre ? model.check(request) : model.check_all(request);
  if (options.cal) {
    ReportData report;
    add_results(model.solve(request), report);
    return files.write(report);
  }
  if (options.pre) model.prepare(request);
  if (options.pos) {
    ReportData report;
    add_results(model.load(request), report);
    files.write(report);
  }
  if (options.pre || options.pos) return;
  model.check_text();
  model.check(request.sorting);
  if (!has_front_end) context.reporter.info(options.model + " is well formed. Add -solve to run it.");
}

/// Saved modes stay as they were found.
void warn_of_idle_options(const Options& options, Reporter& reporter) {
  for (const auto& [option, is_given] :
       {std::pair("-derivative", !options.derivatives.empty()), std::pair("-normalise", options.search.normalise),
        std::pair("-condition", options.search.condition), std::pair("-accuracy", options.accuracy.has_value()),
        std::pair("-error", options.estimates_errors && !options.accuracy)}) {
    if (is_given) reporter.warn(fmt::format("{} has no effect without -solve", option));
  }
}

}  // namespace

void run_commands(const Options& options, const Context& context) {
  const ModeFiles files(options, context);
  if (!options.cal) warn_of_idle_options(options, context.reporter);
  Model model(model_settings(options), context);
  SolveRequest request = request_of(options);
  check_plot_columns(options, request, context);
  if (options.study.sweep_count) {
    const SweepPlan plan(model.settings(), sweep_request(options), context);
    if (!options.check && (options.cal || options.pos)) return run_points(plan, options, context, files);
    // The plan has checked the sweep and its sorting. The other checks need one mesh.
    request.sorting = {};
    if (!plan.remeshes) model.use_mesh(plan.domain);
  }
  run_once(model, request, options, context, files);
}

}  // namespace resona
