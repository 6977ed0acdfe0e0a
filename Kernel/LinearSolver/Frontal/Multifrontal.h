#pragma once

#include <memory>

#include "Kernel/Algebra/Patterns.h"
#include "Kernel/Base/Team.h"
#include "Kernel/LinearSolver/Frontal/Analysis.h"
#include "Kernel/LinearSolver/Inverse.h"

namespace resona::frontal {

/// Factorises an equilibrated matrix on one rank, in real arithmetic if it is real. A front is symmetric, at half the
/// cost, if all that goes into it is. So a matrix that is symmetric but for a few rows, such as those of a Bloch
/// condition, pays for LU only on the paths from them to the root.
///
/// Pivots that are not stable in their front are left to its parent. Returns null if too many are.
std::unique_ptr<Inverse> factorise(std::shared_ptr<const Analysis> analysis, const SymmetricPattern& pattern,
                                   const SparseMatrix& matrix, TinyPivots tiny_pivots, Team& team);

}  // namespace resona::frontal
