#pragma once

#include <functional>
#include <vector>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/Types.h"

namespace resona {

/// A scalar function of lambda = i omega: `general` if that is set, and otherwise a ratio of polynomials.
struct SpectralFunction {
  std::vector<Complex> numerator{1.0}, denominator{1.0};  ///< from the lowest power up, common factors allowed
  std::function<Complex(Complex)> general;
  SourcePosition position;
  /// If known, these keep a ratio exact where its expanded coefficients are not, as between close poles: the function
  /// itself, and polynomials whose product is the denominator but for a constant.
  std::function<Complex(Complex)> as_written;
  std::vector<std::vector<Complex>> denominator_factors;
};

}  // namespace resona
