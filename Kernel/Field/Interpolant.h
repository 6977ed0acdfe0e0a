#pragma once

#include <span>
#include <vector>

#include "Kernel/Expression/Graph.h"
#include "Kernel/Space/LocalBasis.h"

namespace resona {

/// Writes the sum of a loaded basis times its `dofs` into `result`, [component][cell][point].
void interpolate(const LocalBasis& basis, const CellBatch& batch, std::span<const Complex> dofs,
                 std::span<const symbolic::Column> result);

}  // namespace resona
