#pragma once

#include <vector>

#include "Kernel/Assembly/CellMatrices.h"
#include "Kernel/Assembly/Part.h"
#include "Kernel/Base/Team.h"
#include "Kernel/Field/Evaluator.h"

namespace resona {

/// What becomes of `$Omega` in the sides of a term.
enum class Splitting {
  None,        ///< it is a constant, from the system's frequency
  Frequency,   ///< for a harmonic problem: what a coefficient owes to it becomes a Factor if it can
  Eigenvalue,  ///< in an Eig term that has no function of its own, it is the eigenvalue
};

/// One term in one place: an integral over a block of cells, or a global term in a region.
struct Task {
  const Formulation* formulation;
  const Term* term;
  Role role;
  int region;
  Index block = no_index;                      ///< none for a global term
  std::vector<Index> cells;                    ///< this rank's
  std::optional<std::size_t> frequency_piece;  ///< see Scope
  bool omega_is_eigenvalue = false;            ///< likewise
  std::optional<Value> tensor;                 ///< from the term's Factor: it multiplies the left side
  std::optional<Vec3> reference_point;         ///< of a term at a point, in its one cell
};

/// The system that is being assembled.
struct AssemblyContext {
  State& state;
  std::size_t system;
  Team& team;
  bool rehearsal = false;  ///< compiles for faults alone: solutions and variables need not exist yet

  [[nodiscard]] const DofMap& dofs() const { return *state.systems[system].dofs; }
  [[nodiscard]] Scope scope_of(const Task& task) const {
    const JacobianMethod* jacobian = task.term->jacobian ? &state.problem.jacobians[*task.term->jacobian] : nullptr;
    return {.system = system,
            .formulation = task.formulation,
            .region = task.region,
            .jacobian = jacobian,
            .rehearsal = rehearsal,
            .sub_region = sole_region(task.term->sub_region),
            .frequency_piece = task.frequency_piece,
            .omega_is_eigenvalue = task.omega_is_eigenvalue};
  }
};

}  // namespace resona
