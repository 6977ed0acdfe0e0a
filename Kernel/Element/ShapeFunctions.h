#pragma once

#include <span>
#include <vector>

#include "Kernel/Base/CellShape.h"
#include "Kernel/Element/Dual.h"

namespace resona {

/// The Lagrange functions of the nodes of a supported type at a point, with their gradients: [node].
void evaluate_shape_functions(CellType type, const Vec3& point, std::span<Dual> functions);

/// The same at many points: [point][node].
std::vector<Dual> tabulate_shape_functions(CellType type, std::span<const Vec3> points);

}  // namespace resona
