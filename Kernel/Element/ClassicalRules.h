#pragma once

#include "Kernel/Element/Quadrature.h"

namespace resona {

/// The rules of a shape that are not products, by increasing number of points.
std::vector<QuadratureRule> classical_rules(CellShape shape);

}  // namespace resona
