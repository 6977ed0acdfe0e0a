#pragma once

#include <string>

#include "Kernel/Spectrum/SearchOptions.h"

namespace resona::spectral {

/// What is sought, in the variable in which it was asked for and in omega: "the 3 nearest omega^2 = 4 (omega = 2)".
std::string describe_search(EigenProblem::Kind kind, const SearchOptions& options, const SearchRequest& search);

}  // namespace resona::spectral
