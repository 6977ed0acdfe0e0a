#include "Interface/Driver/Sweep/PointSolver.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "Interface/Driver/Sweep/Variation.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Modal/Growth.h"
#include "Kernel/Modal/Reach.h"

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

std::vector<std::string> sorting_columns(const StudyOptions& study) {
  std::vector<std::string> columns{"kind"};
  if (!study.pml_group.empty()) columns.emplace_back("pml_share");
  if (!study.stability_name.empty()) columns.emplace_back("drift");
  if (!study.pml_group.empty()) columns.emplace_back("pml_reach");
  if (!study.stability_name.empty()) columns.emplace_back("q_drift");
  return columns;
}

ModeRow row_of(const FoundMode& mode) {
  constexpr std::array<const char*, 6> kind_names{"mode", "null", "material", "pml", "unstable", "growing"};
  ModeRow row{mode.step, mode.omega, mode.residual, mode.converged};
  row.more["kind"] = kind_names.at(static_cast<std::size_t>(mode.kind));
  if (mode.pml_share) row.more["pml_share"] = *mode.pml_share;
  if (mode.drift) row.more["drift"] = *mode.drift;
  if (mode.pml_reach) row.more["pml_reach"] = *mode.pml_reach;
  if (mode.q_drift) row.more["q_drift"] = *mode.q_drift;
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
  if (!study.pml_group.empty()) label_layer_modes(state, fields, study, modes);
  if (!study.stability_name.empty()) stability_.measure(found.kind, state, fields, modes);
  label_growth(found.kind, found.spectrum.poles, modes);
  if (!plan_.sites.fractions.empty()) portraitist_.sign(state.mesh, fields, plan_.sites, modes);
  if (picture_count > 0) portraitist_.draw(state.mesh, fields, pml, worth_drawing(modes, picture_count), modes);
  return modes;
}

const Layer& PointSolver::layer_of(const Mesh& mesh, const std::vector<Index>& blocks, const Regions& regions) {
  Hasher inputs;
  inputs.add(mesh.fingerprint()).add(blocks);
  for (const Index block : blocks) inputs.add(regions.contains(mesh.blocks[block].region));
  if (!layer_ || inputs.value() != layer_inputs_) layer_.emplace(mesh, blocks, regions);
  layer_inputs_ = inputs.value();
  return *layer_;
}

void PointSolver::label_layer_modes(const State& state, const ModeFields& fields, const StudyOptions& study,
                                    std::span<FoundMode> modes) {
  const Regions regions = pml_regions(state.problem, study);
  require_cells(regions, state.mesh, study.pml_group);
  const Layer& layer = layer_of(state.mesh, fields.blocks(), regions);
  const bool has_far_end = layer.thickness > 0;
  if (!has_far_end && !study.pml_threshold) {
    environment_.reporter.warn(
        fmt::format("-pml {}: the group has no outer boundary opposite the rest of the mesh, so its share of the field "
                    "decides, as with -pml_threshold {}",
                    study.pml_group, usual_pml_threshold));
  }
  std::vector<Complex> omegas;
  for (const FoundMode& mode : modes) omegas.push_back(mode.omega);
  const std::vector<double> shares = fields.shares_in(regions);
  const std::vector<double> reaches = has_far_end ? reaches_of(fields, omegas, layer) : std::vector<double>();
  for (std::size_t k = 0; k < modes.size(); ++k) {
    modes[k].pml_share = shares[k];
    if (has_far_end) modes[k].pml_reach = reaches[k];
    const bool is_the_layers = has_far_end && !study.pml_threshold
                                   ? belongs_to_layer(reaches[k], shares[k])
                                   : 1 - shares[k] < study.pml_threshold.value_or(usual_pml_threshold) * shares[k];
    if (is_the_layers && modes[k].kind == ModeKind::Mode) modes[k].kind = ModeKind::Pml;
  }
}

}  // namespace resona
