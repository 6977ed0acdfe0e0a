#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "Kernel/Expression/Program.h"
#include "Kernel/Field/RunEnvironment.h"

namespace resona {

/// Requests compiled into one program, with all that the program refers to: what an `Evaluator` hides.
class Evaluation {
 public:
  /// A program that runs once, at one point, may hold as constants even the variables that it assigns.
  enum class Use { Once, Repeated };

  Evaluation(State& state, const Scope& scope, const CellBatch* batch)
      : Evaluation(state.problem, std::make_unique<RunEnvironment>(state, scope, batch)) {}
  Evaluation(const Problem& problem, std::unique_ptr<RunEnvironment> given)
      : environment(std::move(given)), problem_(problem) {}

  /// `context` replaces that of the scope.
  void compile(std::span<const Request> requests, Use use, const std::optional<symbolic::Context>& context = {});
  /// In place of `compile`: with a node for `$Omega`, which it returns, and as yet without a program.
  symbolic::Scalar compile_with_open_omega(std::span<const Request> requests, double omega);
  void make_program();
  /// In the batch, or else at `positions`.
  void run(std::span<const Vec3> positions, std::span<const Index> nodes);
  [[nodiscard]] Value value(std::size_t request, std::size_t point) const;

  std::unique_ptr<RunEnvironment> environment;
  std::optional<symbolic::Graph> graph;
  std::vector<symbolic::Symbol> results;  ///< [request]
  std::optional<symbolic::Program> program;
  Dependence dependence;

 private:
  const Problem& problem_;
  std::vector<Expr> expressions_;  ///< tasks refer to their tables and names
};

/// The key of the reading that a function of the eigenvalue or of the frequency varies with.
inline constexpr std::string_view spectral_variable_key = "spectral variable";

/// Compiles for `Scope::frequency_piece`.
void compile_frequency_piece(Evaluation& evaluation, State& state, const Scope& scope,
                             std::span<const Request> requests);

}  // namespace resona
