#pragma once

#include "Kernel/Field/State.h"

namespace resona {

/// What `-check` prints of the model and its mesh: each region with its cells and the groups that hold it alone.
void summarise_model(const Problem& problem, const Mesh& mesh, Reporter& reporter);

/// And of the systems of one resolution.
void summarise_systems(const Resolution& resolution, const State& state);

}  // namespace resona
