#include "Interface/Sweep/Stability.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "Interface/Sweep/Variation.h"

namespace resona {
namespace {

constexpr Complex imaginary_unit(0, 1);

double drift_of(Complex omega, const ModeSet& changed) {
  double distance = std::numeric_limits<double>::infinity();
  for (const Mode& mode : changed.modes) distance = std::min(distance, std::abs(mode.omega - omega));
  for (const Cluster& cluster : changed.spectrum.clusters)
    distance = std::min(distance, std::abs(cluster.omega - omega));
  return distance == 0 ? 0 : distance / std::abs(omega);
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

std::vector<ModeSet> StabilityCheck::solve_changed(const std::vector<Complex>& extra_targets) {
  const StudyOptions& study = options_->study;
  Options options = with_constant(*options_, study.stability_name, study.stability_value);
  options.pos = false;
  std::vector<ModeSet> sets;
  JobContext context{.writes_files = false,
                     .ignore_saved_mesh = context_->ignore_saved_mesh || remeshes_,
                     .further_targets = context_->further_targets,
                     .domain = remeshes_ ? nullptr : context_->domain};
  context.further_targets.insert(context.further_targets.end(), extra_targets.begin(), extra_targets.end());
  context.on_modes = [&](const ModeSet& found, State& /*state*/, ModeTable& /*table*/) { sets.push_back(found); };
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

void StabilityCheck::measure(EigenProblem::Kind kind, std::span<FoundMode> modes) {
  const StudyOptions& study = options_->study;
  const auto this_solve = [&, index = solves_seen_++](const std::vector<ModeSet>& sets) -> const ModeSet& {
    if (index < sets.size()) return sets[index];
    throw Error(fmt::format("-stability: the resolution has fewer EigenSolves with {} changed", study.stability_name));
  };
  if (!changed_) changed_ = solve_changed({});
  const ModeSet& changed = this_solve(*changed_);

  // A search for so many modes may leave out the partner of one near its edge, which would then seem to have moved far.
  std::vector<Complex> doubtful;
  for (FoundMode& mode : modes) {
    if (mode.kind == ModeKind::Null) continue;
    mode.drift = drift_of(mode.omega, changed);
    if (mode.kind != ModeKind::Mode || *mode.drift <= study.stability_threshold) continue;
    if (!context_->further_targets.empty() || !covers(changed, mode.omega, study.stability_threshold)) {
      doubtful.push_back(target_at(mode.omega, kind));
    }
  }
  if (!doubtful.empty() && !seeks_all(environment_.backend)) {
    const std::vector<ModeSet> wider = solve_changed(doubtful);
    for (FoundMode& mode : modes) {
      if (mode.drift) mode.drift = std::min(*mode.drift, drift_of(mode.omega, this_solve(wider)));
    }
  }
  for (FoundMode& mode : modes) {
    if (mode.kind == ModeKind::Mode && *mode.drift > study.stability_threshold) mode.kind = ModeKind::Unstable;
  }
}

}  // namespace resona
