#pragma once

#include <functional>
#include <vector>

#include "Kernel/Expression/Value.h"

namespace resona {

/// A scalar function of lambda = i omega: `general` if that is set, and otherwise a ratio of polynomials.
struct FactorFunction {
  std::vector<Complex> numerator{1.0}, denominator{1.0};  ///< from the lowest power up
  std::function<Complex(Complex)> general;                ///< safe from several threads, while the state lives
  /// The expression itself, rational or not. Near poles that lie close together it is more exact than the coefficients.
  std::function<Complex(Complex)> as_written;
  /// The monic factors of the denominator as the expression has them, each as often as it occurs.
  std::vector<std::vector<Complex>> denominator_factors;
  /// Equal for two regions in which the factor is the same function, so that they can share a matrix.
  std::uint64_t fingerprint = 0;
  Dependence dependence;
};

}  // namespace resona
