#include <algorithm>

#include "Kernel/Expression/Rational.h"
#include "Kernel/Field/EigenvalueExpression.h"

namespace resona {
namespace {

/// A run in which the eigenvalue is all that varies.
class FactorEnvironment : public EigenvalueEnvironment {
 public:
  FactorEnvironment(State& state, const Scope& scope) : EigenvalueEnvironment(state, scope, nullptr) {}

  std::optional<Complex> derivative_factor(const Site& site) override {
    return RunEnvironment::derivative_factor(site);  // NOLINT(bugprone-parent-virtual-call)
  }

  Symbol probe(const Site& site, symbolic::Probe) override {
    throw Error(site.position,
                "a Factor must not vary in space; leave the Factor out and write all of it in the term, as in "
                "Eig[ eps[$Omega] * Dof{u}, {u} ]");
  }

  Symbol field(const Site& site, const expr::Field&, const Symbol*, int) override {
    throw Error(site.position, "a Factor must not read a field, which varies in space");
  }

  Symbol integral(const Site& site, const IntegralQuantity&, const Symbol*) override {
    throw Error(site.position, "a Factor must not read a quantity of Type Integral, which varies in space");
  }
};

std::vector<FactorPiece> pieces_of_tensor(const std::shared_ptr<Evaluation>& evaluation,
                                          symbolic::Separation& separation, std::uint64_t use,
                                          const SourcePosition& position) {
  const Error refusal(position, "a Factor that is a tensor must be made of constants and the eigenvalue alone");
  const auto summands = separation.separate(evaluation->results[0].components());
  if (!summands || evaluation->dependence.effects) throw Error(refusal);
  std::vector<FactorPiece> pieces;
  for (const auto& [function, rests] : *summands) {
    Value tensor{Shape::Tensor};
    for (std::size_t c = 0; c < rests.size(); ++c) {
      if (!rests[c].constant()) throw Error(refusal);
      tensor.components[c] = *rests[c].constant();
    }
    pieces.push_back({function_of_eigenvalue(evaluation, separation, function, use, position), tensor});
  }
  if (pieces.empty()) {
    pieces.push_back({function_of_eigenvalue(evaluation, separation, {}, use, position), Value{Shape::Tensor}});
  }
  return pieces;
}

}  // namespace

std::vector<FactorPiece> compile_factor(State& state, const Expr& factor, const Scope& scope) {
  auto owned = std::make_unique<FactorEnvironment>(state, scope);
  FactorEnvironment* environment = owned.get();
  const auto evaluation = std::make_shared<Evaluation>(state.problem, std::move(owned));
  const Request request{factor};
  symbolic::Separation separation = open_eigenvalue(*evaluation, {&request, 1});
  const symbolic::Symbol& result = evaluation->results[0];
  FactorFunction function{.dependence = evaluation->dependence, .position = factor->position};
  if (!result.is_known()) {
    function.formula = RationalFormula{{{.constant = 1.0}}};
    return {{function}};
  }
  if (result.shape() == Shape::Vector) {
    throw Error(factor->position, "a Factor must be a scalar or a tensor, not a vector");
  }
  const std::uint64_t use = scope.region.value_or(0);
  if (result.shape() == Shape::Tensor) return pieces_of_tensor(evaluation, separation, use, factor->position);

  function.formula = recognise_rational(result[0], environment->variable_in(*evaluation->graph), factor->position);
  if (!function.formula) function.table = environment->table(separation);
  function.as_written = [evaluation, environment](Complex lambda) {
    const std::scoped_lock lock(environment->mutex);
    const Vec3 origin;
    environment->lambda = lambda;
    evaluation->run({&origin, 1}, {});
    return evaluation->value(0, 0).components[0];
  };
  function.fingerprint = fingerprint_of(result[0], use);
  return {{function}};
}

}  // namespace resona
