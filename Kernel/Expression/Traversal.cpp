#include "Kernel/Expression/Traversal.h"

#include <set>

namespace resona {

bool any_node(const Problem& problem, const Expr& expression, const std::function<bool(const ExprNode&)>& test) {
  std::set<std::size_t> called;
  std::vector<const ExprNode*> pending = {expression.get()};
  while (!pending.empty()) {
    const ExprNode* node = pending.back();
    pending.pop_back();
    if (node == nullptr) continue;
    if (test(*node)) return true;
    for (const Expr& operand : node->operands) pending.push_back(operand.get());
    if (const auto* integral = std::get_if<expr::Integral>(&node->kind)) {
      pending.push_back(integral->quantity->integrand.get());
    }
    if (const auto* call = std::get_if<expr::UserCall>(&node->kind); call && called.insert(call->function).second) {
      const Function& function = problem.functions[call->function];
      pending.push_back(function.elsewhere.get());
      for (const auto& piece : function.pieces) pending.push_back(piece.second.get());
    }
  }
  return false;
}

bool names_eigenvalue(const Problem& problem, const Expr& expression) {
  return any_node(problem, expression, [](const ExprNode& node) {
    const auto* variable = std::get_if<expr::Variable>(&node.kind);
    return variable != nullptr && (variable->name == "Omega" || variable->name == "Lambda");
  });
}

}  // namespace resona
