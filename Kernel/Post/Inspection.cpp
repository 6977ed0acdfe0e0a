#include "Kernel/Post/Inspection.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string_view>

#include "Kernel/Element/BasisFunction.h"
#include "Kernel/Space/CellSet.h"

namespace resona {
namespace {

using Symmetry = ResultShape::Symmetry;

template <std::size_t count>
bool is_among(std::string_view name, const std::array<std::string_view, count>& names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Follows tensors through an expression. A part that is surely no tensor has no symmetry.
class SymmetryFinder {
 public:
  SymmetryFinder(const Problem& problem, int region) : problem_(problem), region_(region) {}

  std::optional<Symmetry> of(const ExprNode& node) {
    if (const auto* call = std::get_if<expr::UserCall>(&node.kind)) return of_function(call->function);
    if (const auto* call = std::get_if<expr::BuiltinCall>(&node.kind)) {
      if (call->name == "TensorDiag") return Symmetry::Diagonal;
      if (call->name == "TensorSym" || call->name == "SquDyadicProduct") return Symmetry::Symmetric;
      if (is_among(call->name, scalar_or_vector) || call->name.starts_with("Comp")) return {};
      if (!is_among(call->name, keeping)) return Symmetry::None;
    }
    if (const auto* integral = std::get_if<expr::Integral>(&node.kind)) return of(*integral->quantity->integrand);
    if (std::holds_alternative<expr::Variable>(node.kind) || std::holds_alternative<expr::Argument>(node.kind)) {
      return Symmetry::None;
    }
    const auto* apply = std::get_if<expr::Apply>(&node.kind);
    const bool is_product = apply && (apply->op == expr::Operator::Multiply || apply->op == expr::Operator::Divide);
    std::optional<Symmetry> result;
    for (const Expr& operand : node.operands) {
      const std::optional<Symmetry> next = of(*operand);
      const bool two_tensors = result && next;
      result = std::max(result, next);
      if (is_product && two_tensors && result != Symmetry::Diagonal) result = Symmetry::None;
    }
    return result;
  }

 private:
  static constexpr std::array<std::string_view, 6> keeping = {"Re", "Im", "Conj", "Inv", "Transpose", "Complex"};
  static constexpr std::array<std::string_view, 12> scalar_or_vector = {
      "X", "Y", "Z", "XYZ", "Vector", "Norm", "Sin", "Cos", "Sqrt", "Fabs", "Exp", "SquNorm"};

  std::optional<Symmetry> of_function(std::size_t index) {
    // While a function is being followed it counts as any tensor, which ends a recursion.
    const auto [known, is_new] = functions_.try_emplace(index, Symmetry::None);
    const Function& function = problem_.functions[index];
    const auto piece = function.pieces.find(region_);
    const Expr& body = piece != function.pieces.end() ? piece->second : function.elsewhere;
    if (is_new && body) known->second = of(*body);
    return known->second;
  }

  const Problem& problem_;
  int region_;
  std::map<std::size_t, std::optional<Symmetry>> functions_;
};

bool reads_field(const ExprNode& node, const std::function<bool(const FieldRef&)>& test) {
  const auto* field = std::get_if<expr::Field>(&node.kind);
  return (field && test(field->field)) || std::any_of(node.operands.begin(), node.operands.end(),
                                                      [&](const Expr& operand) { return reads_field(*operand, test); });
}

bool reads_integral(const ExprNode& node) {
  return std::holds_alternative<expr::Integral>(node.kind) ||
         std::any_of(node.operands.begin(), node.operands.end(), [](const Expr& e) { return reads_integral(*e); });
}

}  // namespace

bool is_global(const Formulation& formulation, const PostTerm& term) {
  const auto global = [&](const FieldRef& field) {
    return formulation.quantities[field.quantity].global_quantity.has_value();
  };
  return term.global || (reads_field(*term.value, global) && !reads_field(*term.value, std::not_fn(global)) &&
                         !reads_integral(*term.value));
}

bool needs_solution(const Problem& problem, const PostQuantity& quantity) {
  return std::any_of(quantity.terms.begin(), quantity.terms.end(), [&](const PostTerm& term) {
    return any_node(problem, term.value, [](const ExprNode& node) {
      const auto* variable = std::get_if<expr::Variable>(&node.kind);
      return std::holds_alternative<expr::Field>(node.kind) || std::holds_alternative<expr::Figure>(node.kind) ||
             (variable && (variable->name.starts_with("Eigenvalue") || variable->name.starts_with("Time")));
    });
  });
}

int printed_degree(const Problem& problem, const Formulation& formulation, const PostQuantity& quantity,
                   const CellBlock& block) {
  int highest = 1;
  const auto note = [&](const FieldRef& field) {
    for (const BasisFunctionSet& set : problem.spaces[formulation.quantities[field.quantity].space].basis_sets) {
      const std::optional<BasisFunction> function = find_basis_function(set.function);
      if (!function || !touches(set.support, block) || set.entity.regions.empty()) continue;
      const int degree = set.degree ? *set.degree + block.added_degree : polynomial_degree(function->family);
      const int derivatives = (function->derived ? 1 : 0) + (field.op != FieldOperator::None ? 1 : 0);
      highest = std::max(highest, set.degree && degree > 2 ? degree : std::min(degree - derivatives, 2));
    }
    return false;
  };
  for (const PostTerm& term : quantity.terms) {
    if (!term.integral && touches(term.domain, block)) reads_field(*term.value, note);
  }
  return highest;
}

ResultShape::Symmetry written_symmetry(const Problem& problem, const Expr& tensor, int region) {
  return SymmetryFinder(problem, region).of(*tensor).value_or(Symmetry::None);
}

}  // namespace resona
