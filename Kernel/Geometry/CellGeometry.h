#pragma once

#include <optional>
#include <string>

#include "Kernel/Base/Error.h"
#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// The place in the mesh of a point of the reference cell.
Vec3 position_in(const Mesh& mesh, CellRef cell, const Vec3& reference_point);

/// The length, area or volume of a cell, curved or not; 1 for a point.
double cell_measure(const Mesh& mesh, CellRef cell);

/// The sum of `cell_measure` over a block.
double block_measure(const Mesh& mesh, Index block);

/// `CellSize[]`: the length of a line, the diameter of the circle around a triangle, and otherwise the side of the
/// square or cube of the same measure.
double cell_size(const Mesh& mesh, CellRef cell);

/// Such as "triangle 12 of region 3, at (0.5, 0.25, 0)", with the cell's number in the file.
std::string describe_cell(const Mesh& mesh, CellRef cell);

}  // namespace resona
