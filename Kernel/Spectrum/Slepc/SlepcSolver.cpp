#include "Kernel/Spectrum/Slepc/SlepcSolver.h"

#include <slepcnep.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Algebra/Petsc.h"
#include "Kernel/Spectrum/Pairs/InverseIteration.h"

namespace resona::spectral {
namespace {

using FnHandle = petsc::Handle<FN, FNDestroy>;

/// A region only filters, so SLEPc would run to its own much higher limit if it holds too few eigenvalues.
constexpr int usual_restarts = 20;

/// SLEPc works in t, where z = origin + scale t.
class Engine {
 public:
  Engine(SplitForm& form, const SearchOptions& options, Reporter& reporter, Complex shift, int count)
      : form_(form),
        options_(options),
        reporter_(reporter),
        ranks_(petsc::communicator(form.space().backend())),
        shift_(shift),
        scale_(std::max(std::abs(shift), form.scale())),
        count_(std::min(count, form.matrices().distribution().size())),
        restarts_(options.max_restarts.value_or(usual_restarts)) {
    for (std::size_t k = 0; k < form.matrices().count(); ++k) matrices_.push_back(scaled_matrix(k));
    RESONA_PETSC(MatCreateVecs(matrices_.front(), vector_.out(), nullptr));
  }

  std::vector<Mode> linear() {
    const std::vector<petsc::MatHandle> powers = coefficient_matrices();
    RESONA_PETSC(MatScale(powers.at(1), -1));
    petsc::Handle<EPS, EPSDestroy> eps;
    ST transform = nullptr;
    RG region = nullptr;
    RESONA_PETSC(EPSCreate(ranks_, eps.out()));
    RESONA_PETSC(EPSSetOperators(eps, powers[0], powers[1]));
    RESONA_PETSC(EPSSetProblemType(eps, EPS_GNHEP));
    RESONA_PETSC(EPSGetST(eps, &transform));
    prepare(transform);
    RESONA_PETSC(EPSSetFromOptions(eps));
    RESONA_PETSC(EPSGetRG(eps, &region));
    confine(region, Box{});
    RESONA_PETSC(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
    RESONA_PETSC(EPSSetTarget(eps, target()));
    RESONA_PETSC(STSetShift(transform, target()));
    RESONA_PETSC(EPSSetDimensions(eps, count_, basis_size(), PETSC_DEFAULT));
    RESONA_PETSC(EPSSetTolerances(eps, tolerance(), restarts_));
    return collect(
        [&](PetscInt* count) {
          RESONA_PETSC(EPSSolve(eps));
          RESONA_PETSC(EPSGetConverged(eps, count));
        },
        [&](PetscInt i, Complex* t) { RESONA_PETSC(EPSGetEigenpair(eps, i, t, nullptr, vector_, nullptr)); });
  }

  std::vector<Mode> polynomial() {
    const std::vector<petsc::MatHandle> powers = coefficient_matrices();
    std::vector<Mat> operators(powers.begin(), powers.end());
    petsc::Handle<PEP, PEPDestroy> pep;
    ST transform = nullptr;
    RG region = nullptr;
    RESONA_PETSC(PEPCreate(ranks_, pep.out()));
    RESONA_PETSC(PEPSetOperators(pep, static_cast<PetscInt>(operators.size()), operators.data()));
    RESONA_PETSC(PEPGetST(pep, &transform));
    prepare(transform);
    RESONA_PETSC(PEPSetFromOptions(pep));
    RESONA_PETSC(PEPGetRG(pep, &region));
    confine(region, Box{});
    RESONA_PETSC(PEPSetWhichEigenpairs(pep, PEP_TARGET_MAGNITUDE));
    RESONA_PETSC(PEPSetTarget(pep, target()));
    RESONA_PETSC(STSetShift(transform, target()));
    RESONA_PETSC(PEPSetDimensions(pep, count_, basis_size(), PETSC_DEFAULT));
    RESONA_PETSC(PEPSetTolerances(pep, tolerance(), restarts_));
    return collect(
        [&](PetscInt* count) {
          RESONA_PETSC(PEPSolve(pep));
          RESONA_PETSC(PEPGetConverged(pep, count));
        },
        [&](PetscInt i, Complex* t) { RESONA_PETSC(PEPGetEigenpair(pep, i, t, nullptr, vector_, nullptr)); });
  }

  std::vector<Mode> nonlinear() {
    // NLEIGS refuses a pole at 0, and needs a bounded region.
    origin_ = shift_ + scale_ * oblique;
    Box box = options_.region.bounds();
    if (!box.bounded()) box = Box::around({shift_, scale_});
    box = box.widened(box.half_diagonal() / 100);
    box = {(box.re_min - origin_.real()) / scale_, (box.re_max - origin_.real()) / scale_,
           (box.im_min - origin_.imag()) / scale_, (box.im_max - origin_.imag()) / scale_};
    std::vector<FnHandle> owners;
    std::vector<Mat> operators;
    for (std::size_t k = 0; k < matrices_.size(); ++k) {
      for (const RationalFunction& piece : form_.functions()[k].pieces()) {
        owners.push_back(slepc_function(piece));
        operators.push_back(matrices_[k]);
      }
    }
    std::vector<FN> functions(owners.begin(), owners.end());
    petsc::Handle<NEP, NEPDestroy> nep;
    RG region = nullptr;
    RESONA_PETSC(NEPCreate(ranks_, nep.out()));
    RESONA_PETSC(NEPSetSplitOperator(nep, static_cast<PetscInt>(operators.size()), operators.data(), functions.data(),
                                     DIFFERENT_NONZERO_PATTERN));
    RESONA_PETSC(NEPSetType(nep, NEPNLEIGS));
    RESONA_PETSC(NEPSetProblemType(nep, NEP_RATIONAL));
    PetscInt solvers = 0;
    KSP* solver = nullptr;
    RESONA_PETSC(NEPNLEIGSGetKSPs(nep, &solvers, &solver));
    for (PetscInt i = 0; i < solvers; ++i) use_mumps(solver[i]);
    RESONA_PETSC(NEPSetFromOptions(nep));
    RESONA_PETSC(NEPGetRG(nep, &region));
    confine(region, box);
    RESONA_PETSC(NEPSetWhichEigenpairs(nep, NEP_TARGET_MAGNITUDE));
    RESONA_PETSC(NEPSetTarget(nep, target()));
    RESONA_PETSC(NEPSetDimensions(nep, count_, basis_size(), PETSC_DEFAULT));
    RESONA_PETSC(NEPSetTolerances(nep, tolerance(), restarts_));
    return collect(
        [&](PetscInt* count) {
          RESONA_PETSC(NEPSolve(nep));
          RESONA_PETSC(NEPGetConverged(nep, count));
        },
        [&](PetscInt i, Complex* t) { RESONA_PETSC(NEPGetEigenpair(nep, i, t, nullptr, vector_, nullptr)); });
  }

 private:
  [[nodiscard]] Complex target() const { return (shift_ - origin_) / scale_; }
  [[nodiscard]] double tolerance() const { return options_.tolerance / 100; }
  [[nodiscard]] PetscInt basis_size() const {
    return options_.basis_size > count_ ? *options_.basis_size : PETSC_DEFAULT;
  }

  /// R A_k C, with its whole diagonal in the pattern.
  [[nodiscard]] petsc::MatHandle scaled_matrix(std::size_t k) const {
    const SparseMatrix& rows = form_.matrices().local_rows(k);
    const Pattern& pattern = *rows.pattern;
    const std::span<const Index> places = form_.matrices().column_places();
    const auto local = static_cast<PetscInt>(form_.local_size());
    std::vector<PetscInt> inside(local), outside(local), columns;
    for (PetscInt i = 0; i < local; ++i) {
      for (Offset e = pattern.row_starts[i]; e < pattern.row_starts[i + 1]; ++e) {
        ++(pattern.columns[e] < local ? inside : outside)[i];
      }
      inside[i] = std::min(inside[i] + 1, local);
    }
    petsc::MatHandle matrix;
    RESONA_PETSC(MatCreateAIJ(ranks_, local, local, PETSC_DETERMINE, PETSC_DETERMINE, 0, inside.data(), 0,
                              outside.data(), matrix.out()));
    PetscInt first = 0;
    RESONA_PETSC(MatGetOwnershipRange(matrix, &first, nullptr));
    std::vector<Complex> values;
    for (PetscInt i = 0; i < local; ++i) {
      const PetscInt row = first + i;
      columns = {row};
      values = {0.0};
      for (Offset e = pattern.row_starts[i]; e < pattern.row_starts[i + 1]; ++e) {
        columns.push_back(places.empty() ? pattern.columns[e] : places[pattern.columns[e]]);
        values.emplace_back(rows.real[e], rows.imag.empty() ? 0 : rows.imag[e]);
      }
      RESONA_PETSC(MatSetValues(matrix, 1, &row, static_cast<PetscInt>(columns.size()), columns.data(), values.data(),
                                ADD_VALUES));
    }
    RESONA_PETSC(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    RESONA_PETSC(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    petsc::VecHandle left, right;
    RESONA_PETSC(MatCreateVecs(matrix, right.out(), left.out()));
    std::copy_n(form_.scaling().rows.begin(), local, petsc::WriteEntries(left).span().begin());
    std::copy_n(form_.scaling().columns.begin(), local, petsc::WriteEntries(right).span().begin());
    RESONA_PETSC(MatDiagonalScale(matrix, left, right));
    return matrix;
  }

  /// The coefficients in t of the numerator and of the denominator, from the lowest power up.
  [[nodiscard]] std::pair<std::vector<Complex>, std::vector<Complex>> in_t(RationalFunction f) const {
    for (Complex& zero : f.zeros) zero = (zero - origin_) / scale_;
    for (Complex& pole : f.poles) pole = (pole - origin_) / scale_;
    std::vector<Complex> numerator = polynomial_with_roots(f.zeros);
    const double power = std::pow(scale_, std::ssize(f.zeros) - std::ssize(f.poles));
    for (Complex& coefficient : numerator) coefficient *= f.gain * power;
    return {numerator, polynomial_with_roots(f.poles)};
  }

  /// One for each power of t, with a zero matrix for a power that is missing.
  [[nodiscard]] std::vector<petsc::MatHandle> coefficient_matrices() const {
    std::vector<petsc::MatHandle> powers;
    for (std::size_t k = 0; k < matrices_.size(); ++k) {
      for (const RationalFunction& piece : form_.functions()[k].pieces()) {
        const std::vector<Complex> coefficients = in_t(piece).first;
        for (std::size_t power = 0; power < coefficients.size(); ++power) {
          if (power == powers.size()) {
            RESONA_PETSC(MatDuplicate(matrices_[k], MAT_DO_NOT_COPY_VALUES, powers.emplace_back().out()));
          }
          if (coefficients[power] == 0.0) continue;
          RESONA_PETSC(MatAXPY(powers[power], coefficients[power], matrices_[k], DIFFERENT_NONZERO_PATTERN));
        }
      }
    }
    return powers;
  }

  [[nodiscard]] FnHandle slepc_function(const RationalFunction& f) const {
    auto [numerator, denominator] = in_t(f);
    std::reverse(numerator.begin(), numerator.end());
    std::reverse(denominator.begin(), denominator.end());
    FnHandle function;
    RESONA_PETSC(FNCreate(ranks_, function.out()));
    RESONA_PETSC(FNSetType(function, FNRATIONAL));
    RESONA_PETSC(FNRationalSetNumerator(function, static_cast<PetscInt>(numerator.size()), numerator.data()));
    RESONA_PETSC(FNRationalSetDenominator(function, static_cast<PetscInt>(denominator.size()), denominator.data()));
    return function;
  }

  static void use_mumps(KSP solver) {
    PC factors = nullptr;
    RESONA_PETSC(KSPSetType(solver, KSPPREONLY));
    RESONA_PETSC(KSPGetPC(solver, &factors));
    RESONA_PETSC(PCSetType(factors, PCLU));
    RESONA_PETSC(PCFactorSetMatSolverType(factors, MATSOLVERMUMPS));
  }

  static void prepare(ST transform) {
    KSP solver = nullptr;
    RESONA_PETSC(STSetType(transform, STSINVERT));
    RESONA_PETSC(STGetKSP(transform, &solver));
    use_mumps(solver);
  }

  /// Replaces the region that SLEPc has read from the options, which is not in t.
  static void confine(RG region, const Box& box) {
    const Box finite = box.intersection({PETSC_MIN_REAL, PETSC_MAX_REAL, PETSC_MIN_REAL, PETSC_MAX_REAL});
    RESONA_PETSC(RGSetType(region, RGINTERVAL));
    RESONA_PETSC(RGSetComplement(region, PETSC_FALSE));
    RESONA_PETSC(RGIntervalSetEndpoints(region, finite.re_min, finite.re_max, finite.im_min, finite.im_max));
  }

  template <class Solve, class Fetch>
  std::vector<Mode> collect(Solve solve, Fetch fetch) {
    PetscInt count = 0;
    try {
      solve(&count);
    } catch (const petsc::Failure& failure) {
      reporter_.warn("the solver that the options name has failed, and the default one takes over: " +
                     failure.diagnostic().message);
    }
    std::vector<Mode> modes;
    for (PetscInt i = 0; i < count; ++i) {
      Complex t;
      fetch(i, &t);
      const Complex z = origin_ + scale_ * t;
      if (std::isfinite(std::abs(z))) modes.push_back(form_.mode(z, petsc::ReadEntries(vector_).span()));
    }
    return modes;
  }

  SplitForm& form_;
  const SearchOptions& options_;
  Reporter& reporter_;
  MPI_Comm ranks_;
  Complex shift_, origin_;
  double scale_;
  PetscInt count_, restarts_;
  std::vector<petsc::MatHandle> matrices_;
  petsc::VecHandle vector_;
};

}  // namespace

std::vector<Mode> run_slepc_solver(SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                                   Reporter& reporter) {
  const Box bounds = options.region.bounds();
  const Complex centre = options.all ? bounds.centre() : bounds.nearest_point(options.targets.front());
  Engine engine(form, options, reporter, centre + 1e-3 * form.scale() * oblique, options.all ? 16 : options.count);
  if (kind == EigenProblem::Kind::Linear) return engine.linear();
  return kind == EigenProblem::Kind::Polynomial ? engine.polynomial() : engine.nonlinear();
}

}  // namespace resona::spectral
