#include "Kernel/LinearSolver/LinearSolver.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/RoughModulus.h"
#include "Kernel/LinearSolver/Factorisation.h"
#include "Kernel/LinearSolver/SolverOptions.h"

namespace resona {
namespace {

/// Relative residuals. Up to the first a solution is good. Beyond the second it is none: a source that is consistent
/// but for the error of its quadrature, as a current in an ungauged problem is, stays below that.
constexpr double good_residual = 1e-6, worst_residual = 1e-2;
/// With a condition number above this, a pivot is as likely rounding error as not.
constexpr double singular_amplification = 1e13;
/// The share of the magnitudes of its terms that rounding may leave in an equation.
constexpr double good_in_a_row = 1e-12;
constexpr int most_stated_steps = 3;

bool same_matrix(const SparseMatrix& a, const SparseMatrix& b) {
  return a.pattern && a.real == b.real && a.imag == b.imag && (a.pattern == b.pattern || *a.pattern == *b.pattern);
}

/// b - A x of the system as it is stated, and beside it |b| + |A| |x|.
struct StatedResidual {
  StatedResidual(const MatrixSet& set, std::span<const Complex> b, std::span<const Complex> x)
      : rows(&set.distribution()), residual(b.begin(), b.end()), terms(b.size()) {
    set.multiply_add(0, -1, x, residual);
    std::vector<double> magnitudes(x.size());
    std::ranges::transform(x, magnitudes.begin(), size);
    std::ranges::transform(b, terms.begin(), size);
    set.multiply_add_magnitudes(0, 1, magnitudes, terms);
  }

  static double size(Complex entry) { return rough_modulus(entry); }

  /// The largest share that this residual is of the terms of `other`, in any equation.
  [[nodiscard]] double largest_share_of(const StatedResidual& other) const {
    double largest = 0;
    for (std::size_t i = 0; i < residual.size(); ++i) {
      if (size(residual[i]) > largest * other.terms[i]) largest = size(residual[i]) / other.terms[i];
    }
    rows->backend().maximum(std::span(&largest, 1));
    return largest;
  }

  /// The norm without each equation's rounding, with which one in large units would swamp the others.
  [[nodiscard]] double beyond_rounding() const {
    std::vector<Complex> excess = residual;
    for (std::size_t i = 0; i < excess.size(); ++i) {
      if (size(excess[i]) <= good_in_a_row * terms[i]) excess[i] = 0;
    }
    return rows->norm(excess);
  }

  const Distribution* rows;
  std::vector<Complex> residual;
  std::vector<double> terms;
};

}  // namespace

struct LinearSolver::State {
  State(Backend& the_backend, Reporter& the_reporter)
      : backend(the_backend), reporter(the_reporter), factoriser(the_backend, the_reporter) {}

  void factorise();
  Factorisation::Accuracy solve(std::span<const Complex> b, std::span<Complex> x);
  void judge(const Factorisation::Accuracy& accuracy);

  Backend& backend;
  Reporter& reporter;
  Factoriser factoriser;
  SparseMatrix matrix;
  std::optional<MatrixSet> set;
  std::optional<SolverOptions> options;  ///< those that `factors` were made with
  std::unique_ptr<Factorisation> factors;
  /// A time loop would repeat each warning at every step.
  bool warned_of_null_space = false;
  double warned_residual = 0;
};

void LinearSolver::State::factorise() {
  SolverOptions current(backend, {});
  if (factors && options == current) return;
  options = std::move(current);
  factors.reset();
  const Complex one = 1;
  factors = factoriser.factorise(*set, std::span(&one, 1));
}

/// The equilibration may all but hide some equations, or some unknowns. So refinement goes on until each equation holds
/// to the rounding of its own terms, which no scaling changes: see Skeel, Math. Comp. 35 (1980) 817.
Factorisation::Accuracy LinearSolver::State::solve(std::span<const Complex> b, std::span<Complex> x) {
  Factorisation::Accuracy accuracy = factors->solve_accurately(b, x);
  if (accuracy.iterative || !std::isfinite(accuracy.residual)) return accuracy;
  StatedResidual best(*set, b, x);
  std::vector<Complex> improved(x.size());
  for (int step = 0; step < most_stated_steps && best.largest_share_of(best) > good_in_a_row; ++step) {
    factors->solve_accurately(best.residual, improved);
    for (std::size_t i = 0; i < x.size(); ++i) improved[i] += x[i];
    StatedResidual next(*set, b, improved);
    if (!(next.largest_share_of(next) < best.largest_share_of(next) / 2)) break;
    std::ranges::copy(improved, x.begin());
    best = std::move(next);
  }
  const double source = set->distribution().norm(b);
  if (source > 0) accuracy.residual = std::max(accuracy.residual, best.beyond_rounding() / source);
  return accuracy;
}

void LinearSolver::State::judge(const Factorisation::Accuracy& accuracy) {
  if (!std::isfinite(accuracy.residual) || (accuracy.residual > worst_residual && !accuracy.iterative)) {
    throw Error(fmt::format(
        "the system is singular and has no solution (relative residual {:.1e}); look for a missing constraint or "
        "gauge, a region with unknowns but no terms, a source that does not sum to zero, or materials that differ by "
        "more than 1e13",
        accuracy.residual));
  }
  const bool singular = factors->null_pivots() > 0 || accuracy.amplification > singular_amplification;
  if (singular && !std::exchange(warned_of_null_space, true)) {
    reporter.warn(fmt::format(
        "the system is singular, so this is one solution of many (relative residual {:.1e}); only what does not "
        "depend on the missing constraint or gauge has a meaning. Materials that differ by more than 1e13 look the "
        "same",
        accuracy.residual));
    warned_residual = std::max(warned_residual, accuracy.residual);
  }
  if (accuracy.residual > std::max(good_residual, 10 * warned_residual)) {
    warned_residual = accuracy.residual;
    reporter.warn(fmt::format("the solution leaves a relative residual of {:.1e}: {}", accuracy.residual,
                              accuracy.iterative ? "the options ask for no more" : "the system is all but singular"));
  }
}

LinearSolver::LinearSolver(Backend& backend, Reporter& reporter) : state_(std::make_unique<State>(backend, reporter)) {}

LinearSolver::~LinearSolver() = default;

void LinearSolver::set_matrix(const SparseMatrix& matrix) {
  State& state = *state_;
  double changed = same_matrix(state.matrix, matrix) ? 0 : 1;
  state.backend.maximum(std::span(&changed, 1));
  if (changed > 0) {
    state.factors.reset();
    state.matrix = matrix;
    state.set.emplace(state.backend, std::vector<const SparseMatrix*>{&state.matrix});
  }
  if (matrix.size() > 0) state.factorise();
}

std::optional<std::size_t> LinearSolver::factor_bytes() const {
  return state_->factors && state_->options->direct() ? std::optional(state_->factors->bytes()) : std::nullopt;
}

void LinearSolver::precondition(std::span<Complex> x) {
  RESONA_ASSERT(state_->factors && x.size() == state_->matrix.size());
  const Distribution& rows = state_->set->distribution();
  std::vector<Complex> local(rows.local_size());
  rows.scatter(x, local);
  state_->factors->solve(local);
  rows.gather(local, x);
}

LinearSolver::Outcome LinearSolver::solve(std::span<const Complex> b, std::span<Complex> x) {
  State& state = *state_;
  if (!state.set) throw Error("there is no matrix to solve with yet");
  RESONA_ASSERT(b.size() == state.matrix.size() && x.size() == b.size());
  if (b.empty()) return {};
  if (!std::ranges::all_of(b, [](Complex entry) { return std::isfinite(entry.real() + entry.imag()); })) {
    throw Error("the right-hand side has an entry that is not finite");
  }
  state.factorise();
  const Distribution& rows = state.set->distribution();
  std::vector<Complex> source(rows.local_size()), solution(source.size()), guess;
  rows.scatter(b, source);
  const std::optional<std::string> from_guess = state.backend.option("-ksp_initial_guess_nonzero");
  if (!state.options->direct() && from_guess && from_guess != "0" && from_guess != "false" && from_guess != "no") {
    guess.resize(source.size());
    rows.scatter(x, guess);
    state.set->multiply_add(0, -1, guess, source);
  }
  const Factorisation::Accuracy accuracy = state.solve(source, solution);
  state.judge(accuracy);
  for (std::size_t i = 0; i < guess.size(); ++i) solution[i] += guess[i];
  rows.gather(solution, x);
  return {accuracy.residual, accuracy.iterations};
}

}  // namespace resona
