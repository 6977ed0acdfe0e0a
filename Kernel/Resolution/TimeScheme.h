#pragma once

#include <array>

#include "Kernel/Assembly/Part.h"
#include "Kernel/Field/State.h"

namespace resona {

/// How time derivatives are taken.
struct TimeScheme {
  enum class Kind { Static, Theta, Newmark };
  Kind kind = Kind::Static;
  double beta = 0.25, gamma = 0.5;  ///< Newmark's; theta is on the clock, since it may vary
};

/// A part's factors on the new solution, and on the two before it.
using StepWeights = std::array<Complex, 3>;

/// In a complex system d/dt is i omega; in a real one, the scheme's difference, or zero outside a time loop.
StepWeights step_weights(const Part& part, const SystemState& system, const TimeScheme& scheme, const Clock& clock);

}  // namespace resona
