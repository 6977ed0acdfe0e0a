#include "Interface/Driver/Modes/ModeSorter.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "Interface/Driver/Modes/ModeLog.h"
#include "Interface/Driver/PartnerUse.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Modal/Growth.h"
#include "Kernel/Modal/Kinds.h"

namespace resona {
namespace {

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

void ModeSorter::begin(const SolveRequest& request) {
  request_ = request;
  pictures_left_ = request.sorting.pictures;
}

void ModeSorter::begin(Model& model, const SolveRequest& request) {
  pml_regions(model.problem(), request.sorting.pml_group);
  begin(request);
  if (request.sorting.stability.name.empty()) return;
  if (!stability_) stability_.emplace(context_);
  stability_->begin(model, request);
}

std::span<FoundMode> ModeSorter::sort(const ModeSet& found, State& state, ModeList& list) {
  const std::size_t first = list.modes.size();
  for (FoundMode& mode : examine(found, state)) {
    pictures_left_ -= mode.pictures.empty() ? 0 : 1;
    list.modes.push_back(std::move(mode));
  }
  merge_marks(list.marks, marks_of(found, request_.search.further_targets));
  if (list.sought.empty()) list.sought = found.spectrum.sought;
  list.complete = list.complete && found.spectrum.complete;
  const std::span<FoundMode> added = std::span(list.modes).subspan(first);
  if (!request_.replays() && !request_.prints_once()) print(found, added);
  return added;
}

void ModeSorter::print(const ModeSet& found, std::span<const FoundMode> modes) const {
  ModeTable table = table_head(request_);
  for (const FoundMode& mode : modes) add_row(mode, table);
  log_modes(found, table, context_.reporter);
}

std::vector<FoundMode> ModeSorter::examine(const ModeSet& found, State& state) {
  const Stage stage(context_.reporter, "sorting modes");
  const Sorting& sorting = request_.sorting;
  const bool has_conditions = request_.search.left_vectors || request_.search.normalise ||
                              posts_read_partners(state.problem) || terms_read_partners(state.problem);
  std::vector<FoundMode> modes;
  std::vector<std::size_t> solutions;
  for (const Mode& mode : found.modes) {
    if (!mode.solution) continue;
    solutions.push_back(*mode.solution);
    modes.push_back({state.systems[found.system].solutions[*mode.solution].step, mode.omega, mode.residual,
                     mode.converged, kind_at(mode.omega, found.spectrum), mode.lossless});
    if (has_conditions) modes.back().condition = mode.condition;
    if (mode.exceptional && (has_conditions || request_.replays())) modes.back().kind = ModeKind::Exceptional;
  }
  const ModeFields fields(state, found.system, std::move(solutions));
  const Regions pml = pml_regions(state.problem, sorting.pml_group);
  if (!sorting.pml_group.empty()) {
    require_cells(pml, state.mesh, sorting.pml_group);
    label_layer_modes(fields, pml, layer_of(state.mesh, fields.blocks(), pml), sorting.pml_threshold,
                      request_.search.notation, modes);
  }
  if (!sorting.stability.name.empty()) stability_->measure(state, fields, modes);
  if (request_.search.notation.is_frequency()) label_growth(found.kind, found.spectrum.poles, modes);
  if (sorting.sites && !sorting.sites->fractions.empty()) sampler_.sign(state.mesh, fields, *sorting.sites, modes);
  if (pictures_left_ > 0) painter_.draw(state.mesh, fields, pml, worth_drawing(modes, pictures_left_), modes);
  return modes;
}

const Layer& ModeSorter::layer_of(const Mesh& mesh, const std::vector<Index>& blocks, const Regions& regions) {
  Hasher inputs;
  inputs.add(mesh.fingerprint()).add(blocks);
  for (const Index block : blocks) inputs.add(regions.contains(mesh.blocks[block].region));
  if (!layer_ || inputs.value() != layer_inputs_) layer_.emplace(mesh, blocks, regions);
  layer_inputs_ = inputs.value();
  if (!(layer_->thickness > 0) && !request_.sorting.pml_threshold) {
    context_.reporter.warn(
        fmt::format("-pml {}: the group has no outer boundary opposite the rest of the mesh, so its share of the field "
                    "decides, as with -pml_threshold {}",
                    request_.sorting.pml_group, usual_pml_threshold));
  }
  return *layer_;
}

}  // namespace resona
