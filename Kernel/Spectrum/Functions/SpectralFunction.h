#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/RationalFormula.h"

namespace resona {

/// A scalar function of lambda = i omega: `general` or `formula` if one is set, and otherwise a ratio of polynomials.
struct SpectralFunction {
  std::vector<Complex> numerator{1.0}, denominator{1.0};  ///< from the lowest power up, common factors allowed
  std::function<Complex(Complex)> general;
  SourcePosition position;
  std::optional<RationalFormula> formula;  ///< not in a problem of the linear kind
};

}  // namespace resona
