#pragma once

#include <vector>

#include "Kernel/Assembly/CellMatrices.h"
#include "Kernel/Assembly/Part.h"
#include "Kernel/Base/Team.h"
#include "Kernel/Space/DofMap.h"

namespace resona {

/// Sums cell matrices into the matrix, the couplings and the source of `part`, through the links and fixed values of
/// `dofs`. Each row collects from its own cells, so the pattern is exact, threads share nothing, and the sums do not
/// depend on their number. `with_matrix` makes a matrix even where this rank has no cell for it.
void gather(std::vector<CellMatrices> sets, const DofMap& dofs, Team& team, Part& part, bool with_matrix);

}  // namespace resona
