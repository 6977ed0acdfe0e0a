#pragma once

#include "Interface/CommandLine/Options.h"
#include "Interface/Driver/Context.h"

namespace resona {

/// Asks of the library what the options say, and writes the table of modes and its diagrams. If points of a sweep have
/// failed, throws once the results of the others are written.
void run_commands(const Options& options, const Context& context);

}  // namespace resona
