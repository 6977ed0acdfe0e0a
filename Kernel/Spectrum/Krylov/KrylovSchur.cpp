#include "Kernel/Spectrum/Krylov/KrylovSchur.h"

#include <slepceps.h>

#include <cmath>
#include <limits>

#include "Kernel/Base/Assert.h"
#include "Kernel/Runtime/Petsc.h"
#include "Kernel/Spectrum/Krylov/KrylovBasis.h"

namespace resona::spectral {
namespace {

#if PETSC_VERSION_GE(3, 24, 0)
using AnyOperation = PetscErrorCodeFn;
#else
using AnyOperation = void();
#endif

/// What the callbacks share.
struct Progress {
  ShiftInvert& op;
  const KrylovRun& run;
  std::vector<Complex> converged;
  std::vector<Complex> next;         ///< the values of this restart that have not converged
  double error = 1, last_error = 1;  ///< of the first of those, now and at the restart before
  PetscInt last_converged = 0;
  int steps = 0;
  KrylovOutcome outcome;
};

/// Copies the Schur form of the values that have converged. The row below it holds the residuals of their Schur
/// vectors, which SLEPc drops when it locks them.
void record_converged(EPS eps, PetscInt converged, KrylovOutcome& outcome) {
  DS projection = nullptr;
  PetscInt size = 0, stride = 0;
  PetscScalar* entries = nullptr;
  RESONA_PETSC(EPSGetDS(eps, &projection));
  RESONA_PETSC(DSGetDimensions(projection, &size, nullptr, nullptr, nullptr));
  RESONA_PETSC(DSGetLeadingDimension(projection, &stride));
  RESONA_PETSC(DSGetArray(projection, DS_MAT_A, &entries));
  outcome.triangle = Dense(converged, converged);
  outcome.residuals.resize(converged);
  for (PetscInt j = 0; j < converged; ++j) {
    const PetscScalar* column = entries + std::ptrdiff_t{j} * stride;
    std::copy_n(column, j + 1, outcome.triangle.column(j).begin());
    outcome.residuals[j] = std::max(outcome.residuals[j], std::abs(column[size]));
  }
  RESONA_PETSC(DSRestoreArray(projection, DS_MAT_A, &entries));
}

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

PetscErrorCode decide(EPS eps, PetscInt cycle, PetscInt max_cycles, PetscInt converged, PetscInt /*asked*/,
                      EPSConvergedReason* reason, void* context) {
  return petsc::callback([&] {
    auto& progress = *static_cast<Progress*>(context);
    record_converged(eps, converged, progress.outcome);
    progress.outcome.pending = progress.next;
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
  constexpr double independent = 1e-12;  // Cost.
  if (schur.columns() == 0) return start;
  const double length = states.euclidean_norm(start);
  return states.orthogonalise(schur.list(), start).norm > independent * length ? std::move(start) : states.random();
}

/// Solves outside the span of `deflated`, in the inner product of `states`.
void solve_deflated(EPS eps, const StateSpace& states, const Dense& deflated) {
#if RESONA_KNOWN_SLEPC
  if (may_extend_slepc(states.backend())) {
    BV basis = nullptr;
    RESONA_PETSC(EPSGetBV(eps, &basis));
    RESONA_PETSC(EPSSetUp(eps));
    const KrylovBasis of_states(basis, states, deflated.list());
    RESONA_PETSC(EPSSolve(eps));
    return;
  }
#endif
  // SLEPc's own orthogonalisation knows only the Euclidean inner product, and copies what it deflates.
  RESONA_ASSERT(!states.sketched());
  std::vector<petsc::VecHandle> owners(deflated.columns());
  for (int j = 0; j < deflated.columns(); ++j) {
    RESONA_PETSC(VecCreateMPIWithArray(PetscObjectComm(reinterpret_cast<PetscObject>(eps)), 1,
                                       static_cast<PetscInt>(states.length()), PETSC_DETERMINE,
                                       deflated.column(j).data(), owners[j].out()));
  }
  std::vector<Vec> vectors(owners.begin(), owners.end());
  RESONA_PETSC(EPSSetDeflationSpace(eps, deflated.columns(), vectors.data()));
  RESONA_PETSC(EPSSolve(eps));
}

void append_columns(BV basis, PetscInt count, Dense& block) {
  block.reserve(block.columns() + count);
  for (PetscInt j = 0; j < count; ++j) {
    Vec column = nullptr;
    RESONA_PETSC(BVGetColumn(basis, j, &column));
    block.append(petsc::ReadEntries(column).span());
    RESONA_PETSC(BVRestoreColumn(basis, j, &column));
  }
}

}  // namespace

KrylovOutcome krylov_schur(ShiftInvert& op, Dense& schur, std::vector<Complex> start, const KrylovRun& run) {
  const StateSpace& states = op.states();
  RESONA_ASSERT(start.size() == states.length() && schur.rows() == states.length());
  auto whole_length = static_cast<double>(states.length());
  states.backend().sum(std::span(&whole_length, 1));
  if (std::max(whole_length, static_cast<double>(states.length()) * (run.basis_size + 1)) >
      std::numeric_limits<PetscInt>::max()) {
    throw Error("the Krylov basis has too many entries for PETSc's integers: use more ranks, or a lower -nep_ncv");
  }
  MPI_Comm ranks = petsc::communicator(op.form().space().backend());
  Progress progress{op, run};
  const auto local = static_cast<PetscInt>(states.length()), size = static_cast<PetscInt>(whole_length);
  petsc::MatHandle shell;
  RESONA_PETSC(MatCreateShell(ranks, local, local, size, size, &progress, shell.out()));
  RESONA_PETSC(MatShellSetOperation(shell, MATOP_MULT, reinterpret_cast<AnyOperation*>(apply_shell)));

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
  // SLEPc wants a vector to spare unless the basis is the whole space. It notices if the space ends sooner.
  const auto room = static_cast<PetscInt>(states.dimension() - schur.columns());
  const PetscInt columns = std::min({PetscInt{run.basis_size}, std::max(room, PetscInt{2}), size});
  const PetscInt most = std::clamp(columns - 1, PetscInt{1}, PetscInt{run.most});
  RESONA_PETSC(EPSSetDimensions(eps, most, columns, std::min(PetscInt{run.active}, columns)));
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
  solve_deflated(eps, states, schur);

  // Until eigenvectors are asked for, the basis starts with the Schur vectors.
  PetscInt converged = 0;
  RESONA_PETSC(EPSGetConverged(eps, &converged));
  append_columns(basis, converged, schur);
  EPSConvergedReason reason = EPS_CONVERGED_ITERATING;
  RESONA_PETSC(EPSGetConvergedReason(eps, &reason));
  progress.outcome.stalled = reason != EPS_CONVERGED_USER;
  RESONA_ASSERT(converged == progress.outcome.triangle.columns());
  return std::move(progress.outcome);
}

}  // namespace resona::spectral
