#pragma once

#include <optional>

#include "Kernel/Base/Error.h"
#include "Kernel/Expression/Factor.h"
#include "Kernel/Expression/Graph.h"

namespace resona::symbolic {

/// The coefficients of `value`, if it is made of `variable` and constants by the four operations. Equal factors are
/// shared between denominators and cancelled against numerators. Throws at `position` on a division by zero.
std::optional<FactorFunction> recognise_rational(Scalar value, Scalar variable, const SourcePosition& position);

}  // namespace resona::symbolic
