#pragma once

#include <memory>

#include "Kernel/Algebra/MatrixSet.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/LinearSolver/Inverse.h"
#include "Kernel/LinearSolver/SolverOptions.h"

namespace resona {

/// Makes inverses through PETSc's KSP, for matrices of one pattern: by MUMPS, unless the options say otherwise. An
/// inverse that ends leaves its KSP here, and the next one takes it over with its symbolic analysis.
class KspInverter {
 public:
  KspInverter(Reporter& reporter, SolverOptions options, TinyPivots tiny_pivots);

  [[nodiscard]] const SolverOptions& options() const { return options_; }

  /// `matrix` is numbered as the local rows of `layout`. A `preconditioner` takes the place of PETSc's.
  std::unique_ptr<Inverse> invert(const SparseMatrix& matrix, const MatrixSet& layout,
                                  std::unique_ptr<Inverse> preconditioner = nullptr);

  struct Solver;

 private:
  Reporter& reporter_;
  SolverOptions options_;
  TinyPivots tiny_pivots_;
  std::shared_ptr<Solver> last_;
};

}  // namespace resona
