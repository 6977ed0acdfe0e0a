#pragma once

#include <functional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Krylov/KrylovSchur.h"

namespace resona::spectral {

/// What has converged about one shift: an invariant subspace of the operator, and its eigenpairs.
class InvariantSubspace {
 public:
  explicit InvariantSubspace(ShiftInvert& op);

  /// Orthonormal.
  [[nodiscard]] const Dense& basis() const { return basis_; }
  /// The eigenvalues, as z.
  [[nodiscard]] const std::vector<Complex>& values() const { return values_; }
  /// The dimension that is left outside.
  [[nodiscard]] std::int64_t room() const { return states_.dimension() - basis_.columns(); }

  /// Starts from those of the pairs whose relative residual for this operator is within `tolerance`.
  void adopt(std::span<const Mode* const> pairs, double tolerance);
  /// Grows by a run of the Krylov-Schur method.
  KrylovOutcome grow(std::vector<Complex> start, const KrylovRun& run);
  /// Grows to the whole space.
  void exhaust();

  /// The pairs that `choose` picks, nearest the shift first and unchecked. Only `values` is left afterwards.
  [[nodiscard]] std::vector<Mode> take_pairs(const std::function<bool(Complex)>& choose);

 private:
  void project();
  void diagonalise();

  ShiftInvert& op_;
  const VectorSpace& space_;
  const StateSpace& states_;
  Dense basis_;
  Dense vectors_;     ///< the y of the image of each basis vector: that one more solve smooths the residual
  Dense projection_;  ///< of the operator
  Dense coordinates_;
  std::vector<Complex> values_;
};

}  // namespace resona::spectral
