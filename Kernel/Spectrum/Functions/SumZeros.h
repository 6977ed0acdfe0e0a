#pragma once

#include <optional>
#include <vector>

#include "Kernel/Spectrum/Functions/TermSum.h"

namespace resona::spectral {

/// The zeros of a sum that are not in its known part, or nothing if they do not converge.
std::optional<std::vector<RootForm::Factor>> find_zeros(const TermSum& sum, const SumTolerances& tolerances);

}  // namespace resona::spectral
