#pragma once

#include "Interface/Driver/Modes/FigureLog.h"
#include "Interface/Driver/Modes/ModeList.h"
#include "Kernel/Resolution/Host.h"

namespace resona {

/// Prints the table and a line for each cluster. From `-v 4`, prints first GetDP's EIG lines, for all of the modes.
void log_modes(const ModeSet& found, const ModeTable& table, Reporter& reporter);

/// Prints the modes that have figures from Prints, with no other further column.
void log_figures(const ModeList& list, const FigureLog& figures, Reporter& reporter);

}  // namespace resona
