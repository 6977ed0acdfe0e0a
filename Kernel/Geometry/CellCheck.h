#pragma once

#include <map>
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

}  // namespace resona
