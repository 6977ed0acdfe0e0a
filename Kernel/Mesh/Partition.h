#pragma once

#include <vector>

#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// [cell of the mesh], its part below `parts`. The cells of the highest dimension are split evenly with a short
/// interface, and the others follow a cell that they touch. Every rank that calls this gets the same answer.
std::vector<int> partition_cells(const Mesh& mesh, int parts);

}  // namespace resona
