#include "Kernel/Geometry/RoundFit.h"

#include <algorithm>

#include "Kernel/Element/LeastSquares.h"

namespace resona {
namespace {

/// |p|^2 = 2 c.p + k is linear in the centre c and in k. None if a point is off it by `tolerance` of their extent.
std::optional<PmlShape::Round> round_through(std::span<const Vec3> points, std::array<bool, 3> spans,
                                             double tolerance) {
  PmlShape::Round round{spans, points.front()};
  const std::size_t count = points.size();
  std::vector<double> functions(4 * count, 1), squares(count);
  double extent = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const Vec3 p = round.offset(points[k]);
    for (int axis = 0; axis < 3; ++axis) functions[axis * count + k] = 2 * p[axis];
    squares[k] = dot(p, p);
    extent = std::max(extent, length(p));
  }
  const std::vector<double> fit = least_squares(functions, squares, count);
  const Vec3 shift{fit[0], fit[1], fit[2]};
  round.centre += shift;
  round.radius = std::sqrt(fit[3] + dot(shift, shift));
  const auto is_on_it = [&](const Vec3& point) { return std::abs(round.beyond(point)) <= tolerance * extent; };
  return std::ranges::all_of(points, is_on_it) ? std::optional(round) : std::nullopt;
}

/// Whether the other vertices can lie on cells between the exact ones.
bool explains_the_rest(const RoundFit& fit, std::span<const Vec3> vertices) {
  const PmlShape::Round& round = fit.round;
  const double reach = std::sqrt(2 * round.radius * most_sag(round));  // half the chord that sags so far
  return std::ranges::all_of(vertices.subspan(fit.exact), [&](const Vec3& added) {
    const auto is_near = [&](const Vec3& exact) { return length(round.across(added - exact)) < reach; };
    return std::abs(round.beyond(added)) <= most_sag(round) && std::ranges::any_of(vertices.first(fit.exact), is_near);
  });
}

}  // namespace

std::optional<RoundFit> fit_round(std::span<const Vec3> vertices, std::array<bool, 3> spans) {
  const std::size_t fewest = std::ranges::count(spans, true) + 2;  // fewer points lie on a round whatever they are
  for (const double tolerance : {1e-7, 1e-4}) {                    // the second for a file with few digits
    std::optional<RoundFit> longest;
    for (std::size_t low = fewest, high = vertices.size(), count = high; low <= high; count = (low + high) / 2) {
      if (const std::optional<PmlShape::Round> round = round_through(vertices.first(count), spans, tolerance)) {
        longest = {*round, count};
        low = count + 1;
      } else {
        high = count - 1;
      }
    }
    if (longest && explains_the_rest(*longest, vertices)) return longest;
  }
  return {};
}

}  // namespace resona
