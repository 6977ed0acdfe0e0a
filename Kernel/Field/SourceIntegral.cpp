// Quantities of Type Integral: at each point, the target, a sum over the quadrature points of other cells, the sources.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "Kernel/Base/RoughModulus.h"
#include "Kernel/Base/Team.h"
#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Expression/PairProgram.h"
#include "Kernel/Field/Evaluation.h"
#include "Kernel/Field/Memory.h"
#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Geometry/MethodChoice.h"
#include "Kernel/Space/CellSet.h"

namespace resona {
namespace {

using symbolic::Probe;
using symbolic::Scalar;
using symbolic::Site;
using symbolic::Symbol;
using symbolic::Task;

/// So many sources keep the rows of a program in the first-level cache.
constexpr std::size_t sources_per_chunk = 256;
constexpr std::size_t chunks_per_thread = 4;
/// A source cell is near a target that is within so many of its radii from its centre.
constexpr double near_radii = 2;
/// The rule that judges the model's, in near cells, is exact for so many more degrees.
constexpr int extra_degrees = 6;
/// The share of the integral of the modulus by which the two may differ without a warning.
constexpr double tolerated_error = 0.01;

/// What an integrand asks of its target: values in the graph of the expression that holds the integral.
struct TargetValues {
  std::function<Symbol(const SourcePosition&, Probe)> probe;  ///< only while the integrand is compiled
  std::vector<Scalar> values;
  std::map<std::string, std::size_t> places;  ///< in `values`, by the key of the task that stands for them
  std::map<Probe, int> sizes;

  static std::string key_of(Probe what) { return fmt::format("target {}", static_cast<int>(what)); }
};

/// As in GetDP, fields and the pieces of functions are those of the source, but X[] and its kin are the target's.
class IntegrandEnvironment : public RunEnvironment {
 public:
  IntegrandEnvironment(State& state, Scope scope, const CellBatch* sources, TargetValues& target)
      : RunEnvironment(state, std::move(scope), sources), target_(target) {}

  Symbol source_probe(const Site& site, Probe what) override { return RunEnvironment::probe(site, what); }

  Symbol probe(const Site& site, Probe what) override {
    if (!target_.sizes.contains(what)) {
      const Symbol value = target_.probe(site.position, what);
      target_.sizes[what] = value.size();
      target_.places[TargetValues::key_of(what)] = target_.values.size();
      for (const Scalar component : value.components()) target_.values.push_back(component);
    }
    return site.graph.add({.kind = Task::Kind::Reading,
                           .key = TargetValues::key_of(what),
                           .result_count = target_.sizes[what],
                           .fill = [](auto) {}});
  }

  symbolic::LayerPlace layer(const Site& site, std::span<const double> regions) override {
    return {RunEnvironment::layer(site, regions).shape};
  }

  std::optional<Symbol> current_value(const Site& site, const std::string& name) override {
    if (name == "XS" || name == "YS" || name == "ZS") return source_probe(site, Probe::Position)[name[0] - 'X'];
    return RunEnvironment::current_value(site, name);
  }

 private:
  TargetValues& target_;
};

/// A sum of weighted values, and that of their moduli.
struct SourceSum {
  std::array<Complex, 9> value{};
  double modulus = 0;

  void add(const SourceSum& other, double sign = 1) {
    for (std::size_t c = 0; c < value.size(); ++c) value[c] += sign * other.value[c];
    modulus += other.modulus;
  }
  [[nodiscard]] double size() const {
    double sum = 0;
    for (const Complex component : value) sum += rough_modulus(component);
    return sum;
  }
};

/// The integrand in the source cells of one block.
class SourceBlock {
 public:
  SourceBlock(State& state, const Scope& scope, const IntegralQuantity& quantity, Index block, std::vector<Index> cells,
              symbolic::Context context, TargetValues& target)
      : cells_(std::move(cells)) {
    const CellBlock& all = state.mesh.blocks[block];
    const JacobianKind& jacobian = jacobian_for(*scope.jacobian, all.region, quantity.position);
    const QuadratureRule rule =
        TermMethods{state.problem, *scope.formulation, quantity.jacobian, quantity.integration, quantity.position}
            .rule_in(all);
    const QuadratureRule finer =
        all.type.shape == CellShape::Point ? rule : rule_of_degree(all.type.shape, rule.degree + extra_degrees);
    batch_.emplace(state.mesh, block, rule.points, rule.weights, &jacobian);
    finer_batch_.emplace(state.mesh, block, finer.points, finer.weights, &jacobian);
    if (scope.rehearsal) {
      if (const auto warning = projection_warning(state.mesh, block, jacobian)) {
        warn_once(state, warning->position, warning->message);
      }
    }

    context.region = all.region;
    const Request request{quantity.integrand};
    evaluation_.emplace(state.problem, std::make_unique<IntegrandEnvironment>(state, scope, &*batch_, target));
    evaluation_->compile({&request, 1}, Evaluation::Use::Repeated, context);
    const std::vector<Task>& tasks = evaluation_->graph->tasks();
    if (std::any_of(tasks.begin(), tasks.end(), [](const Task& task) { return task.kind == Task::Kind::Carried; })) {
      throw Error(quantity.position, "an integrand cannot update a variable, or read one that a branch of ?: assigns");
    }
  }

  [[nodiscard]] const Symbol& result() const { return evaluation_->results[0]; }
  [[nodiscard]] const Dependence& dependence() const { return evaluation_->dependence; }

  /// Computes all that no target changes.
  void prepare(const TargetValues& target, int threads) {
    split_.emplace(*evaluation_->graph, result().components(), target.places);
    for (int k = 0; k < threads; ++k) programs_.push_back(std::make_unique<symbolic::PairProgram>(*split_));
    const std::size_t size = std::max<std::size_t>(1, sources_per_chunk / batch_->reference_points().size());
    for (std::size_t first = 0; first < cells_.size(); first += size) {
      chunks_.push_back(tabulate(*batch_, std::span(cells_).subspan(first, std::min(size, cells_.size() - first))));
    }
    const Mesh& mesh = batch_->mesh();
    for (std::size_t k = 0; k < cells_.size() && batch_->type().shape != CellShape::Point; ++k) {
      Ball& ball = near_.emplace_back();
      ball.centre = position_in(mesh, {batch_->block(), cells_[k]}, reference_cell(batch_->type().shape).centre);
      for (const Index node : mesh.blocks[batch_->block()].nodes_of(cells_[k])) {
        ball.radius = std::max(ball.radius, near_radii * length(mesh.nodes[node] - ball.centre));
      }
    }
  }

  /// The sum does not depend on the number of threads.
  void integrate(std::span<const Complex> target, bool with_modulus, Team* team, SourceSum& sum) {
    sums_.resize(chunks_.size());
    const auto one = [&](std::size_t k, int worker) { sums_[k] = sum_of(chunks_[k], target, with_modulus, worker); };
    const std::size_t threads = std::min(programs_.size(), chunks_.size() / chunks_per_thread);
    if (threads > 1) {
      team->for_each(chunks_.size(), one, static_cast<int>(threads));
    } else {
      for (std::size_t k = 0; k < chunks_.size(); ++k) one(k, 0);
    }
    for (const SourceSum& part : sums_) sum.add(part);
  }

  /// Adds what a finer rule changes in the cells near `point`. Returns whether there are any.
  bool estimate_error(std::span<const Complex> target, const Vec3& point, SourceSum& error) {
    std::vector<Index> cells;
    for (std::size_t k = 0; k < near_.size(); ++k) {
      const Vec3 offset = point - near_[k].centre;
      if (dot(offset, offset) < near_[k].radius * near_[k].radius) cells.push_back(cells_[k]);
    }
    if (cells.empty()) return false;
    error.add(sum_of(tabulate(*finer_batch_, cells), target, false, 0));
    error.add(sum_of(tabulate(*batch_, cells), target, false, 0), -1);
    return true;
  }

 private:
  struct Chunk {
    std::vector<double> table, measures;
  };
  struct Ball {
    Vec3 centre;
    double radius = 0;
  };

  Chunk tabulate(CellBatch& batch, std::span<const Index> cells) {
    batch.load(cells);
    RunEnvironment& environment = *evaluation_->environment;
    if (environment.batch() != &batch) environment.rebind(batch);
    environment.begin_run({}, {});
    return {split_->tabulate(batch.size()), {batch.measures().begin(), batch.measures().end()}};
  }

  SourceSum sum_of(const Chunk& chunk, std::span<const Complex> target, bool with_modulus, int worker) {
    symbolic::PairProgram& program = *programs_[worker];
    program.run(target, chunk.table, chunk.measures.size());
    SourceSum sum;
    const auto weigh = [&](std::span<const double> values) {
      if (with_modulus) {
        sum.modulus += std::transform_reduce(values.begin(), values.end(), chunk.measures.begin(), 0.0, std::plus(),
                                             [](double value, double measure) { return std::abs(value * measure); });
      }
      return std::transform_reduce(values.begin(), values.end(), chunk.measures.begin(), 0.0);
    };
    for (int c = 0; c < result().size(); ++c) sum.value[c] = {weigh(program.real(c)), weigh(program.imag(c))};
    return sum;
  }

  std::vector<Index> cells_;
  std::optional<CellBatch> batch_, finer_batch_;
  std::optional<Evaluation> evaluation_;
  std::optional<symbolic::PairSplit> split_;
  std::vector<std::unique_ptr<symbolic::PairProgram>> programs_;  ///< [thread]
  std::vector<Chunk> chunks_;
  std::vector<SourceSum> sums_;  ///< [chunk]
  std::vector<Ball> near_;       ///< [cell], where targets are near it
};

/// One use of a quantity. It takes the model's rule everywhere, as GetDP does, and warns where that is too coarse.
struct SourceIntegral {
  State& state;
  const IntegralQuantity& quantity;
  Team* team;
  TargetValues target;
  std::vector<std::unique_ptr<SourceBlock>> blocks;
  std::optional<std::vector<Complex>> last_target;
  SourceSum last_sum;
  bool warned = false;

  void operator()(std::span<const Complex> in, std::span<Complex> out) {
    if (!last_target) {
      for (const auto& block : blocks) block->prepare(target, team != nullptr ? team->size() : 1);
    }
    if (!last_target || !std::equal(in.begin(), in.end(), last_target->begin())) {
      last_target.emplace(in.begin(), in.end());
      last_sum = integrate(in);
    }
    std::copy_n(last_sum.value.begin(), out.size(), out.begin());
  }

  SourceSum integrate(std::span<const Complex> in) {
    const auto place = target.places.find(TargetValues::key_of(Probe::Position));
    Vec3 point;
    SourceSum sum, error;
    bool is_near = false;
    if (place != target.places.end()) {
      for (int axis = 0; axis < 3; ++axis) point[axis] = in[place->second + axis].real();
      for (const auto& block : blocks) is_near = (!warned && block->estimate_error(in, point, error)) || is_near;
    }
    for (const auto& block : blocks) block->integrate(in, is_near, team, sum);
    if (!std::isfinite(sum.size())) {
      warn_once(state, quantity.position,
                fmt::format("'{}' is not finite at some points. A Green function is infinite at the points of this "
                            "quantity's own Integration: give it another NumberOfPoints than the term that reads it",
                            quantity.name));
    } else if (is_near && !(error.size() <= tolerated_error * sum.modulus)) {
      warned = true;
      warn_once(state, quantity.position,
                fmt::format("'{}' is read in or beside its own cells, where its Integration errs by more than {:g} %; "
                            "more points or smaller cells there reduce the error",
                            quantity.name, 100 * tolerated_error));
    }
    return sum;
  }
};

}  // namespace

symbolic::Symbol RunEnvironment::integral(const Site& site, const IntegralQuantity& quantity, const Symbol* where) {
  const auto sum = std::make_shared<SourceIntegral>(SourceIntegral{state_, quantity, scope_.team});
  sum->target.probe = [&](const SourcePosition& position, Probe what) {
    if (what == Probe::Position && where != nullptr) return *where;
    return probe({site.graph, site.context, position, site.dependence}, what);
  };
  Scope scope = scope_;
  scope.jacobian = &state_.problem.jacobians[quantity.jacobian];
  const CellSet domain(quantity.domain, state_.mesh, state_.topology);
  Dependence dependence{.position = true};
  std::optional<Shape> shape;
  bool real = true, known = true;
  for (Index block = 0; block < std::ssize(state_.mesh.blocks); ++block) {
    std::vector<Index> cells = domain.touches(block) ? domain.cells_of(block) : std::vector<Index>();
    if (cells.empty()) continue;
    auto part =
        std::make_unique<SourceBlock>(state_, scope, quantity, block, std::move(cells), site.context, sum->target);
    dependence |= part->dependence();
    const Symbol& result = part->result();
    known = known && result.is_known();
    if (result.is_known() && (result.shape() != Shape::Scalar || !result[0].is(0))) {
      if (shape.value_or(result.shape()) != result.shape()) {
        throw Error(quantity.position, "this integrand has different shapes in different regions");
      }
      shape = result.shape();
    }
    real = real && result.is_real();
    sum->blocks.push_back(std::move(part));
  }
  sum->target.probe = nullptr;
  site.dependence |= dependence;
  if (!known && scope_.rehearsal) return Symbol::unknown(site.graph);
  if (sum->blocks.empty()) {
    warn(quantity.position, fmt::format("'{}' is 0: its region has no cells in {}", quantity.name, state_.mesh.name));
    return site.graph.constant(0);
  }
  if (dependence.effects) sum->team = nullptr;

  // An integrand that nothing changes is summed once for all the steps of a print.
  const Context& context = site.context;
  std::string key = fmt::format("integral {} {}", static_cast<const void*>(&quantity), context.complex);
  if (!dependence.steady()) {
    key += fmt::format(" {} {} {} {}", context.system.value_or(SIZE_MAX), context.solution.value_or(SIZE_MAX),
                       context.steps_back, context.adjoint);
  }
  return site.graph.add({.kind = Task::Kind::Reading,
                         .key = key,
                         .operands = sum->target.values,
                         .result_count = component_count(shape.value_or(Shape::Scalar)),
                         .real = real,
                         .at_point = [sum](auto in, auto out) { (*sum)(in, out); }});
}

}  // namespace resona
