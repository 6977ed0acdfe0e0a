#pragma once

#include "Kernel/Space/DofMap.h"

namespace resona {

/// [place], the unknown that has this place where a model sees them as a list. The order is GetDP's: those of regions,
/// groups and cells come first, and then those of nodes, edges and faces. Each kind goes by space and by basis
/// function, as they are declared. Nodes and cells go by their numbers in the file, and edges and faces as the cells of
/// the terms first meet them.
std::vector<Index> list_order(const DofMap& dofs, const Problem& problem, const SystemDefinition& system);

}  // namespace resona
