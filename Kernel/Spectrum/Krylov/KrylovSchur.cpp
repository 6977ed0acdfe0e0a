#include "Kernel/Spectrum/Krylov/KrylovSchur.h"

#include <slepceps.h>

#include <cmath>

#include "Kernel/Algebra/Petsc.h"
#include "Kernel/Spectrum/Krylov/KrylovBasis.h"

namespace resona::spectral {
namespace {

/// What the callbacks share.
struct Progress {
  ShiftInvert& op;
  const KrylovRun& run;
  std::vector<Complex> converged;
  std::vector<Complex> next, pending;  ///< the values that have not converged: of this restart, and of the last
  double error = 1, last_error = 1;    ///< of the first of those
  PetscInt last_converged = 0;
  int steps = 0;
};

PetscErrorCode apply_shell(Mat matrix, Vec x, Vec y) {
  return petsc::callback([&] {
    Progress* progress = nullptr;
    RESONA_PETSC(MatShellGetContext(matrix, &progress));
    ++progress->steps;
    progress->op.apply(petsc::ReadEntries(x).span(), petsc::WriteEntries(y).span());
  });
}

PetscErrorCode compare(PetscScalar a, PetscScalar, PetscScalar b, PetscScalar, PetscInt* order, void* context) {
  return petsc::callback([&] {
    const auto& progress = *static_cast<Progress*>(context);
    const auto merit = [&](Complex theta) {
      return progress.run.unwanted(progress.op.z_at(theta)) ? -std::norm(theta) : std::norm(theta);
    };
    const double first = merit(a), second = merit(b);
    *order = first > second ? -1 : first < second ? 1 : 0;
  });
}

/// SLEPc asks about all values that are not locked, in order, and locks them up to the first that has not converged.
PetscErrorCode estimate_error(EPS, PetscScalar theta, PetscScalar, PetscReal residual, PetscReal* error,
                              void* context) {
  return petsc::callback([&] {
    auto& progress = *static_cast<Progress*>(context);
    const Complex z = progress.op.z_at(theta);
    *error = residual == 0 ? 0 : residual / std::abs(theta);
    if (progress.next.empty() && *error < progress.run.tolerance) {
      progress.converged.push_back(z);
      return;
    }
    if (progress.next.empty()) progress.error = *error;
    progress.next.push_back(z);
  });
}

PetscErrorCode decide(EPS, PetscInt cycle, PetscInt max_cycles, PetscInt converged, PetscInt /*asked*/,
                      EPSConvergedReason* reason, void* context) {
  return petsc::callback([&] {
    auto& progress = *static_cast<Progress*>(context);
    progress.pending = progress.next;
    std::erase_if(progress.next, progress.run.unwanted);
    const bool done = converged >= progress.run.most || progress.next.empty() ||
                      progress.run.enough(progress.converged, progress.next, progress.steps);
    progress.next.clear();
    // In front of a crowd a new shift does better than more restarts: stop if the next value will not converge in time.
    int steps_left = progress.run.free_steps - progress.steps;
    for (const Complex z : progress.converged) steps_left += progress.run.worth(z);
    const double cycles_left = 2.0 * steps_left / progress.run.active;
    const double foreseen = progress.error * std::pow(progress.error / progress.last_error, std::ceil(cycles_left));
    const bool stalled =
        steps_left <= 0 || (cycle > 1 && converged == progress.last_converged && foreseen > progress.run.tolerance);
    progress.last_error = progress.error;
    progress.last_converged = converged;
    *reason = done ? EPS_CONVERGED_USER : stalled || cycle >= max_cycles ? EPS_DIVERGED_ITS : EPS_CONVERGED_ITERATING;
  });
}

/// SLEPc refuses a start that is in the span of the deflated vectors.
std::vector<Complex> usable_start(const StateSpace& states, const Dense& schur, std::vector<Complex> start) {
  constexpr double independent = 1e-12;
  if (schur.columns() == 0) return start;
  const double length = states.euclidean_norm(start);
  return states.orthogonalise(schur.list(), start).norm > independent * length ? std::move(start) : states.random();
}

}  // namespace

KrylovOutcome krylov_schur(ShiftInvert& op, Dense& schur, std::vector<Complex> start, const KrylovRun& run) {
  const StateSpace& states = op.states();
  auto whole_length = static_cast<double>(states.length());
  states.backend().sum(std::span(&whole_length, 1));
  if (std::max(whole_length, static_cast<double>(states.length()) * (run.basis_size + 1)) > PETSC_MAX_INT) {
    throw Error("the Krylov basis has too many entries for PETSc's integers: use more ranks, or a lower -nep_ncv");
  }
  MPI_Comm ranks = petsc::communicator(op.form().space().backend());
  Progress progress{op, run};
  const auto local = static_cast<PetscInt>(states.length()), size = static_cast<PetscInt>(whole_length);
  petsc::MatHandle shell;
  RESONA_PETSC(MatCreateShell(ranks, local, local, size, size, &progress, shell.out()));
  RESONA_PETSC(MatShellSetOperation(shell, MATOP_MULT, reinterpret_cast<void (*)()>(apply_shell)));

  petsc::Handle<EPS, EPSDestroy> eps;
  RESONA_PETSC(EPSCreate(ranks, eps.out()));
  // The user's -eps_ options speak of the problem and not of this operator.
  RESONA_PETSC(EPSSetOptionsPrefix(eps, "search_"));
  RESONA_PETSC(EPSSetOperators(eps, shell, nullptr));
  RESONA_PETSC(EPSSetProblemType(eps, EPS_NHEP));
  RESONA_PETSC(EPSSetType(eps, EPSKRYLOVSCHUR));
  BV basis = nullptr;
  RESONA_PETSC(EPSGetBV(eps, &basis));
  RESONA_PETSC(BVSetType(basis, BVCONTIGUOUS));
  RESONA_PETSC(EPSSetDimensions(eps, run.most, run.basis_size, run.active));
  RESONA_PETSC(EPSSetTolerances(eps, run.tolerance, run.max_restarts));
  RESONA_PETSC(EPSSetEigenvalueComparison(eps, compare, &progress));
  RESONA_PETSC(EPSSetConvergenceTestFunction(eps, estimate_error, &progress, nullptr));
  RESONA_PETSC(EPSSetStoppingTestFunction(eps, decide, &progress, nullptr));
  RESONA_PETSC(EPSSetTrackAll(eps, PETSC_TRUE));

  petsc::VecHandle first;
  RESONA_PETSC(MatCreateVecs(shell, first.out(), nullptr));
  std::ranges::copy(usable_start(states, schur, std::move(start)), petsc::WriteEntries(first).span().begin());
  Vec initial = first;
  RESONA_PETSC(EPSSetInitialSpace(eps, 1, &initial));
  first.reset();
  RESONA_PETSC(EPSSetUp(eps));
  const KrylovBasis of_states(basis, states, schur.list());
  RESONA_PETSC(EPSSolve(eps));

  // Until eigenvectors are asked for, the basis starts with the Schur vectors.
  PetscInt converged = 0;
  RESONA_PETSC(EPSGetConverged(eps, &converged));
  schur.reserve(schur.columns() + converged);
  for (PetscInt j = 0; j < converged; ++j) schur.append(of_states.column(j));
  EPSConvergedReason reason = EPS_CONVERGED_ITERATING;
  RESONA_PETSC(EPSGetConvergedReason(eps, &reason));
  return {std::move(progress.pending), reason == EPS_DIVERGED_ITS};
}

}  // namespace resona::spectral
