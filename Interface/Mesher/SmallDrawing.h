#pragma once

#include <string>

namespace resona {

/// Whether the geometry is OpenCASCADE's and so small that its fixed tolerance matters, or nothing is left of it.
bool is_small_drawing();

/// Such as "Physical Surface 1, Physical Curve 4": those that the script defines, but that hold no entity. It changes
/// the model, so it comes after the mesh is written.
std::string list_empty_groups();

inline constexpr const char* scale_advice =
    "OpenCASCADE takes all within 1e-7 for one point, so its Booleans and bounding boxes lose the parts of a drawing "
    "in "
    "metres. Draw in nanometres or micrometres, and set Mesh.ScalingFactor = 1e-9 or 1e-6, or give -msh_scaling";

}  // namespace resona
