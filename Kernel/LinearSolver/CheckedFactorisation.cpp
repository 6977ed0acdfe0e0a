#include "Kernel/LinearSolver/CheckedFactorisation.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <random>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/RoughModulus.h"

namespace resona {
namespace {

/// Backward errors: what factors must reach to go unrefined, three orders below the tolerance of eigenpairs; what
/// other solves are refined to; what is still accepted when refinement gets no further; and what is left of rounding in
/// the residual itself.
constexpr double operator_goal = 1e-12, refined_goal = 1e-14, operator_limit = 1e-10, rounding_goal = 2e-15;
constexpr int most_operator_steps = 3, most_accurate_steps = 8;
/// The steps in which the backward error must halve. An iterative method lowers another norm, so this one may waver.
constexpr int iterative_patience = 8;

void scale(std::span<Complex> x, const std::vector<double>& factors) {
  for (std::size_t start = 0; start < x.size(); start += factors.size()) {
    for (std::size_t i = 0; i < factors.size(); ++i) x[start + i] *= factors[i];
  }
}

void multiply_rows(std::span<Complex> x, const std::vector<Complex>& factors, Apply apply) {
  for (std::size_t i = 0; i < x.size() && !factors.empty(); ++i) {
    const Complex factor = factors[i % factors.size()];
    x[i] *= apply == Apply::Plain ? factor : std::conj(factor);
  }
}

void add(std::span<const Complex> x, std::span<Complex> y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += x[i];
}

/// The largest weight(i) |x_i| over all ranks; infinite if any is not a number.
template <class Weight>
double largest_entry(std::span<const Complex> x, const MatrixSet& layout, Weight weight) {
  double result = 0, poison = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double size = weight(i) * rough_modulus(x[i]);
    result = std::max(result, size);
    poison += size;
  }
  if (std::isnan(poison)) result = std::numeric_limits<double>::infinity();
  layout.distribution().backend().maximum(std::span(&result, 1));
  return result;
}

/// Real, so that real factors take it in one pass.
std::vector<Complex> trial_vector(const Distribution& rows) {
  std::minstd_rand engine(rows.first_place() + 1);
  std::vector<Complex> trial(rows.local_size());
  for (Complex& entry : trial) entry = 2.0 * static_cast<double>(engine()) / std::minstd_rand::max() - 1;
  return trial;
}

}  // namespace

CheckedFactorisation::CheckedFactorisation(Reporter& reporter, const MatrixSet& layout, SparseMatrix matrix,
                                           std::vector<Complex> row_factors, Method method, TinyPivots tiny_pivots)
    : reporter_(reporter),
      layout_(layout),
      matrix_(std::move(matrix)),
      row_factors_(std::move(row_factors)),
      method_(method),
      tiny_pivots_(tiny_pivots) {
  const std::size_t size = matrix_.size();
  for (std::size_t row = 0; row < row_factors_.size(); ++row) {
    for (Offset entry = matrix_.pattern->row_starts[row]; entry < matrix_.pattern->row_starts[row + 1]; ++entry) {
      const Complex scaled = row_factors_[row] * matrix_.value(entry);
      matrix_.real[entry] = scaled.real();
      if (!matrix_.imag.empty()) matrix_.imag[entry] = scaled.imag();
    }
  }
  if (method == Method::Iterative) {
    scaling_ = {std::vector(size, 1.0), std::vector(size, 1.0)};
    SparseMatrix copy = matrix_;
    remaining_ = equilibrate(copy, layout);
  } else {
    scaling_ = equilibrate(matrix_, layout);
    remaining_.norm = scaling_.norm;
  }
}

bool CheckedFactorisation::adopt(std::unique_ptr<Inverse> inverse) {
  inverse_ = std::move(inverse);
  if (method_ == Method::Iterative) return true;
  std::vector<Complex> b = trial_vector(layout_.distribution()), x(b.size());
  if (pivots_replaced()) {
    // Only a source in the range of the matrix has a solution.
    subtract_product(b, x, Apply::Plain);
    std::swap(b, x);
  }
  Refined trial = solve_and_refine(b, x, operator_goal, 0);
  factor_error_ = trial.backward_error;
  if (factor_error_ > operator_goal) trial = refine(b, x, Apply::Plain, refined_goal, most_operator_steps);
  trial_error_ = trial.backward_error;
  refinements_ = trial.steps;
  const double source = source_size(b, Apply::Plain);
  amplification_ = source > 0 ? scaling_.norm * solution_size(x, Apply::Plain) / source : 0;
  if (!(trial_error_ <= operator_limit)) inverse_.reset();
  return inverse_ != nullptr;
}

void CheckedFactorisation::subtract_product(std::span<const Complex> x, std::span<Complex> y, Apply apply) const {
  const ScaledMatrix term{-1, &matrix_};
  layout_.add_products(std::span(&term, 1), x, y, apply);
}

double CheckedFactorisation::source_size(std::span<const Complex> b, Apply apply) const {
  const std::vector<double>& scales = apply == Apply::Plain ? remaining_.rows : remaining_.columns;
  return largest_entry(b, layout_, [&](std::size_t i) { return scales.empty() ? 1 : scales[i]; });
}

double CheckedFactorisation::solution_size(std::span<const Complex> x, Apply apply) const {
  const std::vector<double>& scales = apply == Apply::Plain ? remaining_.columns : remaining_.rows;
  return largest_entry(x, layout_, [&](std::size_t i) { return scales.empty() ? 1 : 1 / scales[i]; });
}

// The backward error is that of Rigal and Gaches, J. ACM 14 (1967) 543.
CheckedFactorisation::Refined CheckedFactorisation::refine(std::span<const Complex> b, std::span<Complex> x,
                                                           Apply apply, double goal, int most_steps) {
  const double source = source_size(b, apply);
  const auto measure = [&](std::span<const Complex> solution, int steps) {
    Refined result{{b.begin(), b.end()}, 0, steps};
    subtract_product(solution, result.residual, apply);
    if (source == 0) return result;
    result.backward_error =
        source_size(result.residual, apply) / (remaining_.norm * solution_size(solution, apply) + source);
    return result;
  };
  Refined best = measure(x, 0);
  if (!(best.backward_error > goal)) return best;
  const int patience = method_ == Method::Iterative ? iterative_patience : 1;
  std::vector<Complex> current(x.begin(), x.end()), correction = best.residual;
  for (int step = 1; best.backward_error > goal && step <= std::min(most_steps, best.steps + patience); ++step) {
    inverse_->solve(correction, 1, apply);
    add(correction, current);
    Refined next = measure(current, step);
    correction = next.residual;
    if (!(next.backward_error < best.backward_error / 2)) continue;
    std::ranges::copy(current, x.begin());
    best = std::move(next);
  }
  return best;
}

CheckedFactorisation::Refined CheckedFactorisation::solve_and_refine(std::span<const Complex> b, std::span<Complex> x,
                                                                     double goal, int most_steps) {
  std::ranges::copy(b, x.begin());
  inverse_->solve(x, 1, Apply::Plain);
  return refine(b, x, Apply::Plain, goal, most_steps);
}

void CheckedFactorisation::refine_or_refuse(std::span<const Complex> b, std::span<Complex> x, Apply apply) {
  const double error = refine(b, x, apply, refined_goal, std::numeric_limits<int>::max()).backward_error;
  // Neither a source outside the range of the matrix, nor one that is not finite, is the fault of the method.
  if (pivots_replaced() || !std::isfinite(source_size(b, apply))) return;
  if (!(error <= operator_limit)) {
    throw Error(fmt::format(
        "the linear solver is not accurate enough: refinement leaves a backward error of {:.1e}, and eigenvalues need "
        "{:g}{}",
        error, operator_limit,
        method_ == Method::Default ? "" : "; give it a stronger method, or leave out the -st_ and -mat_ options"));
  }
  worst_error_ = std::max(worst_error_, error);
}

double CheckedFactorisation::backward_error() const {
  // An iterative method has no trial, so until it solves there is only the goal to go by.
  const double known = method_ == Method::Iterative ? refined_goal : trial_error_;
  return std::max({known, worst_error_, std::numeric_limits<double>::epsilon()});
}

std::optional<Complex> CheckedFactorisation::log_determinant() const {
  const std::optional<Complex> scaled = inverse_->log_determinant();
  if (!scaled || null_pivots() > 0 || !(factor_error_ <= operator_limit)) return std::nullopt;
  LongProduct scales;
  for (const Complex factor : row_factors_) scales.multiply(factor);
  for (const double factor : scaling_.rows) scales.multiply(factor);
  for (const double factor : scaling_.columns) scales.multiply(factor);
  Complex log_scales = scales.log();
  layout_.distribution().backend().sum(std::span(&log_scales, 1));
  return *scaled - log_scales;
}

// The scaled matrix is S = R P T C, where P holds the row factors. So T^-1 = C S^-1 R P, and T^-H = P^H R S^-H C.
void CheckedFactorisation::solve(std::span<Complex> x, int count, Apply apply) {
  RESONA_ASSERT(count >= 0 && x.size() == static_cast<std::size_t>(count) * matrix_.size());
  if (count == 0) return;
  const Stage stage(reporter_, "solves");
  if (apply == Apply::Plain) multiply_rows(x, row_factors_, apply);
  scale(x, apply == Apply::Plain ? scaling_.rows : scaling_.columns);
  const bool measured = method_ != Method::Default || factor_error_ > operator_goal;
  const std::vector<Complex> b(x.begin(), measured ? x.end() : x.begin());
  inverse_->solve(x, count, apply);
  const std::size_t size = matrix_.size();
  for (int k = 0; k < count && measured; ++k) {
    refine_or_refuse(std::span(b).subspan(k * size, size), x.subspan(k * size, size), apply);
  }
  scale(x, apply == Apply::Plain ? scaling_.columns : scaling_.rows);
  if (apply == Apply::Adjoint) multiply_rows(x, row_factors_, apply);
}

Factorisation::Accuracy CheckedFactorisation::solve_accurately(std::span<const Complex> b, std::span<Complex> x) {
  RESONA_ASSERT(b.size() == matrix_.size() && x.size() == b.size());
  const Stage stage(reporter_, "solves");
  std::vector<Complex> source(b.begin(), b.end());
  multiply_rows(source, row_factors_, Apply::Plain);
  scale(source, scaling_.rows);
  const bool iterative = method_ == Method::Iterative;
  const Refined refined = solve_and_refine(source, x, rounding_goal, iterative ? 0 : most_accurate_steps);
  scale(x, scaling_.columns);
  const Distribution& rows = layout_.distribution();
  const double source_norm = rows.norm(source);
  return {source_norm == 0 ? 0 : rows.norm(refined.residual) / source_norm, amplification_, iterative,
          inverse_->iterations()};
}

}  // namespace resona
