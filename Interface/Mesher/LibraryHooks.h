#pragma once

namespace resona {

inline constexpr int mesh_descriptor = 3;

/// Gmsh writes to named files only, and takes the format from the name. This name opens `mesh_descriptor`.
inline constexpr const char* mesh_output_name = "/proc/self/fd/3.msh";

}  // namespace resona
