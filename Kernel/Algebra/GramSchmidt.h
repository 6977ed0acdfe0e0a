#pragma once

#include <slepcbv.h>

#include <span>
#include <vector>

#include "Kernel/Algebra/Backend.h"

namespace resona {

struct Projection {
  std::vector<Complex> coefficients;  ///< what was taken off, by column
  double norm_before = 0;             ///< of x before the last subtraction; a norm far below it means dependence
  double norm = 0;
};

/// Makes the local vector `x` orthogonal to `count` orthonormal ones, which start `stride` entries apart in `basis`.
///
/// This is classical Gram-Schmidt done twice, whose time is that of reading the basis from memory. The first
/// subtraction and the second products share one reading, the second subtraction is left out where those products are
/// rounding error, and the threads share the rows.
Projection orthogonalise(const Backend& backend, const Complex* basis, std::size_t stride, int count,
                         std::span<Complex> x);

namespace petsc {

/// Makes a new `basis` of SLEPc's, with the Euclidean inner product, use `orthogonalise`.
void use_fused_gram_schmidt(BV basis, Backend& backend);

}  // namespace petsc
}  // namespace resona
