#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "Kernel/Algebra/MatrixSet.h"

namespace resona {

/// The size s_i of each unknown, ghosts included, such that |a_ij| is at most about s_i s_j. It is sqrt(|a_ii|) where
/// that serves. `matrix` is numbered as the local rows of `layout`.
std::vector<double> unknown_sizes(const SparseMatrix& matrix, const MatrixSet& layout);

/// The magnitude of an entry, within a factor of sqrt(2).
inline double entry_size(const SparseMatrix& matrix, Offset entry) {
  const double real = std::abs(matrix.real[entry]);
  return matrix.imag.empty() ? real : std::max(real, std::abs(matrix.imag[entry]));
}

/// Gives each column, ghosts included, the largest of the values that the ranks have for it.
void share_largest(const MatrixSet& layout, std::vector<double>& by_column);

}  // namespace resona
