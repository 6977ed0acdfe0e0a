#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {

/// The accurate pairs of the region that several runs have found, each once. All ranks must make the same calls.
class FoundPairs {
 public:
  /// An accurate pair meets the tolerance, and its `Residual::step` is at most `largest_step` of its eigenvalue.
  FoundPairs(const SplitForm& form, const SearchOptions& options, double largest_step);

  /// Discs where no effort is due: the excluded ones, and those where a cluster may be, around 0 and around the poles
  /// and zeros of the functions. A pair that comes from a cluster's disc is kept, and does not count.
  [[nodiscard]] std::span<const Disc> avoided() const { return avoided_; }
  [[nodiscard]] bool accurate(const Mode& mode) const;
  [[nodiscard]] bool in_region(Complex z) const;

  /// Returns whether the pair has a new eigenvalue that counts.
  bool add(Mode mode);
  /// The distance from the target within which the request lies, as far as is known.
  [[nodiscard]] double extent(Complex target) const;
  /// Gives up the pairs that the request asks for.
  [[nodiscard]] std::vector<Mode> take();

 private:
  [[nodiscard]] double resolution(Complex z) const;
  [[nodiscard]] bool independent(const Mode& mode, std::span<const Mode* const> others) const;

  const SplitForm& form_;
  const SearchOptions& options_;
  double largest_step_;
  std::vector<Disc> avoided_;
  std::vector<Mode> modes_;
  std::vector<Complex> counted_;  ///< copies come once, since they may turn out to be a cluster
};

}  // namespace resona::spectral
