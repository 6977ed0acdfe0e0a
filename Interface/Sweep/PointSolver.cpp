#include "Interface/Sweep/PointSolver.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "Kernel/Base/Suggestion.h"

namespace resona {
namespace {

/// What the eigenvalue alone tells.
ModeKind kind_at(Complex omega, const Spectrum& spectrum) {
  constexpr double at_the_point = 1e-4;  // relative
  if (std::abs(omega) <= spectrum.null_radius) return ModeKind::Null;
  const auto is_here = [&](Complex point) { return std::abs(omega - point) <= at_the_point * std::abs(point); };
  const bool at_material = std::any_of(spectrum.poles.begin(), spectrum.poles.end(), is_here) ||
                           std::any_of(spectrum.zeros.begin(), spectrum.zeros.end(), is_here);
  return at_material ? ModeKind::Material : ModeKind::Mode;
}

SpectrumMarks marks_of(const ModeSet& found, const std::vector<Complex>& further_targets) {
  const Spectrum& spectrum = found.spectrum;
  SpectrumMarks marks{{spectrum.target}, spectrum.region_outline, spectrum.poles, spectrum.zeros};
  for (const Complex target : further_targets) marks.targets.push_back(omega_at(found.kind, target));
  for (const Cluster& cluster : spectrum.clusters) marks.clusters.push_back(cluster.omega);
  return marks;
}

/// True modes before the others, and of those the nearest to the target.
std::vector<std::size_t> worth_drawing(const std::vector<FoundMode>& modes, std::size_t count) {
  std::vector<std::size_t> chosen(modes.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  std::stable_partition(chosen.begin(), chosen.end(), [&](std::size_t k) { return modes[k].kind == ModeKind::Mode; });
  chosen.resize(std::min(count, chosen.size()));
  return chosen;
}

void require_cells(const Regions& regions, const Mesh& mesh, const std::string& name) {
  const int highest = mesh.dimension();
  for (const CellBlock& block : mesh.blocks) {
    if (dimension(block.type.shape) == highest && regions.contains(block.region)) return;
  }
  throw Error(fmt::format("-pml {}: the group has no cell of dimension {} in {}", name, highest, mesh.name));
}

}  // namespace

Regions pml_regions(const Problem& problem, const StudyOptions& study) {
  if (study.pml_group.empty()) return {};
  std::vector<std::string> names;
  for (const Group& group : problem.groups) {
    if (group.name == study.pml_group) return group.regions;
    names.push_back(group.name);
  }
  throw Error(
      fmt::format("-pml: the model has no group '{}'{}", study.pml_group, did_you_mean(study.pml_group, names)));
}

std::vector<std::string> sorting_columns(const StudyOptions& study) {
  std::vector<std::string> columns{"kind"};
  if (!study.pml_group.empty()) columns.emplace_back("pml_share");
  if (!study.stability_name.empty()) columns.emplace_back("drift");
  return columns;
}

ModeRow row_of(const FoundMode& mode) {
  constexpr std::array<const char*, 5> kind_names{"mode", "null", "material", "pml", "unstable"};
  ModeRow row{mode.step, mode.omega, mode.residual, mode.converged};
  row.more["kind"] = kind_names.at(static_cast<std::size_t>(mode.kind));
  if (mode.pml_share) row.more["pml_share"] = *mode.pml_share;
  if (mode.drift) row.more["drift"] = *mode.drift;
  return row;
}

PointSolver::PointSolver(const StudyPlan& plan, const Environment& environment, ParameterServer& frozen)
    : plan_(plan), environment_(environment), stability_(environment, frozen) {}

PointResult PointSolver::solve(const Options& options, const std::string& file_suffix, std::size_t picture_count) {
  PointResult result;
  JobContext context{.file_suffix = file_suffix,
                     .ignore_saved_mesh = plan_.sweep_remeshes,
                     .further_targets = plan_.further_targets,
                     .domain = plan_.sweep_remeshes ? nullptr : plan_.domain};
  context.on_parsed = [&](const ParsedModel& model) { pml_regions(model.problem, options.study); };
  context.on_modes = [&](const ModeSet& found, State& state, ModeTable& table) {
    const Stage stage(environment_.reporter, "sorting modes");
    table = {sorting_columns(options.study)};
    for (FoundMode& mode : examine(found, state, options.study, picture_count)) {
      table.rows.push_back(row_of(mode));
      picture_count -= mode.picture.width > 0 ? 1 : 0;
      result.modes.push_back(std::move(mode));
    }
    merge_marks(result.marks, marks_of(found, plan_.further_targets));
    result.complete = result.complete && found.spectrum.complete;
  };
  stability_.begin(options, context, plan_.stability_remeshes);
  run_job(options, environment_, context);
  return result;
}

std::vector<FoundMode> PointSolver::examine(const ModeSet& found, const State& state, const StudyOptions& study,
                                            std::size_t picture_count) {
  std::vector<FoundMode> modes;
  std::vector<std::size_t> solutions;
  for (const Mode& mode : found.modes) {
    if (!mode.solution) continue;
    solutions.push_back(*mode.solution);
    modes.push_back({state.systems[found.system].solutions[*mode.solution].step, mode.omega, mode.residual,
                     mode.converged, kind_at(mode.omega, found.spectrum)});
  }
  const ModeFields fields(state, found.system, std::move(solutions));
  const Regions pml = pml_regions(state.problem, study);
  if (!study.pml_group.empty()) {
    require_cells(pml, state.mesh, study.pml_group);
    const std::vector<double> shares = fields.shares_in(pml);
    for (std::size_t k = 0; k < modes.size(); ++k) {
      modes[k].pml_share = shares[k];
      const bool lives_in_pml = 1 - shares[k] < study.pml_threshold.value_or(0.5) * shares[k];
      if (lives_in_pml && modes[k].kind == ModeKind::Mode) modes[k].kind = ModeKind::Pml;
    }
  }
  if (!study.stability_name.empty()) stability_.measure(found.kind, modes);
  if (!plan_.sites.fractions.empty()) portraitist_.sign(state.mesh, fields, plan_.sites, modes);
  if (picture_count > 0) portraitist_.draw(state.mesh, fields, pml, worth_drawing(modes, picture_count), modes);
  return modes;
}

}  // namespace resona
