#include "Kernel/Assembly/TaskPieces.h"

#include <algorithm>
#include <utility>

#include "Kernel/Assembly/TermCoefficient.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Space/LocalBasis.h"

namespace resona {
namespace {

/// Calls `find` with the requests of a task, and with a batch of its block unless it is global.
template <class Find>
auto functions_in(const AssemblyContext& context, const Task& task, Find find) {
  State& state = context.state;
  const Term& term = *task.term;
  const auto components = [&](const std::optional<FieldRef>& field) {
    if (!field || term.global) return 1;
    return field_components(state.problem.spaces[task.formulation->quantities[field->quantity].space], field->op,
                            term.position);
  };
  const std::vector<Request> requests = requests_of(term, components(term.test), components(term.trial));
  if (term.global) return find(state, context.scope_of(task), requests, nullptr);
  const CellBatch batch(state.mesh, task.block, {reference_cell(state.mesh.blocks[task.block].type.shape).centre}, {},
                        nullptr);
  return find(state, context.scope_of(task), requests, &batch);
}

/// Factors times steady coefficients or waves. A task that is no such sum stays whole.
std::vector<TaskPiece> split_by_frequency(const AssemblyContext& context, TaskPiece whole) {
  const Role role = whole.task.role;
  std::vector<TaskPiece> pieces;
  if (role.kind != Role::Kind::Jacobian && role.kind != Role::Kind::Rational) {
    const int power = role.kind == Role::Kind::Power ? role.index : 0;
    for (const FactorFunction& function : functions_in(context, whole.task, frequency_functions)) {
      const auto value = [power, own = function.as_written, stated = whole.factor.as_written](Complex lambda) {
        Complex product = stated ? own(lambda) * stated(lambda) : own(lambda);
        for (int k = 0; k < power; ++k) product *= lambda;
        return product;
      };
      const bool is_wave = function.dependence.frequency;
      const std::uint64_t fingerprint = Hasher()
                                            .add(power)
                                            .add(whole.factor.fingerprint)
                                            .add(function.fingerprint)
                                            .add(static_cast<int>(is_wave))
                                            .value();
      Task task = whole.task;
      task.role = {Role::Kind::Factor};
      task.frequency_piece = pieces.size();
      pieces.push_back({std::move(task),
                        {.as_written = value, .fingerprint = fingerprint, .dependence = whole.factor.dependence},
                        is_wave});
    }
  }
  if (pieces.empty()) pieces.push_back(std::move(whole));
  return pieces;
}

/// A power of lambda joins the matrix of that power.
TaskPiece piece_with(Task task, FactorFunction function, Splitting splitting) {
  if (function.power && splitting == Splitting::Eigenvalue) task.role = {Role::Kind::Power, *function.power};
  return {std::move(task), std::move(function)};
}

TaskPieces split_by_eigenvalue(const AssemblyContext& context, Task task) {
  task.omega_is_eigenvalue = true;
  EigenvalueFunctions found = functions_in(context, task, [&](State& state, const auto&... rest) {
    return eigenvalue_functions(state, rest..., task.term->position);
  });
  TaskPieces split{.lasting = found.dependence.steady()};
  for (FactorFunction& function : found.functions) {
    task.frequency_piece = split.pieces.size();
    split.pieces.push_back(piece_with(task, std::move(function), Splitting::Eigenvalue));
  }
  return split;
}

}  // namespace

TaskPieces split_task(const AssemblyContext& context, Task task, Splitting splitting) {
  const Term& term = *task.term;
  if (term.holds_eigenvalue() && splitting == Splitting::Eigenvalue)
    return split_by_eigenvalue(context, std::move(task));
  // In a real system it stays a Factor, which no time scheme takes.
  if (term.holds_eigenvalue() && context.state.systems[context.system].definition->complex) task.role = {};
  TaskPieces split;
  if (term.factor) {
    for (FactorPiece& piece : compile_factor(context.state, term.factor, context.scope_of(task))) {
      split.lasting = piece.function.dependence.steady();
      task.tensor = piece.tensor;
      split.pieces.push_back(piece_with(task, std::move(piece.function), splitting));
    }
  } else {
    split.pieces.push_back({std::move(task)});
  }
  if (splitting != Splitting::Frequency) return split;
  for (TaskPiece& whole : std::exchange(split.pieces, {})) {
    std::ranges::move(split_by_frequency(context, std::move(whole)), std::back_inserter(split.pieces));
  }
  return split;
}

}  // namespace resona
