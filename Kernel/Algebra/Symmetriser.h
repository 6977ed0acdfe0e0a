#pragma once

#include <vector>

#include "Kernel/Algebra/Patterns.h"

namespace resona {

/// Coupled formulations are often symmetric but for a factor on one equation, such as i omega on a voltage. Returns the
/// factors of the rows that undo that: none if all would be 1.
std::vector<Complex> symmetrising_factors(const SparseMatrix& matrix, const SymmetricPattern& symmetric);

}  // namespace resona
