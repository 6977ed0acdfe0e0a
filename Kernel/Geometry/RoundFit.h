#pragma once

#include <optional>
#include <span>

#include "Kernel/Base/PmlShape.h"

namespace resona {

/// How far cells may depart from a round. An octagon passes, and no hexagon; so does a coarse sphere, and
/// no icosahedron.
inline double most_sag(const PmlShape::Round& round) {
  return (round.spans[0] && round.spans[1] && round.spans[2] ? 0.2 : 0.1) * round.radius;
}

struct RoundFit {
  PmlShape::Round round;  ///< with neither a thickness nor a sag
  std::size_t exact = 0;  ///< so many of the first vertices lie on it
};

/// The circle, sphere or cylinder whose axes are `spans`, through vertices in the order of the mesh. Those that a
/// refinement has added come last and lie on the first cells, so they play no part: the result is that of the first
/// mesh.
std::optional<RoundFit> fit_round(std::span<const Vec3> vertices, std::array<bool, 3> spans);

}  // namespace resona
