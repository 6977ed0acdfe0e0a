#pragma once

#include <string>
#include <string_view>

#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// Reads a Gmsh mesh of format 2 or 4.1, text or binary, and multiplies its coordinates by `scaling`.
Mesh read_msh_file(const std::string& path, double scaling = 1);

/// The same for the content of a file that messages call `name`.
Mesh read_msh(std::string_view bytes, const std::string& name, double scaling = 1);

/// The number of a cell type in Gmsh's files.
int msh_code(CellType type);

}  // namespace resona
