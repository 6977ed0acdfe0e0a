#pragma once

#include "Kernel/Base/Parameters.h"
#include "Kernel/Problem/Problem.h"

namespace resona::onelab {

/// Lets the front end's user pick the resolution and the post-operations, and edit the command that Run gives.
void offer_choices(const Problem& problem, ParameterServer& server);

}  // namespace resona::onelab
