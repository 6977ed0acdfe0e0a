#pragma once

#include <vector>

#include "Kernel/Spectrum/Operator/ShiftInvert.h"
#include "Kernel/Spectrum/Search/Ledger.h"

namespace resona::spectral {

/// Finds the eigenvalues that have too many vectors to list, such as the null space of a curl, and enters them in the
/// ledger. It shows `max_copies` + 1 independent vectors that solve the problem there but for rounding. The disc that
/// it leaves out is the least that rounding allows a certificate to come to.
class MultipleEigenvalues {
 public:
  MultipleEigenvalues(SplitForm& form, Ledger& ledger, int max_copies);

  /// Looks at z, which a search on the `tile` suspects from `distance`, unless that was done from about as near.
  /// Returns whether it is such an eigenvalue.
  bool probe(Complex z, double distance, const Tile& tile);

 private:
  [[nodiscard]] ClusterDisc classify(const Disc& disc) const;

  SplitForm& form_;
  Ledger& ledger_;
  int max_copies_;
  std::vector<Disc> probed_;  ///< the places, with the distances that they were seen from
};

}  // namespace resona::spectral
