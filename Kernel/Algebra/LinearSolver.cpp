#include "Kernel/Algebra/LinearSolver.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "Kernel/Algebra/Factorisation.h"
#include "Kernel/Algebra/SolverOptions.h"

namespace resona {
namespace {

/// Relative residuals. Up to the first a solution is good. Beyond the second it is none: a source that is consistent
/// but for the error of its quadrature, as a current in an ungauged problem is, stays below that.
constexpr double good_residual = 1e-6, worst_residual = 1e-2;
/// With a condition number above this, a pivot is as likely rounding error as not.
constexpr double singular_amplification = 1e13;

bool same_matrix(const SparseMatrix& a, const SparseMatrix& b) {
  return a.pattern && a.real == b.real && a.imag == b.imag && (a.pattern == b.pattern || *a.pattern == *b.pattern);
}

}  // namespace

struct LinearSolver::State {
  State(Backend& the_backend, Reporter& the_reporter)
      : backend(the_backend), reporter(the_reporter), factoriser(the_backend, the_reporter) {}

  void factorise();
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

void LinearSolver::State::judge(const Factorisation::Accuracy& accuracy) {
  if (!std::isfinite(accuracy.residual) || (accuracy.residual > worst_residual && !accuracy.iterative)) {
    throw Error(fmt::format(
        "the system is singular and has no solution (relative residual {:.1e}); look for a missing constraint or "
        "gauge, a region with unknowns but no terms, or a source that does not sum to zero",
        accuracy.residual));
  }
  const bool singular = factors->null_pivots() > 0 || accuracy.amplification > singular_amplification;
  if (singular && !std::exchange(warned_of_null_space, true)) {
    reporter.warn(fmt::format(
        "the system is singular, so this is one solution of many (relative residual {:.1e}); only what does not "
        "depend on the missing constraint or gauge has a meaning",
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

LinearSolver::Outcome LinearSolver::solve(std::span<const Complex> b, std::span<Complex> x) {
  State& state = *state_;
  if (!state.set) throw Error("there is no matrix to solve with yet");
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
  const Factorisation::Accuracy accuracy = state.factors->solve_accurately(source, solution);
  state.judge(accuracy);
  for (std::size_t i = 0; i < guess.size(); ++i) solution[i] += guess[i];
  rows.gather(solution, x);
  return {accuracy.residual, accuracy.iterations};
}

}  // namespace resona
