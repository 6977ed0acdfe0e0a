#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Verify/Determinant.h"
#include "Kernel/Spectrum/Verify/Figure.h"

namespace resona::spectral::counting {

/// Answers: where rounding changes log g by more than this, its phase is not followed.
inline constexpr double most_noise = 0.04;

/// Thrown at a point of a contour where g vanishes, jumps, or drowns in rounding.
struct Obstacle {
  Complex z;
};

/// The contour integrals of g'/g and of z g'/g, over 2 pi i.
struct Winding {
  std::int64_t turns = 0;  ///< the zeros of g less its poles
  Complex moment;          ///< the sum of the zeros less that of the poles, roughly
};

/// Follows the phase of g along contours, in steps that its logarithmic derivative controls. For the method see Delves
/// and Lyness, Math. Comp. 21 (1967) 543, and Ying and Katz, Numer. Math. 53 (1988) 143.
class PhaseFollower {
 public:
  /// A step is taken if log g changes as predicted within `tolerance`. Steps shrink towards the `singular` discs'
  /// centres, down to their radii: from afar, a pole and a zero on either side of the contour would hide each other.
  PhaseFollower(Determinant& determinant, std::vector<Disc> singular, double tolerance);

  /// `paths` join up to closed curves. The moment is most accurate near `centre`.
  Winding around(std::span<const Path> paths, Complex centre);

 private:
  struct Sample {
    Complex z, log;
    Complex step, slope;  ///< the slope is the difference quotient from z to z + step, which is 0 until it is taken
  };

  Sample sample(Complex z);
  void differentiate(Sample& at, Complex chord, double expected_slope);
  [[nodiscard]] bool too_long(const Path& path, Complex middle) const;
  void follow(const Path& path, Sample& from, Sample& to, int failures);
  bool try_step(const Sample& from, const Sample& middle, const Sample& to);
  void add(const Sample& from, const Sample& to, Complex change);

  Determinant& determinant_;
  std::vector<Disc> singular_;
  double tolerance_;
  bool noisy_ = false;  ///< rounding has called for wide difference quotients
  Complex centre_, change_, moment_;
};

}  // namespace resona::spectral::counting
