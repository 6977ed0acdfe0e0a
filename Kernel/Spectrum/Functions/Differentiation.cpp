#include "Kernel/Spectrum/Functions/Differentiation.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace resona::spectral {

Complex differentiate(const std::function<Complex(Complex)>& function, Complex z, double scale) {
  // Answers: the order of Newton's forward formula, and what rounding makes of a difference of that order.
  constexpr int order = 6;
  constexpr double rounding = 64 * std::numeric_limits<double>::epsilon();
  // Cost: the first step is 2^-8 of the scale, and each next one an eighth. Powers of 2 keep the points exact.
  constexpr int first_shift = 8, next_shift = 3, most_steps = 14;
  const int exponent = std::ilogb(std::max({std::abs(z), scale, std::numeric_limits<double>::min()})) - first_shift;
  const Complex value = function(z);
  Complex best = std::numeric_limits<double>::quiet_NaN();
  double least_error = std::numeric_limits<double>::infinity();
  for (int n = 0; n < most_steps; ++n) {
    const double length = std::ldexp(1.0, exponent - next_shift * n);
    if (rounding * std::abs(value) / length > least_error) break;
    for (const Complex step : {Complex(length, 0), Complex(0, length), Complex(-length, 0), Complex(0, -length)}) {
      std::array<Complex, order + 1> differences{value};
      for (int k = 1; k <= order; ++k) differences[k] = function(z + static_cast<double>(k) * step);
      const double noise = rounding * std::max(std::abs(value), std::abs(differences.back()));
      Complex slope = 0;
      for (int k = 1; k <= order; ++k) {
        for (int j = order; j >= k; --j) differences[j] -= differences[j - 1];
        slope += differences[k] / (k % 2 == 0 ? -k : k * 1.0) / step;
      }
      const double last = std::abs(differences.back());
      if (last <= noise && std::isfinite(noise)) return slope;
      if ((last + noise) / length < least_error)
        std::tie(best, least_error) = std::pair(slope, (last + noise) / length);
    }
  }
  return best;
}

}  // namespace resona::spectral
