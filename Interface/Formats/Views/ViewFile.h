#pragma once

#include <memory>
#include <string>
#include <vector>

#include "Kernel/Base/Reporter.h"
#include "Kernel/Field/View.h"
#include "Kernel/Mesh/Mesh.h"

namespace resona {

using Views = std::vector<std::shared_ptr<const View>>;

/// The views of a Gmsh file, parsed (`View "name" {...};`), in the legacy format or based on a MSH mesh, in the order
/// of the file. Data that come without their mesh refer to `model`. A view that cannot be understood keeps its place,
/// is told to `reporter`, and is an error where it is used.
Views read_views(const std::string& path, const Mesh* model, Reporter& reporter);

/// The same for the content of a file that messages call `name`.
Views read_views(std::string bytes, const std::string& name, const Mesh* model, Reporter& reporter);

}  // namespace resona
