#include "Kernel/Spectrum/Verify/Verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Kernel/Spectrum/Verify/Enclosure.h"
#include "Kernel/Spectrum/Verify/Locate.h"

namespace resona::spectral {
namespace counting {
namespace {

/// Answers: how far log g may stray from its prediction over half a step, of the pi that would hide a turn. The second
/// is for another try, after counts that did not add up.
constexpr double usual_tolerance = 0.2, strict_tolerance = 0.03;
/// Answers: what is left out around a pole or any smaller disc, and at first around an obstacle, as a share of the
/// modulus.
constexpr double pole_share = 1e-8, obstacle_share = 1e-7;
/// Answers: a hole may grow to this share of its centre's modulus, and one at 0 to this share of the area's largest.
constexpr double largest_hole = 0.05;
/// Answers: a hole grows until the noise on its rim is no more than this.
constexpr double noise_on_a_rim = 0.01;
/// Cost: after so many obstacles there is no count.
constexpr int most_obstacles = 24;
/// Cost: below this share of the expected modulus, lengths no longer shrink with |z|.
constexpr double least_modulus_share = 1e-2;

/// A disc that the contour goes around.
struct Hole {
  Disc disc;
  double given_radius = 0;
};

class Counter {
 public:
  Counter(const SplitForm& form, const SearchedArea& area, std::span<const Complex> found, Reporter& reporter)
      : form_(form),
        area_(area),
        found_(found),
        reporter_(reporter),
        determinant_(form, reporter),
        scale_(std::min(form.scale(), form.estimates().mesh_scale)),
        least_modulus_(least_modulus_share * scale_) {
    for (const Disc& bound : area.bounds) {
      reach_ = std::max(reach_, area.region->bounds().intersection(Box::around(bound)).farthest_distance(0.0));
    }
    for (const Disc& disc : area.left_out) {
      add_hole({disc.centre, std::max(disc.radius, pole_share * std::abs(disc.centre))});
    }
    for (const Complex pole : area.poles) add_hole({pole, pole_share * (pole == 0.0 ? scale_ : std::abs(pole))});
  }

  Tally run() {
    try {
      tally_.failure = count();
    } catch (const OutOfPatience&) {
      tally_.failure = fmt::format("{} factorisations were not enough", determinant_.factorisations());
    }
    for (const Hole& hole : holes_) {
      if (tally_.failure.empty() && hole.disc.radius > hole.given_radius && meets_area(hole.disc))
        tally_.skipped.push_back(hole.disc);
    }
    tally_.factorisations = determinant_.factorisations();
    return std::move(tally_);
  }

 private:
  [[nodiscard]] bool meets_area(const Disc& disc) const {
    const auto meets = [&](const Disc& bound) {
      return std::abs(bound.centre - disc.centre) <= bound.radius + disc.radius;
    };
    return area_.region->signed_distance(disc.centre) <= disc.radius && std::ranges::any_of(area_.bounds, meets);
  }

  static bool holds(const Disc& outer, const Disc& inner) {
    return std::abs(inner.centre - outer.centre) + inner.radius <= outer.radius;
  }

  void add_hole(const Disc& disc) {
    // One that is just outside the area may still reach into the contour's margin.
    constexpr double near = 1e-4;
    if (!(disc.radius > 0) || !meets_area({disc.centre, disc.radius + near * reach_})) return;
    if (std::ranges::any_of(holes_, [&](const Hole& hole) { return holds(hole.disc, disc); })) return;
    std::erase_if(holes_, [&](const Hole& hole) { return holds(disc, hole.disc); });
    holes_.push_back({disc, disc.radius});
  }

  /// Four points of a rim, off the axes.
  static Path rim_of(const Disc& disc) {
    Path points;
    for (int k = 0; k < 4; ++k) points.push_back(disc.centre + std::polar(disc.radius, 0.7 + k * std::numbers::pi / 2));
    return points;
  }

  [[nodiscard]] bool may_have(const Hole& hole, double radius) const {
    const double modulus = hole.disc.contains(0.0) ? reach_ : std::abs(hole.disc.centre);
    return radius <= std::max(largest_hole * modulus, hole.given_radius);
  }

  /// Widens a hole until rounding leaves the phase on its rim alone. Returns false if it would become too large.
  bool quieten(Hole& hole) {
    const double radius = hole.disc.radius;
    if (widen(hole, noise_on_a_rim)) return true;
    // The noise does not come from this hole, and may still be bearable.
    hole.disc.radius = radius;
    return widen(hole, most_noise);
  }

  bool widen(Hole& hole, double noise) {
    for (;; hole.disc.radius *= 2) {
      if (!may_have(hole, hole.disc.radius)) return false;
      const auto quiet = [&](Complex z) {
        const auto covers = [&](const Hole& other) { return &other != &hole && other.disc.contains(z); };
        // A hole that was given may reach out of the area, and there it is no concern.
        const bool concerns = (hole.given_radius == 0 || meets_area({z, 0})) && std::ranges::none_of(holes_, covers);
        return !concerns || determinant_.noise_at(z) <= noise;
      };
      if (std::ranges::all_of(rim_of(hole.disc), quiet)) return true;
    }
  }

  /// Widens the hole that `z` is next to, or makes a new one. Returns false if that would be too large.
  bool avoid(Complex z) {
    constexpr double next_to = 4;
    const auto radii_from = [&](const Hole& hole) { return std::abs(z - hole.disc.centre) / hole.disc.radius; };
    const auto nearest = std::ranges::min_element(holes_, {}, radii_from);
    if (nearest != holes_.end() && radii_from(*nearest) <= next_to) {
      const double radius = 2 * std::max(1.0, radii_from(*nearest)) * nearest->disc.radius;
      if (may_have(*nearest, radius)) {
        nearest->disc.radius = radius;
        return quieten(*nearest);
      }
      if (nearest->given_radius == 0) return false;
    }
    const double modulus = std::abs(z), radius = obstacle_share * std::max(modulus, least_modulus_);
    const bool by_zero = modulus < least_modulus_ && determinant_.noise_at(z / 2.0) > most_noise;
    return quieten(holes_.emplace_back(Hole{by_zero ? Disc{0, std::max(2 * modulus, radius)} : Disc{z, radius}}));
  }

  /// The zeros less the poles of g in a hole, if they act like one point at its centre, and otherwise 0. The slope of
  /// log |g| against the logarithm of the radius tells that with no phase to follow.
  double order_in(const Disc& disc) {
    constexpr double wider = 1.05, agreement = 0.3;
    double sum = 0, least = unlimited, most = -unlimited;
    const Path rim = rim_of(disc);
    for (const Complex z : rim) {
      const auto inner = determinant_.log_at(z), outer = determinant_.log_at(disc.centre + wider * (z - disc.centre));
      if (!inner || !outer) return 0;
      const double order = (*outer - *inner).real() / std::log(wider);
      sum += order;
      least = std::min(least, order);
      most = std::max(most, order);
    }
    const double mean = sum / static_cast<double>(rim.size());
    return most - least <= agreement * std::abs(mean) ? std::round(mean) : 0;
  }

  /// The centres of the holes are outside the contour, so their orders change no count.
  void choose_divisors() {
    determinant_.divisors.clear();
    for (const Complex z : found_) determinant_.divisors.push_back({z, 1});
    for (const Hole& hole : holes_) {
      const auto covers = [&](const Hole& other) { return &other != &hole && holds(other.disc, hole.disc); };
      if (!meets_area(hole.disc) || std::ranges::any_of(holes_, covers)) continue;
      const double order = order_in(hole.disc);
      if (order != 0) determinant_.divisors.push_back({hole.disc.centre, order});
    }
  }

  /// Throws an Obstacle. Returns why there is no count, if there is none.
  std::string count_around_holes() {
    std::vector<Disc> discs, singular{{0, least_modulus_}};
    for (const Hole& hole : holes_) discs.push_back(hole.disc);
    singular.insert(singular.end(), discs.begin(), discs.end());
    for (const Complex pole : area_.poles) singular.push_back({pole, pole_share * std::abs(pole)});
    const Figure figure = enclose(form_, area_, discs, least_modulus_);
    const std::optional<std::vector<Path>> contour = figure.boundary();
    if (!contour) return "rounding tangles the outlines of the area and of what is left out";
    choose_divisors();
    for (const double tolerance : {usual_tolerance, strict_tolerance}) {
      PhaseFollower follower(determinant_, singular, tolerance);
      std::optional<Located> located = locate(follower, figure, *contour, area_, found_, least_modulus_);
      if (!located) continue;
      tally_.counted = tally_.listed = std::ranges::count_if(found_, [&](Complex z) {
        return figure.contains(z) && meets_area({z, obstacle_share * std::max(std::abs(z), least_modulus_)}) &&
               !any_contains(located->undecided, z);
      });
      for (const Tally::Difference& difference : located->differences) tally_.counted += difference.missing;
      tally_.differences = std::move(located->differences);
      tally_.skipped = std::move(located->undecided);
      return "";
    }
    return "the counts of the parts of the area do not add up, as when a branch cut lies within it";
  }

  static std::string no_phase_near(Complex z) {
    return fmt::format("the phase of the determinant is lost in rounding, or jumps, near {:.6g}{:+.6g}i", z.real(),
                       z.imag());
  }

  std::string count() {
    if (!std::ranges::all_of(area_.bounds, [](const Disc& bound) { return std::isfinite(bound.radius); })) {
      return "the area has no bounds";
    }
    for (Hole& hole : holes_) {
      if (!quieten(hole)) return no_phase_near(hole.disc.centre);
    }
    for (int obstacles = 1;; ++obstacles) {
      try {
        return count_around_holes();
      } catch (const Obstacle& obstacle) {
        reporter_.message(Verbosity::Debug, fmt::format("Counting: {}, with a noise of {:.1e}",
                                                        no_phase_near(obstacle.z), determinant_.noise_at(obstacle.z)));
        if (obstacles == most_obstacles || !avoid(obstacle.z)) return no_phase_near(obstacle.z);
      }
    }
  }

  const SplitForm& form_;
  const SearchedArea& area_;
  std::span<const Complex> found_;
  Reporter& reporter_;
  Determinant determinant_;
  double scale_, least_modulus_;
  double reach_ = 0;  ///< the largest modulus in the area
  std::vector<Hole> holes_;
  Tally tally_;
};

}  // namespace
}  // namespace counting

Tally verify(SplitForm& form, const SearchedArea& area, std::span<const Complex> found, Reporter& reporter) {
  const Stage stage(reporter, "verification");
  return counting::Counter(form, area, found, reporter).run();
}

}  // namespace resona::spectral
