#pragma once

#include <functional>
#include <vector>

#include "Kernel/Spectrum/Functions/RationalFunction.h"
#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// A sum of rational functions of low degree that follows a function on a box, as well as that degree allows.
struct Approximant {
  std::vector<RationalFunction> pieces;
  /// The largest on points other than those of the fit. It is relative to the function, or beside a zero to its values
  /// nearby; beside a pole it is that of the pole's place.
  double error = unlimited;
  bool stagnated = false;  ///< more poles did not help, as where the function's values are noisy
  Complex focus;           ///< about where the function is hardest to follow
};

/// Has no pole in the box that the function lacks.
Approximant fit_approximant(const std::function<Complex(Complex)>& function, const Box& box);

}  // namespace resona::spectral
