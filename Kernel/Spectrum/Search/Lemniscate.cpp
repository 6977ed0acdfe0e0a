#include "Kernel/Spectrum/Search/Lemniscate.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace resona::spectral {

Lemniscate::Lemniscate(Complex shift, double unit, std::vector<Complex> roots, double log_level, double horizon)
    : shift_(shift),
      unit_(unit),
      roots_(std::move(roots)),
      squared_level_(std::exp(2.0L * log_level)),
      horizon_(horizon) {
  for (const Complex theta : roots_) points_.push_back(theta == 0.0 ? unlimited : shift + unit / theta);
}

bool Lemniscate::clear(Complex z) const {
  if (z == shift_) return true;
  const Complex theta = unit_ / (z - shift_);
  long double squared = 1;
  for (const Complex root : roots_) squared *= std::norm(theta - root);
  return squared >= squared_level_;
}

/// Evenly spaced points, and those that face a root, where the modulus dips.
std::vector<Complex> Lemniscate::rim(const Disc& disc) const {
  constexpr int even_points = 32;
  std::vector<Complex> rim;
  for (int k = 0; k < even_points; ++k) {
    rim.push_back(disc.centre + std::polar(disc.radius, 2 * std::numbers::pi * k / even_points));
  }
  for (const Complex point : points_) {
    const Complex offset = point - disc.centre;
    if (std::isnormal(std::norm(offset)))
      rim.push_back(disc.centre + offset * (disc.radius / std::sqrt(std::norm(offset))));
  }
  return rim;
}

/// The distance to a root that is in no hole, or to where the patch around one that is leaks out of its hole.
double Lemniscate::first_obstacle(Complex centre, std::span<const Disc> holes) const {
  constexpr double just_outside = 1 + 1e-3;
  double nearest = horizon_ - std::abs(centre - shift_);
  for (const Complex point : points_) {
    if (!any_contains(holes, point)) nearest = std::min(nearest, std::abs(point - centre));
  }
  for (const Disc& hole : holes) {
    if (std::none_of(points_.begin(), points_.end(), [&](Complex point) { return hole.contains(point); })) continue;
    for (const Complex z : rim({hole.centre, just_outside * hole.radius})) {
      if (!clear(z) && !any_contains(holes, z)) nearest = std::min(nearest, std::abs(z - centre));
    }
  }
  return nearest;
}

double Lemniscate::radius(Complex centre, std::span<const Disc> holes, double known) const {
  constexpr double smallest_share = 1e-6;
  constexpr int bisections = 13;
  const auto clear_rim = [&](double radius) {
    const std::vector<Complex> points = rim({centre, radius});
    return std::all_of(points.begin(), points.end(), [&](Complex z) { return clear(z) || any_contains(holes, z); });
  };
  double high = first_obstacle(centre, holes), low = std::max(known, smallest_share * high);
  if (!(high > known)) return known;
  if (clear_rim(high)) return high;
  if (!clear_rim(low)) return known;
  for (int step = 0; step < bisections; ++step) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (clear_rim(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace resona::spectral
