#pragma once

#include <functional>
#include <vector>

#include "Kernel/Expression/Value.h"

namespace resona {

/// A scalar function of lambda = i omega: `general` if that is set, and otherwise a ratio of polynomials.
struct FactorFunction {
  std::vector<Complex> numerator{1.0}, denominator{1.0};  ///< from the lowest power up
  std::function<Complex(Complex)> general;                ///< stands alone, and is safe from several threads
  /// Equal for two regions in which the factor is the same function, so that they can share a matrix.
  std::uint64_t fingerprint = 0;
  Dependence dependence;
};

}  // namespace resona
