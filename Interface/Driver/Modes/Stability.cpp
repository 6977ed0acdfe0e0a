#include "Interface/Driver/Modes/Stability.h"

#include <fmt/core.h>
#include "Kernel/Modal/Sites.h"

namespace resona {

StabilityCheck::StabilityCheck(const Context& context)
    : context_(context),
      relay_(context.reporter, Relay::Passes::Warnings),
      twin_({}, context.with(relay_).with(frozen_)) {}

void StabilityCheck::begin(Model& model, const SolveRequest& request) {
  model_ = &model;
  request_ = request;
  changed_.reset();
  solves_seen_ = 0;

  const Context frozen = context_.with(frozen_);
  frozen_ = {};
  frozen_.record(&context_.server);
  const ParsedModel parsed = parse_quietly(model.settings(), frozen);
  frozen_.record(nullptr);
  Stability& stability = request_.sorting.stability;
  if (!stability.remeshes) stability.remeshes = plan_stability(stability, parsed, model.settings(), frozen).remeshes;

  ModelSettings settings = model.settings().with(stability.name, stability.value);
  settings.ignore_saved_mesh = settings.ignore_saved_mesh || *stability.remeshes;
  settings.files.writes = false;
  twin_.change(std::move(settings));
}

std::vector<ChangedSpectrum> StabilityCheck::solve_twin(const std::vector<Complex>& extra_targets) {
  const Stability& stability = request_.sorting.stability;
  SolveRequest request{.resolution = request_.resolution,
                       .search = request_.search,
                       .restart = request_.restart,
                       .keeps_history = false,
                       .declared = Declared()};
  if (request_.accuracy.tolerance) {
    // A drift means something only between two results that are both accurate.
    request.accuracy = request_.accuracy;
    request.sorting = {request_.sorting.pml_group, request_.sorting.pml_threshold};
  }
  std::vector<Complex>& targets = request.search.further_targets;
  targets.insert(targets.end(), extra_targets.begin(), extra_targets.end());
  twin_.use_mesh(*stability.remeshes ? nullptr : model_->mesh(request.resolution));

  std::vector<ChangedSpectrum> spectra;
  const auto sketch = [&](const ModeSet& found, State& state) {
    const Stage stage(relay_, "sorting modes");
    ChangedSpectrum& changed = spectra.emplace_back(ChangedSpectrum{found.kind, found.spectrum});
    std::vector<std::size_t> solutions;
    for (const Mode& mode : found.modes) {
      changed.omegas.push_back(mode.omega);
      if (!mode.solution) continue;
      solutions.push_back(*mode.solution);
      changed.modes.push_back({mode.omega});
    }
    std::vector<Signature> sketches =
        sketcher_.sketch_twin(state.mesh, pml_regions(state.problem, request_.sorting.pml_group),
                              ModeFields(state, found.system, std::move(solutions)));
    for (std::size_t k = 0; k < sketches.size(); ++k) changed.modes[k].sketch = std::move(sketches[k]);
  };
  try {
    twin_.solve(request, sketch);
  } catch (const Error& error) {
    Diagnostic diagnostic = error.diagnostic();
    diagnostic.notes.push_back(
        {fmt::format("in the solve of -stability, with {} = {}", stability.name, stability.value)});
    throw Error(std::move(diagnostic));
  }
  return spectra;
}

void StabilityCheck::measure(const State& state, const ModeFields& fields, std::span<FoundMode> modes) {
  const Stability& stability = request_.sorting.stability;
  const auto this_solve = [&,
                           index = solves_seen_++](const std::vector<ChangedSpectrum>& all) -> const ChangedSpectrum& {
    if (index < all.size()) return all[index];
    throw Error(fmt::format("-stability: the resolution has fewer EigenSolves with {} changed", stability.name));
  };
  if (fields.blocks().empty()) {
    relay_.warn(
        fmt::format("-stability: the system has no field on cells of dimension {}, so its modes are paired by their "
                    "eigenvalues alone",
                    state.mesh.dimension()));
  }
  const Regions layer = pml_regions(state.problem, request_.sorting.pml_group);
  if (!changed_) {
    sketcher_.set_sites(state.mesh, layer, high_degree(state.problem, state.mesh));
    changed_ = solve_twin({});
  }
  const ChangedSpectrum& changed = this_solve(*changed_);
  std::vector<SketchedMode> sketched;
  for (Signature& sketch : sketcher_.sketch_model(state.mesh, layer, fields)) {
    sketched.push_back({modes[sketched.size()].omega, std::move(sketch)});
  }
  measure_drifts(sketched, changed, stability.threshold, modes);
  const SearchRequest& search = request_.search;
  const bool searched_a_disc =
      search.further_targets.empty() && !(search.omega_target && changed.kind == EigenProblem::Kind::Linear);
  const std::vector<Complex> doubtful = targets_in_doubt(modes, changed, searched_a_disc, stability.threshold);
  if (!doubtful.empty()) measure_drifts(sketched, this_solve(solve_twin(doubtful)), stability.threshold, modes);
  label_unstable(stability.threshold, modes);
}

}  // namespace resona
