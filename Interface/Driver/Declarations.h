// The block Modes of a resolution, as defaults of a request.
#pragma once

#include "Interface/Driver/SolveRequest.h"
#include "Kernel/Problem/Resolution.h"

namespace resona {

/// Fills in what the request leaves open, and puts its `stated` search into the model's omega. Throws an Error if the
/// resolution does not declare enough for that. A request that has its `declared` stays as it is.
SolveRequest with_declarations(SolveRequest request, const Resolution& resolution);

}  // namespace resona
