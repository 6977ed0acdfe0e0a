#include "Kernel/LinearSolver/Factorisation.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "Kernel/Algebra/Patterns.h"
#include "Kernel/Algebra/Symmetriser.h"
#include "Kernel/Base/Assert.h"
#include "Kernel/LinearSolver/CheckedFactorisation.h"
#include "Kernel/LinearSolver/Frontal/Analysis.h"
#include "Kernel/LinearSolver/Frontal/Multifrontal.h"
#include "Kernel/LinearSolver/Petsc/KspInverse.h"
#include "Kernel/Runtime/BackendState.h"
#include "Kernel/Runtime/Machine.h"

namespace resona {
namespace {

/// The search for a hidden symmetry costs about 50 products for each entry of the matrix, and mostly finds none. It is
/// made where that is a few percent of the factorisation.
constexpr double products_for_symmetrising = 1000;

bool is_finite(const SparseMatrix& matrix) {
  const auto finite = [](double value) { return std::isfinite(value); };
  return std::ranges::all_of(matrix.real, finite) && std::ranges::all_of(matrix.imag, finite);
}

}  // namespace

/// All that depends on the patterns of a MatrixSet alone.
struct SumStructure {
  explicit SumStructure(const MatrixSet& matrices)
      : column_places(matrices.column_places().begin(), matrices.column_places().end()),
        rank_count(matrices.distribution().backend().rank_count()) {
    for (std::size_t k = 0; k < matrices.count(); ++k) patterns.push_back(matrices.local_rows(k).pattern);
    sum = unite(patterns);
    if (rank_count == 1) sum = symmetric.emplace(sum).pattern;
  }

  /// Whether this serves `matrices` too. It then holds their patterns, which are quicker to recognise next time.
  bool renew(const MatrixSet& matrices) {
    if (matrices.count() != patterns.size() || matrices.distribution().backend().rank_count() != rank_count ||
        !std::ranges::equal(matrices.column_places(), column_places)) {
      return false;
    }
    for (std::size_t k = 0; k < patterns.size(); ++k) {
      const auto& pattern = matrices.local_rows(k).pattern;
      if (pattern != patterns[k] && *pattern != *patterns[k]) return false;
      patterns[k] = pattern;
    }
    return true;
  }

  std::vector<std::shared_ptr<const Pattern>> patterns;
  std::vector<Index> column_places;
  int rank_count;
  std::shared_ptr<const Pattern> sum;
  std::optional<SymmetricPattern> symmetric;  ///< on one rank
  std::shared_ptr<const frontal::Analysis> analysis;
  std::optional<KspInverter> inverter;
};

struct Factoriser::State {
  bool try_multifrontal(CheckedFactorisation& result, const MatrixSet& matrices);

  Backend& backend;
  Reporter& reporter;
  std::optional<std::vector<std::string>> prefixes;  ///< none if the options are not heeded
  TinyPivots tiny_pivots;
  std::optional<SumStructure> structure;
};

bool Factoriser::State::try_multifrontal(CheckedFactorisation& result, const MatrixSet& matrices) {
  std::unique_ptr<Inverse> inverse =
      frontal::factorise(structure->analysis, *structure->symmetric, result.matrix(), tiny_pivots, backend.team());
  KspInverter& inverter = *structure->inverter;
  if (inverse && inverter.options().concern_method()) {
    inverse = inverter.invert(result.matrix(), matrices, std::move(inverse));
  }
  if (inverse && result.adopt(std::move(inverse))) return true;
  reporter.detail("The multifrontal factors are not accurate enough for this matrix; MUMPS takes over");
  return false;
}

Factoriser::Factoriser(Backend& backend, Reporter& reporter, std::vector<std::string> prefixes, TinyPivots tiny_pivots)
    : state_(std::make_unique<State>(State{backend, reporter, std::move(prefixes), tiny_pivots, {}})) {}

Factoriser::Factoriser(std::unique_ptr<State> state) : state_(std::move(state)) {}

Factoriser Factoriser::direct(Backend& backend, Reporter& reporter, TinyPivots tiny_pivots) {
  return Factoriser(std::make_unique<State>(State{backend, reporter, std::nullopt, tiny_pivots, {}}));
}

Factoriser::~Factoriser() = default;

std::unique_ptr<Factorisation> Factoriser::factorise(const MatrixSet& matrices, std::span<const Complex> factors,
                                                     std::span<const double> row_scales) {
  RESONA_ASSERT(factors.size() == matrices.count());
  RESONA_ASSERT(row_scales.empty() || row_scales.size() == matrices.distribution().local_size());
  State& state = *state_;
  if (matrices.distribution().size() == 0) throw Error("the system has no unknowns");
  const Stage stage(state.reporter, "factorisation");
  state.backend.state().reserve_blas();
  if (state.backend.on_any_rank(!state.structure || !state.structure->renew(matrices))) {
    state.structure.emplace(matrices);
  }
  SumStructure& structure = *state.structure;
  const SolverOptions options =
      state.prefixes ? SolverOptions(state.backend, *state.prefixes) : SolverOptions(state.backend);
  if (!structure.inverter || structure.inverter->options() != options) {
    structure.inverter.emplace(state.reporter, options, state.tiny_pivots);
  }

  std::vector<ScaledMatrix> terms;
  for (std::size_t k = 0; k < matrices.count(); ++k) terms.push_back({factors[k], &matrices.local_rows(k)});
  SparseMatrix sum = combine_on(structure.sum, terms);
  if (state.backend.on_any_rank(!is_finite(sum))) throw Error("the matrix has an entry that is not finite");

  bool multifrontal = structure.symmetric && !options.concern_preconditioner();
  if (multifrontal && !structure.analysis) {
    const Stage ordering(state.reporter, "ordering");
    structure.analysis = std::make_shared<frontal::Analysis>(frontal::analyse(*structure.sum, state.backend.threads()));
  }
  std::vector<Complex> row_factors(row_scales.begin(), row_scales.end());
  if (multifrontal && row_factors.empty() &&
      structure.analysis->products > products_for_symmetrising * static_cast<double>(sum.real.size())) {
    row_factors = symmetrising_factors(sum, *structure.symmetric);
  }
  using Method = CheckedFactorisation::Method;
  const bool tuned = options.concern_method() || options.concern_preconditioner();
  const Method method = !options.direct() ? Method::Iterative : tuned ? Method::Tuned : Method::Default;
  auto result = std::make_unique<CheckedFactorisation>(state.reporter, matrices, std::move(sum), std::move(row_factors),
                                                       method, state.tiny_pivots);
  multifrontal = multifrontal && state.try_multifrontal(*result, matrices);
  if (!multifrontal && !result->adopt(structure.inverter->invert(result->matrix(), matrices))) {
    const std::string fault = fmt::format("the factors of the matrix are not accurate: their backward error is {:.1e}",
                                          result->trial_error());
    if (options.concern_preconditioner()) throw Error(fault + "; try without the -pc_ and -mat_ options");
    if (method != Method::Default) throw Error(fault);
    throw InaccurateFactors(fault);
  }
  state.reporter.message(
      Verbosity::Debug,
      fmt::format("Factorised {} unknowns by {}: {}, {} null pivots, backward error {:.1e} after {} refinements",
                  matrices.distribution().size(), multifrontal ? "the multifrontal method" : "PETSc",
                  format_bytes(static_cast<double>(result->bytes())), result->null_pivots(), result->trial_error(),
                  result->refinements()));
  return result;
}

}  // namespace resona
