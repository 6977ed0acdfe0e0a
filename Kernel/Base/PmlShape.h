#pragma once

#include <array>
#include <optional>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona {

/// An absorbing layer as a stretch of coordinates sees it: flat sides, a round part, or both, along different axes.
struct PmlShape {
  /// The layer where `sign` times a coordinate exceeds `sign` times `entrance`.
  struct Side {
    int axis = 0;
    int sign = 1;
    double entrance = 0;
    double thickness = 0;

    [[nodiscard]] double beyond(const Vec3& point) const { return sign * (point[axis] - entrance); }
  };
  /// The layer around a circle, a sphere or a cylinder.
  struct Round {
    std::array<bool, 3> spans{};  ///< [axis], whether the distance from the centre counts it
    Vec3 centre;
    double radius = 0;
    double thickness = 0;
    double sag = 0;  ///< how far the cells of the entrance depart from it

    [[nodiscard]] Vec3 across(const Vec3& vector) const {
      return {spans[0] ? vector.x : 0, spans[1] ? vector.y : 0, spans[2] ? vector.z : 0};
    }
    [[nodiscard]] Vec3 offset(const Vec3& point) const { return across(point - centre); }
    [[nodiscard]] double beyond(const Vec3& point) const { return length(offset(point)) - radius; }
  };

  std::vector<Side> sides;
  std::optional<Round> round;
  double radius = 0;     ///< of the interior, as `PmlRadius[]` gives it
  double tolerance = 0;  ///< a point that is no further beyond the entrance is on it
};

}  // namespace resona
