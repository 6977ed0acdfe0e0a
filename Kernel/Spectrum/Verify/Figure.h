#pragma once

#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Region.h"

namespace resona::spectral::counting {

/// Points that straight lines join.
using Path = std::vector<Complex>;

Box box_around(std::span<const Path> paths);

/// A part of the plane that polygons make: what lies in the region and in any of the bounds, and in no hole.
struct Figure {
  enum class Role { Region, OutsideOfRegion, Bound, Hole, Window };
  /// A closed polygon, anticlockwise. It may cross itself. No two may share a stretch of a side.
  struct Loop {
    Role role;
    Path vertices;
  };

  [[nodiscard]] bool contains(Complex z) const;
  /// The boundary of the part within `window`, with that part on the left, as paths with no sharp corner. There is none
  /// if rounding keeps them from joining up.
  [[nodiscard]] std::optional<std::vector<Path>> boundary(const Box& window = {}) const;

  std::vector<Loop> loops;
};

Path corners_of(const Box& box);

}  // namespace resona::spectral::counting
