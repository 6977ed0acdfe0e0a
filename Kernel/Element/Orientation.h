#pragma once

#include <array>
#include <span>

#include "Kernel/Base/CellShape.h"
#include "Kernel/Base/Types.h"

namespace resona {

/// How an edge or a face of a cell lies against the same entity of the reference cell: twice the place of its first
/// corner among the reference face's corners (0 for an edge), plus 1 if it runs the other way.
using Orientation = std::uint8_t;

constexpr bool is_reversed(Orientation orientation) {
  return orientation % 2 == 1;
}

/// Of the face `face` of a cell with these nodes, if it starts at the node `first` and goes on to `second`.
Orientation face_orientation(CellShape shape, int face, std::span<const Index> cell_nodes, Index first, Index second);

/// Of the edge `edge` of a cell with these nodes. It starts at its lower node.
Orientation edge_orientation(CellShape shape, int edge, std::span<const Index> cell_nodes);

/// The face starts at its lowest node, and goes on to the lower of that one's neighbours.
Orientation face_orientation(CellShape shape, int face, std::span<const Index> cell_nodes);

/// The vertices of the reference cell that a face passes under this orientation. A triangle's fourth is -1.
std::array<int, 4> oriented_corners(CellShape shape, int face, Orientation orientation);

}  // namespace resona
