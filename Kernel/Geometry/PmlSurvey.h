#pragma once

#include <string>

#include "Kernel/Base/PmlShape.h"
#include "Kernel/Geometry/PmlOutline.h"

namespace resona {

/// The box, circle, sphere or cylinder that a layer surrounds, and its thicknesses. Any other shape is an `Error`.
PmlShape find_pml_shape(const PmlOutline& outline);

/// Warnings of what the stretch of such a layer does not suit. In PmlDoubts.cpp.
std::vector<std::string> pml_doubts(const PmlOutline& outline, const PmlShape& shape);

}  // namespace resona
