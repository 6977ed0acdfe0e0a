#pragma once

#include <functional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/ShiftInvert.h"

namespace resona::spectral {

struct KrylovRun {
  int active = 0;      ///< the vectors to iterate in
  int basis_size = 0;  ///< the most that there may be, with those that have converged
  int most = 0;        ///< the run ends when this many have converged
  int max_restarts = 0;
  /// The run may take `free_steps`, and as many more as each value that converges is `worth`.
  int free_steps = 0;
  std::function<int(Complex z)> worth;
  double tolerance = 0;
  /// Values that are purged at each restart, so that a cluster takes no room in the basis.
  std::function<bool(Complex z)> unwanted;
  /// Whether to stop, given the values that have converged, the wanted ones that have not, nearest first, and the steps
  /// so far.
  std::function<bool(std::span<const Complex> converged, std::span<const Complex> next, int steps)> enough;
};

struct KrylovOutcome {
  std::vector<Complex> pending;  ///< the values z that had not converged, nearest first
  bool stalled = false;          ///< it ran out of steps
  /// For the new Schur vectors Q, the recurrence has Op Q = Q `triangle` + E, but for parts along the earlier ones.
  Dense triangle;
  std::vector<double> residuals;  ///< the lengths of the columns of E
};

/// Runs SLEPc's Krylov-Schur method outside the invariant subspace `schur`, and appends to it the Schur vectors that
/// converge.
KrylovOutcome krylov_schur(ShiftInvert& op, Dense& schur, std::vector<Complex> start, const KrylovRun& run);

}  // namespace resona::spectral
