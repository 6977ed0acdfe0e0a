#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Search/AccumulationPoints.h"
#include "Kernel/Spectrum/Search/ShiftPlanner.h"
#include "Kernel/Spectrum/Search/ShiftSearch.h"

namespace resona::spectral {

/// What the searches have established.
struct Findings {
  std::vector<Mode> modes;      ///< those that the options ask for
  std::vector<Complex> values;  ///< of all that were found, asked for or not
  std::vector<Disc> extents;    ///< the region within these was asked about
  std::vector<ClusterDisc> clusters;
  std::vector<Disc> unresolved;  ///< eigenvalues may be missing in these
  std::vector<Complex> poles;
  int searches = 0;
};

/// Pairs from elsewhere, which only save work.
struct WarmStart {
  std::span<const Mode> known;  ///< they may be exact
  std::vector<Mode> guesses;    ///< they make the first start vector
  /// Receives the pairs of the first search, as guesses for a nearby problem.
  std::function<void(std::vector<Mode>)> remember;
};

/// Searches at one shift after another until no point is open in the region, or in the disc around each target that
/// holds the count. doc/completeness.md has the argument.
Findings search_region(SplitForm& form, const SearchOptions& options, WarmStart warm_start, Reporter& reporter);

}  // namespace resona::spectral
