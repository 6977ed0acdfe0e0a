#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Search/Certificate.h"

namespace resona::spectral {

/// The part of the region that may still hold eigenvalues which are not known: some boxes, less the excluded discs.
class OpenArea {
 public:
  /// The region must outlive this. The boxes are bounded.
  OpenArea(const SearchRegion& region, std::vector<Box> boxes);

  [[nodiscard]] const std::vector<Box>& boxes() const { return boxes_; }

  void exclude(const Disc& disc);
  /// Takes away what the certificate clears, and the discs in which it has `isolated` eigenvalues.
  void subtract(const Certificate& certificate, std::span<const Disc> isolated);
  /// Takes away some of its own boxes.
  void remove(std::span<const Box> boxes);

  /// Whether the disc may have open points within `goal`.
  [[nodiscard]] bool meets(const Disc& disc, const Disc& goal) const;
  /// An open point within `goal`, about the nearest to `from`. With a `trial`, one that this would leave open.
  [[nodiscard]] std::optional<Complex> nearest(const Disc& goal, Complex from, const Truncation* trial = nullptr) const;
  /// A radius around `from` that holds the open points within `goal`.
  [[nodiscard]] double enclosing_radius(const Disc& goal, Complex from) const;
  /// The share of the region within `goal` that is open, roughly.
  [[nodiscard]] double share_of(const Disc& goal) const;
  /// The open point of the `boxes` within `goal` that is about the farthest from its centre.
  [[nodiscard]] std::optional<Complex> outermost(std::span<const Box> boxes, const Disc& goal) const;
  /// The boxes that a chain of boxes joins to the point `seed`, within `limit`.
  [[nodiscard]] std::vector<Box> component(Complex seed, const Disc& limit) const;

 private:
  struct Quest;
  [[nodiscard]] bool left_out(const Box& box) const;
  [[nodiscard]] std::optional<Complex> find(std::span<const Box> boxes, const Quest& quest) const;

  const SearchRegion& region_;
  std::vector<Box> boxes_;
  std::vector<Disc> excluded_;
};

}  // namespace resona::spectral
