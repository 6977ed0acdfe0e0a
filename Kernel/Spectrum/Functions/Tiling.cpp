#include "Kernel/Spectrum/Functions/Tiling.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "Kernel/Spectrum/Functions/Approximant.h"
#include "Kernel/Spectrum/Functions/BranchCuts.h"

namespace resona::spectral {
namespace {

/// Answers: the error of a tile, and that of one whose function is too noisy for it.
constexpr double tile_error = 1e-11, noisy_tile_error = 1e-8;
/// Answers: as shares of the region's size, the half width of the strip along a straight cut, and the size below which
/// a box is given up. Closer to a branch point, the rounding of z alone exceeds the error of a tile.
constexpr double strip_share = 1e-10, least_box_share = 1e-4;
/// Answers: after so many divisions of boxes that a slanted or curved cut crosses, or of any boxes, those that remain
/// are gaps. Each division makes one tile at most.
constexpr int most_crossed_divisions = 240, most_divisions = 2000;

double length_along(const Box& box, Axis axis) {
  return box.*high_end(axis) - box.*low_end(axis);
}

Axis longer_axis(const Box& box) {
  return length_along(box, Axis::Real) >= length_along(box, Axis::Imaginary) ? Axis::Real : Axis::Imaginary;
}

double longer_side(const Box& box) {
  return length_along(box, longer_axis(box));
}

/// The part of the box from `low` to `high` along the axis.
Box slice_of(Box box, Axis axis, double low, double high) {
  box.*low_end(axis) = std::max(box.*low_end(axis), low);
  box.*high_end(axis) = std::min(box.*high_end(axis), high);
  return box;
}

/// Takes the margin of `valid` back from a discontinuity on one of its sides. False if that lies on `box` itself.
bool retreat(Box& valid, const Box& box, const Discontinuity& found) {
  const auto low = low_end(found.axis), high = high_end(found.axis);
  const auto bottom = low_end(across(found.axis)), top = high_end(across(found.axis));
  if (found.low < box.*low) {
    valid.*low = std::max(valid.*low, std::midpoint(found.high, box.*low));
  } else if (found.high > box.*high) {
    valid.*high = std::min(valid.*high, std::midpoint(found.low, box.*high));
  } else if (found.level < box.*bottom) {
    valid.*bottom = box.*bottom;
  } else if (found.level > box.*top) {
    valid.*top = box.*top;
  } else {
    return false;
  }
  return true;
}

/// Divides the region's bounds, the largest box first, until each box has its approximants or is given up.
class Tiler {
 public:
  Tiler(std::span<const TermFunction> functions, const SearchRegion& region, const std::vector<Disc>& excluded)
      : functions_(functions), region_(region), excluded_(excluded) {
    // Answers: a region smaller than this share of its distance from 0 counts as that large, to stay above rounding.
    constexpr double least_region = 1e-4;
    const Box bounds = region.bounds();
    const double size = std::max(longer_side(bounds), least_region * bounds.farthest_distance(0.0));
    resolution_ = strip_share * (size > 0 ? size : 1);
    least_box_ = least_box_share * (size > 0 ? size : 1);
    for (const TermFunction& function : functions) stated_.emplace_back([&](Complex z) { return function.stated(z); });
  }

  Tiling run() {
    enqueue(region_.bounds());
    while (!pending_.empty()) examine(pending_.extract(pending_.begin()).mapped());
    return std::move(tiling_);
  }

 private:
  /// Whether the box may meet the region outside the excluded discs.
  [[nodiscard]] bool wanted(const Box& box, int depth = 0) const {
    constexpr int deepest = 14;  // Cost: a box that is still in doubt is kept
    double distance = region_.signed_distance(box.centre());
    for (const Disc& disc : excluded_)
      distance = std::max(distance, disc.radius - std::abs(box.centre() - disc.centre));
    if (distance > box.half_diagonal()) return false;
    if (distance <= 0 || depth == deepest) return true;
    const Axis axis = longer_axis(box);
    const double middle = std::midpoint(box.*low_end(axis), box.*high_end(axis));
    return wanted(slice_of(box, axis, -unlimited, middle), depth + 1) ||
           wanted(slice_of(box, axis, middle, unlimited), depth + 1);
  }

  void enqueue(const Box& box) {
    if (!box.empty() && wanted(box)) pending_.emplace(-longer_side(box), box);
  }

  void examine(const Box& box) {
    constexpr double margin_share = 1.0 / 32;  // Cost: of the width plus the height
    const double margin = margin_share * (length_along(box, Axis::Real) + length_along(box, Axis::Imaginary));
    Tile tile{box, box.widened(std::max(margin, margin_share * least_box_))};
    for (std::size_t k = 0; k < functions_.size(); ++k) {
      if (!functions_[k].approximated()) continue;
      const std::vector<Discontinuity> found = clear_margin(tile, k);
      if (!found.empty()) return divide_at_cut(box, k, found);
    }
    for (std::size_t k = 0; k < functions_.size(); ++k) {
      if (!functions_[k].approximated()) {
        tile.pieces.push_back(functions_[k].pieces());
        continue;
      }
      Approximant fit = fit_approximant(stated_[k], tile.valid);
      if (fit.error > (fit.stagnated ? noisy_tile_error : tile_error)) {
        return CutFinder(stated_[k], resolution_).nowhere_analytic(box) ? give_up(box, k) : divide(box, k, fit.focus);
      }
      tile.pieces.push_back(std::move(fit.pieces));
      tile.error = std::max(tile.error, fit.error);
    }
    tiling_.tiles.push_back(std::move(tile));
  }

  /// Narrows the margin until the function is smooth along its rim. Returns the discontinuities of the box itself.
  std::vector<Discontinuity> clear_margin(Tile& tile, std::size_t k) const {
    constexpr int most_retreats = 6;  // Cost: after these the margin is dropped
    for (int round = 0;; ++round) {
      if (round == most_retreats) tile.valid = tile.box;
      std::vector<Discontinuity> found = CutFinder(stated_[k], resolution_).on_sides(tile.valid, tile.box);
      // A cut that passes the box by also crosses the corners of the margin, so that nothing is final until all are in.
      bool moved = false;
      for (const Discontinuity& one : found) moved = retreat(tile.valid, tile.box, one) || moved;
      if (!moved) return found;
    }
  }

  [[nodiscard]] bool divisible(const Box& box) const {
    return longer_side(box) > least_box_ && divisions_ < most_divisions;
  }

  /// A cut along an axis is taken out as a strip, once the box has been divided at its end. Any other is boxed in.
  void divide_at_cut(const Box& box, std::size_t k, const std::vector<Discontinuity>& found) {
    if (divisions_ >= most_divisions) return give_up(box, k);
    for (const Discontinuity& start : found) {
      const Axis along = across(start.axis);
      const double far_side = start.level == box.*low_end(along) ? box.*high_end(along) : box.*low_end(along);
      const std::optional<double> end = CutFinder(stated_[k], resolution_).follow(start, far_side);
      if (!end) continue;
      // A branch point just short of the far side is not worth a sliver of a box.
      if (std::abs(*end - far_side) <= std::min(least_box_, length_along(box, along) / 2)) {
        ++divisions_;
        const double low = start.low - resolution_, high = start.high + resolution_;
        if (low > box.*low_end(start.axis)) enqueue(slice_of(box, start.axis, -unlimited, low));
        if (high < box.*high_end(start.axis)) enqueue(slice_of(box, start.axis, high, unlimited));
        return give_up(slice_of(box, start.axis, low, high), k);
      }
      if (std::abs(*end - start.level) > least_box_) return divide_at(box, along, *end);
    }
    const auto beside_first = [&](const Discontinuity& one) {
      return std::abs(one.point() - found.front().point()) <= least_box_;
    };
    if (std::ranges::all_of(found, beside_first)) return divide(box, k, found.front().point(), true);
    if (!divisible(box) || crossed_divisions_++ >= most_crossed_divisions) return give_up(box, k);
    divide_around(box, k, found);
  }

  /// Takes off the widest slice that the cut seems to miss. A box that has the cut for a diagonal is halved.
  void divide_around(const Box& box, std::size_t k, const std::vector<Discontinuity>& found) {
    constexpr double clearance = 100;  // Cost: in resolutions
    double widest = 0.2;               // Cost: a thinner share of the box is not worth a tile
    std::optional<std::pair<Axis, double>> best;
    for (const Axis axis : {Axis::Real, Axis::Imaginary}) {
      double low = unlimited, high = -unlimited;
      for (const Discontinuity& one : found) {
        low = std::min(low, (one.axis == axis ? one.low : one.level) - clearance * resolution_);
        high = std::max(high, (one.axis == axis ? one.high : one.level) + clearance * resolution_);
      }
      for (const auto& [place, width] :
           {std::pair(low, low - box.*low_end(axis)), {high, box.*high_end(axis) - high}}) {
        if (width <= widest * length_along(box, axis)) continue;
        widest = width / length_along(box, axis);
        best = {axis, place};
      }
    }
    if (!best) return divide(box, k, box.centre());
    divide_at(box, best->first, best->second);
  }

  /// Across the longer side, at the focus; or beside it if it is a `singular` point, which leaves the larger part
  /// clear.
  void divide(const Box& box, std::size_t k, Complex focus, bool singular = false) {
    constexpr double least_part = 1.0 / 8;  // Cost: an approximant reaches about this near a branch point
    if (!divisible(box)) return give_up(box, k);
    const Axis axis = longer_axis(box);
    double share = ((axis == Axis::Real ? focus.real() : focus.imag()) - box.*low_end(axis)) / length_along(box, axis);
    if (singular) share += share < 0.5 ? least_part : -least_part;
    share = std::clamp(share, least_part, 1 - least_part);
    divide_at(box, axis, std::lerp(box.*low_end(axis), box.*high_end(axis), share));
  }

  void divide_at(const Box& box, Axis axis, double place) {
    ++divisions_;
    enqueue(slice_of(box, axis, -unlimited, place));
    enqueue(slice_of(box, axis, place, unlimited));
  }

  /// Adds a gap, and merges it with those of the same function that it continues.
  void give_up(Box box, std::size_t k) {
    if (!wanted(box)) return;
    for (std::size_t i = 0; i < tiling_.gaps.size();) {
      const std::optional<Box> both = gap_owners_[i] == k ? union_of(box, tiling_.gaps[i].box) : std::nullopt;
      if (!both) {
        ++i;
        continue;
      }
      box = *both;
      tiling_.gaps.erase(tiling_.gaps.begin() + static_cast<std::ptrdiff_t>(i));
      gap_owners_.erase(gap_owners_.begin() + static_cast<std::ptrdiff_t>(i));
      i = 0;
    }
    tiling_.gaps.push_back({box, functions_[k].position()});
    gap_owners_.push_back(k);
  }

  /// The box around two that touch, if they are in line or both specks about one point.
  [[nodiscard]] std::optional<Box> union_of(const Box& a, const Box& b) const {
    constexpr double slack = 4;  // Cost: in resolutions, and in least boxes
    if (a.widened(slack * resolution_).intersection(b).empty()) return {};
    const Box both = a.hull(b);
    const auto in_line = [&](Axis axis) {
      return length_along(both, axis) <= std::min(length_along(a, axis), length_along(b, axis)) + slack * resolution_;
    };
    if (in_line(Axis::Real) || in_line(Axis::Imaginary) || longer_side(both) <= slack * least_box_) return both;
    return {};
  }

  std::span<const TermFunction> functions_;
  std::vector<std::function<Complex(Complex)>> stated_;  ///< by term
  const SearchRegion& region_;
  const std::vector<Disc>& excluded_;
  double resolution_, least_box_;
  std::multimap<double, Box> pending_;  ///< the largest first
  int divisions_ = 0, crossed_divisions_ = 0;
  Tiling tiling_;
  std::vector<std::size_t> gap_owners_;  ///< the term of each gap
};

}  // namespace

Tiling tile_region(std::span<const TermFunction> functions, const SearchRegion& region,
                   const std::vector<Disc>& excluded) {
  if (std::ranges::any_of(functions, &TermFunction::approximated)) return Tiler(functions, region, excluded).run();
  Tile plane;
  for (const TermFunction& function : functions) plane.pieces.push_back(function.pieces());
  return {{std::move(plane)}, {}};
}

}  // namespace resona::spectral
