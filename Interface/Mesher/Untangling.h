#pragma once

#include <optional>
#include <string>

namespace resona {

/// If the mesh that is written has curved cells that are inverted, replaces it by the best that Gmsh's high-order
/// optimisers make of it, and says so. A sound mesh stays as it is, and so does one that they cannot improve.
std::optional<std::string> untangle_written_mesh();

}  // namespace resona
