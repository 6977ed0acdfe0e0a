#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Search/Holes.h"
#include "Kernel/Spectrum/Search/Lemniscate.h"

namespace resona::spectral {

struct DiscTask {
  Complex shift;
  double unit = 1;          ///< about the radius to expect
  int count = 1;            ///< how many eigenvalues to look for, if one search can
  bool concentric = false;  ///< the job is a count around this shift, so other shifts would serve it worse
  /// The radius that would end the whole job, if these are the eigenvalues near the shift.
  std::function<double(std::span<const Complex>)> needed_radius;
  /// Whether an eigenvalue here is one of the job's that no disc holds yet.
  std::function<bool(Complex)> wanted;
  /// If set, the search tries the proof first, and converges nothing unless that shows an eigenvalue which may be one
  /// of the job's: this tells whether the job has a part in a disc.
  std::function<bool(const Disc&)> concerns;
  /// Pairs from elsewhere, which need not converge again if they prove exact.
  std::vector<const Mode*> known;
  /// Approximate pairs, which make the start vector.
  std::vector<Mode> guesses;
  /// If set, receives the pairs that the search had to converge, wanted or not, as guesses for a nearby problem.
  std::function<void(std::vector<Mode>)> remember;
};

struct DiscResult {
  bool singular = false;    ///< the matrix at the shift is, and nothing was done
  double radius = 0;        ///< of the proven disc
  double reach = 0;         ///< the radius that a well-placed search could prove here
  std::vector<Mode> modes;  ///< all the wanted ones of the disc, with their copies
  /// The other pairs that converged. Those that are wanted are checked and accurate.
  std::vector<Mode> strays;
  /// Where this is clear, which is often far beyond the disc, there are no eigenvalues but `values`.
  std::optional<Lemniscate> proof;
  std::vector<Complex> values;
};

/// Finds the eigenvalues nearest a shift, with one factorisation and a bounded effort, and proves a disc complete.
DiscResult search_disc(SplitForm& form, Holes& holes, const SearchOptions& options, const DiscTask& task);

/// A slightly smaller radius, whose rim is clear of the values: any two searches then agree on which side one is.
double radius_clear_of(std::span<const Complex> values, const Disc& disc);

}  // namespace resona::spectral
