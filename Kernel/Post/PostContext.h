#pragma once

#include <optional>
#include <vector>

#include "Kernel/Field/Evaluator.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona {

/// A time step or a mode to print.
struct Step {
  std::optional<std::size_t> solution;  ///< none stands for the present, in a system that has no solution yet
  double time = 0, time_imag = 0;
  int number = 0;
  bool is_mode = false;
};

/// A post-processing, joined to the system of a run whose solutions it reads.
struct PostContext {
  State& state;
  const PostProcessing& processing;
  Scope scope;  ///< in a rehearsal, expressions are compiled, which finds their faults, and every value is zero

  [[nodiscard]] const SystemState& system() const { return state.systems[*scope.system]; }
  [[nodiscard]] bool is_complex() const { return system().definition->complex; }
  [[nodiscard]] Step present() const;
};

/// Throws if no system of the state suits the post-processing.
PostContext make_post_context(State& state, const PostProcessing& processing);

/// Warns at `position` of what `selection` asks for and the system does not have.
std::vector<Step> select_steps(const PostContext& context, const StepSelection& selection,
                               const SourcePosition& position);

/// Evaluates expressions that need no cell, at `step`, with their effects.
std::vector<Value> evaluate_at(const PostContext& context, const std::vector<Expr>& expressions, const Step& step);

}  // namespace resona
