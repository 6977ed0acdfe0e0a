#pragma once

#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {

/// Runs SLEPc's own solver for this kind of problem (EPS, PEP or NEP) as the options set it up, on the equilibrated
/// matrices, the cancelled functions and a scaled eigenvalue. A search checks and completes its pairs.
std::vector<Mode> run_slepc_solver(SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                                   Reporter& reporter, Complex shift, int count);

}  // namespace resona::spectral
