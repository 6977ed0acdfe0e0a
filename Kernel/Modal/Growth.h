#pragma once

#include <span>

#include "Kernel/Modal/FoundMode.h"
#include "Kernel/Spectrum/EigenProblem.h"

namespace resona {

/// Labels the true modes of one EigenSolve that grow where the others decay. A model does not state its time
/// convention, so its spectrum must show which side of the real axis decays; if it does not, none is labelled.
void label_growth(EigenProblem::Kind kind, std::span<const Complex> poles, std::span<FoundMode> modes);

}  // namespace resona
