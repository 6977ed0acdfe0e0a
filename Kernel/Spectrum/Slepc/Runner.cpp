#include "Kernel/Spectrum/Slepc/Runner.h"

#include <fmt/core.h>
#include <slepcnep.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace resona::spectral {
namespace {

bool has_petsc_type(auto object, const char* type) {
  PetscBool same = PETSC_FALSE;
  RESONA_PETSC(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

/// MUMPS, unless the options under the solver's own prefix say otherwise: PETSc's LU neither pivots nor runs on ranks.
void set_up_slepc_ksp(KSP solver) {
  // Cost: pairs are checked on the matrices.
  constexpr double iterative_tolerance = 1e-13;
  PC preconditioner = nullptr;
  RESONA_PETSC(KSPGetPC(solver, &preconditioner));
  RESONA_PETSC(PCSetType(preconditioner, PCLU));
  RESONA_PETSC(PCSetFromOptions(preconditioner));
  const bool direct = has_petsc_type(preconditioner, PCLU) || has_petsc_type(preconditioner, PCCHOLESKY);
  if (direct) RESONA_PETSC(PCFactorSetMatSolverType(preconditioner, MATSOLVERMUMPS));
  RESONA_PETSC(KSPSetType(solver, direct ? KSPPREONLY : KSPGMRES));
  RESONA_PETSC(KSPSetTolerances(solver, iterative_tolerance, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  RESONA_PETSC(KSPSetFromOptions(solver));
}

template <class Solver>
void set_up_slepc_ksps(Solver solver, PetscErrorCode (*get_ksps)(Solver, PetscInt*, KSP**)) {
  PetscInt count = 0;
  KSP* ksps = nullptr;
  RESONA_PETSC(get_ksps(solver, &count, &ksps));
  for (PetscInt i = 0; i < count; ++i) set_up_slepc_ksp(ksps[i]);
}

/// The method decides the kind of transformation, since scripts pass `-st_type sinvert` to all of them.
void set_up_slepc_st(ST transform, const SlepcMethod& method, Complex shift) {
  // Cost: the correction equation of Jacobi-Davidson needs no exact solution.
  constexpr PetscInt correction_steps = 10;
  KSP solver = nullptr;
  if (!has_petsc_type(transform, STCAYLEY) || method.is(SlepcMethod::Preconditioned)) {
    RESONA_PETSC(STSetType(transform, method.is(SlepcMethod::Preconditioned) ? STPRECOND : STSINVERT));
  }
  RESONA_PETSC(STSetShift(transform, shift));
  RESONA_PETSC(STGetKSP(transform, &solver));
  set_up_slepc_ksp(solver);
  if (method.type == "gd") RESONA_PETSC(KSPSetType(solver, KSPPREONLY));
  if (method.type == "jd" && has_petsc_type(solver, KSPPREONLY)) {
    RESONA_PETSC(KSPSetType(solver, KSPGMRES));
    RESONA_PETSC(KSPSetTolerances(solver, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, correction_steps));
    RESONA_PETSC(KSPSetErrorIfNotConverged(solver, PETSC_FALSE));
  }
}

/// The user's region is not in t. Most types refuse one, and the others run to their limit if it holds too little.
void hide_region_options(RG region) {
  RESONA_PETSC(RGSetOptionsPrefix(region, "resona_scaled_"));
}

void set_slepc_disc(RG region, Complex centre, double radius) {
  RESONA_PETSC(RGSetType(region, RGELLIPSE));
  RESONA_PETSC(RGEllipseSetParameters(region, centre, radius, 1));
}

/// SLEPc would enlarge its block until a cluster fits, where a smaller disc is far cheaper.
template <class Solver, class SetSizes>
void set_contour_sizes(Solver solver, SetSizes set_sizes) {
  // Cost: the basis of block x moments vectors has to exceed the eigenvalues in and near the disc.
  constexpr PetscInt points = 32, block = 8, moments = 8;
  RESONA_PETSC(set_sizes(solver, points, block, moments, 1, block, PETSC_FALSE));
}

int highest_power(TermPieces pieces) {
  std::ptrdiff_t highest = 0;
  for (const std::vector<RationalFunction>& term : pieces) {
    for (const RationalFunction& f : term) highest = std::max(highest, std::ssize(f.zeros) - std::ssize(f.poles));
  }
  return static_cast<int>(highest);
}

/// The poles of T in t, for NLEIGS, which takes each point once. So a pole p of order m becomes the roots of
/// (t - p)^m = e, where e is small.
std::vector<Complex> nleigs_poles(TermPieces pieces, ScaledVariable variable) {
  // Cost: both bound the error of the interpolant, and pairs are checked on the functions themselves.
  constexpr double same = 1e-13, split = 1e-14;
  std::vector<std::pair<Complex, std::ptrdiff_t>> orders;
  for (const std::vector<RationalFunction>& term : pieces) {
    for (const RationalFunction& f : term) {
      for (const Complex pole : f.poles) {
        const Complex t = variable.t(pole);
        auto known =
            std::ranges::find_if(orders, [&](const auto& o) { return std::abs(o.first - t) <= same * std::abs(t); });
        if (known == orders.end()) known = orders.emplace(known, t, 0);
        known->second = std::max(known->second, std::ranges::count(f.poles, pole));
      }
    }
  }
  std::vector<Complex> poles;
  for (const auto& [t, order] : orders) {
    const double radius = order == 1 ? 0 : std::abs(t) * std::pow(split, 1.0 / order);
    for (int k = 0; k < order; ++k) poles.push_back(t + std::polar(radius, 2 * std::numbers::pi * k / order));
  }
  return poles;
}

PetscErrorCode give_nleigs_poles(NEP, PetscInt* count, PetscScalar* points, void* context) {
  const auto& poles = *static_cast<const std::vector<Complex>*>(context);
  *count = std::min(*count, static_cast<PetscInt>(poles.size()));
  std::copy_n(poles.begin(), *count, points);
  return 0;
}

/// Follows the iteration of a type that finds one pair.
struct NewtonWatch {
  Complex value;  ///< of the last step
  double error = unlimited;
  bool failed = false;
};

/// The backward error, or 0 once a small one has stopped falling: inner iterations set a floor that is hard to foresee.
PetscErrorCode measure_newton_step(NEP nep, PetscScalar re, PetscScalar im, PetscReal residual, PetscReal* error,
                                   void* context) {
  // Cost: pairs are checked afterwards.
  constexpr double small = 1e-11, progress = 0.9;
  auto& watch = *static_cast<NewtonWatch*>(context);
  if (const PetscErrorCode failure = NEPConvergedNorm(nep, re, im, residual, error, nullptr)) return failure;
  watch.value = re;
  const double last = std::exchange(watch.error, *error);
  if (std::max(*error, last) < small && *error > progress * last) *error = 0;
  return 0;
}

PetscErrorCode stop_newton_steps(NEP, PetscInt steps, PetscInt most_steps, PetscInt converged, PetscInt,
                                 NEPConvergedReason* reason, void* context) {
  auto& watch = *static_cast<NewtonWatch*>(context);
  watch.failed = converged == 0 && (steps >= most_steps || !std::isfinite(watch.error));
  *reason = converged > 0 ? NEP_CONVERGED_TOL : watch.failed ? NEP_DIVERGED_ITS : NEP_CONVERGED_ITERATING;
  return 0;
}

/// A random vector after a few steps of inverse iteration at the shift. From a rough one, the first Rayleigh functional
/// lies among the mesh's highest eigenvalues, or at infinity.
void fill_start_vector(SplitForm& form, Complex shift, Vec vector) {
  // Cost: enough to damp what is far, and far too few to converge.
  constexpr int steps = 3;
  const std::unique_ptr<Factorisation> factors = form.factorise(form.stated(shift));
  Dense x = form.space().random(form.local_size(), 1);
  for (int step = 0; step < steps; ++step) {
    x = form.multiply(form.derivatives(shift), x);
    form.solve(*factors, x);
    form.space().normalise(x.column(0));
  }
  std::ranges::copy(x.column(0), petsc::WriteEntries(vector).span().begin());
}

/// What a type of NEP needs before it reads the options, which may overrule it. `poles` must outlive the solver.
void tune_nep(NEP nep, std::string_view type, TermPieces pieces, std::vector<Complex>& poles, bool two_sided) {
  // Cost: SLEPc weighs a coefficient by the norm of its matrix, and would cut a small term early.
  constexpr double negligible = 1e-15, chebyshev_tolerance = 1e-14;
  constexpr PetscInt chebyshev_degree = 24;
  if (type == "nleigs") {
    // The interpolant is then exact. Its last coefficient must vanish, since the linearisation leaves it out.
    const PetscInt terms = std::max(static_cast<int>(poles.size()) + highest_power(pieces), 1) + 2;
    RESONA_PETSC(NEPNLEIGSSetSingularitiesFunction(nep, give_nleigs_poles, &poles));
    RESONA_PETSC(NEPNLEIGSSetInterpolation(nep, negligible, terms));
    RESONA_PETSC(NEPNLEIGSSetFullBasis(nep, two_sided ? PETSC_TRUE : PETSC_FALSE));
  } else if (type == "interpol") {
    RESONA_PETSC(NEPInterpolSetInterpolation(nep, chebyshev_tolerance, chebyshev_degree));
  } else if (type == "ciss") {
    set_contour_sizes(nep, NEPCISSSetSizes);
    RESONA_PETSC(NEPSetConvergenceTest(nep, NEP_CONV_NORM));
    // The Rayleigh-Ritz extraction writes past its arrays if it finds more eigenvalues than the basis has vectors. The
    // next most accurate one needs as many unknowns as vectors.
    PetscInt block = 0, moments = 0, size = 0;
    Mat first = nullptr;
    RESONA_PETSC(NEPCISSGetSizes(nep, nullptr, &block, &moments, nullptr, nullptr, nullptr));
    RESONA_PETSC(NEPGetSplitOperatorTerm(nep, 0, &first, nullptr));
    RESONA_PETSC(MatGetSize(first, &size, nullptr));
    RESONA_PETSC(
        NEPCISSSetExtraction(nep, size < block * moments ? NEP_CISS_EXTRACTION_HANKEL : NEP_CISS_EXTRACTION_CAA));
  }
}

/// Each type of NEP keeps its linear solvers in a place of its own.
void set_up_nep_ksps(NEP nep, std::string_view type) {
  if (type == "nleigs") return set_up_slepc_ksps(nep, NEPNLEIGSGetKSPs);
  if (type == "ciss") return set_up_slepc_ksps(nep, NEPCISSGetKSPs);
  KSP solver = nullptr;
  if (type == "rii") RESONA_PETSC(NEPRIIGetKSP(nep, &solver));
  if (type == "narnoldi") RESONA_PETSC(NEPNArnoldiGetKSP(nep, &solver));
  if (type == "slp") RESONA_PETSC(NEPSLPGetKSP(nep, &solver));
  if (type == "interpol") {
    PEP pep = nullptr;
    ST transform = nullptr;
    RESONA_PETSC(NEPInterpolGetPEP(nep, &pep));
    RESONA_PETSC(PEPGetST(pep, &transform));
    RESONA_PETSC(STGetKSP(transform, &solver));
  }
  set_up_slepc_ksp(solver);
}

/// SLEPc would solve each of SLP's linear problems more exactly than the whole, and give up if it could not.
void loosen_linear_problems(NEP nep) {
  // Cost: the step after it corrects the error.
  constexpr double tolerance = 1e-6;
  EPS linear = nullptr;
  RESONA_PETSC(NEPSetUp(nep));
  RESONA_PETSC(NEPSLPGetEPS(nep, &linear));
  RESONA_PETSC(EPSSetTolerances(linear, tolerance, PETSC_DEFAULT));
}

template <class Solver>
SlepcResult solve_with_slepc(Solver solver, PetscErrorCode (*solve)(Solver),
                             PetscErrorCode (*get_converged)(Solver, PetscInt*),
                             PetscErrorCode (*get_pair)(Solver, PetscInt, PetscScalar*, PetscScalar*, Vec, Vec),
                             const SlepcOperands& operands, ScaledVariable variable) {
  SlepcResult result;
  try {
    PetscInt count = 0;
    petsc::check(solve(solver), "it");
    RESONA_PETSC(get_converged(solver, &count));
    for (PetscInt i = 0; i < count; ++i) {
      Complex t;
      petsc::check(get_pair(solver, i, &t, nullptr, operands.vector(), nullptr), "it");
      if (std::isfinite(std::abs(variable.z(t)))) result.modes.push_back(operands.mode(variable.z(t)));
    }
  } catch (const petsc::Failure& failure) {
    result.failure = failure.diagnostic().message;
  }
  return result;
}

}  // namespace

SlepcRunner::SlepcRunner(SplitForm& form, const SlepcMethod& method, const SearchOptions& options, TermPieces pieces)
    : form_(form), method_(method), options_(options), operands_(form, method.is(SlepcMethod::Hermitian)) {
  check_problem(pieces);
  const std::string own = fmt::format("{}{}_", option_prefix(method.family), method.type);
  // Cost: MUMPS fails if pivoting needs more than this percentage over its estimate.
  for (const std::string& prefix : {std::string("-st_"), own, own + "st_"})
    preset(prefix + "mat_mumps_icntl_14", "200");
  // Ranks that each solve the projected problem may round differently, take different turns, and wait for ever.
  for (const std::string& prefix : {std::string("-"), own}) preset(prefix + "ds_parallel", "synchronized");
}

void SlepcRunner::preset(const std::string& name, const char* value) {
  if (!form_.space().backend().option_names(name).empty()) return;
  RESONA_PETSC(PetscOptionsSetValue(nullptr, name.c_str(), value));
  added_options_.push_back(name);
}

SlepcRunner::~SlepcRunner() {
  for (const std::string& name : added_options_) static_cast<void>(PetscOptionsClearValue(nullptr, name.c_str()));
}

void SlepcRunner::check_problem(TermPieces pieces) const {
  // Cost: several full matrices of this size take gigabytes, and their eigenvalues a good part of an hour.
  constexpr Index most_dense = 5000;
  const Index size = form_.matrices().distribution().size();
  if (method_.finds == SlepcMethod::Finds::All && size > most_dense) {
    refuse_slepc_method(method_, fmt::format("it stores full matrices, which is for up to {} unknowns, and here are {}",
                                             most_dense, size));
  }
  // TOAR, for one, then waits for ever.
  if (form_.space().backend().on_any_rank(form_.local_size() == 0)) {
    refuse_slepc_method(method_, "it needs unknowns on each rank, and one has none; use fewer ranks");
  }
  if (method_.type == "ciss" && method_.family == EigenProblem::Kind::Nonlinear &&
      form_.space().backend().option("-nep_ciss_extraction") == "ritz") {
    refuse_slepc_method(method_, "with -nep_ciss_extraction ritz it may write past its arrays; use caa or hankel");
  }
  if (method_.type == "qarnoldi" && highest_power(pieces) > 2) {
    refuse_slepc_method(method_, fmt::format("it takes quadratic problems, and this has the degree {}; use toar",
                                             highest_power(pieces)));
  }
  if (method_.type == "narnoldi" && pieces.size() > DS_NUM_EXTRA) {
    refuse_slepc_method(
        method_, fmt::format("it takes up to {} functions of the eigenvalue, and here are {}; use nleigs", DS_NUM_EXTRA,
                             pieces.size()));
  }
  if (!method_.is(SlepcMethod::Hermitian)) return;
  const std::vector<petsc::MatHandle> powers = operands_.powers(pieces, {0.0, form_.scale()}, 1);
  if (!is_hermitian(powers[0]) || !is_hermitian(powers[1])) {
    refuse_slepc_method(method_, "it needs Hermitian matrices, which loss or a PML rules out; use krylovschur");
  }
  if (diagonal_sign(powers[1]) == 0) {
    refuse_slepc_method(method_, "it needs a definite matrix in the terms with omega^2; use krylovschur");
  }
}

double SlepcRunner::unit(const SlepcTask& task) const {
  return std::max(std::abs(task.disc.centre), form_.scale());
}

double SlepcRunner::tolerance() const {
  // Cost: pairs are checked afterwards. A residual of the problem itself must be the smaller one, since the mesh's
  // highest eigenvalues set the norms that it is measured by.
  constexpr double of_inverse = 1e-12, of_problem = 1e-13, margin = 1e-2, rounding = 1e-15;
  const bool inverse = method_.finds == SlepcMethod::Finds::Nearest && !method_.is(SlepcMethod::Preconditioned);
  return std::clamp(margin * options_.tolerance, rounding,
                    inverse || method_.type == "interpol" ? of_inverse : of_problem);
}

PetscInt SlepcRunner::basis_size(int count) const {
  // Cost: nonlinear Arnoldi has no restart.
  constexpr PetscInt without_restart = 60;
  if (method_.type == "ciss") return PETSC_DEFAULT;
  if (options_.basis_size > count + 1) return *options_.basis_size;
  return method_.type == "narnoldi" ? without_restart : PETSC_DEFAULT;
}

SlepcResult SlepcRunner::run(const SlepcTask& task) const {
  if (method_.family == EigenProblem::Kind::Linear) return run_eps(task);
  return method_.family == EigenProblem::Kind::Polynomial ? run_pep(task) : run_nep(task);
}

SlepcResult SlepcRunner::run_eps(const SlepcTask& task) const {
  const bool hermitian = method_.is(SlepcMethod::Hermitian), contour = method_.finds == SlepcMethod::Finds::Inside;
  const ScaledVariable variable{0.0, unit(task)};
  const Complex shift = variable.t(hermitian ? task.disc.centre.real() : task.disc.centre);
  // (P0 + t P1) x = 0 is A x = t B x, with either sign on both sides.
  const std::vector<petsc::MatHandle> powers = operands_.powers(task.pieces, variable, 1);
  RESONA_PETSC(MatScale(powers[hermitian && diagonal_sign(powers[1]) > 0 ? 0 : 1], -1));
  petsc::Handle<EPS, EPSDestroy> eps;
  ST transform = nullptr;
  RG region = nullptr;
  RESONA_PETSC(EPSCreate(operands_.ranks(), eps.out()));
  RESONA_PETSC(EPSSetOperators(eps, powers[0], powers[1]));
  RESONA_PETSC(EPSSetType(eps, std::string(method_.type).c_str()));
  RESONA_PETSC(EPSGetST(eps, &transform));
  RESONA_PETSC(EPSGetRG(eps, &region));
  hide_region_options(region);
  if (contour) set_slepc_disc(region, shift, task.disc.radius / unit(task));
  if (contour || method_.is(SlepcMethod::Preconditioned)) RESONA_PETSC(EPSSetConvergenceTest(eps, EPS_CONV_NORM));
  if (method_.type == "lanczos") RESONA_PETSC(EPSLanczosSetReorthog(eps, EPS_LANCZOS_REORTHOG_FULL));
  if (contour) set_contour_sizes(eps.get(), EPSCISSSetSizes);
#if SLEPC_VERSION_GE(3, 26, 0)
  // Through the ST, each refinement would factorise all points of the contour again.
  if (contour) RESONA_PETSC(EPSCISSSetStrategy(eps, EPS_CISS_STRATEGY_SPLIT));
#else
  if (contour) RESONA_PETSC(EPSCISSSetUseST(eps, PETSC_FALSE));
#endif
  RESONA_PETSC(EPSSetFromOptions(eps));

  RESONA_PETSC(EPSSetProblemType(eps, hermitian ? EPS_GHEP : EPS_GNHEP));
  RESONA_PETSC(EPSSetTwoSided(eps, options_.slepc_solver->two_sided ? PETSC_TRUE : PETSC_FALSE));
  RESONA_PETSC(EPSSetTarget(eps, shift));
  const bool lowest = method_.finds == SlepcMethod::Finds::Lowest;
  RESONA_PETSC(EPSSetWhichEigenpairs(eps, contour ? EPS_ALL : lowest ? EPS_SMALLEST_REAL : EPS_TARGET_MAGNITUDE));
  set_up_slepc_st(transform, method_, shift);
  if (contour) set_up_slepc_ksps(eps.get(), EPSCISSGetKSPs);
  if (method_.type == "scalapack") {
    RESONA_PETSC(STSetType(transform, STSHIFT));
    RESONA_PETSC(STSetShift(transform, 0));
  }
  RESONA_PETSC(EPSSetDimensions(eps, task.count, basis_size(task.count), PETSC_DEFAULT));
  RESONA_PETSC(EPSSetTolerances(eps, tolerance(), iterations()));
  return solve_with_slepc(eps.get(), EPSSolve, EPSGetConverged, EPSGetEigenpair, operands_, variable);
}

SlepcResult SlepcRunner::run_pep(const SlepcTask& task) const {
  const bool contour = method_.finds == SlepcMethod::Finds::Inside;
  const ScaledVariable variable{0.0, unit(task)};
  const Complex shift = variable.t(task.disc.centre);
  // PEP refuses the degree 1, so a linear problem gets a zero matrix for t^2.
  const std::vector<petsc::MatHandle> powers = operands_.powers(task.pieces, variable, 2);
  std::vector<Mat> operators(powers.begin(), powers.end());
  petsc::Handle<PEP, PEPDestroy> pep;
  ST transform = nullptr;
  RG region = nullptr;
  RESONA_PETSC(PEPCreate(operands_.ranks(), pep.out()));
  RESONA_PETSC(PEPSetOperators(pep, static_cast<PetscInt>(operators.size()), operators.data()));
  RESONA_PETSC(PEPSetType(pep, std::string(method_.type).c_str()));
  RESONA_PETSC(PEPGetST(pep, &transform));
  RESONA_PETSC(STSetMatStructure(transform, SAME_NONZERO_PATTERN));
  RESONA_PETSC(PEPGetRG(pep, &region));
  hide_region_options(region);
  if (contour) set_slepc_disc(region, shift, task.disc.radius / unit(task));
  if (contour || method_.is(SlepcMethod::Preconditioned)) RESONA_PETSC(PEPSetConvergenceTest(pep, PEP_CONV_NORM));
  if (contour) set_contour_sizes(pep.get(), PEPCISSSetSizes);
  // Cost: above this backward error the corrections aim at the shift. On a mesh even a rough vector has a small one,
  // and to follow its Ritz value would end on any eigenvalue.
  constexpr double follow_ritz_value = 1e-8;
  if (method_.type == "jd") RESONA_PETSC(PEPJDSetFix(pep, follow_ritz_value));
  RESONA_PETSC(PEPSetFromOptions(pep));

  RESONA_PETSC(PEPSetProblemType(pep, PEP_GENERAL));
  RESONA_PETSC(PEPSetTarget(pep, shift));
  RESONA_PETSC(PEPSetWhichEigenpairs(pep, contour ? PEP_ALL : PEP_TARGET_MAGNITUDE));
  set_up_slepc_st(transform, method_, shift);
  if (method_.type == "qarnoldi") RESONA_PETSC(STSetTransform(transform, PETSC_TRUE));
  if (contour) set_up_slepc_ksps(pep.get(), PEPCISSGetKSPs);
  RESONA_PETSC(PEPSetDimensions(pep, task.count, basis_size(task.count), PETSC_DEFAULT));
  RESONA_PETSC(PEPSetTolerances(pep, tolerance(), iterations()));
  return solve_with_slepc(pep.get(), PEPSolve, PEPGetConverged, PEPGetEigenpair, operands_, variable);
}

SlepcResult SlepcRunner::run_nep(const SlepcTask& task) const {
  // Cost: NLEIGS interpolates on the rim of its region, and sees no farther.
  constexpr double nleigs_radius = 4;
  // NLEIGS refuses a pole at t = 0, and Drude's is at z = 0. Interpol works along the real axis of t, and modes with
  // little loss lie along the imaginary one of z.
  const ScaledVariable variable = method_.type == "interpol"
                                      ? ScaledVariable{task.disc.centre, Complex(0, task.disc.radius)}
                                      : ScaledVariable{task.disc.centre - std::polar(unit(task), 1.0), unit(task)};
  const Complex shift = variable.t(task.disc.centre);
  const std::vector<FnHandle> owners = operands_.functions(task.pieces, variable);
  std::vector<FN> functions(owners.begin(), owners.end());
  std::vector<Mat> operators = operands_.matrices();
  std::vector<Complex> poles = nleigs_poles(task.pieces, variable);
  petsc::Handle<NEP, NEPDestroy> nep;
  RG region = nullptr;
  RESONA_PETSC(NEPCreate(operands_.ranks(), nep.out()));
  RESONA_PETSC(NEPSetSplitOperator(nep, static_cast<PetscInt>(operators.size()), operators.data(), functions.data(),
                                   SUBSET_NONZERO_PATTERN));
  RESONA_PETSC(NEPSetType(nep, std::string(method_.type).c_str()));
  RESONA_PETSC(NEPGetRG(nep, &region));
  hide_region_options(region);
  if (method_.type == "nleigs") set_slepc_disc(region, shift, nleigs_radius);
  if (method_.type == "ciss") set_slepc_disc(region, shift, task.disc.radius / unit(task));
  if (method_.type == "interpol") {
    RESONA_PETSC(RGSetType(region, RGINTERVAL));
    RESONA_PETSC(RGIntervalSetEndpoints(region, -1, 1, -1, 1));
  }
  tune_nep(nep, method_.type, task.pieces, poles, options_.slepc_solver->two_sided);
  NewtonWatch watch;
  if (method_.finds == SlepcMethod::Finds::One) {
    Vec start = operands_.vector();
    fill_start_vector(form_, task.disc.centre, start);
    RESONA_PETSC(NEPSetInitialSpace(nep, 1, &start));
    RESONA_PETSC(NEPSetConvergenceTestFunction(nep, measure_newton_step, &watch, nullptr));
    RESONA_PETSC(NEPSetStoppingTestFunction(nep, stop_newton_steps, &watch, nullptr));
  }
  RESONA_PETSC(NEPSetFromOptions(nep));

  RESONA_PETSC(NEPSetProblemType(nep, NEP_RATIONAL));
  RESONA_PETSC(NEPSetTwoSided(nep, options_.slepc_solver->two_sided ? PETSC_TRUE : PETSC_FALSE));
  RESONA_PETSC(NEPSetTarget(nep, shift));
  RESONA_PETSC(NEPSetWhichEigenpairs(nep, method_.type == "ciss" ? NEP_ALL : NEP_TARGET_MAGNITUDE));
  set_up_nep_ksps(nep, method_.type);
  RESONA_PETSC(NEPSetDimensions(nep, task.count, basis_size(task.count), PETSC_DEFAULT));
  RESONA_PETSC(NEPSetTolerances(nep, tolerance(), iterations()));
  if (method_.type == "slp") loosen_linear_problems(nep);
  SlepcResult result = solve_with_slepc(nep.get(), NEPSolve, NEPGetConverged, NEPGetEigenpair, operands_, variable);
  // SLEPc's own words for this case are those of an internal error.
  if (watch.failed) result.failure = "its iteration did not converge";
  if (watch.failed && std::isfinite(watch.error)) result.unconverged = variable.z(watch.value);
  return result;
}

}  // namespace resona::spectral
