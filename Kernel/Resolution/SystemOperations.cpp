// The operations that assemble and solve systems, and those that change what would be assembled.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <numbers>
#include <set>

#include "Kernel/Resolution/Run.h"
#include "Kernel/Space/Entities.h"

namespace resona {
namespace {

/// Gives constraints their values without their time functions.
class TimelessEvaluator : public SystemConstraintEvaluator {
 public:
  TimelessEvaluator(State& state, std::size_t system) : SystemConstraintEvaluator(state, system) {
    for (const Constraint& constraint : state.problem.constraints) {
      for (const ConstraintCase& one : constraint.cases) time_functions_.insert(one.time_function.get());
    }
  }

  std::vector<Complex> evaluate(const Expr& expression, int region, std::span<const Vec3> positions,
                                std::span<const Index> nodes, int components) override {
    if (time_functions_.contains(expression.get())) return Vector(positions.size(), 1.0);
    return SystemConstraintEvaluator::evaluate(expression, region, positions, nodes, components);
  }

 private:
  std::set<const ExprNode*> time_functions_;
};

/// The levels of the solutions as they stand.
auto stored_levels(const Equations& equations) {
  return [&equations](std::size_t back) { return Equations::Level{equations.earlier(back).dofs}; };
}

void clear_matrices(Equations& equations) {
  equations.matrix = {};
  equations.jacobian_extra = {};
}

/// The mean of |change| / |value| over the unknowns. One that is next to zero counts with its change alone.
double mean_relative_change(std::span<const Complex> change, std::span<const Complex> values) {
  constexpr double nothing = 1e-30, negligible = 1e-10;
  const double mean = norm_of(values, op::Norm::MeanL1);
  if (mean <= nothing) return norm_of(change, op::Norm::MeanL1) <= nothing ? 0 : 1;
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double size = std::abs(values[i]);
    sum += std::abs(change[i]) / (size > negligible * mean ? size : 1);
  }
  return sum / static_cast<double>(values.size());
}

/// increment = J^-1 (b - A x)
void solve_for_increment(Equations& equations, bool keep_factors) {
  equations.update_residual();
  if (!keep_factors || !equations.has_factors()) {
    WeightedParts jacobian = equations.matrix;
    std::ranges::copy(equations.jacobian_extra.summands, std::back_inserter(jacobian.summands));
    equations.factorise(jacobian);
  }
  equations.increment.assign(equations.residual.size(), 0.0);
  equations.solve(equations.residual, equations.increment);
}

void move_from(std::span<const Complex> start, double step, Equations& equations) {
  Vector x(start.begin(), start.end());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += step * equations.increment[i];
  equations.set_unknowns(x);
}

/// The value of one of PETSc's options for Newton's method.
double newton_option(Run& run, const std::string& name, double usual) {
  const std::optional<std::string> text = run.services.backend.option(name);
  if (!text) return usual;
  char* end = nullptr;
  const double value = std::strtod(text->c_str(), &end);
  if (text->empty() || *end != 0 || !(value >= 0)) {
    throw Error(fmt::format("{} takes a number that is not negative, and not '{}'", name, *text));
  }
  return value;
}

}  // namespace

void forget_geometry(Run& run) {
  run.state.mesh_changed();
  for (Equations& equations : run.systems) equations.assembler.forget();
}

void execute(const op::Generate& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  run.state.read_spaces_from(run.index_of(operation.system));
  equations.open_step(run.extrapolation_order);
  if (!operation.cumulative) equations.rhs.clear();
  if (!operation.cumulative && !operation.rhs_only) clear_matrices(equations);
  const bool is_static = !equations.system().definition->complex && run.scheme.kind == TimeScheme::Kind::Static;
  const auto is_wanted = [&](const Role& role) {
    if (role.kind == Role::Kind::Jacobian && !operation.jacobian) return false;
    return !(is_static && role.kind == Role::Kind::Power && (role.index == 1 || role.index == 2));
  };
  const Parts parts = equations.assembler.assemble(operation.regions, is_wanted,
                                                   operation.split_frequency ? Splitting::Frequency : Splitting::None);
  const auto is_second_derivative = [](const auto& part) { return part->role == Role{Role::Kind::Power, 2}; };
  if (const auto inertia = std::ranges::find_if(parts, is_second_derivative);
      inertia != parts.end() && run.scheme.kind == TimeScheme::Kind::Theta && !equations.system().definition->complex) {
    run.state.reporter.warn((*inertia)->term->position,
                            "TimeLoopTheta leaves out second time derivatives: TimeLoopNewmark takes them");
  }
  equations.add(parts, run.scheme, !operation.rhs_only, stored_levels(equations));
}

void execute(const op::GenerateSeparate& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  run.state.read_spaces_from(run.index_of(operation.system));
  equations.open_step(0);
  equations.separate.clear();
  equations.separate = assemble_separately(equations.assembler);
}

void execute(const op::GenerateListOfRhs& operation, Run& run) {
  execute(op::Generate{.system = operation.system}, run);
  Equations& equations = run.equations(operation.system);
  if (equations.rhs_list.size() == operation.count) equations.rhs_list.clear();
  equations.rhs_list.push_back({equations.rhs, equations.earlier(0).dofs});
}

void execute(const op::Update& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  if (equations.separate.empty()) throw Error("Update needs the matrices of GenerateSeparate");
  equations.open_step(run.extrapolation_order);
  equations.rhs.clear();
  clear_matrices(equations);
  if (!operation.scale) return equations.add(equations.separate, run.scheme, true, stored_levels(equations));

  // The expression is the time function of all sources and fixed values, in place of their own.
  TimelessEvaluator timeless(run.state, run.index_of(operation.system));
  const DofMap& dofs = equations.dofs();
  const Vector fixed = dofs.expand(Vector(dofs.unknown_count()), dofs.fixed_values(timeless));
  std::map<std::size_t, std::pair<Vector, Complex>> levels;
  const auto level = [&](std::size_t back) {
    auto& [values, scale] = levels[back];
    if (values.empty()) {
      const Solution& solution = equations.earlier(back);
      const Scope then{
          .system = run.index_of(operation.system),
          .variables = {{"Time", Value::scalar(solution.time)}, {"TimeStep", Value::scalar(solution.step)}}};
      scale = evaluate(run.state, operation.scale, then).components[0];
      values = solution.dofs;
      for (Index dof = dofs.unknown_count(); dof < dofs.dof_count(); ++dof) values[dof] = scale * fixed[dof];
    }
    return Equations::Level{values, scale};
  };
  equations.add(equations.separate, run.scheme, true, level);
  equations.system().solutions.back().dofs = dofs.expand(equations.unknowns(), level(0).dofs);
}

void execute(const op::UpdateConstraint& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  SystemConstraintEvaluator evaluator(run.state, run.index_of(operation.system));
  if (!equations.system().dofs->update_constraints(evaluator)) return;
  equations.assembler.forget();
  ++equations.link_changes;
}

void execute(const op::Solve& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  Equations& factored = run.equations(operation.factors_of.value_or(operation.system));
  if (factored.dofs().unknown_count() != equations.dofs().unknown_count()) {
    throw Error("the two systems have different numbers of unknowns");
  }
  Vector x(equations.unknowns().begin(), equations.unknowns().end());
  if (!operation.factors_of || !factored.has_factors()) factored.factorise(factored.matrix);
  equations.rhs.resize(x.size());
  factored.solve(equations.rhs, x);
  equations.take_solution(x);
  share_among_modes(operation.system, run);
}

void execute(const op::SolveJac& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  solve_for_increment(equations, operation.again);
  Clock& clock = run.state.clock;
  clock.residual = mean_relative_change(equations.increment, equations.unknowns());
  run.iteration.change += clock.residual;
  run.publish("Residual", clock.residual);
  run.state.reporter.detail(fmt::format("Iteration {}: relative change {:.6e}", clock.iteration, clock.residual));

  double step = clock.relaxation_factor;
  if (run.iteration.damp_growth && clock.iteration > 1 && clock.residual > run.iteration.last_change) {
    step *= run.iteration.last_change / clock.residual;
  }
  for (Complex& value : equations.increment) value *= step;
  move_from(equations.unknowns(), 1, equations);
}

void execute(const op::SolveJacAdaptRelax& operation, Run& run) {
  using Search = op::SolveJacAdaptRelax::Search;
  Equations& equations = run.equations(operation.system);
  solve_for_increment(equations, false);
  const Vector start(equations.unknowns().begin(), equations.unknowns().end());
  const auto residual_at = [&](double step) {
    move_from(start, step, equations);
    execute(op::Generate{.system = operation.system}, run);
    equations.update_residual();
    return norm_of(equations.residual, op::Norm::L2) / static_cast<double>(std::max<std::size_t>(1, start.size()));
  };

  Clock& clock = run.state.clock;
  const bool geometric = operation.search == Search::Geometric;
  double least = geometric && clock.iteration > 1 ? clock.residual : std::numeric_limits<double>::infinity();
  double best = 1, step = 1;
  bool improved_before = false;
  for (std::size_t trial = 0; trial < operation.factors.size(); ++trial) {
    if (!geometric) step = operation.factors[trial];
    const double residual = residual_at(step);
    run.state.variables["NbrTestedFac"] = Value::scalar(static_cast<double>(trial + 1));
    const bool improved = residual < least;
    if (improved) {
      least = residual;
      best = step;
    }
    if (trial > 0 && (geometric ? improved != improved_before : !improved && operation.search != Search::All)) break;
    step *= improved ? std::numbers::phi : 1 / std::numbers::phi;
    improved_before = improved;
  }
  move_from(start, best, equations);
  run.state.variables["SolveJacAdaptFailed"] = Value::scalar(std::isfinite(least) ? 0 : 1);
  clock.relaxation_factor = best;
  clock.residual = run.iteration.change = least;
  run.publish("Residual", least);
  run.state.reporter.detail(
      fmt::format("Iteration {}: residual {:.6e} with factor {:g}", clock.iteration, least, best));
}

void execute(const op::SolveNonlinear& operation, Run& run) {
  constexpr double shortest_step = 1e-6, least_descent = 1e-4;
  Equations& equations = run.equations(operation.system);
  const auto assemble = [&] {
    execute(op::Generate{.system = operation.system, .jacobian = true}, run);
    equations.update_residual();
    return norm_of(equations.residual, op::Norm::L2);
  };
  double residual = assemble();
  const double bound = std::max(newton_option(run, "-snes_atol", 0), newton_option(run, "-snes_rtol", 1e-8) * residual);
  const double least_change = newton_option(run, "-snes_stol", 1e-8), limit = newton_option(run, "-snes_max_it", 50);
  bool converged = residual <= bound;
  int count = 0;
  for (; !converged && count < limit; ++count) {
    solve_for_increment(equations, false);
    const Vector start(equations.unknowns().begin(), equations.unknowns().end());
    const auto residual_at = [&](double step) {
      move_from(start, step, equations);
      try {
        return assemble();
      } catch (const Error&) {  // a term is not finite that far; among several ranks, the others may not know
        if (step / 2 < shortest_step || run.services.backend.rank_count() > 1) throw;
        return std::numeric_limits<double>::infinity();
      }
    };
    converged = norm_of(equations.increment, op::Norm::L2) <= least_change * norm_of(start, op::Norm::L2);
    double step = 1, next = residual_at(step);
    while (!converged && !(next <= (1 - least_descent * step) * residual) && step >= shortest_step) {
      step /= 2;
      // A fixed-point iteration, which has no JacNL terms, may converge though the residual rises on the way.
      next = residual_at(step >= shortest_step ? step : 1);
    }
    if (!std::isfinite(next)) next = assemble();  // which throws the reason
    residual = next;
    converged = converged || residual <= bound;
    run.publish("Residual", residual);
    run.state.reporter.detail(fmt::format("Iteration {}: residual {:.6e}", count + 1, residual));
  }
  if (converged) return run.tell(fmt::format("Converged in {} iteration(s)", count));
  run.report_divergence(run.position, fmt::format("no convergence in {} iteration(s) at step {}: the residual is {:g}, "
                                                  "and should be {:g}",
                                                  count, run.state.clock.step, residual, bound));
}

void execute(const op::SetFrequency& operation, Run& run) {
  set_frequency(operation.system, run.number(operation.value), run);
}

void execute(const op::ChangeOfCoordinates& operation, Run& run) {
  Mesh& mesh = run.state.mesh;
  const std::vector<Index> nodes = Entities{mesh, run.state.topology}.list(EntityKind::Node, operation.nodes);
  if (nodes.empty()) return;
  std::vector<Vec3> positions;
  for (const Index node : nodes) positions.push_back(mesh.nodes[node]);
  const Request request{operation.position};
  Evaluator evaluator(run.state, run.scope(), {&request, 1});
  if (evaluator.shape(0) != Shape::Vector) throw Error(operation.position->position, "a position must be a vector");
  evaluator.evaluate(positions, nodes);
  const Values moved = evaluator.values(0);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    mesh.nodes[nodes[i]] = {moved.at(0, i).real(), moved.at(1, i).real(), moved.at(2, i).real()};
    if (std::isfinite(length(mesh.nodes[nodes[i]]))) continue;
    throw Error(operation.position->position,
                fmt::format("the new position of node {} is not finite", mesh.node_tags[nodes[i]]));
  }
  forget_geometry(run);
}

void execute(const op::MeshMovingBand& operation, Run& run) {
  MovingBandMesher& mesher = run.bands.try_emplace(operation.band.name, operation.band, run.state.mesh).first->second;
  if (operation.first) return;
  mesher.remesh(run.state.mesh);
  forget_geometry(run);
}

}  // namespace resona
