#include "Kernel/Spectrum/Region.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace resona::spectral {
namespace {

double distance_from(const Box& box, Complex z) {
  const double depth =
      std::min({z.real() - box.re_min, box.re_max - z.real(), z.imag() - box.im_min, box.im_max - z.imag()});
  return depth >= 0 ? -depth : box.nearest_distance(z);
}

double distance_from(const Ellipse& ellipse, Complex z) {
  const Complex offset = z - ellipse.centre;
  const double x = offset.real() / ellipse.re_radius, y = offset.imag() / ellipse.im_radius;
  const double level = std::hypot(x, y);
  // The level is a convex function, so outside it stays above its tangent plane.
  if (level > 1) return (level - 1) * level / std::hypot(x / ellipse.re_radius, y / ellipse.im_radius);
  return (level - 1) * std::min(ellipse.re_radius, ellipse.im_radius);
}

double distance_from(const Polygon& polygon, Complex z) {
  double distance = unlimited;
  bool inside = false;
  Complex from = polygon.vertices.back();
  for (const Complex to : polygon.vertices) {
    const Complex side = to - from;
    const double along = side == 0.0 ? 0 : std::clamp(((z - from) / side).real(), 0.0, 1.0);
    distance = std::min(distance, std::abs(z - from - along * side));
    if ((from.imag() > z.imag()) != (to.imag() > z.imag()) &&
        z.real() < from.real() + side.real() * (z.imag() - from.imag()) / side.imag()) {
      inside = !inside;
    }
    from = to;
  }
  return inside ? -distance : distance;
}

/// From the ring's centre to its point at this radius and fraction of a turn.
Complex ring_offset(const Ring& ring, double radius, double turn) {
  const Complex round = std::polar(radius, 2 * std::numbers::pi * turn);
  return {round.real(), ring.im_scale * round.imag()};
}

bool sector_holds(const Ring& ring, double turn) {
  return turn - ring.start - std::floor(turn - ring.start) <= ring.turns;
}

/// A ring is what the outer ellipse, the outside of the inner one and a wedge have in common.
double distance_from(const Ring& ring, Complex z) {
  const auto from_rim = [&](double radius) {
    return distance_from(Ellipse{ring.centre, radius, radius * ring.im_scale}, z);
  };
  const double from_rims =
      std::max(from_rim(ring.outer_radius), ring.inner_radius > 0 ? -from_rim(ring.inner_radius) : -unlimited);
  if (ring.turns >= 1) return from_rims;
  const Complex offset = z - ring.centre;
  double from_sides = unlimited;
  for (const double turn : {ring.start, ring.start + ring.turns}) {
    const Complex side = ring_offset(ring, 1, turn);
    from_sides = std::min(from_sides, std::abs(offset - std::max((offset / side).real(), 0.0) * side));
  }
  const double turn = std::atan2(offset.imag() / ring.im_scale, offset.real()) / (2 * std::numbers::pi);
  return std::max(from_rims, sector_holds(ring, turn) ? -from_sides : from_sides);
}

/// For any root v of a point of the boundary, |z - v^2| = |w - v| |w + v|. Neither factor is below the depth of the
/// root w of z, and their sum is at least 2 |w|.
double distance_from(const SquaredBox& squared, Complex z) {
  const Complex root = std::sqrt(z);
  const double depth = std::min(distance_from(squared.roots, root), distance_from(squared.roots, -root));
  return depth * std::max(std::abs(depth), 2 * std::abs(root) - std::abs(depth));
}

Box bounds_of(const SquaredBox& squared) {
  const Box& roots = squared.roots;
  const auto square = [](double x) { return x * x; };
  const auto twice_product = [](double x, double y) { return x == 0 || y == 0 ? 0 : 2 * x * y; };
  return {square(roots.re_min) - std::max(square(roots.im_min), square(roots.im_max)),
          square(roots.re_max) - square(std::clamp(0.0, roots.im_min, roots.im_max)),
          twice_product(roots.im_min < 0 ? roots.re_max : roots.re_min, roots.im_min),
          twice_product(roots.im_max > 0 ? roots.re_max : roots.re_min, roots.im_max)};
}

Box bounds_of(const Box& box) {
  return box;
}

Box bounds_of(const Ellipse& ellipse) {
  const double re = ellipse.centre.real(), im = ellipse.centre.imag();
  return {re - ellipse.re_radius, re + ellipse.re_radius, im - ellipse.im_radius, im + ellipse.im_radius};
}

Box bounds_of(const Polygon& polygon) {
  Box box{unlimited, -unlimited, unlimited, -unlimited};
  for (const Complex z : polygon.vertices) {
    box = {std::min(box.re_min, z.real()), std::max(box.re_max, z.real()), std::min(box.im_min, z.imag()),
           std::max(box.im_max, z.imag())};
  }
  return box;
}

Box bounds_of(const Ring& ring) {
  Polygon extremes;
  for (const double radius : {ring.inner_radius, ring.outer_radius}) {
    for (const double turn : {ring.start, ring.start + ring.turns}) {
      extremes.vertices.push_back(ring.centre + ring_offset(ring, radius, turn));
    }
  }
  for (const double turn : {0.0, 0.25, 0.5, 0.75}) {
    if (sector_holds(ring, turn)) extremes.vertices.push_back(ring.centre + ring_offset(ring, ring.outer_radius, turn));
  }
  return bounds_of(extremes);
}

std::vector<Complex> outline_of(const Polygon& polygon, int count) {
  const std::size_t sides = polygon.vertices.size(), steps = (count + sides - 1) / sides;
  std::vector<Complex> points;
  for (std::size_t side = 0; side < sides; ++side) {
    const Complex from = polygon.vertices[side], to = polygon.vertices[(side + 1) % sides];
    for (std::size_t k = 0; k < steps; ++k) points.push_back(from + (to - from) * (static_cast<double>(k) / steps));
  }
  return points;
}

std::vector<Complex> outline_of(const Box& box, int count) {
  if (!box.bounded()) return {};
  const Complex low{box.re_min, box.im_min}, high{box.re_max, box.im_max};
  return outline_of(Polygon{{low, {high.real(), low.imag()}, high, {low.real(), high.imag()}}}, count);
}

/// A side on the imaginary axis folds onto itself where it crosses 0, and the fold is no part of the boundary.
std::vector<Complex> outline_of(const SquaredBox& squared, int count) {
  const Box& roots = squared.roots;
  const auto is_in_fold = [&](Complex root) {
    return root.real() == 0 && root.imag() > roots.im_min && root.imag() < roots.im_max;
  };
  std::vector<Complex> points;
  for (const Complex root : outline_of(roots, count)) {
    if (!is_in_fold(root)) points.push_back(root * root);
  }
  return points;
}

std::vector<Complex> outline_of(const Ellipse& ellipse, int count) {
  std::vector<Complex> points;
  for (int k = 0; k < count; ++k) {
    const double angle = 2 * std::numbers::pi * k / count;
    points.push_back(ellipse.centre +
                     Complex(ellipse.re_radius * std::cos(angle), ellipse.im_radius * std::sin(angle)));
  }
  return points;
}

std::vector<Complex> outline_of(const Ring& ring, int count) {
  const double inner = ring.inner_radius, outer = ring.outer_radius, end = ring.start + ring.turns;
  const double angle = 2 * std::numbers::pi * ring.turns, perimeter = angle * (inner + outer) + 2 * (outer - inner);
  std::vector<Complex> points;
  const auto follow = [&](double from_radius, double to_radius, double from_turn, double to_turn, double length) {
    const int steps = static_cast<int>(std::ceil(count * length / perimeter));
    for (int k = 0; k < steps; ++k) {
      const double part = static_cast<double>(k) / steps;
      points.push_back(ring.centre +
                       ring_offset(ring, std::lerp(from_radius, to_radius, part), std::lerp(from_turn, to_turn, part)));
    }
  };
  follow(outer, outer, ring.start, end, angle * outer);
  follow(outer, inner, end, end, outer - inner);
  follow(inner, inner, end, ring.start, angle * inner);
  follow(inner, outer, ring.start, ring.start, outer - inner);
  return points;
}

}  // namespace

bool any_contains(std::span<const Disc> discs, Complex z) {
  return std::any_of(discs.begin(), discs.end(), [&](const Disc& disc) { return disc.contains(z); });
}

Box Box::around(const Disc& disc) {
  return bounds_of(Ellipse{disc.centre, disc.radius, disc.radius});
}

Box Box::intersection(const Box& other) const {
  return {std::max(re_min, other.re_min), std::min(re_max, other.re_max), std::max(im_min, other.im_min),
          std::min(im_max, other.im_max)};
}

Box Box::hull(const Box& other) const {
  return {std::min(re_min, other.re_min), std::max(re_max, other.re_max), std::min(im_min, other.im_min),
          std::max(im_max, other.im_max)};
}

Box Box::widened(double margin) const {
  return {re_min - margin, re_max + margin, im_min - margin, im_max + margin};
}

double Box::half_diagonal() const {
  return std::hypot(re_max - re_min, im_max - im_min) / 2;
}

Complex Box::nearest_point(Complex z) const {
  return {std::clamp(z.real(), re_min, re_max), std::clamp(z.imag(), im_min, im_max)};
}

double Box::farthest_distance(Complex z) const {
  return std::hypot(std::max(z.real() - re_min, re_max - z.real()), std::max(z.imag() - im_min, im_max - z.imag()));
}

double SearchRegion::signed_distance(Complex z) const {
  const double distance = std::visit([&](const auto& figure) { return distance_from(figure, z); }, shape);
  return complement ? -distance : distance;
}

Box SearchRegion::bounds() const {
  return complement ? Box{} : std::visit([](const auto& figure) { return bounds_of(figure); }, shape);
}

bool SearchRegion::whole_plane() const {
  return signed_distance(0.0) == -unlimited;
}

std::vector<Complex> SearchRegion::outline(int count) const {
  return std::visit([&](const auto& figure) { return outline_of(figure, count); }, shape);
}

}  // namespace resona::spectral
