#pragma once

#include <optional>
#include <span>

#include "Kernel/Base/PmlShape.h"

namespace resona {

/// How far the cells of a circle or a sphere may depart from it, over its radius. An octagon passes, and no hexagon.
inline constexpr double most_sag = 0.1;

struct RoundFit {
  PmlShape::Round round;  ///< with neither a thickness nor a sag
  std::size_t exact = 0;  ///< so many of the first vertices lie on it
};

/// The circle, sphere or cylinder whose axes are `spans`, through vertices in the order of the mesh. Those that a
/// refinement has added come last and lie on the first cells, so they play no part: the result is that of the first
/// mesh.
std::optional<RoundFit> fit_round(std::span<const Vec3> vertices, std::array<bool, 3> spans);

}  // namespace resona
