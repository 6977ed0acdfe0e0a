// Every constant of this file bears on the cost alone.
#include "Kernel/Spectrum/Search/ShiftPlanner.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace resona::spectral {

void ShiftPlanner::learn(const Certificate& certificate, double noise) {
  constexpr double error_share = 0.01, trusted_reaches = 2;
  const auto distance = [&](const RitzValue& value) { return std::abs(value.z - certificate.shift()); };
  const auto nearest = std::ranges::min_element(certificate.values(), {}, distance);
  if (nearest != certificate.values().end() && std::isfinite(distance(*nearest)))
    blurs_.push_back({nearest->z, noise * distance(*nearest)});
  double reach = unlimited;
  for (const RitzValue& value : certificate.values()) {
    if (ledger_.is_new(value.z)) reach = std::min(reach, distance(value));
  }
  if (!std::isfinite(reach)) return;
  reaches_.push_back({certificate.shift(), reach});
  std::erase_if(signs_, [&](const Disc& sign) { return reaches_.back().contains(sign.centre); });
  for (const RitzValue& value : certificate.values()) {
    if (ledger_.is_new(value.z) && distance(value) <= trusted_reaches * reach)
      signs_.push_back({value.z, error_share * distance(value)});
  }
}

double ShiftPlanner::radius_at(Complex gap, const Disc& goal, double otherwise) const {
  // The radius that holds a given number of eigenvalues changes by no more than the distance, and mostly by less.
  constexpr double usual_slope = 0.4;
  constexpr double beyond_open = 3, least_share = 0.02;
  double radius = reaches_.empty() ? otherwise : unlimited;
  for (const Disc& reach : reaches_) {
    radius = std::min(radius, (reach.radius + usual_slope * std::abs(gap - reach.centre)) / (1 + usual_slope));
  }
  const OpenArea& open = ledger_.open();
  const double extent = std::min(open.enclosing_radius({gap, radius}, gap), open.enclosing_radius(goal, gap));
  return std::clamp(beyond_open * extent, least_share * radius, radius);
}

double ShiftPlanner::least_radius(Complex gap) const {
  constexpr double in_blurs = 3e3;
  double radius = in_blurs * last_bits * std::abs(gap);
  for (const Disc& blur : blurs_) {
    if (std::abs(gap - blur.centre) <= in_blurs * blur.radius) radius = std::max(radius, in_blurs * blur.radius);
  }
  return radius;
}

/// The centres of those cells of a grid around `near` that an open box meets.
std::vector<Complex> ShiftPlanner::sample_open_area(const Disc& near, const Disc& goal) const {
  constexpr int side = 24;
  const Box frame = Box::around(near), window = frame.intersection(Box::around(goal));
  const double step = 2 * near.radius / side;
  const auto cell = [&](double offset) { return std::clamp(static_cast<int>(offset / step), 0, side - 1); };
  std::vector<bool> marked(std::size_t{side} * side);
  std::vector<Complex> points;
  for (const Box& whole : ledger_.open().boxes()) {
    const Box box = whole.intersection(window);
    if (box.empty()) continue;
    for (int i = cell(box.re_min - frame.re_min); i <= cell(box.re_max - frame.re_min); ++i) {
      for (int j = cell(box.im_min - frame.im_min); j <= cell(box.im_max - frame.im_min); ++j) {
        const Complex z(frame.re_min + (i + 0.5) * step, frame.im_min + (j + 0.5) * step);
        if (marked[i * side + j] || std::abs(z - goal.centre) > goal.radius + step) continue;
        marked[i * side + j] = true;
        points.push_back(z);
      }
    }
  }
  return points;
}

Complex ShiftPlanner::place(Complex gap, const Disc& goal, double radius) const {
  constexpr int directions = 12;
  constexpr double too_close = 0.05, penalty = 1e-3;
  const std::vector<Complex> open = sample_open_area({gap, 2 * radius}, goal);
  std::vector<Disc> obstacles;
  for (const Mode* mode : ledger_.modes()) obstacles.push_back({mode->z, too_close * radius});
  for (const Disc& sign : signs_) obstacles.push_back({sign.centre, too_close * radius});
  for (const ClusterDisc& point : ledger_.singular_points())
    obstacles.push_back({point.disc.centre, point.disc.radius + 3 * too_close * radius});
  Complex best = gap;
  double best_score = -1;
  for (const double step : {0.1, 0.4, 0.7}) {
    for (int k = 0; k < directions; ++k) {
      const Complex centre = gap + std::polar(step * radius, 2 * std::numbers::pi * (k + step) / directions);
      // Points near the centre count for more, since the radius is a guess.
      double score = 1;
      for (const Complex z : open) score += std::max(0.0, 1 - std::norm(z - centre) / (radius * radius));
      if (any_contains(obstacles, centre)) score *= penalty;
      if (score > best_score) {
        best_score = score;
        best = centre;
      }
    }
  }
  return best;
}

bool ShiftPlanner::expects_eigenvalue(const Disc& disc, const Disc& goal) const {
  return std::ranges::any_of(signs_, [&](const Disc& sign) {
    return disc.contains(sign.centre) && ledger_.is_new(sign.centre) && ledger_.open().meets(sign, goal);
  });
}

}  // namespace resona::spectral
