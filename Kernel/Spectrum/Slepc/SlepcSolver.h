#pragma once

#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {

/// Runs `options.slepc_solver` on the equilibrated matrices, the cancelled functions and a scaled eigenvalue, at shifts
/// of its own choice. Nothing shows that its pairs are all: a search checks and completes them. Throws an Error
/// with the reason if that solver cannot take this problem.
std::vector<Mode> run_slepc_solver(SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                                   Reporter& reporter);

}  // namespace resona::spectral
