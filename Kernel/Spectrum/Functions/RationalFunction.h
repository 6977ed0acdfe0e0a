#pragma once

#include <span>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona::spectral {

/// gain * product of (z - zero) / product of (z - pole). A multiple root is repeated, bit for bit.
struct RationalFunction {
  Complex gain;
  std::vector<Complex> zeros, poles;

  [[nodiscard]] Complex operator()(Complex z) const;
  [[nodiscard]] Complex derivative(Complex z) const;
};

/// The coefficients of the product of (z - root), from the lowest power up.
std::vector<Complex> polynomial_with_roots(std::span<const Complex> roots);

}  // namespace resona::spectral
