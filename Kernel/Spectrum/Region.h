#pragma once

#include <limits>
#include <span>
#include <variant>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona::spectral {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

struct Disc {
  Complex centre;
  double radius = 0;

  [[nodiscard]] bool contains(Complex z) const { return std::norm(z - centre) <= radius * radius; }
};

bool any_contains(std::span<const Disc> discs, Complex z);

/// A rectangle of the complex plane. Its sides may be at infinity, and it may have no height or no width.
struct Box {
  double re_min = -unlimited, re_max = unlimited, im_min = -unlimited, im_max = unlimited;

  static Box around(const Disc& disc);
  [[nodiscard]] Box intersection(const Box& other) const;
  /// The least box that holds both.
  [[nodiscard]] Box hull(const Box& other) const;
  [[nodiscard]] Box widened(double margin) const;
  [[nodiscard]] bool empty() const { return re_min > re_max || im_min > im_max; }
  [[nodiscard]] bool bounded() const { return half_diagonal() < unlimited; }
  [[nodiscard]] Complex centre() const { return {(re_min + re_max) / 2, (im_min + im_max) / 2}; }
  [[nodiscard]] double half_diagonal() const;
  [[nodiscard]] Complex nearest_point(Complex z) const;
  [[nodiscard]] double nearest_distance(Complex z) const { return std::abs(z - nearest_point(z)); }
  [[nodiscard]] double farthest_distance(Complex z) const;
};

struct Ellipse {
  Complex centre;
  double re_radius = 1, im_radius = 1;
};

struct Polygon {
  std::vector<Complex> vertices;
};

/// What lies between two similar ellipses, or a sector of that. Its points are
/// centre + r (cos a + i im_scale sin a), with r between the two radii.
struct Ring {
  Complex centre;
  double inner_radius = 0, outer_radius = 1, im_scale = 1;
  double start = 0, turns = 1;  ///< a / 2 pi runs from `start` to `start + turns`
};

/// The squares of the points of a rectangle that lies to the right of the imaginary axis, or touches it.
struct SquaredBox {
  Box roots;
};

/// The closed part of the plane in which eigenvalues are wanted: all of it by default.
struct SearchRegion {
  std::variant<Box, Ellipse, Polygon, Ring, SquaredBox> shape;
  bool complement = false;

  /// Positive outside and negative inside, and in magnitude no more than the distance to the boundary.
  [[nodiscard]] double signed_distance(Complex z) const;
  [[nodiscard]] Box bounds() const;
  [[nodiscard]] bool whole_plane() const;
  /// At least `count` points in order along the boundary, corners included; none if that is not finite. The two
  /// rims of a whole ring are joined by a cut, which is followed there and back.
  [[nodiscard]] std::vector<Complex> outline(int count) const;
};

}  // namespace resona::spectral
