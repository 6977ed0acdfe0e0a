#pragma once

#include <memory>
#include <span>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona {

/// The entries of a square matrix by rows, with the columns of each row in increasing order.
struct Pattern {
  std::vector<Offset> row_starts{0};
  std::vector<Index> columns;

  [[nodiscard]] Index size() const { return static_cast<Index>(row_starts.size() - 1); }
  friend bool operator==(const Pattern&, const Pattern&) = default;
};

/// What this rank's cells add to a matrix, in the global numbering. The matrix is the sum over the ranks.
struct SparseMatrix {
  std::shared_ptr<const Pattern> pattern;
  std::vector<double> real;
  std::vector<double> imag;  ///< empty for a real matrix

  [[nodiscard]] Index size() const { return pattern->size(); }
  [[nodiscard]] Complex value(Offset entry) const { return {real[entry], imag.empty() ? 0 : imag[entry]}; }
};

struct ScaledMatrix {
  Complex factor;
  const SparseMatrix* matrix;
};

/// The sum, on the union of the patterns. Real if all that goes into it is.
SparseMatrix combine(std::span<const ScaledMatrix> terms);

/// Which of A and its conjugate transpose A^H acts.
enum class Apply { Plain, Adjoint };

/// y += factor A x or factor A^H x, for this rank's part of A.
void multiply_add(const SparseMatrix& matrix, Complex factor, std::span<const Complex> x, std::span<Complex> y,
                  Apply apply = Apply::Plain);
/// The same for A, in the rows from `begin` up to `end`.
void multiply_add_rows(const SparseMatrix& matrix, Complex factor, std::span<const Complex> x, std::span<Complex> y,
                       Index begin, Index end);

}  // namespace resona
