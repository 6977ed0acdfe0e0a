#pragma once

#include <optional>
#include <span>

#include "Kernel/Algebra/SparseMatrix.h"
#include "Kernel/LinearSolver/Pivots.h"

namespace resona {

/// One way to apply the inverse of a matrix to local vectors, with no scaling and no check.
class Inverse {
 public:
  virtual ~Inverse() = default;

  virtual void solve(std::span<Complex> x, int count, Apply apply) = 0;
  [[nodiscard]] virtual Index null_pivots() const = 0;
  [[nodiscard]] virtual std::size_t bytes() const = 0;
  /// The logarithm of the determinant of the factors, over all ranks, if they are complete ones that tell it.
  [[nodiscard]] virtual std::optional<Complex> log_determinant() const = 0;
  /// Those of the last solve.
  [[nodiscard]] virtual int iterations() const { return 1; }
};

/// Throws the Error for factors that do not fit. `needed` is the estimate of their bytes.
[[noreturn]] void refuse_for_memory(Index unknowns, double needed);

}  // namespace resona
