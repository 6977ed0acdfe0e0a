#pragma once

namespace resona {

/// Gmsh writes to named files only, and takes the format from the name. This name opens file descriptor 3.
inline constexpr const char* mesh_output_name = "/proc/self/fd/3.msh";

}  // namespace resona
