#pragma once

#include "Interface/CommandLine/Options.h"

namespace resona {

/// Opens the model in Gmsh with this program as its solver, and returns Gmsh's exit status once it has closed.
/// Gmsh works on a copy of the user's settings, which therefore stay as they are.
int open_in_gmsh(const Options& options);

}  // namespace resona
