#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Krylov/KrylovSchur.h"

namespace resona::spectral {

/// What has converged about one shift: a partial Schur form Op Q = Q R + E of the operator, and the eigenpairs of R.
class InvariantSubspace {
 public:
  explicit InvariantSubspace(ShiftInvert& op);

  /// Q, which is orthonormal.
  [[nodiscard]] const Dense& basis() const { return basis_; }
  [[nodiscard]] int size() const { return triangle_.columns(); }
  [[nodiscard]] Complex theta(int j) const { return triangle_(j, j); }
  /// The eigenvalues, as z.
  [[nodiscard]] const std::vector<Complex>& values() const { return values_; }
  /// The eigenvectors of R, of unit length. They make an upper triangle.
  [[nodiscard]] const Dense& coordinates() const { return coordinates_; }
  /// Bounds on the lengths of the columns of E, with the noise of the operator.
  [[nodiscard]] const std::vector<double>& errors() const { return errors_; }
  /// The dimension that is left outside.
  [[nodiscard]] std::int64_t room() const { return states_.dimension() - basis_.columns(); }

  /// Starts from those of the pairs whose relative residual for this operator is within `tolerance`.
  void adopt(std::span<const Mode* const> pairs, double tolerance);
  /// Grows by a run of the Krylov-Schur method.
  KrylovOutcome grow(std::vector<Complex> start, const KrylovRun& run);

  /// The pairs with these numbers, unchecked. The subspace cannot grow afterwards.
  [[nodiscard]] std::vector<Mode> take_pairs(std::span<const int> numbers);

 private:
  void add_noise(int first);
  void diagonalise();

  ShiftInvert& op_;
  const VectorSpace& space_;
  const StateSpace& states_;
  Dense basis_;
  Dense vectors_;   ///< the y of the image of each basis vector: that one more solve smooths the residual
  Dense triangle_;  ///< R
  Dense coordinates_;
  std::vector<double> errors_;
  std::vector<Complex> values_;
};

}  // namespace resona::spectral
