#include "Kernel/Expression/Rational.h"

#include <algorithm>
#include <cmath>

namespace resona::symbolic {
namespace {

/// [node] up to `value`: whether `value` is computed from it.
std::vector<bool> ancestors_of(Scalar value) {
  std::vector<bool> used(value.id + 1);
  used.back() = true;
  for (int id = value.id; id >= 0; --id) {
    for (const int operand : value.graph->nodes()[id].operands) {
      if (used[id] && operand >= 0) used[operand] = true;
    }
  }
  return used;
}

std::optional<RationalFormula::Op> arithmetic_of(Op op) {
  if (op == Op::Add) return RationalFormula::Op::Add;
  if (op == Op::Subtract) return RationalFormula::Op::Subtract;
  if (op == Op::Multiply) return RationalFormula::Op::Multiply;
  if (op == Op::Divide) return RationalFormula::Op::Divide;
  return {};
}

/// A divisor is taken to be zero everywhere if it is so at arbitrary points of very different sizes.
bool divides_by_zero(const RationalFormula& formula) {
  using Wide = std::complex<long double>;
  std::vector<bool> vanishes(formula.steps.size(), true);
  for (const long double size : {1e-30L, 1.0L, 1e30L}) {
    const std::vector<Wide> values = formula.values_at(std::polar(size, 1.0L));
    for (std::size_t k = 0; k < values.size(); ++k) vanishes[k] = vanishes[k] && values[k] == Wide();
  }
  return std::ranges::any_of(formula.steps, [&](const RationalFormula::Step& step) {
    return step.op == RationalFormula::Op::Divide && vanishes[step.right];
  });
}

}  // namespace

std::optional<RationalFormula> recognise_rational(Scalar value, Scalar variable, const SourcePosition& position) {
  const std::vector<bool> used = ancestors_of(value);
  RationalFormula formula;
  std::vector<int> steps(used.size());  // by node
  for (int id = 0; id <= value.id; ++id) {
    if (!used[id]) continue;
    const Node& node = value.graph->nodes()[id];
    if (id == variable.id) {
      steps[id] = formula.add({.op = RationalFormula::Op::Variable});
    } else if (node.op == Op::Constant) {
      if (!std::isfinite(std::abs(node.value))) throw Error(position, "a constant in this Factor is not finite");
      steps[id] = formula.add({.constant = node.value});
    } else if (const auto op = arithmetic_of(node.op)) {
      steps[id] = formula.add({*op, steps[node.operands[0]], steps[node.operands[1]]});
    } else {
      return {};
    }
  }
  if (divides_by_zero(formula)) throw Error(position, "this Factor has a zero denominator");
  return formula;
}

}  // namespace resona::symbolic
