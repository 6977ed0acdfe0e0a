// SLEPc's names for what a search is asked, such as -nep_target. The command line, files of options and the model
// itself may all set them, and the kind of the problem decides between their prefixes. So they are read when it is
// known.
#pragma once

#include "Kernel/Spectrum/SearchRequest.h"

namespace resona::spectral {

/// Fills in what `search` leaves open. Throws an Error that names the option if a value is wrong.
SearchRequest with_slepc_options(SearchRequest search, Backend& backend, Reporter& reporter, EigenProblem::Kind kind);

}  // namespace resona::spectral
