#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// The part of the plane in which a polynomial of theta = unit / (z - shift) is large: the *clear* part. On a set that
/// holds no root its modulus is least on the boundary, so a disc is judged by its rim.
class Lemniscate {
 public:
  /// Clear where the product of |theta - root| is at least exp(log_level), up to the distance `horizon` from the shift.
  Lemniscate(Complex shift, double unit, std::vector<Complex> roots, double log_level, double horizon);

  /// The roots, as z.
  [[nodiscard]] const std::vector<Complex>& points() const { return points_; }
  [[nodiscard]] bool clear(Complex z) const;
  /// The radius of about the largest disc around `centre` that is clear outside the holes, or `known` if that is no
  /// less.
  [[nodiscard]] double radius(Complex centre, std::span<const Disc> holes, double known) const;

 private:
  [[nodiscard]] std::vector<Complex> rim(const Disc& disc) const;
  [[nodiscard]] double first_obstacle(Complex centre, std::span<const Disc> holes) const;

  Complex shift_;
  double unit_;
  std::vector<Complex> roots_, points_;
  long double squared_level_;
  double horizon_;
};

}  // namespace resona::spectral
