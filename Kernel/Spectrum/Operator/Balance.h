#pragma once

#include <span>
#include <vector>

#include "Kernel/Algebra/MatrixSet.h"

namespace resona::spectral {

/// Diagonal matrices R and C, by this rank's rows.
struct Balance {
  std::vector<double> rows, columns;
};

/// Makes R W C of order 1 and about symmetric, where W is the sum of weights[k] |A_k|. The product hardly depends on
/// the units of the equations and of the unknowns, so neither do norms that are taken after it.
Balance balance(const MatrixSet& matrices, std::span<const double> weights);

}  // namespace resona::spectral
