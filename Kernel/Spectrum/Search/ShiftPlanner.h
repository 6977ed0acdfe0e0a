#pragma once

#include <vector>

#include "Kernel/Spectrum/Search/Ledger.h"

namespace resona::spectral {

/// Chooses shifts from what earlier searches have seen. A poor choice costs time and nothing else.
class ShiftPlanner {
 public:
  explicit ShiftPlanner(const Ledger& ledger) : ledger_(ledger) {}

  /// Call it once the ledger has the certificate.
  void learn(const Certificate& certificate, double noise);

  /// How far a search at an open point should reach: as far as searches nearby did, and no farther than the open area
  /// within the `goal` calls for. It is `otherwise` if no search tells.
  [[nodiscard]] double radius_at(Complex gap, const Disc& goal, double otherwise) const;
  /// The radius below which rounding would blur a search at this point.
  [[nodiscard]] double least_radius(Complex gap) const;
  /// A centre for a disc of `radius` that holds the gap and much of the open area, and is not on top of an eigenvalue.
  [[nodiscard]] Complex place(Complex gap, const Disc& goal, double radius) const;
  /// Whether a search has seen signs of an eigenvalue in the open part of this disc.
  [[nodiscard]] bool expects_eigenvalue(const Disc& disc, const Disc& goal) const;

 private:
  [[nodiscard]] std::vector<Complex> sample_open_area(const Disc& near, const Disc& goal) const;

  const Ledger& ledger_;
  std::vector<Disc> reaches_;  ///< from each shift to the nearest Ritz value that did not converge
  std::vector<Disc> blurs_;    ///< how far rounding moves the eigenvalue that was nearest to each shift
  std::vector<Disc> signs_;    ///< Ritz values that the ledger does not account for, with room for their errors
};

}  // namespace resona::spectral
