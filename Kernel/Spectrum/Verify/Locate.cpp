#include "Kernel/Spectrum/Verify/Locate.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace resona::spectral::counting {
namespace {

/// Cost: so many differences are narrowed down, to this share of their modulus.
constexpr std::size_t most_narrowed = 4;
constexpr double narrow_share = 1e-6;
/// Answers: an eigenvalue within this share of its modulus from the region's edge is on it, and so in the region.
constexpr double edge_share = 1e-11;
/// Answers: rounding may stop the subdivision at a window across the region's edge. Up to the first share of its
/// modulus, the eigenvalue is on the edge. From there to the second, nobody can say on which side it is.
constexpr double blurred_edge_share = 1e-8, undecided_share = 1e-3;
/// Cost: the window that is tried around the mean of the zeros, as a share of the one before.
constexpr double zoom_share = 0.08;
/// Answers: a missing value and a false one cancel in the count, but not in the moment. They are looked for if that is
/// this share of a window, down to this depth. Nearer than `same_value` of their modulus, they are one inexact value.
constexpr double telling_moment = 0.03, same_value = 0.02;
constexpr int deepest_moment = 6;

/// A rectangle that just holds a part of the figure, and the integrals around that part.
struct Window {
  Box box;
  Winding winding;

  [[nodiscard]] Disc disc() const { return {box.centre(), box.half_diagonal()}; }
};

class Locator {
 public:
  Locator(PhaseFollower& follower, const Figure& figure, const SearchedArea& area, std::span<const Complex> found,
          double least_modulus)
      : follower_(follower), figure_(figure), area_(area), found_(found), least_modulus_(least_modulus) {}

  std::optional<Located> run(std::span<const Path> contour) {
    if (!examine(integrate(contour, {}), 0)) return std::nullopt;
    cancel_inexact_values();
    return std::move(result_);
  }

 private:
  Window integrate(std::span<const Path> contour, const Box& limits) {
    if (contour.empty()) return {limits, {}};
    const Box box = box_around(contour);
    return {box.widened(box.half_diagonal() / 100).intersection(limits), follower_.around(contour, box.centre())};
  }

  std::optional<Window> try_window(const Box& box) {
    const auto contour = figure_.boundary(box);
    if (!contour) return std::nullopt;
    try {
      return integrate(*contour, box);
    } catch (const Obstacle&) {
      return std::nullopt;
    }
  }

  /// Off the middle, where symmetry puts eigenvalues.
  std::optional<std::array<Window, 2>> split(const Box& box) {
    for (const double share : {0.4729, 0.6113}) {
      Box first = box, second = box;
      if (box.re_max - box.re_min > box.im_max - box.im_min) {
        first.re_max = second.re_min = std::lerp(box.re_min, box.re_max, share);
      } else {
        first.im_max = second.im_min = std::lerp(box.im_min, box.im_max, share);
      }
      const std::optional<Window> a = try_window(first), b = a ? try_window(second) : std::nullopt;
      if (b) return std::array{*a, *b};
    }
    return std::nullopt;
  }

  /// A small window that holds all that `window` does, if there is one.
  std::optional<Window> zoom(const Window& window) {
    const Complex mean = window.winding.moment / static_cast<double>(window.winding.turns);
    const Box box = Box::around({mean, zoom_share * window.box.half_diagonal()}).intersection(window.box);
    if (!(box.re_min < box.re_max && box.im_min < box.im_max)) return std::nullopt;
    const std::optional<Window> near = try_window(box);
    return near && near->winding.turns == window.winding.turns ? near : std::nullopt;
  }

  [[nodiscard]] double from_bounds(Complex z) const {
    double distance = unlimited;
    for (const Disc& bound : area_.bounds) distance = std::min(distance, std::abs(z - bound.centre) - bound.radius);
    return distance;
  }

  /// Returns false if counts do not add up.
  bool examine(const Window& window, int depth) {
    const Disc disc = window.disc();
    const bool any = window.winding.turns != 0;
    if (!any && (depth >= deepest_moment || std::abs(window.winding.moment) <= telling_moment * disc.radius))
      return true;
    const double modulus = std::max(std::abs(disc.centre), least_modulus_);
    const double outside = std::max(area_.region->signed_distance(disc.centre), from_bounds(disc.centre));
    if (outside > disc.radius + edge_share * modulus) return true;

    const bool narrow = disc.radius <= (outside < -disc.radius ? narrow_share : edge_share) * modulus;
    if (!narrow && result_.differences.size() < most_narrowed) {
      if (const std::optional<Window> near = any ? zoom(window) : std::nullopt) return examine(*near, depth + 1);
      if (const auto parts = split(window.box)) {
        const auto& [first, second] = *parts;
        return first.winding.turns + second.winding.turns == window.winding.turns && examine(first, depth + 1) &&
               examine(second, depth + 1);
      }
    }
    if (any) record(window, modulus);
    return true;
  }

  void record(const Window& window, double modulus) {
    const Disc disc = window.disc();
    const auto listed = std::ranges::count_if(found_, [&](Complex z) { return disc.contains(z); });
    const bool small = disc.radius <= undecided_share * modulus;
    // A search by count may end among equal values, so its rim is not part of its claim.
    if (small && from_bounds(disc.centre) > -disc.radius) return;
    const bool blurred = small && disc.radius > blurred_edge_share * modulus &&
                         area_.region->signed_distance(disc.centre) > -disc.radius;
    if (blurred || window.winding.turns + listed < 0) {
      result_.undecided.push_back(disc);
    } else {
      result_.differences.push_back({disc, window.winding.turns});
    }
  }

  void cancel_inexact_values() {
    std::vector<Tally::Difference>& all = result_.differences;
    for (Tally::Difference& a : all) {
      for (Tally::Difference& b : all) {
        const bool near = std::abs(a.where.centre - b.where.centre) <= same_value * std::abs(a.where.centre);
        if (near && a.missing == -b.missing) a.missing = b.missing = 0;
      }
    }
    std::erase_if(all, [](const Tally::Difference& difference) { return difference.missing == 0; });
  }

  PhaseFollower& follower_;
  const Figure& figure_;
  const SearchedArea& area_;
  std::span<const Complex> found_;
  double least_modulus_;
  Located result_;
};

}  // namespace

std::optional<Located> locate(PhaseFollower& follower, const Figure& figure, std::span<const Path> contour,
                              const SearchedArea& area, std::span<const Complex> found, double least_modulus) {
  return Locator(follower, figure, area, found, least_modulus).run(contour);
}

}  // namespace resona::spectral::counting
