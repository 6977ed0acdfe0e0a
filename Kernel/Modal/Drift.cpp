#include "Kernel/Modal/Drift.h"

#include <algorithm>
#include <limits>

#include "Kernel/Base/Assert.h"

namespace resona {
namespace {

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
bool covers(const ChangedSpectrum& changed, Complex omega, double relative_reach) {
  const Complex target = target_at(changed.kind, changed.spectrum.target), point = target_at(changed.kind, omega);
  const double reach = std::abs(target_at(changed.kind, (1 + relative_reach) * omega) - point);
  return std::ranges::any_of(changed.omegas, [&](Complex found) {
    return std::abs(target_at(changed.kind, found) - target) > std::abs(point - target) + reach;
  });
}

bool has_neighbour(const ChangedSpectrum& changed, Complex omega, double relative_reach) {
  return std::ranges::any_of(changed.omegas,
                             [&](Complex found) { return drift_between(omega, found) <= relative_reach; });
}

bool has_moved(const FoundMode& mode, double threshold) {
  return mode.kind == ModeKind::Mode && mode.drift.value() > threshold;
}

}  // namespace

void measure_drifts(std::span<const SketchedMode> sketched, const ChangedSpectrum& changed, double threshold,
                    std::span<FoundMode> modes) {
  RESONA_ASSERT(sketched.size() == modes.size());
  // A mesh splits a multiple eigenvalue by about its error, however little drift the user would accept.
  constexpr double least_splitting = 1e-3;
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
    for (const Cluster& cluster : changed.spectrum.clusters) {
      if (std::abs(cluster.omega - mode.omega) > cluster.radius + threshold * std::abs(mode.omega)) continue;
      mode.drift = std::min(*mode.drift, drift_between(mode.omega, cluster.omega));
    }
  }
}

std::vector<Complex> targets_in_doubt(std::span<const FoundMode> modes, const ChangedSpectrum& changed,
                                      bool searched_a_disc, double threshold) {
  std::vector<Complex> targets;
  if (changed.spectrum.whole_region) return targets;
  for (const FoundMode& mode : modes) {
    if (!has_moved(mode, threshold) || (searched_a_disc && covers(changed, mode.omega, threshold))) continue;
    targets.push_back(target_at(changed.kind, mode.omega));
    if (std::isfinite(*mode.drift) || !has_neighbour(changed, mode.omega, threshold)) continue;
    // Targets on both sides of a mode without a partner reach past the neighbour that has taken its place.
    for (const double side : {-threshold, threshold})
      targets.push_back(target_at(changed.kind, (1 + side) * mode.omega));
  }
  return targets;
}

void label_unstable(double threshold, std::span<FoundMode> modes) {
  for (FoundMode& mode : modes) {
    if (has_moved(mode, threshold)) mode.kind = ModeKind::Unstable;
  }
}

}  // namespace resona
