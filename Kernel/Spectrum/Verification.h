#pragma once

#include "Kernel/Spectrum/Search/RegionSearch.h"

namespace resona::spectral {

/// Counts the eigenvalues of the searched area a second time and prints both counts. Throws an Error that says where
/// they differ, or why there is no second count.
void verify_findings(const Findings& findings, SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                     Reporter& reporter);

}  // namespace resona::spectral
