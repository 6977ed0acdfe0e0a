#pragma once

#include <vector>

#include "Kernel/Spectrum/Krylov/InvariantSubspace.h"
#include "Kernel/Spectrum/Search/Ledger.h"

namespace resona::spectral {

/// What becomes of the new pairs of one search.
struct Admission {
  std::vector<Enclosure> enclosures;  ///< isolated by the certificate, and checked on the problem as stated
  std::vector<Enclosure> reserves;    ///< as sound, but a nearer search may see them better
  std::vector<Mode> uncertified;      ///< wanted pairs with a small residual that are in no enclosure
  bool needs_precision = false;       ///< a wanted pair failed only because the Krylov method stopped too soon
};

/// The pairs of the `certificate`'s locked values with these `numbers`, which are new to the ledger.
struct Candidates {
  std::vector<int> numbers;
  std::vector<Mode> modes;
  Disc goal;
  bool precise = false;           ///< they have converged as far as rounding allows
  bool nearest_possible = false;  ///< rounding has blurred searches from nearer
};

/// Decides which pairs enter the table. It may widen a cluster of the `ledger`, if a pair proves to be one of its own.
Admission admit(Candidates candidates, const Certificate& certificate, const ShiftInvert& op, Ledger& ledger,
                double tolerance);

}  // namespace resona::spectral
