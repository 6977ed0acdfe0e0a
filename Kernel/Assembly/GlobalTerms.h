#pragma once

#include "Kernel/Assembly/Task.h"

namespace resona {

/// A GlobalTerm in the region of `task`, as a matrix of one entry. It has none where a quantity has no dof there.
Contribution global_term(const AssemblyContext& context, const Task& task);

/// The equations of the formulation's networks, each as a matrix of one row.
std::vector<CellMatrices> network_rows(const DofMap& dofs, const Formulation& formulation);

}  // namespace resona
