#pragma once

#include <functional>

#include "Kernel/Problem/Problem.h"

namespace resona {

/// Whether `test` holds for a node of the expression, or of any piece of a function that it calls.
bool any_node(const Problem& problem, const Expr& expression, const std::function<bool(const ExprNode&)>& test);

/// Whether `$Omega` or `$Lambda` is such a node.
bool names_eigenvalue(const Problem& problem, const Expr& expression);

}  // namespace resona
