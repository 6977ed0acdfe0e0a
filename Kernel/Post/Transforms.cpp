#include "Kernel/Post/Transforms.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "Kernel/Post/Inspection.h"

namespace resona {
namespace {

/// Tells which points are the same but for round-off, by the box of a fine grid that they fall into.
class Welder {
 public:
  using Key = std::array<std::int64_t, 3>;

  explicit Welder(const std::vector<Patch>& patches) {
    double extent = 0;
    for (const Patch& patch : patches) {
      if (&patch == patches.data()) origin_ = patch.positions.front();
      for (const Vec3& position : patch.positions) extent = std::max(extent, length(position - origin_));
    }
    if (extent > 0) spacing_ = relative_spacing * extent;
  }

  Key operator()(const Vec3& position) const {
    const Vec3 steps = (position - origin_) / spacing_;
    return {std::llround(steps.x), std::llround(steps.y), std::llround(steps.z)};
  }

 private:
  /// Irrational, so that the round coordinates of a regular mesh keep away from the walls of the boxes.
  static constexpr double relative_spacing = std::numbers::pi * 1e-9;
  Vec3 origin_;
  double spacing_ = 1;
};

std::vector<Patch> along_curves(std::vector<Patch> lines) {
  const Welder weld(lines);
  std::multimap<Welder::Key, std::size_t> ends;  // to 2 * line + end
  for (std::size_t end = 0; end < 2 * lines.size(); ++end) ends.emplace(weld(lines[end / 2].positions[end % 2]), end);

  std::vector<Patch> sorted;
  std::vector<bool> taken(lines.size());
  double abscissa = 0;
  const auto follow = [&](Welder::Key from) {
    for (auto end = ends.lower_bound(from); end != ends.end() && end->first == from;) {
      if (taken[end->second / 2]) {
        ++end;
        continue;
      }
      taken[end->second / 2] = true;
      Patch& line = sorted.emplace_back(std::move(lines[end->second / 2]));
      if (end->second % 2 == 1) {
        std::swap(line.positions[0], line.positions[1]);
        std::reverse(line.mesh_nodes.begin(), line.mesh_nodes.end());
        std::swap_ranges(line.values.at(0), line.values.at(1), line.values.at(1));
      }
      const double start = std::exchange(abscissa, abscissa + length(line.positions[1] - line.positions[0]));
      line.marks = {{{start, abscissa, 0}}};
      from = weld(line.positions[1]);
      end = ends.lower_bound(from);
    }
  };
  for (const auto& end : ends) {
    if (ends.count(end.first) == 1) follow(end.first);
  }
  for (const auto& end : ends) follow(end.first);  // closed curves
  return sorted;
}

Vec3 centre_of(const Patch& element) {
  Vec3 sum;
  for (const Vec3& position : element.positions) sum += position;
  return sum / static_cast<double>(element.nodes);
}

/// Evaluates the expressions of a change, in which $Val0 to $Val8 are the columns of one part of the value.
class Change {
 public:
  Change(const PostContext& context, const std::vector<Expr>& expressions, const Step& step)
      : context_(context), scope_(context.scope) {
    for (const Expr& expression : expressions) {
      requests_.push_back({expression, {}, {}, step.solution});
      reads_value_ = reads_value_ || any_node(context.state.problem, expression, [](const ExprNode& node) {
                       const auto* variable = std::get_if<expr::Variable>(&node.kind);
                       return variable && variable->name.starts_with("Val");
                     });
    }
  }

  /// [point][expression]
  std::vector<double> operator()(const Patch& patch, std::size_t step, bool imaginary) {
    std::vector<double> results;
    const std::size_t count = reads_value_ ? 1 : patch.positions.size();
    for (std::size_t first = 0; first < patch.positions.size(); first += count) {
      const std::span<const int> columns = patch.values.shape.columns();
      for (std::size_t k = 0; k < component_count(Shape::Tensor); ++k) {
        const Complex value = k < columns.size() ? patch.values.at(first, step)[columns[k]] : 0.0;
        scope_.variables[fmt::format("Val{}", k)] = Value::scalar(imaginary ? value.imag() : value.real());
      }
      Evaluator evaluator(context_.state, scope_, requests_);
      for (std::size_t k = 0; k < requests_.size(); ++k) require_scalar(evaluator.shape(k), requests_[k].expression);
      if (context_.scope.rehearsal) return std::vector<double>(patch.positions.size() * requests_.size());
      evaluator.evaluate(std::span(patch.positions).subspan(first, count));
      for (std::size_t point = 0; point < count; ++point) {
        for (std::size_t k = 0; k < requests_.size(); ++k) results.push_back(evaluator.real(k, 0)[point]);
      }
    }
    return results;
  }

 private:
  const PostContext& context_;
  Scope scope_;
  std::vector<Request> requests_;
  bool reads_value_ = false;
};

void change_values(const PostContext& context, const std::vector<Expr>& expressions, const Step& at, std::size_t step,
                   Patch& patch) {
  Change change(context, expressions, at);
  const std::span<const int> columns = patch.values.shape.columns();
  const std::vector<double> real = change(patch, step, false);
  const std::vector<double> imag = context.is_complex() ? change(patch, step, true) : std::vector<double>(real.size());
  for (std::size_t point = 0; point < patch.positions.size(); ++point) {
    Complex* value = patch.values.at(point, step);
    for (std::size_t k = 0; k < std::min(columns.size(), expressions.size()); ++k) {
      const int column = columns[k];
      value[column] = {real[point * expressions.size() + k], imag[point * expressions.size() + k]};
      if (patch.values.shape.symmetry == ResultShape::Symmetry::Symmetric) {
        value[3 * (column % 3) + column / 3] = value[column];
      }
    }
  }
}

}  // namespace

void smooth(std::vector<Patch>& patches) {
  struct Mean {
    std::vector<Complex> sum;
    double count = 0;
  };
  const Welder weld(patches);
  std::map<std::pair<Welder::Key, Shape>, Mean> means;
  std::vector<const Mean*> of_point;
  for (const Patch& patch : patches) {
    for (std::size_t point = 0; point < patch.positions.size(); ++point) {
      Mean& mean = means[{weld(patch.positions[point]), patch.values.shape.shape}];
      mean.sum.resize(patch.values.point_size());
      std::transform(mean.sum.begin(), mean.sum.end(), patch.values.at(point), mean.sum.begin(), std::plus());
      ++mean.count;
      of_point.push_back(&mean);
    }
  }
  auto next = of_point.begin();
  for (Patch& patch : patches) {
    for (std::size_t point = 0; point < patch.positions.size(); ++point) {
      const Mean& mean = **next++;
      std::transform(mean.sum.begin(), mean.sum.end(), patch.values.at(point),
                     [&](const Complex& sum) { return sum / mean.count; });
    }
  }
}

std::vector<Patch> sort_elements(const std::vector<Patch>& patches, PrintOptions::Sort order) {
  std::vector<Patch> elements;
  for (const Patch& patch : patches) {
    if (order == PrintOptions::Sort::Connection && patch.type != CellType{CellShape::Line}) {
      throw Error("'Sort Connection' needs elements that are straight lines");
    }
    for (std::size_t element = 0; element < patch.size(); ++element) elements.push_back(patch.only(element));
  }
  if (order == PrintOptions::Sort::Connection) return along_curves(std::move(elements));
  const Welder weld(elements);
  std::stable_sort(elements.begin(), elements.end(),
                   [&](const Patch& a, const Patch& b) { return weld(centre_of(a)) < weld(centre_of(b)); });
  return elements;
}

void apply_changes(const PostContext& context, const PrintOptions& options, const std::vector<Step>& steps,
                   Patch& patch) {
  if (!options.new_coordinates.empty()) {
    const std::vector<double> xyz = Change(context, options.new_coordinates, steps.front())(patch, 0, false);
    for (std::size_t k = 0; k < patch.positions.size(); ++k) {
      patch.positions[k] = {xyz[3 * k], xyz[3 * k + 1], xyz[3 * k + 2]};
    }
  }
  for (std::size_t step = 0; step < steps.size() && !options.new_values.empty(); ++step) {
    change_values(context, options.new_values, steps[step], step, patch);
  }
}

void require_scalar(Shape shape, const Expr& expression) {
  if (shape != Shape::Scalar)
    throw Error(expression->position, fmt::format("expected a scalar, not a {}", name_of(shape)));
}

}  // namespace resona
