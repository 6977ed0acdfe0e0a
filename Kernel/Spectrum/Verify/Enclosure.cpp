#include "Kernel/Spectrum/Verify/Enclosure.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace resona::spectral::counting {
namespace {

/// Cost: the contour keeps this share of |z| from the region, but no more than the second share of a small region, and
/// no less than the third of |z|. Whatever lies in the margin is found, and then not counted.
constexpr double margin_share = 1e-6, margin_in_small_region = 1e-3, least_margin_share = 1e-10;
/// Answers: with so many vertices, the chords of a curved region stay within this share of its size from its edge.
constexpr int region_vertices = 4096;
constexpr double chord_error = 2e-6;
/// Cost: the polygon around a bound takes in 5e-6 more than its radius.
constexpr int bound_vertices = 1024;
/// Answers: the polygon around a hole hides up to 0.2% more than its radius, and that around a cut 0.2% of its width.
constexpr int hole_vertices = 64;
constexpr double hole_allowance = 1e-3;

/// A number between 0 and 1 that no other index comes near, to keep equal shapes from sharing a side.
double scatter(std::size_t index) {
  return std::fmod(static_cast<double>(index + 1) * std::numbers::phi, 1.0);
}

Path polygon_around(Complex centre, double radius, int count, std::size_t index) {
  Path vertices;
  for (int k = 0; k < count; ++k) {
    const double angle = 2 * std::numbers::pi * (k + scatter(index)) / count;
    vertices.push_back(centre + std::polar(radius / std::cos(std::numbers::pi / count), angle));
  }
  return vertices;
}

/// A side of the region, and the unit normal along which the contour leaves it.
struct Border {
  Complex from, to, normal;
};

class Encloser {
 public:
  Encloser(const SplitForm& form, const SearchedArea& area, double least_modulus)
      : form_(form), area_(area), region_(*area.region), least_modulus_(least_modulus) {
    std::vector<Path> corners;
    for (const Disc& disc : area.bounds) corners.push_back(corners_of(Box::around(disc)));
    const Box box = box_around(corners);
    frame_ = box.widened(box.half_diagonal() + 1e3 * margin_share * std::max(std::abs(box.centre()), least_modulus));
    size_ = region_.bounds().intersection(box).half_diagonal();
    if (auto* squared = std::get_if<SquaredBox>(&region_.shape)) make_simple(squared->roots);
  }

  [[nodiscard]] Figure around(std::span<const Disc> holes) const {
    Figure figure;
    const std::vector<Border> sides = borders();
    if (sides.empty() && !region_.complement) return figure;
    figure.loops.push_back({region_.complement ? Figure::Role::OutsideOfRegion : Figure::Role::Region, offset(sides)});
    for (const Disc& disc : area_.bounds) {
      const double radius = disc.radius + margin(std::abs(disc.centre) + disc.radius);
      figure.loops.push_back(
          {Figure::Role::Bound, polygon_around(disc.centre, radius, bound_vertices, figure.loops.size())});
    }
    for (const Disc& disc : holes) {
      figure.loops.push_back(
          {Figure::Role::Hole, polygon_around(disc.centre, disc.radius, hole_vertices, figure.loops.size())});
    }
    for (const Box& cut : area_.cuts) {
      const Box box = cut.intersection(frame_);
      if (box.empty()) continue;
      // A strip along the region's edge has to cover the margin too.
      const double width = std::min(box.re_max - box.re_min, box.im_max - box.im_min);
      const double more = std::max(hole_allowance * width, 2 * margin(box.farthest_distance(0.0)));
      figure.loops.push_back({Figure::Role::Hole, corners_of(box.widened(more * (1 + scatter(figure.loops.size()))))});
    }
    return figure;
  }

 private:
  /// Gives the squares of a rectangle an outline that is finite, has an area, and does not meet itself when it is
  /// offset.
  void make_simple(Box& roots) const {
    roots = roots.intersection(Box::around({0, std::sqrt(frame_.farthest_distance(0.0))}));
    if (roots.empty()) return;
    roots = roots.widened(least_margin_share * roots.farthest_distance(0.0));
    const double offset = chord_error * SearchRegion{SquaredBox{roots}}.bounds().half_diagonal() + margin(0);
    const bool curls_round_zero = roots.im_min < 0 && roots.im_max > 0 && roots.re_min * roots.re_min < 4 * offset;
    if (curls_round_zero || roots.re_min < 0) roots.re_min = 0;
  }

  [[nodiscard]] double margin(double modulus) const {
    modulus = std::max(modulus, least_modulus_);
    return std::max(std::min(margin_share * modulus, margin_in_small_region * size_), least_margin_share * modulus);
  }

  /// Whether a branch cut runs along this side, so that beyond it the functions are other ones.
  [[nodiscard]] bool along_a_cut(const Border& side) const {
    constexpr int points = 64;
    int jumps = 0;
    for (int k = 0; k < points && form_.approximated(); ++k) {
      const Complex z = side.from + (side.to - side.from) * ((k + 0.5) / points);
      if (std::ranges::any_of(area_.cuts, [&](const Box& cut) { return cut.nearest_distance(z) == 0; })) continue;
      const Complex step = side.normal * margin(std::abs(z));
      const std::vector<Complex> out = form_.stated(z + step), in = form_.stated(z - step),
                                 deep = form_.stated(z - 3.0 * step);
      for (std::size_t t = 0; t < out.size(); ++t) {
        if (std::abs(out[t] - in[t]) > 100 * std::abs(in[t] - deep[t]) + 1e-12 * std::abs(in[t])) ++jumps;
      }
    }
    return jumps > 0;
  }

  /// Anticlockwise. A rectangle may have no height, so its normals do not follow from its corners.
  [[nodiscard]] std::vector<Border> borders() const {
    const double outwards = region_.complement ? -1 : 1;
    std::vector<Border> sides;
    if (const Box* shape = std::get_if<Box>(&region_.shape)) {
      const Box box = shape->intersection(frame_);
      if (box.empty()) return sides;
      const Path corners = corners_of(box);
      const bool flat = box.re_min == box.re_max || box.im_min == box.im_max;
      Complex normal(0, -outwards);
      for (std::size_t k = 0; k < corners.size(); ++k, normal *= Complex(0, 1)) {
        Border& side = sides.emplace_back(Border{corners[k], corners[(k + 1) % corners.size()], normal});
        if (!flat && along_a_cut(side)) side.normal = -normal;
      }
      return sides;
    }
    Path points = region_.outline(curved() ? region_vertices : 1);
    double twice_area = 0;
    for (std::size_t k = 1; k + 1 < points.size(); ++k) {
      twice_area += (std::conj(points[k] - points[0]) * (points[k + 1] - points[0])).imag();
    }
    if (twice_area < 0) std::ranges::reverse(points);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const Complex from = points[k], to = points[(k + 1) % points.size()];
      if (to != from) sides.push_back({from, to, Complex(0, -outwards) * (to - from) / std::abs(to - from)});
    }
    return sides;
  }

  [[nodiscard]] bool curved() const {
    return !std::holds_alternative<Box>(region_.shape) && !std::holds_alternative<Polygon>(region_.shape);
  }

  /// Adds the points between `from` and `to` that make each piece shorter than its distance from 0. The margin can then
  /// follow |z|, and crossings keep their digits, however long the side is.
  void divide(Complex from, Complex to, Path& points) const {
    const Complex middle = (from + to) / 2.0;
    if (std::abs(to - from) <= std::max(std::abs(middle), least_modulus_)) return;
    divide(from, middle, points);
    points.push_back(middle);
    divide(middle, to, points);
  }

  [[nodiscard]] Path offset(const std::vector<Border>& sides) const {
    constexpr double bluntest_mitre = 1e-4;
    const double for_chords = curved() ? chord_error * SearchRegion{region_.shape}.bounds().half_diagonal() : 0;
    Path vertices;
    const auto add = [&](Complex z, Complex way) { vertices.push_back(z + way * (margin(std::abs(z)) + for_chords)); };
    for (std::size_t k = 0; k < sides.size(); ++k) {
      const Border& side = sides[k];
      const Complex last = sides[(k + sides.size() - 1) % sides.size()].normal;
      add(side.from, (last + side.normal) / std::max(1 + (std::conj(last) * side.normal).real(), bluntest_mitre));
      Path between;
      divide(side.from, side.to, between);
      for (const Complex z : between) add(z, side.normal);
    }
    return vertices;
  }

  const SplitForm& form_;
  const SearchedArea& area_;
  SearchRegion region_;
  double least_modulus_;
  Box frame_;  ///< well beyond the bounds; it closes the open sides of a region
  double size_;
};

}  // namespace

Figure enclose(const SplitForm& form, const SearchedArea& area, std::span<const Disc> holes, double least_modulus) {
  return area.bounds.empty() ? Figure{} : Encloser(form, area, least_modulus).around(holes);
}

}  // namespace resona::spectral::counting
