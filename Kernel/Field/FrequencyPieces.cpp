// A term that depends on the frequency or the eigenvalue outside a Factor, as functions of it times terms that do not.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numbers>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Expression/Traversal.h"
#include "Kernel/Field/EigenvalueExpression.h"

namespace resona {
namespace {

using symbolic::Scalar;
using symbolic::Separation;

/// Each function becomes a matrix. Beyond this many in one component, assembling a harmonic term again costs less than
/// keeping them.
constexpr std::ptrdiff_t most_harmonic_functions = 24;

/// A function from the left side times one from the right, and what multiplies it.
struct Piece {
  symbolic::Product function;
  std::vector<symbolic::Symbol> results;  ///< [request]
};

Separation open_omega(Evaluation& evaluation, State& state, const Scope& scope, std::span<const Request> requests) {
  if (scope.omega_is_eigenvalue) {
    evaluation.environment = std::make_unique<EigenvalueEnvironment>(state, scope, evaluation.environment->batch());
    return open_eigenvalue(evaluation, requests);
  }
  const double frequency = state.systems[scope.system.value()].frequency.value_or(0);
  const bool is_source = !any_node(state.problem, requests.front().expression, [](const ExprNode& node) {
    const auto* field = std::get_if<expr::Field>(&node.kind);
    return field != nullptr && field->role == expr::Field::Role::Dof;
  });
  return {evaluation.compile_with_open_omega(requests, 2 * std::numbers::pi * frequency), is_source};
}

/// Whether each component is 0 on one side or the other.
bool sides_are_orthogonal(const Piece& piece, std::span<const Request> requests) {
  std::array<unsigned, 2> components{};
  for (std::size_t r = 0; r < requests.size(); ++r) {
    const symbolic::Symbol& result = piece.results[r];
    if (result.shape() != piece.results[0].shape()) return false;
    for (int c = 0; c < result.size(); ++c) components[requests[r].test ? 1 : 0] |= result[c].is(0) ? 0U : 1U << c;
  }
  return (components[0] & components[1]) == 0;
}

bool is_too_long(std::span<const Separation::Summand> summands) {
  for (std::size_t v = 0; !summands.empty() && v < summands[0].rests.size(); ++v) {
    const auto is_there = [&](const Separation::Summand& summand) { return !summand.rests[v].is(0); };
    if (std::ranges::count_if(summands, is_there) > most_harmonic_functions) return true;
  }
  return false;
}

/// Always in the same order, for the same expressions. None if they do not separate.
std::optional<std::vector<Piece>> pieces_of(const Evaluation& evaluation, const Scope& scope,
                                            std::span<const Request> requests, Separation& separation) {
  std::array<std::vector<Scalar>, 2> values;
  for (std::size_t r = 0; r < requests.size(); ++r) {
    std::ranges::copy(evaluation.results[r].components(), std::back_inserter(values[requests[r].test ? 1 : 0]));
  }
  const auto lefts = separation.separate(values[0]);
  const auto rights = lefts ? separation.separate(values[1]) : std::nullopt;
  if (!rights || (!scope.omega_is_eigenvalue && (is_too_long(*lefts) || is_too_long(*rights)))) return {};
  std::vector<Piece> pieces;
  for (const Separation::Summand& left : *lefts) {
    for (const Separation::Summand& right : *rights) {
      Piece piece{symbolic::times(left.function, right.function)};
      std::array next{left.rests.begin(), right.rests.begin()};
      for (std::size_t r = 0; r < requests.size(); ++r) {
        piece.results.push_back(evaluation.results[r].map([&](Scalar) { return *next[requests[r].test ? 1 : 0]++; }));
      }
      // In a harmonic term, the tensor of a Factor may yet join them.
      if (!scope.omega_is_eigenvalue || !sides_are_orthogonal(piece, requests)) pieces.push_back(std::move(piece));
    }
  }
  return pieces;
}

std::uint64_t use_of(const Scope& scope, std::span<const Request> requests) {
  return Hasher()
      .add(std::bit_cast<std::uintptr_t>(requests.front().expression.get()))
      .add(scope.region.value_or(0))
      .value();
}

}  // namespace

std::vector<FactorFunction> frequency_functions(State& state, const Scope& scope, std::span<const Request> requests,
                                                const CellBatch* batch) {
  const auto evaluation = std::make_shared<Evaluation>(state, scope, batch);
  std::optional<Separation> separation;
  try {
    separation.emplace(open_omega(*evaluation, state, scope, requests));
  } catch (const Error&) {
    return {};  // Something needs omega as a constant. A fault of the model comes again when the term is assembled.
  }
  if (!evaluation->dependence.steady() || !separation->separates_checks()) return {};
  symbolic::Graph& graph = *evaluation->graph;
  std::vector<FactorFunction> functions;
  bool varies = false;
  for (const Piece& piece : pieces_of(*evaluation, scope, requests, *separation).value_or(std::vector<Piece>())) {
    varies = varies || !piece.function.empty() || separation->has_waves();
    const auto value = [evaluation, evaluator = separation->evaluator(value_of(piece.function, graph))](
                           Complex lambda) { return evaluator(lambda.imag()); };
    functions.push_back({.as_written = value,
                         .fingerprint = fingerprint_of(piece.function, graph, use_of(scope, requests)),
                         .dependence = {.frequency = separation->has_waves()}});
  }
  if (!varies) functions.clear();
  return functions;
}

EigenvalueFunctions eigenvalue_functions(State& state, const Scope& scope, std::span<const Request> requests,
                                         const CellBatch* batch, const SourcePosition& position) {
  RESONA_ASSERT(scope.omega_is_eigenvalue);
  const auto evaluation = std::make_shared<Evaluation>(state, scope, batch);
  Separation separation = open_omega(*evaluation, state, scope, requests);
  if (evaluation->dependence.effects) {
    throw Error(position,
                "a term that is split into functions of the eigenvalue must not assign, print or draw random numbers");
  }
  const std::optional<std::vector<Piece>> pieces = pieces_of(*evaluation, scope, requests, separation);
  if (!pieces || !separation.separates_checks()) {
    throw Error(position,
                fmt::format("in region {}, this term is no sum of functions of the eigenvalue times functions of the "
                            "place: {}",
                            evaluation->environment->describe_region(scope.region.value()),
                            pieces ? "a check, such as ValidBetween, depends on both" : separation.obstacle()));
  }
  EigenvalueFunctions result{.dependence = evaluation->dependence};
  for (const Piece& piece : *pieces) {
    result.functions.push_back(
        function_of_eigenvalue(evaluation, separation, piece.function, use_of(scope, requests), position));
  }
  return result;
}

void compile_frequency_piece(Evaluation& evaluation, State& state, const Scope& scope,
                             std::span<const Request> requests) {
  Separation separation = open_omega(evaluation, state, scope, requests);
  const std::vector<Piece> pieces = pieces_of(evaluation, scope, requests, separation).value();
  RESONA_ASSERT(scope.frequency_piece.value() < pieces.size());
  evaluation.results = pieces[*scope.frequency_piece].results;
  if (scope.omega_is_eigenvalue) separation.leave_out_checks();
  evaluation.dependence.frequency = separation.has_waves();
  evaluation.make_program();
}

}  // namespace resona
