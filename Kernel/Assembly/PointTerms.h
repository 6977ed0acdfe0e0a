#pragma once

#include <span>

#include "Kernel/Field/State.h"
#include "Kernel/Geometry/PointLocator.h"

namespace resona {

/// The one cell of `blocks`, in the domain of a term with OnPoint, that holds its point. It is the same on every rank.
/// Throws if there is none.
Location locate_term(const State& state, const Term& term, std::span<const Index> blocks);

}  // namespace resona
