#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/ShiftInvert.h"
#include "Kernel/Spectrum/Search/Lemniscate.h"

namespace resona::spectral {

struct ProofAim {
  double needed = 0;     ///< the radius that would end the job
  double converged = 0;  ///< the distance of the farthest eigenvalue that is known and needed
  std::vector<Complex> known;
  bool last = false;  ///< no round follows, so a missed eigenvalue is no reason to stop early
  /// If set, the proof is given up as soon as it shows an eigenvalue in a disc for which this holds.
  std::function<bool(const Disc&)> sought;
};

struct Proof {
  double radius = 0;                ///< within it, and outside the holes, there is no further eigenvalue
  std::optional<Lemniscate> clear;  ///< nor is there where this is clear
  double frontier = unlimited;      ///< where the nearest further one seems to be
  bool missed = false;              ///< it is sought, or among the known ones and likely a copy
  std::vector<Complex> start;       ///< a state that is rich in the nearest further ones
};

/// Whether one of the nearest Ritz values, which are good to a tenth of their distance, may be `sought` and `needed`.
bool any_sought(std::span<const Complex> ritz_values, Complex shift, double needed, std::span<const Disc> holes,
                const std::function<bool(const Disc&)>& sought);

/// Shows that a disc around the shift holds no eigenvalue, nor any copy of one, but those of the subspace `schur`.
///
/// Arnoldi's method outside that subspace makes p(Op) v, where v has random entries of variance 1. A further eigenvalue
/// theta has a unit left vector w, and then |p(theta)| |w^H v| <= |p(Op) v|. As |w^H v|^2 < e has a probability of
/// about e, there is none where |p|^2 > |p(Op) v|^2 / e, but for that chance. This holds however far the operator is
/// from normal.
Proof prove_empty(ShiftInvert& op, const Dense& schur, std::span<const Disc> holes, const ProofAim& aim);

}  // namespace resona::spectral
