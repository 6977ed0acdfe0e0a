#pragma once

#include <vector>

#include "Kernel/Algebra/MatrixSet.h"

namespace resona {

/// The diagonals R and C of a scaled matrix R T C, for this rank's rows. They are powers of two, so scaling is exact.
struct Scaling {
  std::vector<double> rows, columns;
  double norm = 1;  ///< about the largest sum of magnitudes along a row of R T C
};

/// Scales `matrix`, which is numbered as the local rows of `layout`, until the largest entry of each row and column is
/// near 1. A symmetric matrix stays so, and keeps as strong a diagonal as its units allow.
Scaling equilibrate(SparseMatrix& matrix, const MatrixSet& layout);

}  // namespace resona
