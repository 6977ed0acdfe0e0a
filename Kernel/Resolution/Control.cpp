// The operations that steer a resolution: tests, loops, and the settings of the clock.
#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "Kernel/Resolution/Run.h"

namespace resona {
namespace {

/// Runs one turn of a loop, and returns whether the loop may go on.
bool run_turn(const OperationList& body, Run& run) {
  ++run.loop_depth;
  execute(body, run);
  --run.loop_depth;
  if (run.flow != Run::Flow::Break) return run.flow == Run::Flow::Next;
  run.flow = Run::Flow::Next;
  return false;
}

bool is_steady(const Expr& expression, Run& run) {
  const Request request{expression};
  return Evaluator(run.state, run.scope(), {&request, 1}).dependence().steady();
}

/// Keeps enough steps for the time schemes, the extrapolation, and any reasonable `{u}[n]`.
void drop_old_steps(Run& run) {
  const std::size_t kept = 16 + run.extrapolation_order;
  for (SystemState& system : run.state.systems) {
    if (system.solutions.size() <= kept || system.definition->complex) continue;
    system.solutions.erase(system.solutions.begin(), system.solutions.end() - static_cast<std::ptrdiff_t>(kept));
    system.current = kept - 1;
  }
}

/// The largest of the criteria's ratios, given the unknowns before the iteration.
double worst_ratio(const op::IterativeLoop& loop, const std::vector<Vector>& before, Run& run) {
  using Of = op::IterativeLoop::Criterion::Of;
  double worst = 0;
  for (std::size_t c = 0; c < loop.criteria.size(); ++c) {
    const auto& criterion = loop.criteria[c];
    Equations& equations = run.equations(criterion.system);
    if (criterion.of == Of::NewResidual) {
      execute(op::Generate{.system = criterion.system}, run);
      equations.update_residual();
    }
    const bool of_solution = criterion.of == Of::Solution;
    const std::span<const Complex> values =
        of_solution ? equations.unknowns() : std::span<const Complex>(equations.rhs);
    if (!of_solution && equations.residual.size() != values.size()) {
      throw Error(
          fmt::format("the criterion Residual needs SolveJac[{0}] in the loop; after Solve[{0}], use RecalcResidual",
                      equations.system().definition->name));
    }
    Vector ratios = of_solution ? before[c] : equations.residual;
    ratios.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (of_solution) ratios[i] -= values[i];
      if (ratios[i] != 0.0) ratios[i] /= criterion.absolute + criterion.relative * std::abs(values[i]);
    }
    const double ratio = norm_of(ratios, criterion.norm);
    if (std::isnan(ratio) || ratio > worst) worst = ratio;
  }
  run.state.clock.residual_n = worst;
  return worst;
}

std::vector<Vector> watched_solutions(const op::IterativeLoop& loop, Run& run) {
  std::vector<Vector> all;
  for (const auto& criterion : loop.criteria) {
    const std::vector<Solution>& solutions = run.equations(criterion.system).system().solutions;
    all.push_back(solutions.empty() ? Vector() : solutions.back().dofs);
  }
  return all;
}

}  // namespace

void execute(const op::Evaluate& operation, Run& run) {
  for (const Expr& expression : operation.expressions) evaluate(run.state, expression, run.scope());
}

void execute(const op::SetClock& operation, Run& run) {
  using Hand = op::SetClock::Hand;
  const double value = run.number(operation.value);
  Clock& clock = run.state.clock;
  if (operation.hand == Hand::Step) {
    if (std::abs(value) > INT32_MAX / 2) throw Error(operation.value->position, "this step number is too large");
    clock.step = static_cast<int>(value);
  } else {
    (operation.hand == Hand::Time ? clock.time : clock.time_increment) = value;
  }
}

void execute(const op::SetExtrapolationOrder& operation, Run& run) {
  run.extrapolation_order = operation.order;
}

void execute(const op::SetSolverOptions& operation, Run& run) {
  run.services.backend.add_model_options(operation.options);
}

void execute(const op::Test& operation, Run& run) {
  execute(run.number(operation.condition) != 0 ? operation.then : operation.otherwise, run);
}

void execute(const op::While& operation, Run& run) {
  while (run.number(operation.condition) != 0 && run_turn(operation.body, run)) {
  }
}

void execute(const op::TimeLoop& operation, Run& run) {
  Clock& clock = run.state.clock;
  // The margin, which is GetDP's, keeps round-off in the sum of the increments from adding a step.
  const double end = operation.end - 1e-6 * std::abs(operation.end);
  if (!run.resuming) clock.time = operation.start;
  run.resuming = run.resuming && clock.time >= end;

  const auto kind = operation.theta ? TimeScheme::Kind::Theta : TimeScheme::Kind::Newmark;
  const TimeScheme outer_scheme = std::exchange(run.scheme, {kind, operation.beta, operation.gamma});
  const double outer_increment = std::exchange(clock.time_increment, run.number(operation.increment));
  const bool fixed_increment = is_steady(operation.increment, run);  // which SetDTime may then change
  const int first_step = clock.step;
  for (bool go_on = true; go_on && clock.time < end;) {
    if (operation.theta) clock.theta = run.number(operation.theta);
    if (!fixed_increment) clock.time_increment = run.number(operation.increment);
    if (!(clock.time + clock.time_increment > clock.time)) {
      throw Error(operation.increment->position, fmt::format("a time step of {:g} does not advance the time from {:g}",
                                                             clock.time_increment, clock.time));
    }
    clock.time += clock.time_increment;
    ++clock.step;
    run.state.reporter.detail(fmt::format("Time step {}: t = {:.8g}", clock.step, clock.time));
    run.publish("Time", clock.time);
    go_on = run_turn(operation.body, run);
    if (!run.settings.keep_history) drop_old_steps(run);
    const double done = (clock.time - operation.start) / (operation.end - operation.start);
    run.state.reporter.progress("Time steps", go_on && clock.time < end ? std::clamp(done, 0.0, 1.0) : 1);
  }
  run.tell(fmt::format("{} time steps, to t = {:.8g}", clock.step - first_step, clock.time));
  run.scheme = outer_scheme;
  clock.time_increment = outer_increment;
}

void execute(const op::IterativeLoop& operation, Run& run) {
  const SourcePosition position = run.position;
  Clock& clock = run.state.clock;
  const int outer_count = clock.iteration;
  const Run::Iteration outer = std::exchange(run.iteration, {.damp_growth = operation.damp_growth});
  const double bound = operation.criteria.empty() ? operation.tolerance : 1;
  double error = 0;
  bool go_on = true, converged = false;
  int count = 0;
  while (go_on && !converged && count < operation.iteration_limit) {
    clock.iteration = ++count;
    clock.relaxation_factor = run.number(operation.relaxation);
    run.iteration.last_change = std::exchange(run.iteration.change, 0);
    const std::vector<Vector> before = watched_solutions(operation, run);
    go_on = run_turn(operation.body, run);
    error = operation.criteria.empty() ? run.iteration.change : worst_ratio(operation, before, run);
    if (std::isnan(error)) throw Error(position, fmt::format("iteration {} gave values that are not finite", count));
    converged = error <= bound;
  }
  if (converged) {
    run.tell(fmt::format("Converged in {} iteration(s)", count));
  } else if (go_on) {
    run.state.reporter.warn(position,
                            fmt::format("no convergence in {} iteration(s) at step {}: the error is {:g}, and "
                                        "should be {:g}",
                                        count, clock.step, error, bound));
  }
  clock.iteration = outer_count;
  run.iteration = outer;
}

void execute(const op::Break& /*operation*/, Run& run) {
  run.flow = Run::Flow::Break;
}

void execute(const op::Exit& /*operation*/, Run& run) {
  run.flow = Run::Flow::Exit;
}

void execute(const op::Fail& operation, Run& /*run*/) {
  throw Error(operation.message);
}

void execute(const op::Sleep& operation, Run& run) {
  std::this_thread::sleep_for(std::chrono::duration<double>(run.number(operation.seconds)));
}

/// `Simulation::check` has refused it on several ranks.
void execute(const op::OnOneRank& operation, Run& run) {
  run.state.reporter.detail(operation.name + " has no effect on one rank");
}

}  // namespace resona
