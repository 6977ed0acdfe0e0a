#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

#include "Kernel/Base/Types.h"

namespace resona {

/// What a factorisation does with a column that elimination has all but cancelled.
enum class TinyPivots {
  /// It is taken for rounding error: its unknown is fixed at 0. This solves a consistent singular system.
  Replace,
  /// It is used as it is, so that the factors are those of a matrix within rounding of the given one. Only a column
  /// that is zero, or far below rounding, has its pivot raised to the size of rounding.
  Keep
};

/// In a matrix with entries of about 1, a column with no entry above this has a null pivot.
constexpr double null_pivot_size(TinyPivots policy) {
  return policy == TinyPivots::Replace ? 1e-13 : 1e-20;
}

/// What `Keep` puts in the place of a null pivot.
inline constexpr double raised_pivot = std::numeric_limits<double>::epsilon();

/// A product of very many factors, such as a determinant, which neither overflows nor underflows.
class LongProduct {
 public:
  void multiply(Complex factor) {
    constexpr double range = 0x1p100;
    mantissa_ *= factor;
    const double size = std::max(std::abs(mantissa_.real()), std::abs(mantissa_.imag()));
    if ((size < range && size > 1 / range) || !std::isnormal(size)) return;
    const int power = std::ilogb(size);
    mantissa_ *= std::ldexp(1.0, -power);
    exponent_ += power;
  }

  /// Its imaginary part is between -pi and pi.
  [[nodiscard]] Complex log() const { return std::log(mantissa_) + std::numbers::ln2 * static_cast<double>(exponent_); }

 private:
  Complex mantissa_ = 1;
  std::int64_t exponent_ = 0;  ///< of 2
};

}  // namespace resona
