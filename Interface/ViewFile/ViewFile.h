#pragma once

#include <memory>
#include <string>
#include <vector>

#include "Kernel/Field/View.h"

namespace resona {

/// The views of a Gmsh file, parsed (`View "name" {...};`) or based on a MSH mesh, in the order of the file.
std::vector<std::shared_ptr<const View>> read_views(const std::string& path);

}  // namespace resona
