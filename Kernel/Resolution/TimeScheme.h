#pragma once

#include <array>

#include "Kernel/Assembly/Part.h"
#include "Kernel/Field/State.h"

namespace resona {

/// How time derivatives are taken.
struct TimeScheme {
  enum class Kind { Static, Theta, Newmark, Gear };
  Kind kind = Kind::Static;
  double beta = 0.25, gamma = 0.5;  ///< Newmark's; theta and Gear's weights are on the clock, since they may vary
};

/// A part's factors on the new solution, and on those before it. Gear's schemes are stable up to six of them.
using StepWeights = std::array<Complex, 7>;

/// The factors on the values at `times`, which are distinct, that give their polynomial at `time`.
std::vector<double> extrapolation_weights(std::span<const double> times, double time);

/// The factors on the values at `times` that give the slope of their polynomial at the first.
std::vector<double> backward_differences(std::span<const double> times);

/// In a complex system d/dt is i omega; in a real one, the scheme's difference, or zero outside a time loop.
StepWeights step_weights(const Part& part, const SystemState& system, const TimeScheme& scheme, const Clock& clock);

}  // namespace resona
