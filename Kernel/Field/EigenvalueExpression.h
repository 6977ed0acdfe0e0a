#pragma once

#include <memory>
#include <mutex>

#include "Kernel/Expression/Separation.h"
#include "Kernel/Field/Evaluation.h"

namespace resona {

/// A run in which `$Omega` and `$Lambda` are the eigenvalue, which has no value yet.
class EigenvalueEnvironment : public RunEnvironment {
 public:
  EigenvalueEnvironment(State& state, const Scope& scope, const CellBatch* batch)
      : RunEnvironment(state, scope, batch), problem_(state.problem) {}

  /// The reading of lambda.
  symbolic::Scalar variable_in(symbolic::Graph& graph);

  std::optional<Symbol> current_value(const Site& site, const std::string& name) override;
  std::optional<Complex> derivative_factor(const Site& site) override;
  Symbol trace(const Site& site, const Expr& operand, const Group& group, const std::optional<Value>& dof) override;
  Symbol integral(const Site& site, const IntegralQuantity& quantity, const Symbol* where) override;
  void note_interpolation(const SourcePosition& position, std::span<const Symbol> where) override;

  /// The last interpolation in the graph that looks the eigenvalue up.
  std::optional<SourcePosition> table(symbolic::Separation& separation) const;

  Complex lambda;
  std::mutex mutex;  ///< for the functions that are made of the graph

 private:
  struct Lookup {
    SourcePosition position;
    symbolic::Scalar where;
  };
  const Problem& problem_;
  std::vector<Lookup> lookups_;
};

/// Compiles in complex arithmetic, for an `evaluation` whose environment is an EigenvalueEnvironment.
symbolic::Separation open_eigenvalue(Evaluation& evaluation, std::span<const Request> requests);

/// One function that `separation` has found in such an evaluation. `use` is that of `fingerprint_of`.
FactorFunction function_of_eigenvalue(const std::shared_ptr<Evaluation>& evaluation, symbolic::Separation& separation,
                                      const symbolic::Product& product, std::uint64_t use,
                                      const SourcePosition& position);

/// Hashes the operations that lead to `value`, whatever else its graph holds. What a task computes cannot be compared:
/// it is taken to differ from one `use` to another.
std::uint64_t fingerprint_of(symbolic::Scalar value, std::uint64_t use);
/// The same for equal products, in whatever order their factors were written.
std::uint64_t fingerprint_of(const symbolic::Product& product, symbolic::Graph& graph, std::uint64_t use);

}  // namespace resona
