#pragma once

#include <filesystem>

#include "Interface/Driver/Context.h"

namespace resona {

std::filesystem::path own_executable();

/// Finds the mesher and the models from the place of the executable, in a build tree or once installed.
Installation find_installation();

}  // namespace resona
