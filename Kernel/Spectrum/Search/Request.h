#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Search/Ledger.h"

namespace resona::spectral {

/// Which eigenvalues the options ask for. A region is one target whose count is never reached.
class Request {
 public:
  Request(const SplitForm& form, const SearchOptions& options);

  [[nodiscard]] const std::vector<Complex>& targets() const { return targets_; }
  /// A bounded box that holds all that is asked about.
  [[nodiscard]] Box horizon() const;
  /// The disc around a target that holds its count, with all copies of the last value, if the `further` values join
  /// those of the ledger.
  [[nodiscard]] Disc extent(Complex target, const Ledger& ledger, std::span<const Complex> further) const;
  /// How many eigenvalues the next search for this target should look for.
  [[nodiscard]] int missing(Complex target, const Ledger& ledger) const;
  /// Those of the modes that are asked for.
  [[nodiscard]] std::vector<Mode> select(std::vector<Mode> modes) const;

 private:
  [[nodiscard]] bool admits(Complex z, double resolution) const;
  [[nodiscard]] bool admits(const Mode& mode) const;
  /// How far from a target the search goes, if the `largest` modulus of an eigenvalue so far is this.
  [[nodiscard]] double farthest(Complex target, double largest) const;

  const SplitForm& form_;
  const SearchOptions& options_;
  std::vector<Complex> targets_;
  double highest_;  ///< the modulus of the mesh's highest eigenvalues
};

}  // namespace resona::spectral
