// From the terms of a system to T(lambda), the sum of scalar functions times sparse matrices.
#pragma once

#include "Kernel/Assembly/Assembler.h"
#include "Kernel/Problem/Operation.h"
#include "Kernel/Spectrum/EigenProblem.h"

namespace resona {

/// T, with the matrices that its terms point to. Its functions read the State that it was assembled in.
struct AssembledEigenProblem {
  EigenProblem problem;
  Parts parts;
};

/// Assembles T for the problem, the mesh and the numbering of `state`. It runs no operation, and adds no solution.
/// `operation` gives the functions of the Rational terms.
AssembledEigenProblem assemble_eigen_problem(State& state, std::size_t system, const op::EigenSolve& operation,
                                             const WorkShare& share);

// Its steps, which a resolution takes in GenerateSeparate and in EigenSolve.

/// One part for each power or function of the eigenvalue.
Parts assemble_separately(Assembler& assembler);
AssembledEigenProblem eigen_problem_of(Parts parts, const op::EigenSolve& operation, const Problem& problem,
                                       const SystemDefinition& system);

/// Throws for lists that do not suit the system's Rational terms.
void check_eigen_solve(const op::EigenSolve& operation, const Problem& problem, const SystemDefinition& system,
                       const SourcePosition& position);

}  // namespace resona
