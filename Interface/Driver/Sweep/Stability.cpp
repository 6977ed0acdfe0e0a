#include "Interface/Driver/Sweep/Stability.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "Interface/Driver/Sweep/Variation.h"

namespace resona {
namespace {

constexpr Complex imaginary_unit(0, 1);

double drift_between(Complex omega, Complex moved) {
  return omega == moved ? 0 : std::abs(moved - omega) / std::abs(omega);
}

/// |Q' / Q - 1|, where Q has the sign of Im omega. None if the mode has no Q but for rounding, before or after.
std::optional<double> q_drift_between(Complex omega, Complex moved) {
  const auto has_q = [](Complex value) {
    constexpr double rounding = 1e-13;
    return std::min(std::abs(value.real()), std::abs(value.imag())) > rounding * std::abs(value);
  };
  if (!has_q(omega) || !has_q(moved)) return {};
  return std::abs(moved.real() / moved.imag() * (omega.imag() / omega.real()) - 1);
}

/// Whether the search has certainly returned any eigenvalue within `relative_reach` of omega: it returns those nearest
/// to its target, so the farthest of them bounds a disc in which none is missing.
bool covers(const ModeSet& changed, Complex omega, double relative_reach) {
  const Complex target = target_at(changed.spectrum.target, changed.kind), point = target_at(omega, changed.kind);
  const double reach = std::abs(target_at((1 + relative_reach) * omega, changed.kind) - point);
  return std::any_of(changed.modes.begin(), changed.modes.end(), [&](const Mode& mode) {
    return std::abs(target_at(mode.omega, changed.kind) - target) > std::abs(point - target) + reach;
  });
}

bool has_neighbour(const ModeSet& changed, Complex omega, double relative_reach) {
  return std::ranges::any_of(changed.modes,
                             [&](const Mode& mode) { return drift_between(omega, mode.omega) <= relative_reach; });
}

bool seeks_all(const Backend& backend) {
  const std::vector<std::string> names = backend.option_names("-");
  return std::any_of(names.begin(), names.end(), [](const std::string& name) {
    return name == "-nep_all" || name == "-pep_all" || name == "-eps_all";
  });
}

}  // namespace

Complex target_at(Complex omega, EigenProblem::Kind kind) {
  return kind == EigenProblem::Kind::Linear ? omega * omega : imaginary_unit * omega;
}

StabilityCheck::StabilityCheck(const Environment& environment, ParameterServer& frozen)
    : relay_(environment.reporter),
      eigen_solver_(environment.backend, relay_),
      environment_{environment.backend, relay_, frozen, eigen_solver_} {}

void StabilityCheck::begin(const Options& options, const JobContext& context, bool remeshes) {
  options_ = &options;
  context_ = &context;
  remeshes_ = remeshes;
  changed_.reset();
  solves_seen_ = 0;
}

std::vector<StabilityCheck::Changed> StabilityCheck::solve_changed(const std::vector<Complex>& extra_targets) {
  const StudyOptions& study = options_->study;
  Options options = with_constant(*options_, study.stability_name, study.stability_value);
  options.pos = false;
  std::vector<Changed> sets;
  JobContext context{.writes_files = false,
                     .ignore_saved_mesh = context_->ignore_saved_mesh || remeshes_,
                     .further_targets = context_->further_targets,
                     .domain = remeshes_ ? nullptr : context_->domain};
  context.further_targets.insert(context.further_targets.end(), extra_targets.begin(), extra_targets.end());
  context.on_modes = [&](const ModeSet& found, State& state, ModeTable& /*table*/) {
    const Stage stage(relay_, "sorting modes");
    Changed& changed = sets.emplace_back(Changed{found});
    std::vector<std::size_t> solutions;
    for (const Mode& mode : found.modes) {
      if (!mode.solution) continue;
      solutions.push_back(*mode.solution);
      changed.modes.push_back({mode.omega});
    }
    std::vector<Signature> sketches = sketcher_.sketch_twin(state.mesh, pml_regions(state.problem, study),
                                                            ModeFields(state, found.system, std::move(solutions)));
    for (std::size_t k = 0; k < sketches.size(); ++k) changed.modes[k].sketch = std::move(sketches[k]);
  };
  try {
    run_job(options, environment_, context);
  } catch (const Error& error) {
    Diagnostic diagnostic = error.diagnostic();
    diagnostic.notes.push_back(
        {fmt::format("in the solve of -stability, with {} = {}", study.stability_name, study.stability_value)});
    throw Error(std::move(diagnostic));
  }
  return sets;
}

void StabilityCheck::compare(std::span<const SketchedMode> sketched, const Changed& changed,
                             std::span<FoundMode> modes) const {
  // A mesh splits a multiple eigenvalue by about its error, however little drift the user would accept.
  constexpr double least_splitting = 1e-3;
  const double threshold = options_->study.stability_threshold;
  const auto partners = find_partners(sketched, changed.modes, std::max(threshold, least_splitting));
  for (std::size_t k = 0; k < modes.size(); ++k) {
    FoundMode& mode = modes[k];
    if (mode.kind == ModeKind::Null) continue;
    mode.drift = std::numeric_limits<double>::infinity();
    mode.q_drift.reset();
    if (partners[k]) {
      mode.drift = drift_between(mode.omega, changed.modes[*partners[k]].omega);
      mode.q_drift = q_drift_between(mode.omega, changed.modes[*partners[k]].omega);
      continue;
    }
    // The partner may be among the modes of a cluster, which have no fields.
    for (const Cluster& cluster : changed.found.spectrum.clusters) {
      if (std::abs(cluster.omega - mode.omega) > cluster.radius + threshold * std::abs(mode.omega)) continue;
      mode.drift = std::min(*mode.drift, drift_between(mode.omega, cluster.omega));
    }
  }
}

void StabilityCheck::measure(EigenProblem::Kind kind, const State& state, const ModeFields& fields,
                             std::span<FoundMode> modes) {
  const StudyOptions& study = options_->study;
  const auto this_solve = [&, index = solves_seen_++](const std::vector<Changed>& sets) -> const Changed& {
    if (index < sets.size()) return sets[index];
    throw Error(fmt::format("-stability: the resolution has fewer EigenSolves with {} changed", study.stability_name));
  };
  if (fields.blocks().empty()) {
    relay_.warn(
        fmt::format("-stability: the system has no field on cells of dimension {}, so its modes are paired by their "
                    "eigenvalues alone",
                    state.mesh.dimension()));
  }
  const Regions layer = pml_regions(state.problem, study);
  if (!changed_) {
    sketcher_.set_sites(state.mesh, layer);
    changed_ = solve_changed({});
  }
  const Changed& changed = this_solve(*changed_);
  std::vector<SketchedMode> sketched;
  for (Signature& sketch : sketcher_.sketch_model(state.mesh, layer, fields)) {
    sketched.push_back({modes[sketched.size()].omega, std::move(sketch)});
  }
  compare(sketched, changed, modes);

  // A search for so many modes may leave out the partner of one near its edge, or part of a multiplet. Targets on both
  // sides of a mode without a partner reach past the neighbour that has taken its place.
  const double threshold = study.stability_threshold;
  const auto has_moved = [&](const FoundMode& mode) { return mode.kind == ModeKind::Mode && *mode.drift > threshold; };
  std::vector<Complex> doubtful;
  for (const FoundMode& mode : modes) {
    if (!has_moved(mode) || (context_->further_targets.empty() && covers(changed.found, mode.omega, threshold)))
      continue;
    doubtful.push_back(target_at(mode.omega, kind));
    if (std::isfinite(*mode.drift) || !has_neighbour(changed.found, mode.omega, threshold)) continue;
    for (const double side : {-threshold, threshold}) doubtful.push_back(target_at((1 + side) * mode.omega, kind));
  }
  if (!doubtful.empty() && !seeks_all(environment_.backend))
    compare(sketched, this_solve(solve_changed(doubtful)), modes);
  for (FoundMode& mode : modes) {
    if (has_moved(mode)) mode.kind = ModeKind::Unstable;
  }
}

}  // namespace resona
