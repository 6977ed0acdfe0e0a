#pragma once

#include <functional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Krylov/InvariantSubspace.h"
#include "Kernel/Spectrum/Search/Ledger.h"

namespace resona::spectral {

/// Arnoldi's method outside an invariant subspace, from a new random vector v with entries of variance 1. After any
/// number of steps it gives a Certificate.
class CompletenessTest {
 public:
  /// Cost: beyond this many steps a new shift does better.
  static constexpr int max_steps = 64;

  CompletenessTest(ShiftInvert& op, const InvariantSubspace& subspace);

  [[nodiscard]] int steps() const { return basis_.columns(); }
  /// Whether no further step can be taken.
  [[nodiscard]] bool finished() const { return exhausted_ || steps() == max_steps; }
  /// Whether the vectors span an invariant subspace, so that the Ritz values are eigenvalues.
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  void step();

  /// The polynomial's part of the certificate alone, which is cheap, made `margin` times larger.
  [[nodiscard]] Truncation truncation(double margin) const;
  /// `clusters` tell where the noise of the steps spreads over many directions.
  [[nodiscard]] Certificate certificate(std::span<const ClusterDisc> clusters) const;
  /// The sum of the Ritz vectors whose values z are chosen.
  [[nodiscard]] std::vector<Complex> ritz_sum(const std::function<bool(Complex)>& choose) const;

 private:
  [[nodiscard]] Dense hessenberg() const;
  [[nodiscard]] double log_length() const { return log_divisors_ + std::log(euclidean_length_); }
  void orthogonalise_next(std::span<Complex> coefficients);

  ShiftInvert& op_;
  const StateSpace& states_;
  const InvariantSubspace& subspace_;
  Dense basis_;
  /// Column 0 has the coordinates of v, and column j + 1 those of the image of vector j: first along the subspace.
  Dense coordinates_;
  VectorList earlier_;  ///< the subspace's vectors, and then those of `basis_`
  std::vector<Complex> next_;
  double length_ = 0, euclidean_length_ = 0;  ///< of `next_`
  double log_divisors_ = 0;
  bool exhausted_ = false;
};

}  // namespace resona::spectral
