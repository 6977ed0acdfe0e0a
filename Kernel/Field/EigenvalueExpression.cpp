#include "Kernel/Field/EigenvalueExpression.h"

#include <fmt/core.h>

#include <bit>
#include <mutex>

#include "Kernel/Base/Hasher.h"
#include "Kernel/Expression/Rational.h"
#include "Kernel/Expression/Traversal.h"

namespace resona {
namespace {

EigenvalueEnvironment& environment_of(const Evaluation& evaluation) {
  return dynamic_cast<EigenvalueEnvironment&>(*evaluation.environment);
}

}  // namespace

symbolic::Scalar EigenvalueEnvironment::variable_in(symbolic::Graph& graph) {
  const auto fill = [this](std::span<const symbolic::Column> out) { out[0].set(0, lambda); };
  return graph.add({.kind = symbolic::Task::Kind::Reading,
                    .key = std::string(spectral_variable_key),
                    .result_count = 1,
                    .real = false,
                    .fill = fill})[0];
}

std::optional<symbolic::Symbol> EigenvalueEnvironment::current_value(const Site& site, const std::string& name) {
  if (name == "Lambda") return variable_in(site.graph);
  if (name == "Omega") return Complex(0, -1) * variable_in(site.graph);
  if (name.starts_with("Eigenvalue")) {
    throw Error(site.position, fmt::format("${} is that of a mode already found; here, write $Omega", name));
  }
  return RunEnvironment::current_value(site, name);
}

std::optional<Complex> EigenvalueEnvironment::derivative_factor(const Site& site) {
  throw Error(site.position, "Dt[] does not follow the eigenvalue: multiply by $Lambda");
}

symbolic::Symbol EigenvalueEnvironment::trace(const Site& site, const Expr& operand, const Group& group,
                                              const std::optional<Value>& dof) {
  if (names_eigenvalue(problem_, operand)) {
    throw Error(site.position, "the eigenvalue cannot stand within Trace[]: move its function out");
  }
  return RunEnvironment::trace(site, operand, group, dof);
}

symbolic::Symbol EigenvalueEnvironment::integral(const Site& site, const IntegralQuantity& quantity,
                                                 const Symbol* where) {
  if (names_eigenvalue(problem_, quantity.integrand)) {
    throw Error(site.position, "the eigenvalue cannot stand within a quantity of Type Integral");
  }
  return RunEnvironment::integral(site, quantity, where);
}

void EigenvalueEnvironment::note_interpolation(const SourcePosition& position, std::span<const Symbol> where) {
  for (const Symbol& coordinate : where) lookups_.push_back({position, coordinate[0]});
}

std::optional<SourcePosition> EigenvalueEnvironment::table(symbolic::Separation& separation) const {
  for (auto lookup = lookups_.rbegin(); lookup != lookups_.rend(); ++lookup) {
    if (separation.varies(lookup->where)) return lookup->position;
  }
  return {};
}

symbolic::Separation open_eigenvalue(Evaluation& evaluation, std::span<const Request> requests) {
  EigenvalueEnvironment& environment = environment_of(evaluation);
  symbolic::Context context = environment.initial_context({});
  context.complex = true;
  evaluation.compile(requests, Evaluation::Use::Once, context);
  return {environment.variable_in(*evaluation.graph), false};
}

std::uint64_t fingerprint_of(symbolic::Scalar value, std::uint64_t use) {
  std::vector<std::uint64_t> hashes;
  for (const symbolic::Node& node : std::span(value.graph->nodes()).first(value.id + 1)) {
    Hasher hasher;
    hasher.add(static_cast<int>(node.op)).add(node.value.real()).add(node.value.imag());
    hasher.add(std::bit_cast<std::uintptr_t>(node.real_function))
        .add(std::bit_cast<std::uintptr_t>(node.complex_function));
    std::array<std::uint64_t, 3> operands{};
    for (int k = 0; k < 3; ++k) operands[k] = node.operands[k] < 0 ? 0 : hashes[node.operands[k]];
    const bool commutes = node.op == symbolic::Op::Add || node.op == symbolic::Op::Multiply;
    if (commutes && operands[0] > operands[1]) std::swap(operands[0], operands[1]);
    for (const std::uint64_t operand : operands) hasher.add(operand);
    if (node.task >= 0 && value.graph->tasks()[node.task].key != spectral_variable_key) hasher.add(use).add(hashes);
    if (node.task >= 0) hasher.add(value.graph->tasks()[node.task].key);
    hashes.push_back(hasher.value());
  }
  return hashes.back();
}

std::uint64_t fingerprint_of(const symbolic::Product& product, symbolic::Graph& graph, std::uint64_t use) {
  std::uint64_t sum = 0;
  for (const auto& [node, power] : product) sum += Hasher().add(fingerprint_of({&graph, node}, use)).add(power).value();
  return sum;
}

FactorFunction function_of_eigenvalue(const std::shared_ptr<Evaluation>& evaluation, symbolic::Separation& separation,
                                      const symbolic::Product& product, std::uint64_t use,
                                      const SourcePosition& position) {
  EigenvalueEnvironment& environment = environment_of(*evaluation);
  symbolic::Graph& graph = *evaluation->graph;
  const symbolic::Scalar value = value_of(product, graph), lambda = environment.variable_in(graph);
  FactorFunction function{.formula = recognise_rational(value, lambda, position),
                          .fingerprint = fingerprint_of(product, graph, use),
                          .dependence = evaluation->dependence,
                          .position = position};
  if (!function.formula) function.table = environment.table(separation);
  if (product.empty()) function.power = 0;
  if (product.size() == 1 && product.begin()->first == lambda.id && product.begin()->second > 0) {
    function.power = product.begin()->second;
  }
  function.as_written = [evaluation, evaluator = separation.evaluator(value), mutex = &environment.mutex](Complex z) {
    const std::scoped_lock lock(*mutex);
    return evaluator(z);
  };
  return function;
}

}  // namespace resona
