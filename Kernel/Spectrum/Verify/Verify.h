#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "Kernel/Base/Reporter.h"
#include "Kernel/Spectrum/Operator/SplitForm.h"
#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// The part of the plane in which a search claims to know every eigenvalue.
struct SearchedArea {
  const SearchRegion* region = nullptr;
  std::vector<Disc> bounds;    ///< the area is the region within the union of these, which are finite
  std::vector<Disc> left_out;  ///< they may overlap each other and the boundary; none is taken smaller than a pole's
  std::vector<Box> cuts;       ///< strips along branch cuts, left out too
  /// Of the functions. Around each, 1e-8 of its modulus is left out, and around one at 0, 1e-8 of the form's scale.
  std::vector<Complex> poles;
};

/// Two counts of the eigenvalues of one set, with multiplicity.
struct Tally {
  struct Difference {
    Disc where;
    std::int64_t missing = 0;  ///< from the list; negative if it has too many there
  };

  std::int64_t counted = 0, listed = 0;
  /// They add up to `counted - listed`, and may cancel. The first few are narrowed down to about six digits.
  std::vector<Difference> differences;
  /// Parts of the area that are in neither count, since the phase of the determinant cannot be followed there.
  std::vector<Disc> skipped;
  /// Why there is no count, as a clause; empty if there is one.
  std::string failure;
  int factorisations = 0;

  [[nodiscard]] bool agrees() const { return failure.empty() && differences.empty(); }
};

/// Counts the zeros of det T(z) in `area` by the argument principle, with the functions as stated and with direct
/// factors of its own. `found` has all the values that the search knows, with multiplicity, in the area or not. See
/// doc/verify.md. All ranks must make the same call.
Tally verify(SplitForm& form, const SearchedArea& area, std::span<const Complex> found, Reporter& reporter);

}  // namespace resona::spectral
