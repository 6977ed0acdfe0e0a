#include "Kernel/Expression/Linearity.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "Kernel/Base/Types.h"
#include "Kernel/Expression/Compiler.h"

namespace resona {
namespace {

using expr::Operator;

/// How a value depends on the function in question.
enum class Degree { Zero, Free, Linear };
using Degrees = std::vector<Degree>;

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

class LinearityCheck {
 public:
  LinearityCheck(const Problem& problem, expr::Field::Role role)
      : problem_(problem), role_(role), subject_(role == expr::Field::Role::Dof ? "Dof{}" : "the test function") {}

  Degree degree(const ExprNode& node, const Degrees& arguments) {
    if (++depth_ > symbolic::max_expression_depth / 2) refuse(node, "within so many nested calls");
    Degrees operands;
    for (const Expr& operand : node.operands) {
      const auto* argument = std::get_if<expr::Argument>(&operand->kind);
      if (argument != nullptr && argument->index == SIZE_MAX) {
        operands.insert(operands.end(), arguments.begin(), arguments.end());
      } else {
        operands.push_back(degree(*operand, arguments));
      }
    }
    const bool has_it = std::count(operands.begin(), operands.end(), Degree::Linear) > 0;
    const Degree result = has_it ? through(node, operands) : leaf(node, arguments, operands);
    --depth_;
    return result;
  }

 private:
  [[noreturn]] void refuse(const ExprNode& node, std::string_view where) const {
    throw Error(node.position, fmt::format("a term must be linear in {}, which cannot stand {}", subject_, where));
  }

  [[nodiscard]] Degree leaf(const ExprNode& node, const Degrees& arguments, const Degrees& operands) const {
    if (const auto* number = std::get_if<expr::Number>(&node.kind)) {
      return number->value == 0 ? Degree::Zero : Degree::Free;
    }
    if (const auto* argument = std::get_if<expr::Argument>(&node.kind)) {
      return argument->index < arguments.size() ? arguments[argument->index] : Degree::Free;
    }
    if (const auto* field = std::get_if<expr::Field>(&node.kind); field != nullptr && field->role == role_) {
      if (!node.operands.empty()) refuse(node, "at another time or place");
      return Degree::Linear;
    }
    const auto* call = std::get_if<expr::BuiltinCall>(&node.kind);
    const bool zeros = std::count(operands.begin(), operands.end(), Degree::Zero) == std::ssize(operands);
    return call != nullptr && call->name == "Vector" && zeros ? Degree::Zero : Degree::Free;
  }

  /// For a node with a linear operand.
  Degree through(const ExprNode& node, const Degrees& operands) {
    const bool once = std::count(operands.begin(), operands.end(), Degree::Linear) == 1;
    const bool first_only = once && operands[0] == Degree::Linear;
    const auto unmixed = [&](int first) {
      return std::count(operands.begin() + first, operands.end(), Degree::Free) == 0;
    };
    const Overloaded check{
        [&](const expr::Apply& apply) {
          if (apply.op == Operator::Add || apply.op == Operator::Subtract) {
            if (!unmixed(0)) refuse(node, "in a sum with other values; give those a term of their own");
          } else if (apply.op == Operator::Multiply || apply.op == Operator::Cross) {
            if (!once) refuse(node, "on both sides of a product");
          } else if (apply.op == Operator::Divide) {
            if (!first_only) refuse(node, "in a denominator");
          } else if (apply.op == Operator::Choose) {
            if (operands[0] == Degree::Linear || !unmixed(1)) refuse(node, "in a condition, or in one branch alone");
          } else if (apply.op != Operator::Negate) {
            refuse(node, "under this operator");
          }
        },
        [&](const expr::BuiltinCall& call) {
          const std::string& name = call.name;
          const bool gathers = is_among(name, {"Vector", "Tensor", "TensorV", "TensorSym", "TensorDiag", "Complex"});
          const bool maps =
              name.starts_with("Comp") || is_among(name, {"Re", "Im", "Conj", "Transpose", "TTrace", "Rotate"});
          const bool linear = gathers ? unmixed(0) : name.starts_with("Cross") ? once : maps && first_only;
          if (!linear) refuse(node, fmt::format("in this call of {}", name));
        },
        [&](const expr::UserCall& call) { check_call(node, call.function, operands); },
        [&](const expr::TimeDerivative&) { refuse(node, "within Dt[]; write the term as DtDof[..., ...]"); },
        [&](const expr::Trace&) {
          if (role_ != expr::Field::Role::Dof) refuse(node, "within Trace[]");
        },
        [&](const expr::InSystemOf&) {},
        [&](const expr::Cast&) {},
        [&](const auto&) { refuse(node, "here"); },
    };
    std::visit(check, node.kind);
    return Degree::Linear;
  }

  void check_call(const ExprNode& node, std::size_t index, const Degrees& arguments) {
    if (!checked_.emplace(index, arguments).second) return;
    const Function& function = problem_.functions[index];
    std::set<const ExprNode*> bodies{function.elsewhere.get()};
    for (const auto& piece : function.pieces) bodies.insert(piece.second.get());
    for (const ExprNode* body : bodies) {
      if (body != nullptr && degree(*body, arguments) == Degree::Free) {
        refuse(node, fmt::format("in a call of '{}', which is not proportional to it", function.name));
      }
    }
  }

  const Problem& problem_;
  expr::Field::Role role_;
  std::string_view subject_;
  std::set<std::pair<std::size_t, Degrees>> checked_;
  int depth_ = 0;
};

}  // namespace

void check_linear(const Problem& problem, const Term& term) {
  if (term.trial) LinearityCheck(problem, expr::Field::Role::Dof).degree(*term.left, {});
  LinearityCheck(problem, expr::Field::Role::Value).degree(*term.right, {});
}

}  // namespace resona
