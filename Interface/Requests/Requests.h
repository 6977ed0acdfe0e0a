// From the options of the command line to the library's terms.
#pragma once

#include "Interface/CommandLine/Options.h"
#include "Interface/Driver/Sweep/SweepPlan.h"

namespace resona {

ModelSettings model_settings(const Options& options);
SolveRequest request_of(const Options& options);
SweepRequest sweep_request(const Options& options);

}  // namespace resona
