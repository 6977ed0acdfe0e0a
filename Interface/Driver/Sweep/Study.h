#pragma once

#include "Interface/Driver/Job.h"

namespace resona {

/// Runs the model once, or at each point of a sweep, sorts the modes, and writes their table and diagrams. If points
/// have failed, throws once the results of the others are written.
void run_study(const Options& options, const Environment& environment);

}  // namespace resona
