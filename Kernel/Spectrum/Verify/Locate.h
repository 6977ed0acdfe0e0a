#pragma once

#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Verify/Verify.h"
#include "Kernel/Spectrum/Verify/Winding.h"

namespace resona::spectral::counting {

/// Where g, which is det T without the `found` values, has zeros or poles.
struct Located {
  std::vector<Tally::Difference> differences;  ///< those in the area itself, and not in the margin of its figure
  /// Poles that no found value explains, and zeros that rounding puts on either side of the area's edge.
  std::vector<Disc> undecided;
};

/// Counts along `contour`, the boundary of `figure`, and narrows down what it finds by subdivision. Returns nothing if
/// the counts of two parts do not add up to that of the whole. Throws an Obstacle if one is on `contour`.
std::optional<Located> locate(PhaseFollower& follower, const Figure& figure, std::span<const Path> contour,
                              const SearchedArea& area, std::span<const Complex> found, double least_modulus);

}  // namespace resona::spectral::counting
