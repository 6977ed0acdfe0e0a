#pragma once

#include <memory>

#include "Kernel/Algebra/Factorisation.h"
#include "Kernel/Algebra/Inverse.h"
#include "Kernel/Algebra/Scaling.h"

namespace resona {

/// Adds scaling, a check and iterative refinement to an Inverse.
class CheckedFactorisation final : public Factorisation {
 public:
  /// `matrix` is numbered as the local rows of `layout`. It is equilibrated, unless it is for an iterative method.
  /// Before that its rows are multiplied by `row_factors`, if there are any, which are real if it is.
  CheckedFactorisation(Reporter& reporter, const MatrixSet& layout, SparseMatrix matrix,
                       std::vector<Complex> row_factors, bool iterative);

  /// The matrix to invert.
  [[nodiscard]] const SparseMatrix& matrix() const { return matrix_; }
  /// Tries `inverse` on a trial vector, and keeps it if a few steps of refinement make it accurate.
  bool adopt(std::unique_ptr<Inverse> inverse);
  /// The backward error of the last trial, and the steps of refinement that each solve takes.
  [[nodiscard]] double trial_error() const { return trial_error_; }
  [[nodiscard]] int refinements() const { return refinements_; }

  [[nodiscard]] Status status() const override { return null_pivots() > 0 ? Status::Singular : Status::Regular; }
  [[nodiscard]] Index null_pivots() const override { return inverse_->null_pivots(); }
  [[nodiscard]] std::size_t bytes() const override { return inverse_->bytes(); }
  void solve(std::span<Complex> x, int count, Apply apply) override;
  Accuracy solve_accurately(std::span<const Complex> b, std::span<Complex> x) override;

 private:
  struct Refined {
    std::vector<Complex> residual;
    double backward_error = 0;
    int steps = 0;
  };
  /// Solves the scaled system, and refines until the backward error is below `goal` or no longer halves.
  Refined refine(std::span<const Complex> b, std::span<Complex> x, double goal, int most_steps);
  void subtract_product(std::span<const Complex> x, std::span<Complex> y, Apply apply) const;
  [[nodiscard]] double largest(std::span<const Complex> x) const;

  Reporter& reporter_;
  const MatrixSet& layout_;
  SparseMatrix matrix_;
  std::vector<Complex> row_factors_;
  bool iterative_;
  Scaling scaling_;
  std::unique_ptr<Inverse> inverse_;
  int refinements_ = 0;
  double trial_error_ = 0, amplification_ = 0;
};

}  // namespace resona
