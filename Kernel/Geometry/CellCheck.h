#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// What is wrong with the cells of a mesh's highest dimension.
struct CellFaults {
  /// Of cells that can be integrated: those whose Jacobian changes sign, and a few that list their nodes the other way
  /// round than many others do.
  std::vector<std::string> warnings;
  /// By region, its first cell that is flat or folded over a neighbour. No term there has a meaning.
  std::map<int, std::string> unusable;
  Index inverted_in_part = 0;
};

CellFaults check_cells(const Mesh& mesh);

/// A cell of the highest dimension that is flat or has turned over since its nodes were at `before`.
std::optional<CellRef> find_turned_cell(const Mesh& mesh, std::span<const Vec3> before);

}  // namespace resona
