#pragma once

#include <array>
#include <optional>
#include <vector>

#include "Kernel/Base/CellShape.h"
#include "Kernel/Base/Types.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona {

/// An element of a picture, by its vertices in the reference cell of the cell that it lies in.
struct Tile {
  CellShape shape = CellShape::Point;
  std::vector<Vec3> vertices;
};

Tile whole_cell(CellShape shape);

/// The vertices of each face of a volume, edge of a surface or end of a line.
std::vector<std::vector<int>> sides_of(CellShape shape);
Tile side_tile(CellShape shape, const std::vector<int>& side);

/// The cut of a cell by a plane, given the signed height of each vertex over it, as simplices.
std::vector<Tile> section_tiles(CellShape shape, const std::vector<double>& heights);

/// The tiles, all of one shape, that stand for `tile`. Throws, without a position, if they are too many.
std::vector<Tile> subdivide(const Tile& tile, const Subdivision& subdivision);

/// The nodes of tiles that are taken as cells of `type`: [tile][node].
std::vector<Vec3> nodes_of(const std::vector<Tile>& tiles, CellType type);

}  // namespace resona
