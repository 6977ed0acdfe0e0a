#pragma once

#include <memory>

#include "Kernel/Algebra/Scaling.h"
#include "Kernel/LinearSolver/Factorisation.h"
#include "Kernel/LinearSolver/Inverse.h"

namespace resona {

/// Adds scaling, a check and iterative refinement to an Inverse.
class CheckedFactorisation final : public Factorisation {
 public:
  enum class Method {
    Default,
    Tuned,     ///< factors under the user's options, which may make them inexact
    Iterative  ///< gets the matrix as it is, since its tolerance and its preconditioner are meant for that
  };

  /// `matrix` is numbered as the local rows of `layout`. It is equilibrated, unless it is for an iterative method.
  /// Before that its rows are multiplied by `row_factors`, if there are any, which are real if it is.
  CheckedFactorisation(Reporter& reporter, const MatrixSet& layout, SparseMatrix matrix,
                       std::vector<Complex> row_factors, Method method, TinyPivots tiny_pivots);

  /// The matrix to invert.
  [[nodiscard]] const SparseMatrix& matrix() const { return matrix_; }
  /// Tries `inverse` on a trial vector, and keeps it if a few steps of refinement make it accurate.
  bool adopt(std::unique_ptr<Inverse> inverse);
  /// The backward error of the last trial, and the steps of refinement that it took.
  [[nodiscard]] double trial_error() const { return trial_error_; }
  [[nodiscard]] int refinements() const { return refinements_; }

  [[nodiscard]] Status status() const override { return null_pivots() > 0 ? Status::Singular : Status::Regular; }
  [[nodiscard]] Index null_pivots() const override { return inverse_->null_pivots(); }
  [[nodiscard]] std::size_t bytes() const override { return inverse_->bytes(); }
  [[nodiscard]] double backward_error() const override;
  [[nodiscard]] std::optional<Complex> log_determinant() const override;
  void solve(std::span<Complex> x, int count, Apply apply) override;
  Accuracy solve_accurately(std::span<const Complex> b, std::span<Complex> x) override;

 private:
  struct Refined {
    std::vector<Complex> residual;
    double backward_error = 0;
    int steps = 0;
  };
  /// Refines a solution `x` of the scaled system, until the backward error is below `goal` or no longer falls.
  Refined refine(std::span<const Complex> b, std::span<Complex> x, Apply apply, double goal, int most_steps);
  /// The same from no solution.
  Refined solve_and_refine(std::span<const Complex> b, std::span<Complex> x, double goal, int most_steps);
  void refine_or_refuse(std::span<const Complex> b, std::span<Complex> x, Apply apply);
  [[nodiscard]] bool pivots_replaced() const { return tiny_pivots_ == TinyPivots::Replace && null_pivots() > 0; }
  void subtract_product(std::span<const Complex> x, std::span<Complex> y, Apply apply) const;
  /// The maximum norm, in the equilibrated system, of a source or a solution of the scaled one.
  [[nodiscard]] double source_size(std::span<const Complex> b, Apply apply) const;
  [[nodiscard]] double solution_size(std::span<const Complex> x, Apply apply) const;

  Reporter& reporter_;
  const MatrixSet& layout_;
  SparseMatrix matrix_;
  std::vector<Complex> row_factors_;
  Method method_;
  TinyPivots tiny_pivots_;
  Scaling scaling_;    ///< that `matrix_` has had
  Scaling remaining_;  ///< that would equilibrate `matrix_`; its vectors are empty if it is so already
  std::unique_ptr<Inverse> inverse_;
  int refinements_ = 0;
  double factor_error_ = 0;  ///< of the trial before any refinement
  double trial_error_ = 0, worst_error_ = 0, amplification_ = 0;
};

}  // namespace resona
