#pragma once

#include <functional>
#include <vector>

#include "Kernel/Spectrum/Functions/RationalFunction.h"
#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

struct Approximation {
  std::vector<RationalFunction> pieces;  ///< their sum is the approximation
  std::vector<Disc> failures;            ///< where it is poor, as along a branch cut
};

/// Approximates a function on a bounded region, less the `excluded` discs, by simple fractions: the AAA algorithm
/// places the poles, and least squares fit the residues. Gives nothing if the function is finite nowhere.
Approximation approximate(const std::function<Complex(Complex)>& function, const SearchRegion& region,
                          const std::vector<Disc>& excluded);

}  // namespace resona::spectral
