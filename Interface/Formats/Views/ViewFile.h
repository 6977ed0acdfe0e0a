#pragma once

#include <memory>
#include <string>
#include <vector>

#include "Kernel/Field/View.h"
#include "Kernel/Mesh/Mesh.h"

namespace resona {

using Views = std::vector<std::shared_ptr<const View>>;

/// The views of a Gmsh file, parsed (`View "name" {...};`) or based on a MSH mesh, in the order of the file. Data that
/// come without their mesh refer to `model`.
Views read_views(const std::string& path, const Mesh* model = nullptr);

/// The same for the content of a file that messages call `name`.
Views read_parsed_views(std::string bytes, const std::string& name);
Views read_msh_views(std::string_view bytes, const std::string& name, const Mesh* model);

}  // namespace resona
