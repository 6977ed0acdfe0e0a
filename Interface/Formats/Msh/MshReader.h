#pragma once

#include <string>
#include <string_view>

#include "Kernel/Base/Reporter.h"
#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// Reads a Gmsh mesh of format 2 or 4.1, text or binary, and multiplies its coordinates by `scaling`.
Mesh read_msh_file(const std::string& path, double scaling = 1);

/// The same for the content of a file that messages call `name`. Faults that leave no doubt go to `reporter`.
Mesh read_msh(std::string_view bytes, const std::string& name, double scaling = 1, Reporter* reporter = nullptr);

/// Every cell once and as it is written, in region 1, whatever its groups: the mesh to which the file's data refer.
Mesh read_msh_cells(std::string_view bytes, const std::string& name, Reporter* reporter);

/// Whether this is text that needs `decode_text`, and neither plain ASCII nor binary.
bool msh_needs_decoding(std::string_view bytes);

/// The number of a cell type in Gmsh's files.
int msh_code(CellType type);

}  // namespace resona
