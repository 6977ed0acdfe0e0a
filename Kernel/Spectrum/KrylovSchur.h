#pragma once

#include <functional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/ShiftInvert.h"

namespace resona::spectral {

struct KrylovRun {
  int basis_size = 0;
  int max_restarts = 0;
  double tolerance = 0;
  /// Values that are purged at each restart, so that a cluster takes no room in the basis.
  std::function<bool(Complex z)> unwanted;
  /// Whether to stop, given the values that have converged, and the wanted ones that have not, nearest first.
  std::function<bool(std::span<const Complex> converged, std::span<const Complex> next)> enough;
};

/// Runs SLEPc's Krylov-Schur method outside the invariant subspace `schur`, and appends to it the Schur vectors that
/// converge. Returns the values z that had not converged, nearest first.
std::vector<Complex> krylov_schur(ShiftInvert& op, Dense& schur, std::vector<Complex> start, const KrylovRun& run);

}  // namespace resona::spectral
