// All that Resona changes in its process. The library changes none of it, since it may run inside another program.
#pragma once

#include <string>
#include <vector>

#include "Kernel/Runtime/Backend.h"

namespace resona {

/// Comes first in `main`.
void prepare_process();

/// A backend for a process that is ours alone. `options` are the words for PETSc and SLEPc.
Backend make_backend(const std::vector<std::string>& options);

}  // namespace resona
