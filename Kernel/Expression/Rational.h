#pragma once

#include <optional>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/RationalFormula.h"
#include "Kernel/Expression/Graph.h"

namespace resona::symbolic {

/// The formula of `value`, if it is made of `variable` and constants by the four operations. Throws at `position` on a
/// constant that is not finite, and on a division by zero.
std::optional<RationalFormula> recognise_rational(Scalar value, Scalar variable, const SourcePosition& position);

}  // namespace resona::symbolic
