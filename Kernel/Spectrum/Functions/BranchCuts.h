#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// A side of a box runs along one axis of the plane.
enum class Axis { Real, Imaginary };

inline Axis across(Axis axis) {
  return axis == Axis::Real ? Axis::Imaginary : Axis::Real;
}

/// The ends of a box along an axis, as `box.*low_end(axis)`.
inline double Box::*low_end(Axis axis) {
  return axis == Axis::Real ? &Box::re_min : &Box::im_min;
}
inline double Box::*high_end(Axis axis) {
  return axis == Axis::Real ? &Box::re_max : &Box::im_max;
}

/// A short stretch of a line along `axis`, in which a function jumps or is singular.
struct Discontinuity {
  Axis axis;
  double low, high;  ///< along the axis
  double level;      ///< the line's other coordinate

  [[nodiscard]] Complex point() const;
};

/// Finds, from its values alone, where a function is not smooth.
class CutFinder {
 public:
  /// Places are found to within `resolution`.
  CutFinder(const std::function<Complex(Complex)>& function, double resolution)
      : function_(function), resolution_(resolution) {}

  /// Those on the sides of `outer`. None straddles an end of `inner`. It may miss some, which then fail the fit.
  [[nodiscard]] std::vector<Discontinuity> on_sides(const Box& outer, const Box& inner) const;

  /// How far towards the level `end` a cut runs from `start`, at right angles to its line. Nothing if there is no jump.
  [[nodiscard]] std::optional<double> follow(const Discontinuity& start, double end) const;

  /// Whether Cauchy and Riemann's equations fail all over the box, as they do for a modulus or a real part.
  [[nodiscard]] bool nowhere_analytic(const Box& box) const;

 private:
  [[nodiscard]] Complex value(Axis axis, double along, double level) const;
  [[nodiscard]] std::optional<Discontinuity> narrow_down(Discontinuity stretch) const;
  [[nodiscard]] bool jumps(const Discontinuity& stretch, double level) const;

  const std::function<Complex(Complex)>& function_;
  double resolution_;
};

}  // namespace resona::spectral
