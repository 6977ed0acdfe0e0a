#include "Kernel/Resolution/TimeScheme.h"

#include <algorithm>
#include <numbers>

namespace resona {
namespace {

Complex harmonic_weight(const Part& part, double frequency) {
  const Complex lambda(0, 2 * std::numbers::pi * frequency);
  Complex weight = 1;
  if (part.role.kind == Role::Kind::Factor) {
    weight = part.factor.as_written(lambda);
  } else {
    for (int power = 0; power < part.role.index; ++power) weight *= lambda;
  }
  if (!std::isfinite(std::abs(weight))) {
    throw Error(part.term->position, "the factor of this term is not finite at the system's frequency");
  }
  return weight;
}

StepWeights theta_weights(int power, double theta, double dt) {
  if (power == 0) return {theta, 1 - theta};
  return power == 1 ? StepWeights{1 / dt, -1 / dt} : StepWeights{};
}

/// Newmark's method as a two-step formula in the displacement alone.
StepWeights newmark_weights(int power, double beta, double gamma, double dt) {
  if (power == 0) return {beta, 0.5 + gamma - 2 * beta, 0.5 - gamma + beta};
  if (power == 1) return {gamma / dt, (1 - 2 * gamma) / dt, (gamma - 1) / dt};
  return {1 / (dt * dt), -2 / (dt * dt), 1 / (dt * dt)};
}

StepWeights gear_weights(const Part& part, std::span<const double> differences) {
  if (part.role.index == 0) return {1};
  if (part.role.index == 2) {
    throw Error(part.term->position, "Gear's schemes take no second time derivative: TimeLoopNewmark does");
  }
  StepWeights weights{};
  std::copy(differences.begin(), differences.end(), weights.begin());
  return weights;
}

}  // namespace

std::vector<double> extrapolation_weights(std::span<const double> times, double time) {
  std::vector<double> weights(times.size(), 1);
  for (std::size_t j = 0; j < times.size(); ++j) {
    for (std::size_t k = 0; k < times.size(); ++k) {
      if (k != j) weights[j] *= (time - times[k]) / (times[j] - times[k]);
    }
  }
  return weights;
}

std::vector<double> backward_differences(std::span<const double> times) {
  std::vector<double> weights(times.size());
  for (std::size_t j = 1; j < times.size(); ++j) {
    weights[j] = 1 / (times[j] - times[0]);
    for (std::size_t k = 1; k < times.size(); ++k) {
      if (k != j) weights[j] *= (times[0] - times[k]) / (times[j] - times[k]);
    }
    weights[0] -= weights[j];
  }
  return weights;
}

StepWeights step_weights(const Part& part, const SystemState& system, const TimeScheme& scheme, const Clock& clock) {
  const auto [kind, power] = part.role;
  if (kind == Role::Kind::NeverDt) return {1};
  if (kind == Role::Kind::Rational) {
    throw Error(part.term->position,
                "a Rational term gets its function from EigenSolve, and needs GenerateSeparate; "
                "one that states a Factor serves a harmonic problem too");
  }
  if (system.definition->complex) return {harmonic_weight(part, system.frequency.value_or(0))};
  if (kind == Role::Kind::Factor || power > 2) {
    throw Error(part.term->position, "this Eig term needs GenerateSeparate, or a complex system with a Frequency");
  }
  if (scheme.kind == TimeScheme::Kind::Static) return {power == 0 ? 1.0 : 0.0};
  const bool in_jacobian = kind == Role::Kind::Jacobian;
  const StepWeights weights = scheme.kind == TimeScheme::Kind::Gear ? gear_weights(part, clock.derivative_weights)
                              : scheme.kind == TimeScheme::Kind::Theta
                                  ? theta_weights(power, in_jacobian ? 1 : clock.theta, clock.time_increment)
                                  : newmark_weights(power, scheme.beta, scheme.gamma, clock.time_increment);
  return in_jacobian ? StepWeights{weights[0]} : weights;
}

}  // namespace resona
