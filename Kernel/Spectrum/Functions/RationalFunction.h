#pragma once

#include <functional>
#include <span>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona::spectral {

/// gain * product of (z - zero) / product of (z - pole). A multiple root is repeated, bit for bit.
struct RationalFunction {
  Complex gain;
  std::vector<Complex> zeros, poles;

  /// The ratio of two polynomials that are not zero, given from the lowest power up. Its common roots are kept.
  static RationalFunction from_coefficients(std::span<const Complex> numerator, std::span<const Complex> denominator);

  /// Moves the simple zeros to those of `exact`, which has the same gain and poles, if that brings the two closer.
  void fit_zeros(const std::function<Complex(Complex)>& exact);

  /// Removes the roots that are both zeros and poles, and returns them.
  std::vector<Complex> cancel();

  [[nodiscard]] Complex operator()(Complex z) const;
  [[nodiscard]] Complex derivative(Complex z) const;
};

/// The roots of a polynomial that is given from the lowest power up. Those at 0 are exact, and those that rounding has
/// split from a multiple root are joined again.
std::vector<Complex> polynomial_roots(std::span<const Complex> coefficients);

/// The coefficients of the product of (z - root), from the lowest power up.
std::vector<Complex> polynomial_with_roots(std::span<const Complex> roots);

/// numerator(z) / denominator(z) by Horner's rule, in a range that holds high powers of SI magnitudes.
Complex evaluate_ratio(std::span<const Complex> numerator, std::span<const Complex> denominator, Complex z);

}  // namespace resona::spectral
