#pragma once

#include "Kernel/Problem/Problem.h"

namespace resona {

/// Throws unless the left side of a term is linear in its `Dof{}`, and the right side in its test function.
void check_linear(const Problem& problem, const Term& term);

}  // namespace resona
