#include "Interface/Driver/Sweep/Study.h"

#include <fmt/core.h>

#include <algorithm>

#include "Interface/Driver/Choices.h"
#include "Interface/Driver/Sweep/Sweep.h"
#include "Interface/Formats/Report/Report.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Modal/Bands.h"

namespace resona {
namespace {

/// Those after the first, which the eigensolver has as an option in place of the model's.
std::vector<Complex> further_targets(const StudyOptions& study) {
  if (study.target_count == 0) return {};
  const auto end = [](const std::string& word) {
    const std::optional<Complex> point = parse_complex(word);
    if (point && std::isfinite(std::abs(*point))) return *point;
    throw Error(fmt::format("-sweep_target needs complex numbers such as 0.1+0.4i, not '{}'", word));
  };
  const Complex from = end(study.target_from), to = end(study.target_to);

  std::vector<Complex> targets;
  for (int k = 1; k < study.target_count; ++k) {
    targets.push_back(from + (to - from) * (k / (study.target_count - 1.0)));
  }
  return targets;
}

/// That of the first point of the sweep that has one.
std::shared_ptr<Domain> first_domain(Options options, const ParsedModel& model, const Environment& environment,
                                     bool remeshes) {
  const StudyOptions& study = options.study;
  const Resolution* resolution =
      options.pre ? &choose_resolution(model.problem, options.resolution, environment.server) : nullptr;
  if (options.mesh.empty()) {  // as in a single run, the geometry takes what a ONELAB database changed
    options.numbers.insert(model.changed_numbers.begin(), model.changed_numbers.end());
    options.strings.insert(model.changed_strings.begin(), model.changed_strings.end());
  }
  for (int point = 0;; ++point) {
    try {
      return load_domain(with_constant(options, study.sweep_name, sweep_value(study, point)), resolution, environment,
                         {.ignore_saved_mesh = remeshes});
    } catch (const Error&) {
      if (!remeshes || point + 1 == study.sweep_count) throw;
    }
  }
}

/// Reads the model with the constants that will vary, to check them. Returns a hash of what it has read.
std::uint64_t plan_variations(const Options& options, const Environment& environment, FrozenServer& frozen,
                              StudyPlan& plan) {
  const StudyOptions& study = options.study;
  Reporter quiet;
  const OutputFiles no_files({.writes = false});
  frozen.record(&environment.server);
  const auto read = [&](const Options& changed) {
    return parse_model(changed, {environment.backend, quiet, frozen, environment.eigen_solver}, no_files);
  };

  // Each point may take other branches and read other files. One that does not parse fails in its turn.
  Hasher inputs;
  std::optional<Options> first;
  std::optional<ParsedModel> model;
  const std::size_t count = std::max(study.sweep_count, 1);
  for (std::size_t point = 0; point < count; ++point) {
    const Options changed =
        study.sweep_count ? with_constant(options, study.sweep_name, sweep_value(study, point)) : options;
    try {
      ParsedModel parsed = read(changed);
      inputs.add(parsed.input_hash);
      if (!model || model->unused_settings.contains(study.sweep_name)) model = std::move(parsed);
      if (!first) first = changed;
    } catch (const Error&) {
      if (!model && point + 1 == count) throw;
    }
    if (first) frozen.record(nullptr);
  }
  pml_regions(model->problem, study);
  if (study.sweep_count) {
    plan.sweep_remeshes =
        check_variation({"-sweep", study.sweep_name, study.sweep_from, study.sweep_to}, *model, options, environment);
    plan.domain = first_domain(options, *model, environment, plan.sweep_remeshes);
  }
  if (study.stability_name.empty()) return inputs.value();

  const auto usual = model->problem.numbers.find(study.stability_name);
  const bool is_known = usual != model->problem.numbers.end() && usual->second.size() == 1;
  const double before = is_known ? usual->second[0] : study.stability_value;
  if (is_known && before == study.stability_value) {
    throw Error(fmt::format("-stability {} would change nothing: it is {} already", study.stability_name, before));
  }
  const ParsedModel changed = read(with_constant(*first, study.stability_name, study.stability_value));
  plan.stability_remeshes = check_variation({"-stability", study.stability_name, before, study.stability_value},
                                            changed, *first, environment);
  return inputs.add(changed.input_hash).value();
}

/// The constant's name, unless a column has it.
std::string sweep_column(const StudyOptions& study) {
  constexpr std::string_view taken[] = {"mode", "omega_re", "omega_im",  "q",     "residual",  "converged", "point",
                                        "band", "kind",     "pml_share", "drift", "pml_reach", "q_drift"};
  const bool clashes = std::find(std::begin(taken), std::end(taken), study.sweep_name) != std::end(taken);
  return (clashes ? "sweep_" : "") + study.sweep_name;
}

ReportData collect(const Options& options, std::vector<PointResult>& points) {
  const StudyOptions& study = options.study;
  ReportData data{options.model, options.words, {sorting_columns(study)}, sweep_column(study)};
  std::vector<std::string>& columns = data.table.more_columns;
  if (study.sweep_count) columns.insert(columns.begin(), {data.sweep_column, "point", "band"});
  BandTracker tracker;
  for (std::size_t point = 0; point < points.size(); ++point) {
    PointResult& result = points[point];
    const std::string where =
        study.sweep_count ? fmt::format(" at {} = {}", study.sweep_name, sweep_value(study, point)) : "";
    if (!result.complete) data.notes.push_back(fmt::format("Modes may be missing{}.", where));
    if (result.failure) {
      data.notes.push_back(fmt::format("Failed{}: {}", where, result.failure->message));
      continue;
    }
    merge_marks(data.marks, result.marks);
    const std::vector<int> bands = study.sweep_count ? tracker.next(result.modes) : std::vector<int>();
    for (std::size_t k = 0; k < result.modes.size(); ++k) {
      FoundMode& mode = result.modes[k];
      if (mode.picture.width > 0) data.pictures[data.table.rows.size()] = std::move(mode.picture);
      ModeRow& row = data.table.rows.emplace_back(row_of(mode));
      if (!study.sweep_count) continue;
      row.more[data.sweep_column] = sweep_value(study, point);
      row.more["point"] = static_cast<double>(point);
      row.more["band"] = static_cast<double>(bands[k]);
    }
  }
  return data;
}

/// The workers have read options that this process has not.
void note_used_options(const std::vector<PointResult>& points, Backend& backend) {
  for (const std::string& name : backend.unused_options()) {
    const auto has_used = [&](const PointResult& point) {
      return std::find(point.unused_options.begin(), point.unused_options.end(), name) == point.unused_options.end();
    };
    if (std::any_of(points.begin(), points.end(), has_used)) static_cast<void>(backend.option(name));
  }
}

void print_table(const ModeTable& table, const Options& options, Reporter& reporter) {
  constexpr std::size_t most_rows = 100;
  if (table.rows.size() > most_rows && !options.modes_file.empty()) {
    reporter.info(fmt::format("{} modes are in {}", table.rows.size(), options.modes_file));
  } else if (!table.rows.empty()) {
    for (const std::string& line : aligned_lines(table)) reporter.info(line);
  }
}

/// Throws the first failure, with the list of the points that failed.
void throw_failures(const std::vector<PointResult>& points, const StudyOptions& study) {
  constexpr std::size_t most_listed = 10;
  std::optional<Diagnostic> first;
  std::size_t count = 0;
  std::string values;
  for (std::size_t point = 0; point < points.size(); ++point) {
    if (!points[point].failure) continue;
    if (!first) first = points[point].failure;
    if (count < most_listed) values += fmt::format("{}{:.8g}", count ? ", " : "", sweep_value(study, point));
    if (count++ == most_listed) values += ", ...";
  }
  if (!first) return;
  first->notes.push_back(
      {fmt::format("{} of {} points failed, at {} = {}{}", count, points.size(), study.sweep_name, values,
                   count < points.size() ? "; the others are kept, and -resume tries these again" : "")});
  throw Error(std::move(*first));
}

void write_outputs(const ReportData& data, const Options& options, const OutputFiles& files, Reporter& reporter) {
  const Stage stage(reporter, "tables and reports");
  const StudyOptions& study = options.study;
  if (!options.modes_file.empty())
    files.write_path(options.modes_file, format_table(data.table, table_format(options.modes_file)));
  if (!study.report_file.empty()) files.write_path(study.report_file, html_report(data));
  if (!study.plot_file.empty()) files.write_path(study.plot_file, svg_plot(data));
}

}  // namespace

void run_study(const Options& options, const Environment& environment) {
  const StudyOptions& study = options.study;
  Backend& backend = environment.backend;
  const OutputFiles files = output_files(options, backend, {});
  const bool solves = options.cal && !options.check;
  if (!options.modes_file.empty()) table_format(options.modes_file);
  for (const auto& [option, path] : {std::pair("-modes", options.modes_file), std::pair("-report", study.report_file),
                                     std::pair("-plot", study.plot_file)}) {
    if (path.empty()) continue;
    files.require_writable_path(path);
    if (!solves) environment.reporter.warn(fmt::format("{} has no effect without -solve", option));
  }

  StudyPlan plan{further_targets(study)};
  FrozenServer frozen;
  const bool varies = study.sweep_count || !study.stability_name.empty();
  const std::uint64_t model_hash = varies ? plan_variations(options, environment, frozen, plan) : 0;

  std::vector<PointResult> points;
  if (study.sweep_count && (solves || (options.pos && !options.check))) {
    points = run_sweep(options, environment, std::move(plan), frozen, model_hash);
    note_used_options(points, backend);
  } else {
    constexpr std::size_t most_pictures = 60;
    points.push_back(
        PointSolver(plan, environment, frozen).solve(options, "", study.report_file.empty() ? 0 : most_pictures));
  }

  // Where every point has failed, the outputs of an earlier run are worth more than empty ones.
  if (solves && std::any_of(points.begin(), points.end(), [](const PointResult& point) { return !point.failure; })) {
    const ReportData data = collect(options, points);
    write_outputs(data, options, files, environment.reporter);
    if (study.sweep_count) print_table(data.table, options, environment.reporter);
  }
  throw_failures(points, study);
}

}  // namespace resona
