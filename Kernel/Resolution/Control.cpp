// The operations that steer a resolution: tests, loops, and the settings of the clock.
#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "Kernel/Field/Memory.h"
#include "Kernel/Resolution/Criteria.h"

namespace resona {
namespace {

bool is_steady(const Expr& expression, Run& run) {
  const Request request{expression};
  return Evaluator(run.state, run.scope(), {&request, 1}).dependence().steady();
}

}  // namespace

bool run_turn(const OperationList& body, Run& run) {
  ++run.loop_depth;
  execute(body, run);
  --run.loop_depth;
  if (run.flow != Run::Flow::Break) return run.flow == Run::Flow::Next;
  run.flow = Run::Flow::Next;
  return false;
}

void drop_old_steps(Run& run) {
  const std::size_t kept = 16 + run.extrapolation_order;
  for (SystemState& system : run.state.systems) {
    if (system.solutions.size() <= kept || system.definition->complex) continue;
    system.solutions.erase(system.solutions.begin(), system.solutions.end() - static_cast<std::ptrdiff_t>(kept));
    system.current = kept - 1;
  }
}

void Run::report_divergence(const SourcePosition& place, const std::string& text) {
  if (trial) {
    trial->failure = text;
  } else {
    state.reporter.warn(place, text);
  }
}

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
  const std::vector<double> outer_weights = std::exchange(clock.derivative_weights, {});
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
  clock.derivative_weights = outer_weights;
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
  std::vector<Vector> watched;
  for (const op::Criterion& criterion : operation.criteria) watched.push_back(watched_values(criterion, run));
  while (go_on && !converged && count < operation.iteration_limit) {
    clock.iteration = ++count;
    clock.relaxation_factor = run.number(operation.relaxation);
    run.iteration.last_change = std::exchange(run.iteration.change, 0);
    go_on = run_turn(operation.body, run);
    error = operation.criteria.empty() ? run.iteration.change : worst_ratio(operation.criteria, watched, run);
    if (std::isnan(error) && run.trial) break;
    if (std::isnan(error)) throw Error(position, fmt::format("iteration {} gave values that are not finite", count));
    converged = error <= bound;
  }
  if (converged) {
    run.tell(fmt::format("Converged in {} iteration(s)", count));
  } else if (go_on) {
    run.report_divergence(position, fmt::format("no convergence in {} iteration(s) at step {}: the error is {:g}, and "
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

void execute(const op::Warn& operation, Run& run) {
  warn_once(run.state, run.position, operation.message);
}

void execute(const op::Sleep& operation, Run& run) {
  std::this_thread::sleep_for(std::chrono::duration<double>(run.number(operation.seconds)));
}

/// `Simulation::check` has refused it on several ranks.
void execute(const op::OnOneRank& operation, Run& run) {
  run.state.reporter.detail(operation.name + " has no effect on one rank");
}

}  // namespace resona
