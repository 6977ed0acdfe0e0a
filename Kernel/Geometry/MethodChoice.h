#pragma once

#include <optional>

#include "Kernel/Element/Quadrature.h"
#include "Kernel/Mesh/Mesh.h"
#include "Kernel/Problem/Methods.h"

namespace resona {

/// The first case of `method` that holds the region. If there is none, throws at `use`, the term that needs it.
const JacobianKind& jacobian_for(const JacobianMethod& method, int region, const SourcePosition& use);

/// The rule of `method` for cells of this type, or else for their shape. If there is none, throws at `use`.
QuadratureRule rule_for(const IntegrationMethod& method, CellType type, const SourcePosition& use);

/// A warning if `kind` sees only the shadow of some cell of the block, as `Vol` does of a slanted boundary.
std::optional<Diagnostic> projection_warning(const Mesh& mesh, Index block, const JacobianKind& kind);

}  // namespace resona
