#include "Kernel/Post/QuantityEvaluator.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "Kernel/Geometry/MethodChoice.h"
#include "Kernel/Post/Inspection.h"

namespace resona {
namespace {

/// Points times steps in one batch.
constexpr std::size_t batch_values = 4096;
constexpr std::size_t most_batch_points = 512;

bool is_scalar_zero(const Samples& samples) {
  return samples.shape.shape == Shape::Scalar &&
         std::all_of(samples.data.begin(), samples.data.end(), [](const Complex& value) { return value == 0.0; });
}

/// Adds a point of `addend` to `count` points of `sum`. A narrower addend is zero.
void add_point(Samples& sum, std::size_t first, std::size_t count, const Samples& addend, std::size_t point) {
  if (addend.shape.shape != sum.shape.shape) return;
  const Complex* from = addend.at(point);
  for (std::size_t k = 0; k < count; ++k) {
    Complex* to = sum.at(first + k);
    for (std::size_t i = 0; i < sum.point_size(); ++i) to[i] += from[i];
  }
}

/// Adds up the evaluator's points into those of `result`, `group` at a time, with `weights` if there are any.
void gather(const Evaluator& evaluator, std::span<const double> weights, std::size_t group, Samples& result) {
  const std::size_t stride = result.point_size();
  for (std::size_t step = 0; step < result.steps; ++step) {
    for (int component = 0; component < result.shape.components(); ++component) {
      const std::span<const double> real = evaluator.real(step, component), imag = evaluator.imag(step, component);
      Complex* to = result.at(0, step) + component;
      for (std::size_t first = 0; first < result.data.size() / stride * group; first += group, to += stride) {
        for (std::size_t i = first; i < first + group; ++i) {
          *to += (weights.empty() ? 1.0 : weights[i]) * Complex(real[i], imag.empty() ? 0.0 : imag[i]);
        }
      }
    }
  }
}

/// The symmetry in which a tensor is `written`, as far as it holds in all steps. The text alone does not tell that.
ResultShape::Symmetry confirmed(ResultShape::Symmetry written, const Evaluator& evaluator, std::size_t steps) {
  using enum ResultShape::Symmetry;
  for (std::size_t step = 0; step < steps; ++step) {
    for (const auto& [upper, lower] : {std::pair{1, 3}, {2, 6}, {5, 7}}) {
      if (!evaluator.are_same(step, upper, lower)) return None;
      if (evaluator.constant(step, upper) != 0.0) written = std::max(written, Symmetric);
    }
  }
  return written;
}

/// A region may have global values and no cells, unless it is chosen by its dimension.
bool holds_region(const Group& group, int region, const Mesh& mesh) {
  if (!group.dimension) return group.regions.contains(region);
  return std::ranges::any_of(mesh.blocks,
                             [&](const CellBlock& block) { return block.region == region && touches(group, block); });
}

[[noreturn]] void refuse_local(const PostQuantity& quantity, const PostTerm& term) {
  throw Error(term.position, fmt::format("'{}' has a value at each point, and none for a whole region: print it "
                                         "OnElementsOf or OnPoint, or integrate it with an Integral term",
                                         quantity.name));
}

}  // namespace

QuantityEvaluator::QuantityEvaluator(const PostContext& context, const PostQuantity& quantity, std::vector<Step> steps,
                                     const std::optional<Group>& support)
    : context_(context), quantity_(quantity), steps_(std::move(steps)) {
  const State& state = context.state;
  if (support) support_.emplace(*support, state.mesh, state.topology);
  for (const PostTerm& term : quantity.terms) {
    Part part{&term, CellSet(term.domain, state.mesh, state.topology), is_global(*context.scope.formulation, term)};
    for (const Step& step : steps_) part.requests.push_back({term.value, {}, {}, step.solution});
    if (!steps_.empty()) parts_.push_back(std::move(part));
  }
}

std::size_t QuantityEvaluator::batch_size(std::size_t points_per_cell) const {
  const std::size_t points = std::min(most_batch_points, batch_values / std::max<std::size_t>(steps_.size(), 1));
  return std::max<std::size_t>(points / points_per_cell, 1);
}

bool QuantityEvaluator::is_local() const {
  return !support_ && std::none_of(parts_.begin(), parts_.end(), [](const Part& part) { return part.global; });
}

Samples QuantityEvaluator::zeros(std::size_t points, ResultShape shape) const {
  return {shape, steps_.size(), std::vector<Complex>(points * steps_.size() * shape.components())};
}

QuantityEvaluator::Compiled& QuantityEvaluator::compile(Part& part, Index block, std::span<const Vec3> points) {
  const PostTerm& term = *part.term;
  Compiled& compiled = part.blocks[block];
  if (compiled.evaluator) {
    const std::span<const Vec3> former = compiled.batch->reference_points();
    if (term.integral || std::equal(points.begin(), points.end(), former.begin(), former.end())) return compiled;
  }

  State& state = context_.state;
  const CellBlock& cells = state.mesh.blocks[block];
  QuadratureRule rule{{points.begin(), points.end()}};
  const TermMethods methods{state.problem, *context_.scope.formulation, term.jacobian, term.integration, term.position};
  if (term.integral) rule = methods.rule_in(cells);
  Scope scope = context_.scope;
  scope.sub_region = term.sub_region ? sole_region(term.sub_region) : printed_region_;
  scope.jacobian = term.jacobian ? &state.problem.jacobians[*term.jacobian] : nullptr;
  const JacobianKind* kind = methods.jacobian_in(cells);
  auto batch = std::make_unique<CellBatch>(state.mesh, block, std::move(rule.points), std::move(rule.weights), kind);

  if (compiled.evaluator) {
    compiled.evaluator->rebind(*batch);
  } else {
    compiled.evaluator.emplace(state, scope, part.requests, *batch);
    compiled.shape = {compiled.evaluator->shape(0)};
    for (std::size_t step = 1; step < steps_.size(); ++step) {
      if (compiled.evaluator->shape(step) != compiled.shape.shape) {
        throw Error(term.position, "this term changes its shape from one step to another");
      }
    }
    if (compiled.shape.shape == Shape::Tensor) {
      compiled.shape.symmetry =
          confirmed(written_symmetry(state.problem, term.value, cells.region), *compiled.evaluator, steps_.size());
    }
    if (context_.scope.rehearsal && term.integral && kind != nullptr) {
      if (const auto warning = projection_warning(state.mesh, block, *kind)) state.reporter.warning(*warning);
    }
  }
  compiled.batch = std::move(batch);
  return compiled;
}

/// At [cell][point], or for an integral at [cell].
Samples QuantityEvaluator::term_in_cells(Part& part, Index block, std::span<const Vec3> points,
                                         std::span<const Index> cells) {
  Compiled& compiled = compile(part, block, points);
  const bool integral = part.term->integral;
  Samples result = zeros(cells.size() * (integral ? 1 : points.size()), compiled.shape);
  if (context_.scope.rehearsal) return result;
  compiled.batch->load(cells);
  compiled.evaluator->evaluate();
  if (integral) {
    gather(*compiled.evaluator, compiled.batch->measures(), compiled.batch->reference_points().size(), result);
  } else {
    gather(*compiled.evaluator, {}, 1, result);
  }
  return result;
}

/// Gives `sum` the shape of its sum with `addend`. A scalar zero, as models write for "nothing here", suits any shape.
void QuantityEvaluator::widen(Samples& sum, const Samples& addend, const Part& part) const {
  if (sum.shape.shape == addend.shape.shape) {
    sum.shape.symmetry = std::max(sum.shape.symmetry, addend.shape.symmetry);
  } else if (is_scalar_zero(sum)) {
    sum = zeros(sum.data.size() / sum.point_size(), addend.shape);
  } else if (!is_scalar_zero(addend)) {
    throw Error(part.term->position,
                fmt::format("this term adds a {} to a {} in the quantity '{}'", name_of(addend.shape.shape),
                            name_of(sum.shape.shape), quantity_.name));
  }
}

/// Adds the one point of `addend` to the one of `sum`.
void QuantityEvaluator::add(Samples& sum, const Samples& addend, const Part& part) const {
  widen(sum, addend, part);
  add_point(sum, 0, 1, addend, 0);
}

Samples QuantityEvaluator::integrate(Part& part, std::optional<int> region, std::optional<Index> node) {
  const Mesh& mesh = context_.state.mesh;
  Samples sum = zeros(1);
  for (Index block = 0; block < static_cast<Index>(mesh.blocks.size()); ++block) {
    if (region && mesh.blocks[block].region != *region) continue;
    if (!part.domain.touches(block) || (support_ && !support_->touches(block))) continue;
    std::vector<Index> cells = part.domain.cells_of(block);
    if (support_) std::erase_if(cells, [&](Index cell) { return !support_->selects(block, cell); });
    if (cells.empty()) continue;

    Compiled& compiled = compile(part, block, {});
    if (node) compiled.evaluator->set_node(*node);
    const std::size_t size = batch_size(compiled.batch->reference_points().size());
    Samples of_block = zeros(1, compiled.shape);
    for (std::size_t first = 0; first < cells.size() && !context_.scope.rehearsal; first += size) {
      compiled.batch->load(std::span(cells).subspan(first, std::min(size, cells.size() - first)));
      compiled.evaluator->evaluate();
      Samples of_batch = zeros(1, compiled.shape);  // short partial sums lose fewer digits
      gather(*compiled.evaluator, compiled.batch->measures(), compiled.batch->size(), of_batch);
      add_point(of_block, 0, 1, of_batch, 0);
    }
    add(sum, of_block, part);
  }
  return sum;
}

const Samples& QuantityEvaluator::total_of(Part& part) {
  if (!part.total) part.total = integrate(part, {});
  return *part.total;
}

Samples QuantityEvaluator::in_cells(Index block, std::span<const Vec3> points, std::span<const Index> cells) {
  Samples sum = zeros(cells.size() * points.size());
  std::vector<Index> chosen;
  std::vector<std::size_t> places;
  for (Part& part : parts_) {
    const bool integral = part.term->integral;
    chosen.clear();
    places.clear();
    for (std::size_t place = 0; place < cells.size(); ++place) {
      if (!(support_ && integral) && !part.domain.contains(block, cells[place])) continue;
      chosen.push_back(cells[place]);
      places.push_back(place * points.size());
    }
    if (chosen.empty()) continue;

    const bool uniform = integral && (support_ || part.global);
    Samples term = uniform ? total_of(part) : term_in_cells(part, block, points, chosen);
    if (!integral && chosen.size() == cells.size() && is_scalar_zero(sum)) {
      sum = std::move(term);
      continue;
    }
    widen(sum, term, part);
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      if (integral) {
        add_point(sum, places[k], points.size(), term, uniform ? 0 : k);
      } else {
        for (std::size_t i = 0; i < points.size(); ++i) add_point(sum, places[k] + i, 1, term, k * points.size() + i);
      }
    }
  }
  return sum;
}

Samples QuantityEvaluator::outside() {
  Samples sum = zeros(1);
  for (Part& part : parts_) {
    if (part.term->integral && (support_ || part.global)) add(sum, total_of(part), part);
  }
  return sum;
}

Samples QuantityEvaluator::term_on_region(const Part& part, int region) {
  Scope scope = context_.scope;
  scope.region = region;
  const auto is_field = [](const ExprNode& node) { return std::holds_alternative<expr::Field>(node.kind); };
  if (!part.global && any_node(context_.state.problem, part.term->value, is_field)) refuse_local(quantity_, *part.term);
  Evaluator evaluator(context_.state, scope, part.requests);
  if (!part.global && !support_ && evaluator.dependence().position) refuse_local(quantity_, *part.term);
  Samples result = zeros(1, {evaluator.shape(0)});
  if (result.shape.shape == Shape::Tensor) {
    result.shape.symmetry =
        confirmed(written_symmetry(context_.state.problem, part.term->value, region), evaluator, steps_.size());
  }
  if (context_.scope.rehearsal) return result;
  evaluator.evaluate();
  gather(evaluator, {}, 1, result);
  return result;
}

Samples QuantityEvaluator::on_region(std::optional<int> region) {
  const auto is_basis = [](const ExprNode& node) {
    const auto* field = std::get_if<expr::Field>(&node.kind);
    return field != nullptr && field->role == expr::Field::Role::Basis;
  };
  printed_region_ = region;
  Samples sum = zeros(1);
  for (Part& part : parts_) {
    const PostTerm& term = *part.term;
    if (!term.sub_region && any_node(context_.state.problem, term.value, is_basis)) {
      part.blocks.clear();
      part.total.reset();
    }
    if (term.integral) {
      add(sum, support_ || part.global || !region ? total_of(part) : integrate(part, region), part);
    } else if (!region && !part.global && !support_) {
      refuse_local(quantity_, term);
    } else if (region && holds_region(term.domain, *region, context_.state.mesh)) {
      add(sum, term_on_region(part, *region), part);
    }
  }
  return sum;
}

Samples QuantityEvaluator::on_node(Index node) {
  Samples sum = zeros(1);
  for (Part& part : parts_) {
    if (!part.term->integral) {
      throw Error(part.term->position, "a term with a value for each region has none on the NodesOf a region");
    }
    add(sum, integrate(part, {}, node), part);
  }
  return sum;
}

}  // namespace resona
