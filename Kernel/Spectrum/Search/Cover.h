#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// A part of the plane to cover: what the region has within `bound`, and outside the holes.
struct Goal {
  const SearchRegion* region = nullptr;
  Disc bound;
  std::vector<Disc> holes;

  [[nodiscard]] bool contains(Complex z) const;
};

/// The discs whose eigenvalues are all known.
class Cover {
 public:
  /// `reach` is the radius that a search could prove there.
  void add(const Disc& disc, double reach);

  [[nodiscard]] bool empty() const { return discs_.empty(); }
  [[nodiscard]] bool contains(Complex z) const;
  /// A point of the goal that is not covered, about the nearest to `from`. Nothing if the goal is covered.
  [[nodiscard]] std::optional<Complex> nearest_gap(const Goal& goal, Complex from) const;
  /// A radius around `from` that holds all of the goal that is not covered.
  [[nodiscard]] double enclosing_radius(const Goal& goal, Complex from) const;
  /// The radius to expect of a search at z, by the searches nearby.
  [[nodiscard]] double expected_radius(Complex z) const;
  /// A centre for a disc of `radius` that covers `gap` and much else of the goal, and is not on top of an `obstacle`.
  /// Points that are `easy` to cover in another way do not count.
  [[nodiscard]] Complex place(const Goal& goal, Complex gap, double radius, std::span<const Complex> obstacles,
                              const std::function<bool(Complex)>& easy) const;
  /// The share of the goal's area that is covered, roughly.
  [[nodiscard]] double share(const Goal& goal) const;

 private:
  std::vector<Disc> discs_;
  std::vector<double> reaches_;
};

}  // namespace resona::spectral
