#pragma once

#include "Kernel/Base/Error.h"

namespace resona {

/// What to tell of the exception that is being handled.
Diagnostic current_failure();

}  // namespace resona
