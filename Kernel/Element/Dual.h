#pragma once

#include "Kernel/Base/Types.h"

namespace resona {

/// The value of a function of the reference coordinates, with its gradient. Arithmetic differentiates.
struct Dual {
  double value = 0;
  Vec3 gradient;

  constexpr Dual(double constant = 0, const Vec3& slope = {}) : value(constant), gradient(slope) {}

  friend constexpr Dual operator+(const Dual& a, const Dual& b) { return {a.value + b.value, a.gradient + b.gradient}; }
  friend constexpr Dual operator-(const Dual& a, const Dual& b) { return {a.value - b.value, a.gradient - b.gradient}; }
  friend constexpr Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.value * b.gradient + b.value * a.gradient};
  }
  friend constexpr Dual operator*(double s, const Dual& a) { return {s * a.value, s * a.gradient}; }
  friend constexpr Dual operator/(const Dual& a, const Dual& b) {
    const double ratio = a.value / b.value;
    return {ratio, (a.gradient - ratio * b.gradient) / b.value};
  }
};

}  // namespace resona
