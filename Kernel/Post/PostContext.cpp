#include "Kernel/Post/PostContext.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Suggestion.h"
#include "Kernel/Field/Memory.h"

namespace resona {
namespace {

/// Times are sums of increments, and so miss the value that a user types by round-off.
constexpr double time_tolerance = 1e-10;

std::size_t find_system(State& state, const PostProcessing& processing) {
  const std::vector<SystemState>& systems = state.systems;
  if (!processing.system.empty()) {
    std::vector<std::string> names;
    for (const SystemState& system : systems) {
      if (system.definition->name == processing.system) return names.size();
      names.push_back(system.definition->name);
    }
    throw Error(processing.position, fmt::format("the resolution has no system '{}'{}", processing.system,
                                                 did_you_mean(processing.system, names)));
  }
  const Formulation& formulation = state.problem.formulations[processing.formulation];
  const auto solves_it = [&](const SystemState& system) {
    return std::ranges::count(system.definition->formulations, processing.formulation) > 0;
  };
  const auto own = std::ranges::find_if(systems, solves_it);
  for (const Quantity& quantity : formulation.quantities) {
    const std::optional<std::size_t> source = state.source_of(quantity.space);
    if (!source) continue;
    const SystemState& taken = systems[*source];
    if (own == systems.end() || solves_it(taken) || !own->dofs->holds(quantity.space)) return *source;
    if (taken.only_generated || taken.solutions.empty()) break;
    warn_once(state, processing.position,
              fmt::format("as in GetDP, this post-processing reads system '{}', though '{}' solves its formulation; "
                          "NameOfSystem chooses",
                          taken.definition->name, own->definition->name));
    return *source;
  }
  if (own != systems.end()) return own - systems.begin();
  throw Error(processing.position,
              fmt::format("the post-processing '{}' reads the formulation '{}', which the resolution does not solve",
                          processing.name, formulation.name));
}

bool is_near(double a, double b) {
  return std::abs(a - b) <= time_tolerance * std::max(std::abs(a), std::abs(b));
}

bool has_wanted_time(const StepSelection& selection, const Solution& solution) {
  if (selection.interval) {
    const double from = selection.interval->front(), to = selection.interval->back();
    return (solution.time >= from && solution.time <= to) || is_near(solution.time, from) || is_near(solution.time, to);
  }
  const auto holds = [](const std::vector<double>& times, double time) {
    return std::any_of(times.begin(), times.end(), [&](double wanted) { return is_near(wanted, time); });
  };
  return holds(selection.times, solution.time) || holds(selection.imaginary_times, solution.time_imag);
}

}  // namespace

Step PostContext::present() const {
  return {std::nullopt, state.clock.time, state.clock.time_imag, state.clock.step};
}

PostContext make_post_context(State& state, const PostProcessing& processing) {
  Scope scope;
  scope.system = find_system(state, processing);
  scope.formulation = &state.problem.formulations[processing.formulation];
  scope.origins = processing.origin_systems;
  return {state, processing, scope};
}

std::vector<Step> select_steps(const PostContext& context, const StepSelection& selection,
                               const SourcePosition& position) {
  const std::vector<Solution>& solutions = context.system().solutions;
  std::vector<Step> steps;
  if (solutions.empty()) return steps;
  const auto take = [&](std::size_t index) {
    const Solution& solution = solutions[index];
    steps.push_back({index, solution.time, solution.time_imag, solution.step, solution.is_mode});
  };
  Reporter& reporter = context.state.reporter;

  if (selection.last_only) {
    take(solutions.size() - 1);
  } else if (selection.interval || !selection.times.empty() || !selection.imaginary_times.empty()) {
    for (std::size_t index = 0; index < solutions.size(); ++index) {
      if (has_wanted_time(selection, solutions[index])) take(index);
    }
    if (steps.empty()) reporter.warn(position, "no solution has the time that this asks for; nothing is printed");
  } else if (selection.indices && !selection.indices->empty()) {
    for (const std::size_t index : *selection.indices) {
      if (index < solutions.size()) take(index);
    }
    if (steps.size() < selection.indices->size()) {
      reporter.warn(position,
                    fmt::format("the last TimeStep is {}, and the first 0; others are left out", solutions.size() - 1));
    }
  } else {
    for (std::size_t index = 0; index < solutions.size(); ++index) take(index);
  }
  return steps;
}

std::vector<Value> evaluate_at(const PostContext& context, const std::vector<Expr>& expressions, const Step& step) {
  std::vector<Value> values;
  // One evaluator each, since a later one may read what an earlier one assigns.
  for (const Expr& expression : expressions) {
    const Request request{expression, {}, {}, step.solution};
    Evaluator evaluator(context.state, context.scope, {&request, 1});
    if (!context.scope.rehearsal) evaluator.evaluate();
    values.push_back(context.scope.rehearsal ? Value{evaluator.shape(0)} : evaluator.value(0, 0));
  }
  return values;
}

}  // namespace resona
