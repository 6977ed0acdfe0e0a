#pragma once

#include "Kernel/Spectrum/Search/RegionSearch.h"

namespace resona::spectral {

/// As "within 0.01 of lambda = 0+2i", in the plane of the search.
std::string describe(const Disc& disc, EigenProblem::Kind kind, const Notation& notation);

/// Turns what the searches have found into the caller's terms, and warns of all that is in doubt.
Spectrum summarise(Findings findings, SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                   const EigenRequest& request, Reporter& reporter);

}  // namespace resona::spectral
