#include "Kernel/Spectrum/Search/Cover.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace resona::spectral {
namespace {

std::array<Box, 2> halves(const Box& box) {
  std::array<Box, 2> parts{box, box};
  if (box.re_max - box.re_min > box.im_max - box.im_min) {
    parts[0].re_max = parts[1].re_min = box.centre().real();
  } else {
    parts[0].im_max = parts[1].im_min = box.centre().imag();
  }
  return parts;
}

/// Finds the nearest or the farthest uncovered point by branch and bound. A box is dropped only if one disc holds it,
/// if it is outside the goal, or if it cannot beat the best point by more than `slack`.
class GapFinder {
 public:
  static constexpr double slack = 1.03;
  enum class Seek { Nearest, Farthest };

  GapFinder(const Goal& goal, std::vector<Disc> discs, Complex from, Seek seek)
      : goal_(goal), from_(from), seek_(seek) {
    discs.insert(discs.end(), goal.holes.begin(), goal.holes.end());
    const Box box = goal.region->bounds().intersection(Box::around(goal.bound));
    const auto holds_all = [&](const Disc& disc) {
      return std::abs(disc.centre - goal.bound.centre) + goal.bound.radius <= disc.radius;
    };
    if (!box.empty() && std::none_of(discs.begin(), discs.end(), holds_all)) descend(box, discs);
  }

  [[nodiscard]] const std::optional<Complex>& gap() const { return gap_; }

 private:
  /// Less is better.
  [[nodiscard]] double cost(double distance) const { return seek_ == Seek::Nearest ? distance : 1 / distance; }
  [[nodiscard]] double least_cost(const Box& box) const {
    return cost(seek_ == Seek::Nearest ? box.nearest_distance(from_) : box.farthest_distance(from_));
  }

  void offer(Complex z) {
    if (gap_ && cost(std::abs(z - from_)) >= best_) return;
    gap_ = z;
    best_ = cost(std::abs(z - from_));
  }

  void descend(const Box& box, const std::vector<Disc>& discs) {
    // Where rims run together more closely than this share of their radii, one more search is cheaper than geometry.
    constexpr double finest_share = 1e-4, finest_relative = 1e-12;
    if (gap_ && slack * least_cost(box) >= best_) return;
    const Complex centre = box.centre();
    const double size = box.half_diagonal();
    if (box.nearest_distance(goal_.bound.centre) > goal_.bound.radius || goal_.region->signed_distance(centre) > size)
      return;
    std::vector<Disc> touching;
    double smallest = unlimited;
    for (const Disc& disc : discs) {
      if (!disc.contains(box.nearest_point(disc.centre))) continue;
      if (box.farthest_distance(disc.centre) <= disc.radius) return;
      touching.push_back(disc);
      smallest = std::min(smallest, disc.radius);
    }
    for (const Complex z : {centre, box.nearest_point(from_)}) {
      if (goal_.bound.contains(z) && goal_.region->signed_distance(z) <= 0 && !any_contains(touching, z)) offer(z);
    }
    if (size <= finest_relative * std::abs(centre) || size <= std::numeric_limits<double>::min() ||
        (!touching.empty() && size < finest_share * smallest)) {
      offer(centre);
      return;
    }
    std::array<Box, 2> parts = halves(box);
    if (least_cost(parts[1]) < least_cost(parts[0])) std::swap(parts[0], parts[1]);
    for (const Box& part : parts) descend(part, touching);
  }

  const Goal& goal_;
  Complex from_;
  Seek seek_;
  std::optional<Complex> gap_;
  double best_ = unlimited;
};

/// Calls `visit` at the centres of a grid of cells.
template <class Visit>
void sample_grid(const Box& box, int side, Visit visit) {
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) {
      visit(Complex(std::lerp(box.re_min, box.re_max, (i + 0.5) / side),
                    std::lerp(box.im_min, box.im_max, (j + 0.5) / side)));
    }
  }
}

}  // namespace

bool Goal::contains(Complex z) const {
  return bound.contains(z) && region->signed_distance(z) <= 0 && !any_contains(holes, z);
}

void Cover::add(const Disc& disc, double reach) {
  discs_.push_back(disc);
  reaches_.push_back(reach);
}

bool Cover::contains(Complex z) const {
  return any_contains(discs_, z);
}

std::optional<Complex> Cover::nearest_gap(const Goal& goal, Complex from) const {
  return GapFinder(goal, discs_, from, GapFinder::Seek::Nearest).gap();
}

double Cover::enclosing_radius(const Goal& goal, Complex from) const {
  const std::optional<Complex> gap = GapFinder(goal, discs_, from, GapFinder::Seek::Farthest).gap();
  if (!gap) return 0;
  return std::min({GapFinder::slack * std::abs(*gap - from), std::abs(goal.bound.centre - from) + goal.bound.radius,
                   goal.region->bounds().farthest_distance(from)});
}

double Cover::expected_radius(Complex z) const {
  // The radius that holds a given number of eigenvalues changes by no more than the distance, and mostly by less.
  constexpr double usual_slope = 0.4;
  double radius = unlimited;
  for (std::size_t k = 0; k < discs_.size(); ++k) {
    radius = std::min(radius, (reaches_[k] + usual_slope * std::abs(z - discs_[k].centre)) / (1 + usual_slope));
  }
  return radius;
}

Complex Cover::place(const Goal& goal, Complex gap, double radius, std::span<const Complex> obstacles,
                     const std::function<bool(Complex)>& easy) const {
  constexpr int directions = 12, side = 24;
  constexpr double too_close = 0.02, penalty = 1e-3;
  std::vector<Complex> open;
  const Box near = goal.region->bounds().intersection(Box::around({gap, 2 * radius}));
  if (!near.empty()) {
    sample_grid(near, side, [&](Complex z) {
      if (goal.contains(z) && !contains(z) && !easy(z)) open.push_back(z);
    });
  }
  Complex best = gap;
  double best_score = -1;
  for (const double step : {0.1, 0.4, 0.7}) {
    for (int k = 0; k < directions; ++k) {
      const Disc disc{gap + std::polar(step * radius, 2 * std::numbers::pi * (k + step) / directions), radius};
      // Points near the centre count for more, since the radius is a guess.
      double score = 1;
      for (const Complex z : open) score += std::max(0.0, 1 - std::norm(z - disc.centre) / (radius * radius));
      const Disc core{disc.centre, too_close * radius};
      if (any_contains(goal.holes, disc.centre) ||
          std::any_of(obstacles.begin(), obstacles.end(), [&](Complex z) { return core.contains(z); })) {
        score *= penalty;
      }
      if (score > best_score) {
        best_score = score;
        best = disc.centre;
      }
    }
  }
  return best;
}

double Cover::share(const Goal& goal) const {
  constexpr int side = 32;
  double inside = 0, covered = 0;
  sample_grid(goal.region->bounds().intersection(Box::around(goal.bound)), side, [&](Complex z) {
    if (!goal.contains(z)) return;
    ++inside;
    if (contains(z)) ++covered;
  });
  return covered / (inside + 1);
}

}  // namespace resona::spectral
