#pragma once

#include "Interface/Formats/Tables/ModeTable.h"
#include "Kernel/Resolution/Host.h"

namespace resona {

/// Prints the table and a line for each cluster. From `-v 4`, prints first GetDP's EIG lines, for all of the modes.
void log_modes(const ModeSet& found, const ModeTable& table, Reporter& reporter);

}  // namespace resona
