// The part of a mode's error that no mesh removes, such as that of a PML, and that the model estimates itself.
#pragma once

#include <span>

#include "Interface/Driver/SolveRequest.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/Modal/FoundMode.h"
#include "Kernel/Problem/Resolution.h"

namespace resona {

/// Adds the figure that the resolution names as its ModelError to the modes that have an error. A large one leaves a
/// mode unresolved.
void add_model_errors(std::span<FoundMode> modes, const Resolution& resolution, const Accuracy& accuracy,
                      Reporter& reporter);

}  // namespace resona
