#include "Kernel/Spectrum/Verify/Figure.h"

#include <algorithm>
#include <map>
#include <utility>

namespace resona::spectral::counting {
namespace {

using Loop = Figure::Loop;
using Role = Figure::Role;

/// Cost: a path ends where it turns by more than this angle.
constexpr double sharp_turn = 0.3;

/// Positive if z is on the left of the line from a to b.
double leftness(Complex a, Complex b, Complex z) {
  return (b.real() - a.real()) * (z.imag() - a.imag()) - (b.imag() - a.imag()) * (z.real() - a.real());
}

/// The turns of a polygon around z, by the sides that cross a ray from z, other than side `skipped`. The ray runs to
/// the right once the plane is multiplied by `turn`, which is 1 or i.
int turns_around(const Path& vertices, Complex z, Complex turn = 1, std::size_t skipped = -1) {
  int turns = 0;
  z *= turn;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const Complex a = turn * vertices[i], b = turn * vertices[(i + 1) % vertices.size()];
    const bool rises = b.imag() > z.imag();
    if (i != skipped && (a.imag() > z.imag()) != rises && (leftness(a, b, z) > 0) == rises) turns += rises ? 1 : -1;
  }
  return turns;
}

// A region that overlaps itself is taken as the larger of the sets that it may mean.
bool in_figure(std::span<const Loop> loops, std::span<const int> turns) {
  bool bounded = false;
  for (std::size_t k = 0; k < loops.size(); ++k) {
    const Role role = loops[k].role;
    if ((role == Role::Region || role == Role::Window) && turns[k] == 0) return false;
    if ((role == Role::OutsideOfRegion || role == Role::Hole) && turns[k] == 1) return false;
    bounded = bounded || (role == Role::Bound && turns[k] != 0);
  }
  return bounded;
}

struct Side {
  std::size_t loop, number;
  Complex from, to;
  Path crossings;

  [[nodiscard]] double left() const { return std::min(from.real(), to.real()); }
  [[nodiscard]] double right() const { return std::max(from.real(), to.real()); }
  /// Grows from `from` to `to`. It is a coordinate, so it keeps its digits on a very long side.
  [[nodiscard]] double progress(Complex z) const {
    const Complex along = to - from;
    if (std::abs(along.real()) > std::abs(along.imag())) return along.real() > 0 ? z.real() : -z.real();
    return along.imag() > 0 ? z.imag() : -z.imag();
  }
};

/// Both sides get the very same point, so that paths join exactly.
void cross(Side& a, Side& b) {
  if (a.from == b.to || a.to == b.from) return;
  const bool a_is_shorter = std::norm(a.to - a.from) < std::norm(b.to - b.from);
  const Side &shorter = a_is_shorter ? a : b, &longer = a_is_shorter ? b : a;
  const double start = leftness(longer.from, longer.to, shorter.from),
               end = leftness(longer.from, longer.to, shorter.to);
  if ((start > 0) == (end > 0)) return;
  if ((leftness(shorter.from, shorter.to, longer.from) > 0) == (leftness(shorter.from, shorter.to, longer.to) > 0))
    return;
  Complex point = shorter.from + (shorter.to - shorter.from) * (start / (start - end));
  if (longer.from.real() == longer.to.real()) point.real(longer.from.real());
  if (longer.from.imag() == longer.to.imag()) point.imag(longer.from.imag());
  a.crossings.push_back(point);
  b.crossings.push_back(point);
}

/// The sides of all loops, in order, each with its crossings in order.
std::vector<Side> crossed_sides(std::span<const Loop> loops) {
  std::vector<Side> sides;
  for (std::size_t k = 0; k < loops.size(); ++k) {
    const Path& vertices = loops[k].vertices;
    for (std::size_t i = 0; i < vertices.size(); ++i)
      sides.push_back({k, i, vertices[i], vertices[(i + 1) % vertices.size()]});
  }
  std::vector<Side*> from_left;
  for (Side& side : sides) from_left.push_back(&side);
  std::ranges::stable_sort(from_left, {}, &Side::left);
  for (auto a = from_left.begin(); a != from_left.end(); ++a) {
    const double low = std::min((*a)->from.imag(), (*a)->to.imag()),
                 high = std::max((*a)->from.imag(), (*a)->to.imag());
    for (auto b = a + 1; b != from_left.end() && (*b)->left() <= (*a)->right(); ++b) {
      const double start = (*b)->from.imag(), end = (*b)->to.imag();
      if (std::max(start, end) >= low && std::min(start, end) <= high) cross(**a, **b);
    }
  }
  for (Side& side : sides) std::ranges::sort(side.crossings, {}, [&](Complex z) { return side.progress(z); });
  return sides;
}

/// A stretch of a loop that nothing crosses. Its longest piece tells what lies on either hand.
struct Stretch {
  void extend(const Side& side, Complex to) {
    const Complex from = path.back();
    if (to == from) return;
    path.push_back(to);
    if (std::abs(to - from) <= longest) return;
    longest = std::abs(to - from);
    probe = (from + to) / 2.0;
    probed = &side;
  }

  Path path;
  double longest = 0;
  Complex probe;
  const Side* probed = nullptr;
};

void keep_if_boundary(std::span<const Loop> loops, Stretch stretch, std::vector<Path>& paths) {
  if (stretch.probed == nullptr) return;
  const Side& side = *stretch.probed;
  const Complex along = side.to - side.from;
  const Complex turn = std::abs(along.imag()) > std::abs(along.real()) ? 1.0 : Complex(0, 1);
  std::vector<int> turns;
  for (std::size_t k = 0; k < loops.size(); ++k) {
    turns.push_back(turns_around(loops[k].vertices, stretch.probe, turn, k == side.loop ? side.number : -1));
  }
  // The ray starts on the right of a side that rises, and on the left of one that falls.
  if ((turn * along).imag() < 0) --turns[side.loop];
  const bool on_right = in_figure(loops, turns);
  ++turns[side.loop];
  if (in_figure(loops, turns) == on_right) return;
  if (on_right) std::ranges::reverse(stretch.path);
  paths.push_back(std::move(stretch.path));
}

bool join_up(const std::vector<Path>& paths) {
  std::map<std::pair<double, double>, int> loose_ends;
  for (const Path& path : paths) {
    ++loose_ends[{path.front().real(), path.front().imag()}];
    --loose_ends[{path.back().real(), path.back().imag()}];
  }
  return std::ranges::all_of(loose_ends, [](const auto& end) { return end.second == 0; });
}

}  // namespace

Path corners_of(const Box& box) {
  return {{box.re_min, box.im_min}, {box.re_max, box.im_min}, {box.re_max, box.im_max}, {box.re_min, box.im_max}};
}

Box box_around(std::span<const Path> paths) {
  Polygon points;
  for (const Path& path : paths) points.vertices.insert(points.vertices.end(), path.begin(), path.end());
  return SearchRegion{points}.bounds();
}

bool Figure::contains(Complex z) const {
  std::vector<int> turns;
  for (const Loop& loop : loops) turns.push_back(turns_around(loop.vertices, z));
  return in_figure(loops, turns);
}

std::optional<std::vector<Path>> Figure::boundary(const Box& window) const {
  std::vector<Loop> all = loops;
  if (window.bounded()) all.push_back({Role::Window, corners_of(window)});
  const std::vector<Side> sides = crossed_sides(all);
  std::vector<Path> paths;
  Stretch stretch;
  const auto restart_at = [&](Complex z) { keep_if_boundary(all, std::exchange(stretch, Stretch{{z}}), paths); };
  Complex heading = 1;
  for (const Side& side : sides) {
    if (side.number == 0 || std::abs(std::arg((side.to - side.from) / heading)) > sharp_turn) restart_at(side.from);
    if (side.to != side.from) heading = side.to - side.from;
    for (const Complex crossing : side.crossings) {
      stretch.extend(side, crossing);
      restart_at(crossing);
    }
    stretch.extend(side, side.to);
  }
  restart_at(0);
  return join_up(paths) ? std::optional(std::move(paths)) : std::nullopt;
}

}  // namespace resona::spectral::counting
