#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

/// A cubic on each interval between the knots, and a straight line past the last.
struct Curve {
  std::vector<double> knots;
  std::vector<std::array<double, 4>> pieces;  ///< [knot], in powers of the distance from that knot

  [[nodiscard]] double at(double x, int derivatives) const {
    const std::size_t k = std::lower_bound(knots.begin() + 1, knots.end(), x) - knots.begin() - 1;
    const auto [a, b, c, d] = pieces[k];
    const double t = x - knots[k];
    const std::array values{a + t * (b + t * (c + t * d)), b + t * (2 * c + 3 * d * t), 2 * c + 6 * d * t, 6 * d};
    return derivatives < std::ssize(values) ? values[derivatives] : 0;
  }
};

/// The broken line through the points {x0, y0, x1, y1, ...}. An x that is repeated makes a jump.
Curve broken_line(const Call& call, std::span<const double> points) {
  if (points.size() % 2 != 0) throw call.error(fmt::format("takes pairs of x and y, not {} numbers", points.size()));
  Curve curve;
  double slope = 0;
  for (std::size_t k = 0; k < points.size(); k += 2) {
    if (k + 2 < points.size()) {
      const double width = points[k + 2] - points[k];
      if (!(width >= 0)) {
        throw call.error(fmt::format("needs x in increasing order, but {} follows {}", points[k + 2], points[k]));
      }
      slope = width > 0 ? (points[k + 3] - points[k + 1]) / width : 0;
    }
    curve.knots.push_back(points[k]);
    curve.pieces.push_back({points[k + 1], slope, 0, 0});
  }
  return curve;
}

Curve linear_curve(const Call& call) {
  return broken_line(call, call.parameters());
}

/// Akima's spline of 1970: the slope at a knot weighs each adjacent chord by how much the chords differ on the far
/// side.
Curve akima_curve(const Call& call) {
  constexpr double no_bend = 1e-30;  // as in GetDP
  Curve curve = linear_curve(call);
  const std::size_t intervals = curve.knots.size() - 1;
  if (intervals < 2) return curve;
  std::vector<double> chords(intervals + 4);  // with two extrapolated at each end
  for (std::size_t k = 0; k < intervals; ++k) chords[k + 2] = curve.pieces[k][1];
  for (std::size_t k = 0; k < 2; ++k) {
    chords[1 - k] = 2 * chords[2 - k] - chords[3 - k];
    chords[intervals + 2 + k] = 2 * chords[intervals + 1 + k] - chords[intervals + k];
  }
  const auto slope_at = [&](std::size_t knot) {
    const double* m = &chords[knot];
    const double left = std::abs(m[1] - m[0]), right = std::abs(m[3] - m[2]);
    return left + right > no_bend ? (right * m[1] + left * m[2]) / (left + right) : (m[1] + m[2]) / 2;
  };
  for (std::size_t k = 0; k < intervals; ++k) {
    const double h = curve.knots[k + 1] - curve.knots[k], chord = chords[k + 2];
    const double start = slope_at(k), end = slope_at(k + 1);
    if (h == 0) continue;
    curve.pieces[k] = {curve.pieces[k][0], start, (3 * chord - 2 * start - end) / h,
                       (start + end - 2 * chord) / (h * h)};
  }
  return curve;
}

/// The difference quotients of x y in x^2, at 0 and at the middles of the intervals.
Curve quotient_curve(const Call& call) {
  const Curve line = linear_curve(call);
  std::vector<double> points;
  for (std::size_t k = 1; k < line.knots.size(); ++k) {
    const double x0 = line.knots[k - 1], x1 = line.knots[k];
    const double quotient = (x1 * line.pieces[k][0] - x0 * line.pieces[k - 1][0]) / (x1 * x1 - x0 * x0);
    if (k == 1) points = {0, quotient};
    points.insert(points.end(), {(x0 + x1) / 2, quotient});
  }
  return broken_line(call, points);
}

void note_interpolation(const Call& call) {
  if (std::ranges::all_of(call.operands, &Symbol::is_constant)) return;
  call.environment().note_interpolation(call.site.position, call.operands);
}

/// A curve, with the call that names it.
struct NamedCurve {
  Curve curve;
  std::string name, key;
  SourcePosition position;
};

Scalar value_on(const std::shared_ptr<const NamedCurve>& table, Scalar x, int derivatives) {
  const auto at_point = [table, derivatives](auto in, auto out) {
    const double place = in[0].real(), first = table->curve.knots.front();
    constexpr double rounding = 1e-13;
    if (place < first - rounding * std::abs(first)) {
      throw Error(table->position,
                  fmt::format("{} is asked for {}, below the first point of its table, {}", table->name, place, first));
    }
    out[0] = table->curve.at(place, derivatives);
  };
  const Scalar value = x.graph->add({.key = fmt::format("{} {}", table->key, derivatives),
                                     .operands = {x},
                                     .result_count = 1,
                                     .at_point = at_point})[0];
  return x.graph->with_slope(value, x, [=] { return value_on(table, x, derivatives + 1); });
}

template <Curve (*make)(const Call&), bool derivative>
Symbol on_curve(const Call& call) {
  note_interpolation(call);
  NamedCurve table{make(call), call.source.name, call.key(), call.site.position};
  return value_on(std::make_shared<const NamedCurve>(std::move(table)), call.scalar(0), derivative ? 1 : 0);
}

/// Values on a rectangular grid, from {the count along each axis, the knots of each, the values with x fastest}.
class Grid {
 public:
  explicit Grid(const Call& call) {
    const std::span<const double> list = call.parameters();
    const std::size_t dimension = call.operands.size();
    double knots = 0, values = 1;
    for (const double count : list.first(dimension)) {
      if (!(count >= 2) || count != std::floor(count)) throw call.error("needs a count of at least 2 along each axis");
      knots += count;
      values *= count;
    }
    if (static_cast<double>(list.size() - dimension) != knots + values) {
      throw call.error(fmt::format("needs {} coordinates and {} values after its counts, but has {} numbers there",
                                   knots, values, list.size() - dimension));
    }
    values_ = list.subspan(dimension);
    for (const double count : list.first(dimension)) {
      const auto axis = axes_.emplace_back(values_.first(static_cast<std::size_t>(count)));
      values_ = values_.subspan(axis.size());
      if (std::adjacent_find(axis.begin(), axis.end(), [](double a, double b) { return !(a < b); }) != axis.end()) {
        throw call.error("needs its coordinates in increasing order");
      }
    }
  }

  /// The value at the nearest point of the grid's box, or its derivative along an axis.
  [[nodiscard]] double at(std::span<const Complex> point, int derivative_axis) const {
    return blend(point, derivative_axis, static_cast<int>(axes_.size()) - 1, values_);
  }

 private:
  [[nodiscard]] double blend(std::span<const Complex> point, int derivative_axis, int axis,
                             std::span<const double> slab) const {
    if (axis < 0) return slab[0];
    const std::span<const double> knots = axes_[axis];
    const double x = std::clamp(point[axis].real(), knots.front(), knots.back());
    const std::size_t k = std::lower_bound(knots.begin() + 1, knots.end() - 1, x) - knots.begin() - 1;
    const std::size_t stride = slab.size() / knots.size();
    const double low = blend(point, derivative_axis, axis - 1, slab.subspan(k * stride, stride));
    const double high = blend(point, derivative_axis, axis - 1, slab.subspan((k + 1) * stride, stride));
    const double slope = (high - low) / (knots[k + 1] - knots[k]);
    return axis == derivative_axis ? slope : low + slope * (x - knots[k]);
  }

  std::vector<std::span<const double>> axes_;
  std::span<const double> values_;
};

template <bool gradient>
Symbol on_grid(const Call& call) {
  note_interpolation(call);
  Task task{.key = call.key(), .result_count = gradient ? 3 : 1};
  for (const Symbol& operand : call.operands) task.operands.push_back(operand[0]);
  task.at_point = [grid = Grid(call)](std::span<const Complex> in, std::span<Complex> out) {
    if (!gradient) out[0] = grid.at(in, -1);
    for (int axis = 0; gradient && axis < std::ssize(in); ++axis) out[axis] = grid.at(in, axis);
  };
  return call.site.graph.add(std::move(task));
}

Symbol at_index(const Call& call) {
  const auto at_point = [&list = call.parameters(), position = call.site.position](auto in, auto out) {
    const double index = std::trunc(in[0].real());
    if (!(index >= 0 && index < static_cast<double>(list.size()))) {
      throw Error(position, fmt::format("AtIndex is asked for entry {} of a list of {}", index, list.size()));
    }
    out[0] = list[static_cast<std::size_t>(index)];
  };
  return call.site.graph.add(
      {.key = call.key(), .operands = {call.scalar(0)}, .result_count = 1, .at_point = at_point});
}

template <int width>
Symbol by_entity(const Call& call) {
  const std::vector<double>& list = call.parameters();
  const double count = list.empty() ? 0 : list[0];
  if (!list.empty() && !(count >= 0 && 1 + count * (width + 1) <= static_cast<double>(list.size()))) {
    throw call.error(
        fmt::format("announces {} entries of {} numbers, but has {} numbers", count, width + 1, list.size() - 1));
  }
  std::map<std::int64_t, const double*> rows;
  for (std::size_t k = 0; k < static_cast<std::size_t>(count); ++k) {
    rows.emplace(std::llround(list[1 + k * (width + 1)]), &list[2 + k * (width + 1)]);
  }
  Task task{.key = call.key(), .result_count = width};
  task.operands = call.environment().probe(call.site, Probe::EntityTag).components();
  task.at_point = [rows = std::move(rows), &environment = call.environment(), position = call.site.position](
                      std::span<const Complex> in, std::span<Complex> out) {
    const auto row = rows.find(std::llround(in[0].real()));
    if (row == rows.end()) return environment.warn(position, "the list lacks some nodes or cells; 0 is assumed there");
    std::copy_n(row->second, width, out.begin());
  };
  return call.site.graph.add(std::move(task));
}

Symbol from_table(const Call& call) {
  call.site.dependence.fields = true;
  if (call.environment().is_rehearsal()) return Symbol::unknown(call.site.graph);
  const bool has_default = !call.operands.empty();
  const Scalar key = call.environment().probe(call.site, Probe::EntityTag)[0];
  Task task{
      .kind = Task::Kind::Reading, .key = call.key(), .result_count = 1, .real = !has_default || call[0].is_real()};
  task.operands = {key, has_default ? call.scalar(0) : call.number(0)};
  task.at_point = [&environment = call.environment(), &name = call.source.text, position = call.site.position,
                   has_default](std::span<const Complex> in, std::span<Complex> out) {
    const std::span<const double> entry = environment.table_entry(name, std::llround(in[0].real()));
    if (entry.size() > 1) {
      throw Error(position, fmt::format("table '{}' has {} numbers in an entry, not one", name, entry.size()));
    }
    if (entry.empty() && !has_default) {
      environment.warn(position, fmt::format("table '{}' lacks some nodes or cells; 0 is assumed there", name));
    }
    out[0] = entry.empty() ? in[1] : entry[0];
  };
  return call.site.graph.add(std::move(task));
}

Symbol from_map(const Call& call) {
  call.site.dependence.fields = true;
  if (call.environment().is_rehearsal()) return Symbol::unknown(call.site.graph);
  Task task{.kind = Task::Kind::Reading, .key = call.key(), .operands = {call.scalar(0)}, .result_count = 1};
  task.at_point = [&environment = call.environment(), &name = call.source.text, position = call.site.position](
                      std::span<const Complex> in, std::span<Complex> out) {
    const std::int64_t key = std::llround(std::trunc(in[0].real()));
    const std::span<const double> entry = environment.table_entry(name, key);
    if (entry.size() != 1) {
      throw Error(position, fmt::format("table '{}' has {} numbers for the key {}, not one", name, entry.size(), key));
    }
    out[0] = entry[0];
  };
  return call.site.graph.add(std::move(task));
}

/// The value does not pass through the check, so that a rational function stays one. A range is of real numbers: an
/// eigensolver, which evaluates all over the plane, tries the real frequencies of its search afterwards.
Symbol valid_between(const Call& call) {
  const auto check = [&environment = call.environment(), position = call.site.position, warned = false](
                         std::span<const Complex> in, std::span<Complex>) mutable {
    const double size = std::abs(in[0].real()), from = in[1].real(), to = in[2].real();
    if (warned || in[0].imag() != 0 || !(size < from || size > to)) return;
    warned = true;
    environment.warn(position, fmt::format("this function is valid from {:.5g} to {:.5g}, and is used {} that range",
                                           from, to, size < from ? "below" : "above"));
  };
  call.site.graph.add({.kind = Task::Kind::Check,
                       .key = call.key(),
                       .operands = {call.scalar(0), call.scalar(1), call.scalar(2)},
                       .at_point = check});
  return call[3];
}

// clang-format off
constexpr Builtin interpolation_table[] = {
  {"InterpolationLinear", "r", "nnnn*", "[x]{x0, y0, x1, y1, ...}",
   "The broken line through the points. Past the last it goes on straight; below the first is an error.",
   on_curve<linear_curve, false>},
  {"dInterpolationLinear", "r", "nnnn*", "[x]{x0, y0, ...}", "Its derivative.", on_curve<linear_curve, true>},
  {"dInterpolationLinear2", "r", "nnnn*", "[x]{x0, y0, ...}",
   "The derivative of x y in x^2, interpolated between the middles of the intervals.", on_curve<quotient_curve, false>},
  {"InterpolationAkima", "r", "nnnn*", "[x]{x0, y0, ...}", "Akima's spline, with the same rule at the ends.",
   on_curve<akima_curve, false>},
  {"dInterpolationAkima", "r", "nnnn*", "[x]{x0, y0, ...}", "Its derivative.", on_curve<akima_curve, true>},
  {"InterpolationBilinear", "rr", "nn*", "[x, y]{nx, ny, xs, ys, values}",
   "Interpolation on a grid, with x fastest among the values. Outside, the value at the nearest point.",
   on_grid<false>},
  {"dInterpolationBilinear", "rr", "nn*", "[x, y]{nx, ny, xs, ys, values}", "Its gradient.", on_grid<true>},
  {"InterpolationTrilinear", "rrr", "nnn*", "[x, y, z]{nx, ny, nz, xs, ys, zs, values}", "The same in three variables.",
   on_grid<false>},
  {"dInterpolationTrilinear", "rrr", "nnn*", "[x, y, z]{nx, ny, nz, xs, ys, zs, values}", "Its gradient.",
   on_grid<true>},
  {"ValidBetween", "srra", "", "[x, from, to, a]",
   "a, with a warning if x is real and its magnitude is outside that range. See [materials](materials.md#the-range).",
   valid_between},
  {"AtIndex", "r", "|n*", "[k]{list}", "Entry k of the list, from 0.", at_index},
  {"ValueFromIndex", "", "|n*", "[]{count, tag, value, ...}",
   "The value listed for the current node, in a constraint, or else for the current cell.", by_entity<1>},
  {"VectorFromIndex", "", "|n*", "[]{count, tag, x, y, z, ...}", "The same for vectors.", by_entity<3>},
  {"ValueFromTable", "|s", "\"", "[default]{\"name\"}",
   "The same from a table that `ReadTable`, `Format NodeTable` or `Format ElementTable` has made.", from_table},
  {"ValueFromMap", "r", "\"", "[key]{\"name\"}", "The entry of such a table for a key.", from_map},
};
// clang-format on

}  // namespace

std::span<const Builtin> interpolation_functions() {
  return interpolation_table;
}

}  // namespace resona::symbolic
