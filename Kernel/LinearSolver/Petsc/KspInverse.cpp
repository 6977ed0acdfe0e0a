#include "Kernel/LinearSolver/Petsc/KspInverse.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <random>

#include "Kernel/Runtime/BackendState.h"
#include "Kernel/Runtime/Exchange.h"
#include "Kernel/Runtime/Petsc.h"

namespace resona {

struct KspInverter::Solver {
  petsc::MatHandle matrix;
  petsc::VecHandle source, solution;
  petsc::KspHandle ksp;
  Mat mumps = nullptr;  ///< the factors if MUMPS holds them; they belong to `ksp`
  bool symmetric = false;
};

namespace {

using Solver = KspInverter::Solver;

/// The default for Krylov methods, as in GetDP.
constexpr double relative_tolerance = 1e-12;
/// Below this many unknowns the fronts of MUMPS are too small for a threaded BLAS.
constexpr Index unknowns_for_blas_threads = 50'000;

/// The numbers of MUMPS's controls and reports, from its user's guide.
namespace mumps {
constexpr PetscInt scaling = 8, sequential_root = 13, extra_workspace = 14, detect_null_pivots = 24;         // ICNTL
constexpr PetscInt memory_cap = 23, compute_determinant = 33;                                                // ICNTL
constexpr PetscInt null_pivot_threshold = 3, null_pivot_value = 5;                                           // CNTL
constexpr PetscInt status = 1, detail = 2, estimated_megabytes = 17, used_megabytes = 22, null_pivots = 28;  // INFOG
constexpr PetscInt estimated_megabytes_of_a_rank = 16, determinant_exponent = 34;                            // INFOG
constexpr PetscInt determinant_real = 12, determinant_imag = 13;                                             // RINFOG
constexpr std::array<PetscInt, 8> short_of_workspace{-8, -9, -11, -12, -14, -15, -17, -20};
constexpr std::array<PetscInt, 3> short_of_memory{-5, -7, -13};
constexpr PetscInt cap_exceeded = -19;
/// Each retry triples the workspace that is added to the estimate, in percent.
constexpr PetscInt usual_extra_workspace = 20;
constexpr int most_retries = 8;
}  // namespace mumps

PetscInt mumps_report(Mat factors, PetscInt number) {
  PetscInt value = 0;
  RESONA_PETSC(MatMumpsGetInfog(factors, number, &value));
  return value;
}

void conjugate(std::span<Complex> x) {
  for (Complex& entry : x) entry = std::conj(entry);
}

void create_matrix(Solver& solver, const Pattern& pattern, const Distribution& rows) {
  const Index local = rows.local_size();
  if constexpr (sizeof(PetscInt) == sizeof(int)) narrow_count(pattern.columns.size() + local, "one rank's matrix");
  std::vector<PetscInt> inside(local), outside(local);
  for (Index row = 0; row < local; ++row) {
    const auto begin = pattern.columns.begin() + pattern.row_starts[row];
    const auto end = pattern.columns.begin() + pattern.row_starts[row + 1];
    const auto ghosts = std::lower_bound(begin, end, local);
    inside[row] = static_cast<PetscInt>(ghosts - begin) + (std::binary_search(begin, ghosts, row) ? 0 : 1);
    outside[row] = static_cast<PetscInt>(end - ghosts);
  }
  RESONA_PETSC(MatCreateAIJ(petsc::communicator(rows.backend()), local, local, rows.size(), rows.size(), 0,
                            inside.data(), 0, outside.data(), solver.matrix.out()));
  RESONA_PETSC(MatSetOption(solver.matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  RESONA_PETSC(MatCreateVecs(solver.matrix, solver.solution.out(), solver.source.out()));
}

void fill_matrix(Mat target, const SparseMatrix& matrix, const MatrixSet& layout) {
  const Pattern& pattern = *matrix.pattern;
  const std::span<const Index> places = layout.column_places();
  std::vector<PetscInt> columns;
  std::vector<Complex> values;
  for (Index row = 0; row < matrix.size(); ++row) {
    const PetscInt place = layout.distribution().first_place() + row;
    // Preconditioners want the diagonal stored. A true entry that follows replaces this one.
    columns.assign(1, place);
    values.assign(1, 0.0);
    for (Offset entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
      columns.push_back(places.empty() ? pattern.columns[entry] : places[pattern.columns[entry]]);
      values.push_back(matrix.value(entry));
    }
    const auto count = static_cast<PetscInt>(columns.size());
    RESONA_PETSC(MatSetValues(target, 1, &place, count, columns.data(), values.data(), INSERT_VALUES));
  }
  RESONA_PETSC(MatAssemblyBegin(target, MAT_FINAL_ASSEMBLY));
  RESONA_PETSC(MatAssemblyEnd(target, MAT_FINAL_ASSEMBLY));
}

/// Whether an equilibrated A equals A^T to rounding, by their products with a random vector.
bool is_symmetric(Solver& solver, int rank) {
  constexpr double rounding = 1e-14;
  {
    std::minstd_rand engine(rank + 1);
    std::uniform_real_distribution<double> uniform(-1, 1);
    const petsc::WriteEntries trial(solver.source);
    for (Complex& entry : trial.span()) entry = uniform(engine);
  }
  double size = 0, difference = 0;
  RESONA_PETSC(MatMult(solver.matrix, solver.source, solver.solution));
  RESONA_PETSC(VecNorm(solver.solution, NORM_INFINITY, &size));
  RESONA_PETSC(VecScale(solver.solution, -1));
  RESONA_PETSC(MatMultTransposeAdd(solver.matrix, solver.source, solver.solution, solver.solution));
  RESONA_PETSC(VecNorm(solver.solution, NORM_INFINITY, &difference));
  return difference <= rounding * size;
}

template <bool transposed>
PetscErrorCode apply_shell(PC shell, Vec from, Vec to) {
  return petsc::callback([&] {
    Inverse* inverse = nullptr;
    RESONA_PETSC(PCShellGetContext(shell, &inverse));
    RESONA_PETSC(VecCopy(from, to));
    const petsc::WriteEntries entries(to);
    if (transposed) conjugate(entries.span());
    inverse->solve(entries.span(), 1, transposed ? Apply::Adjoint : Apply::Plain);
    if (transposed) conjugate(entries.span());
  });
}

void create_ksp(Solver& solver, const SolverOptions& options, TinyPivots tiny_pivots, Backend& backend,
                Inverse* preconditioner) {
  const std::string prefix = options.publish();
  RESONA_PETSC(KSPCreate(petsc::communicator(backend), solver.ksp.out()));
  if (!prefix.empty()) RESONA_PETSC(KSPSetOptionsPrefix(solver.ksp, prefix.c_str()));
  RESONA_PETSC(KSPSetOperators(solver.ksp, solver.matrix, solver.matrix));
  RESONA_PETSC(KSPSetType(solver.ksp, options.direct() ? KSPPREONLY : KSPGMRES));
  RESONA_PETSC(KSPSetTolerances(solver.ksp, relative_tolerance, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PC pc = nullptr;
  RESONA_PETSC(KSPGetPC(solver.ksp, &pc));
  const bool factors = options.direct() && preconditioner == nullptr;
  if (factors) {
    RESONA_PETSC(PCSetType(pc, solver.symmetric || options.value("pc_type") == PCCHOLESKY ? PCCHOLESKY : PCLU));
    RESONA_PETSC(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  }
  RESONA_PETSC(KSPSetFromOptions(solver.ksp));
  // The first guess is always 0 here; LinearSolver solves for a correction to the user's.
  RESONA_PETSC(KSPSetInitialGuessNonzero(solver.ksp, PETSC_FALSE));

  solver.mumps = nullptr;
  if (preconditioner != nullptr) {
    RESONA_PETSC(PCSetType(pc, PCSHELL));
    RESONA_PETSC(PCShellSetName(pc, "multifrontal factors"));
    RESONA_PETSC(PCShellSetContext(pc, preconditioner));
    RESONA_PETSC(PCShellSetApply(pc, apply_shell<false>));
    RESONA_PETSC(PCShellSetApplyTranspose(pc, apply_shell<true>));
  }
  const std::string package = options.value("pc_factor_mat_solver_type");
  if (!factors || !(package.empty() || package == MATSOLVERMUMPS)) return;
  RESONA_PETSC(PCFactorSetUpMatSolverType(pc));
  RESONA_PETSC(PCFactorGetMatrix(pc, &solver.mumps));
  // The matrix is scaled already, so the threshold is absolute, which its sign says. ScaLAPACK finds no null pivots.
  RESONA_PETSC(MatMumpsSetIcntl(solver.mumps, mumps::scaling, 0));
  RESONA_PETSC(MatMumpsSetIcntl(solver.mumps, mumps::detect_null_pivots, 1));
  RESONA_PETSC(MatMumpsSetCntl(solver.mumps, mumps::null_pivot_threshold, -null_pivot_size(tiny_pivots)));
  if (tiny_pivots == TinyPivots::Keep)
    RESONA_PETSC(MatMumpsSetCntl(solver.mumps, mumps::null_pivot_value, raised_pivot));
  RESONA_PETSC(MatMumpsSetIcntl(solver.mumps, mumps::compute_determinant, 1));
  RESONA_PETSC(MatMumpsSetIcntl(solver.mumps, mumps::sequential_root, 1));
}

/// Lends the team's threads to the BLAS for a large matrix, if the owner of the process allows that.
class BlasThreads {
 public:
  explicit BlasThreads(const Distribution& rows) {
    if (rows.size() >= unknowns_for_blas_threads) set_ = rows.backend().state().policy.set_blas_threads;
    if (set_) set_(rows.backend().threads());
  }
  ~BlasThreads() {
    if (set_) set_(1);
  }
  BlasThreads(const BlasThreads&) = delete;
  BlasThreads& operator=(const BlasThreads&) = delete;

 private:
  std::function<void(int)> set_;
};

/// Throws if MUMPS has failed for the limit that the user gave it, of which the machine is innocent.
void check_memory_cap(Mat factors, PetscInt status) {
  if (status != mumps::cap_exceeded && std::ranges::count(mumps::short_of_workspace, status) == 0) return;
  PetscInt cap = 0;
  RESONA_PETSC(MatMumpsGetIcntl(factors, mumps::memory_cap, &cap));
  if (cap <= 0) return;
  throw Error(fmt::format(
      "MUMPS needs more than the {} MB for each rank that -mat_mumps_icntl_23 allows, and its estimate is {} MB; raise "
      "that option or leave it out",
      cap, mumps_report(factors, mumps::estimated_megabytes_of_a_rank)));
}

void check_preconditioner(const Solver& solver, const Backend& backend) {
  PC pc = nullptr;
  PCFailedReason reason = PC_NOERROR;
  RESONA_PETSC(KSPGetPC(solver.ksp, &pc));
#if PETSC_VERSION_GE(3, 22, 0)
  RESONA_PETSC(PCGetFailedReason(pc, &reason));
#else
  RESONA_PETSC(PCGetFailedReasonRank(pc, &reason));
#endif
  double worst = std::abs(static_cast<int>(reason));
  backend.maximum(std::span(&worst, 1));
  if (worst == 0) return;
  throw Error(
      fmt::format("the preconditioner that the options ask for failed ({}): the matrix is singular, or needs "
                  "the pivoting of the default solver",
                  PCFailedReasons[static_cast<int>(worst)]));
}

/// Returns false if MUMPS ran out of workspace and `may_retry`.
bool set_up(Solver& solver, const Distribution& rows, bool may_retry) {
  const BlasThreads threads(rows);
  RESONA_PETSC(KSPSetOperators(solver.ksp, solver.matrix, solver.matrix));
  RESONA_PETSC(KSPSetUp(solver.ksp));
  const PetscInt status = solver.mumps != nullptr ? mumps_report(solver.mumps, mumps::status) : 0;
  if (may_retry && std::ranges::count(mumps::short_of_workspace, status) > 0) return false;
  check_memory_cap(solver.mumps, status);
  if (std::ranges::count(mumps::short_of_memory, status) > 0) {
    refuse_for_memory(rows.size(), 1e6 * mumps_report(solver.mumps, mumps::estimated_megabytes));
  }
  if (status < 0) {
    throw Error(fmt::format("MUMPS cannot factorise the matrix: INFOG(1) = {}, INFOG(2) = {}", status,
                            mumps_report(solver.mumps, mumps::detail)));
  }
  check_preconditioner(solver, rows.backend());
  return true;
}

class KspInverse final : public Inverse {
 public:
  KspInverse(std::shared_ptr<Solver> solver, std::unique_ptr<Inverse> preconditioner)
      : preconditioner_(std::move(preconditioner)), solver_(std::move(solver)) {}

  void solve(std::span<Complex> x, int count, Apply apply) override {
    PetscBool plain_factors = PETSC_FALSE;
    RESONA_PETSC(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(solver_->ksp.get()), KSPPREONLY, &plain_factors));
    const bool transposed = apply == Apply::Adjoint && !solver_->symmetric;
    if (apply == Apply::Adjoint) conjugate(x);
    PetscInt rows = 0;
    RESONA_PETSC(VecGetSize(solver_->source, &rows));
    // PETSc counts the entries of the whole block in one of its integers.
    if (count > 1 && count <= std::numeric_limits<PetscInt>::max() / rows && !transposed &&
        plain_factors == PETSC_TRUE && solver_->mumps != nullptr) {
      solve_block(x, count);
    } else {
      const std::size_t size = x.size() / count;
      for (int k = 0; k < count; ++k) solve_one({x.data() + k * size, size}, transposed);
    }
    if (apply == Apply::Adjoint) conjugate(x);
  }

  [[nodiscard]] Index null_pivots() const override {
    if (preconditioner_) return preconditioner_->null_pivots();
    return solver_->mumps != nullptr ? static_cast<Index>(mumps_report(solver_->mumps, mumps::null_pivots)) : 0;
  }

  [[nodiscard]] std::size_t bytes() const override {
    if (preconditioner_) return preconditioner_->bytes();
    return solver_->mumps != nullptr ? std::size_t{1'000'000} * mumps_report(solver_->mumps, mumps::used_megabytes) : 0;
  }

  [[nodiscard]] std::optional<Complex> log_determinant() const override {
    if (preconditioner_) return preconditioner_->log_determinant();
    if (solver_->mumps == nullptr) return std::nullopt;
    double real = 0, imag = 0;
    RESONA_PETSC(MatMumpsGetRinfog(solver_->mumps, mumps::determinant_real, &real));
    RESONA_PETSC(MatMumpsGetRinfog(solver_->mumps, mumps::determinant_imag, &imag));
    return std::log(Complex(real, imag)) +
           std::numbers::ln2 * mumps_report(solver_->mumps, mumps::determinant_exponent);
  }

  [[nodiscard]] int iterations() const override {
    PetscInt count = 0;
    RESONA_PETSC(KSPGetIterationNumber(solver_->ksp, &count));
    return static_cast<int>(count);
  }

 private:
  void solve_one(std::span<Complex> x, bool transposed) {
    std::ranges::copy(x, petsc::WriteEntries(solver_->source).span().begin());
    if (transposed) {
      RESONA_PETSC(KSPSolveTranspose(solver_->ksp, solver_->source, solver_->solution));
    } else {
      RESONA_PETSC(KSPSolve(solver_->ksp, solver_->source, solver_->solution));
    }
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    RESONA_PETSC(KSPGetConvergedReason(solver_->ksp, &reason));
    if (reason < 0) {
      throw Error(
          fmt::format("the linear solver stopped with {} after {} iterations; try another -pc_type or "
                      "-ksp_type, or leave them out for a direct solver",
                      KSPConvergedReasons[reason], iterations()));
    }
    std::ranges::copy(petsc::ReadEntries(solver_->solution).span(), x.begin());
  }

  void solve_block(std::span<Complex> x, int count) {
    std::vector<Complex> sources(x.begin(), x.end());
    MPI_Comm ranks = PetscObjectComm(reinterpret_cast<PetscObject>(solver_->matrix.get()));
    const auto local = static_cast<PetscInt>(x.size() / count);
    petsc::MatHandle from, to;
    RESONA_PETSC(MatCreateDense(ranks, local, PETSC_DECIDE, PETSC_DETERMINE, count, sources.data(), from.out()));
    RESONA_PETSC(MatCreateDense(ranks, local, PETSC_DECIDE, PETSC_DETERMINE, count, x.data(), to.out()));
    RESONA_PETSC(MatMatSolve(solver_->mumps, from, to));
  }

  std::unique_ptr<Inverse> preconditioner_;
  std::shared_ptr<Solver> solver_;
};

}  // namespace

KspInverter::KspInverter(Reporter& reporter, SolverOptions options, TinyPivots tiny_pivots)
    : reporter_(reporter), options_(std::move(options)), tiny_pivots_(tiny_pivots) {}

std::unique_ptr<Inverse> KspInverter::invert(const SparseMatrix& matrix, const MatrixSet& layout,
                                             std::unique_ptr<Inverse> preconditioner) {
  const Distribution& rows = layout.distribution();
  std::shared_ptr<Solver> solver = std::move(last_);
  if (solver.use_count() != 1 || preconditioner) {
    solver = std::make_shared<Solver>();
    create_matrix(*solver, *matrix.pattern, rows);
  }
  fill_matrix(solver->matrix, matrix, layout);

  const std::string package = options_.value("pc_factor_mat_solver_type");
  const bool symmetric = !preconditioner && options_.value("pc_type").empty() &&
                         (package.empty() || package == MATSOLVERMUMPS) && is_symmetric(*solver, rows.backend().rank());
  if (solver->ksp == nullptr || symmetric != solver->symmetric) {
    solver->symmetric = symmetric;
    create_ksp(*solver, options_, tiny_pivots_, rows.backend(), preconditioner.get());
  }
  for (int retry = 0; !set_up(*solver, rows, retry < mumps::most_retries); ++retry) {
    PetscInt percent = 0;
    RESONA_PETSC(MatMumpsGetIcntl(solver->mumps, mumps::extra_workspace, &percent));
    const std::string more = std::to_string(3 * std::max(percent, mumps::usual_extra_workspace));
    reporter_.detail(fmt::format("MUMPS ran out of workspace; trying again with {}% more than its estimate", more));
    // PETSc does not factorise again after a failure, and options win over calls.
    create_ksp(*solver, options_, tiny_pivots_, rows.backend(), nullptr);
    const std::string name = fmt::format("-{}mat_mumps_icntl_{}", options_.publish(), mumps::extra_workspace);
    RESONA_PETSC(PetscOptionsSetValue(nullptr, name.c_str(), more.c_str()));
  }
  if (!preconditioner) last_ = solver;
  return std::make_unique<KspInverse>(std::move(solver), std::move(preconditioner));
}

}  // namespace resona
