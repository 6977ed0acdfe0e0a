#pragma once

#include <functional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Holes.h"

namespace resona::spectral {

struct DiscTask {
  Complex shift;
  double unit = 1;  ///< about the radius to expect
  int count = 1;    ///< about how many eigenvalues to look for
  /// The radius that would end the whole job, if these are the eigenvalues near the shift.
  std::function<double(std::span<const Complex>)> needed_radius;
  /// Whether an eigenvalue here is to be returned.
  std::function<bool(Complex)> wanted;
  /// Pairs from elsewhere. Those that prove exact are taken as they are, and the others make the start vector.
  std::vector<Mode> proposals;
  /// If set, receives the pairs that the search had to converge, wanted or not, as a start for a nearby problem.
  std::function<void(std::vector<Mode>)> remember;
};

struct DiscResult {
  bool singular = false;     ///< the matrix at the shift is, and nothing was done
  double radius = 0;         ///< of the proven disc. No eigenvalue is close to its rim.
  double reach = 0;          ///< the radius that a well-placed search could prove here
  std::vector<Mode> modes;   ///< all the wanted ones of the disc, with their copies
  std::vector<Mode> strays;  ///< wanted ones beyond it that converged
};

/// Finds the eigenvalues nearest a shift, with one factorisation and a bounded effort, and proves a disc complete.
DiscResult search_disc(SplitForm& form, Holes& holes, const SearchOptions& options, const DiscTask& task);

}  // namespace resona::spectral
