#pragma once

#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {

/// The discs whose eigenvalues are not listed: the user's, the poles, and the clusters as they come to light.
class Holes {
 public:
  struct Found {
    Cluster::Kind kind;
    std::size_t disc;  ///< among `discs()`
    std::optional<std::int64_t> copies;
  };

  Holes(SplitForm& form, const SearchOptions& options);

  [[nodiscard]] const std::vector<Disc>& discs() const { return discs_; }
  [[nodiscard]] const std::vector<Found>& clusters() const { return clusters_; }
  [[nodiscard]] bool contain(Complex z) const;
  /// Whether z is in a hole that looks like a point from `shift`.
  [[nodiscard]] bool contain_as_point(Complex z, Complex shift) const;

  /// Probes those of the values that may be clusters, each place once. Returns whether one was.
  bool inspect(std::span<const Complex> converged, std::span<const Complex> pending);
  /// Widens a cluster to hold a mode that is one of its copies, which rounding has thrown far.
  void absorb(const Mode& mode);
  void add_accumulation(const Disc& disc);

 private:
  bool probe(Complex z);
  void add_guard(Disc cluster);
  /// Whether z is 0, or a root of a function or of many diagonal entries.
  [[nodiscard]] bool expected(Complex z) const;

  SplitForm& form_;
  int max_copies_;
  std::vector<Disc> discs_, probed_;
  std::vector<Found> clusters_;
};

}  // namespace resona::spectral
