#include "Kernel/Algebra/CheckedFactorisation.h"

#include <algorithm>
#include <limits>
#include <random>

namespace resona {
namespace {

/// Backward errors: what every solve is to reach, three orders below the tolerance of eigenpairs; what is still
/// accepted when refinement gets no further; and what is left of rounding in the residual itself.
constexpr double operator_goal = 1e-12, operator_limit = 1e-10, rounding_goal = 2e-15;
constexpr int most_operator_steps = 3, most_accurate_steps = 8;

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

/// Real, so that real factors take it in one pass.
std::vector<Complex> trial_vector(const Distribution& rows) {
  std::minstd_rand engine(rows.first_place() + 1);
  std::vector<Complex> trial(rows.local_size());
  for (Complex& entry : trial) entry = 2.0 * static_cast<double>(engine()) / std::minstd_rand::max() - 1;
  return trial;
}

}  // namespace

CheckedFactorisation::CheckedFactorisation(Reporter& reporter, const MatrixSet& layout, SparseMatrix matrix,
                                           std::vector<Complex> row_factors, bool iterative)
    : reporter_(reporter),
      layout_(layout),
      matrix_(std::move(matrix)),
      row_factors_(std::move(row_factors)),
      iterative_(iterative) {
  const std::size_t size = matrix_.size();
  for (std::size_t row = 0; row < row_factors_.size(); ++row) {
    for (Offset entry = matrix_.pattern->row_starts[row]; entry < matrix_.pattern->row_starts[row + 1]; ++entry) {
      const Complex scaled = row_factors_[row] * matrix_.value(entry);
      matrix_.real[entry] = scaled.real();
      if (!matrix_.imag.empty()) matrix_.imag[entry] = scaled.imag();
    }
  }
  scaling_ = iterative ? Scaling{std::vector(size, 1.0), std::vector(size, 1.0)} : equilibrate(matrix_, layout);
}

bool CheckedFactorisation::adopt(std::unique_ptr<Inverse> inverse) {
  inverse_ = std::move(inverse);
  if (iterative_) return true;
  std::vector<Complex> b = trial_vector(layout_.distribution()), x(b.size());
  if (null_pivots() > 0) {
    // Only a source in the range of the matrix has a solution.
    subtract_product(b, x, Apply::Plain);
    std::swap(b, x);
  }
  const Refined trial = refine(b, x, operator_goal, most_operator_steps);
  trial_error_ = trial.backward_error;
  refinements_ = trial.steps;
  const double source = largest(b);
  amplification_ = source > 0 ? scaling_.norm * largest(x) / source : 0;
  if (!(trial_error_ <= operator_limit)) inverse_.reset();
  return inverse_ != nullptr;
}

void CheckedFactorisation::subtract_product(std::span<const Complex> x, std::span<Complex> y, Apply apply) const {
  const ScaledMatrix term{-1, &matrix_};
  layout_.add_products(std::span(&term, 1), x, y, apply);
}

double CheckedFactorisation::largest(std::span<const Complex> x) const {
  double result = 0, poison = 0;
  for (const Complex entry : x) {
    const double size = std::abs(entry.real()) + std::abs(entry.imag());
    result = std::max(result, size);
    poison += size;
  }
  if (std::isnan(poison)) result = std::numeric_limits<double>::infinity();
  layout_.distribution().backend().maximum(std::span(&result, 1));
  return result;
}

CheckedFactorisation::Refined CheckedFactorisation::refine(std::span<const Complex> b, std::span<Complex> x,
                                                           double goal, int most_steps) {
  const double source = largest(b);
  const auto measure = [&](std::span<const Complex> solution, int steps) {
    Refined result{{b.begin(), b.end()}, 0, steps};
    subtract_product(solution, result.residual, Apply::Plain);
    if (source > 0) result.backward_error = largest(result.residual) / (scaling_.norm * largest(solution) + source);
    return result;
  };
  std::ranges::copy(b, x.begin());
  inverse_->solve(x, 1, Apply::Plain);
  Refined best = measure(x, 0);
  while (best.backward_error > goal && best.steps < most_steps) {
    std::vector<Complex> improved = best.residual;
    inverse_->solve(improved, 1, Apply::Plain);
    add(x, improved);
    Refined next = measure(improved, best.steps + 1);
    if (!(next.backward_error < best.backward_error / 2)) break;
    std::ranges::copy(improved, x.begin());
    best = std::move(next);
  }
  return best;
}

// The scaled matrix is S = R P T C, where P holds the row factors. So T^-1 = C S^-1 R P, and T^-H = P^H R S^-H C.
void CheckedFactorisation::solve(std::span<Complex> x, int count, Apply apply) {
  if (count == 0) return;
  const Stage stage(reporter_, "solves");
  if (apply == Apply::Plain) multiply_rows(x, row_factors_, apply);
  scale(x, apply == Apply::Plain ? scaling_.rows : scaling_.columns);
  const std::vector<Complex> b(x.begin(), refinements_ > 0 ? x.end() : x.begin());
  inverse_->solve(x, count, apply);
  const std::size_t size = matrix_.size();
  for (int step = 0; step < refinements_; ++step) {
    std::vector<Complex> correction = b;
    for (int k = 0; k < count; ++k) {
      subtract_product(x.subspan(k * size, size), std::span(correction).subspan(k * size, size), apply);
    }
    inverse_->solve(correction, count, apply);
    add(correction, x);
  }
  scale(x, apply == Apply::Plain ? scaling_.columns : scaling_.rows);
  if (apply == Apply::Adjoint) multiply_rows(x, row_factors_, apply);
}

Factorisation::Accuracy CheckedFactorisation::solve_accurately(std::span<const Complex> b, std::span<Complex> x) {
  const Stage stage(reporter_, "solves");
  std::vector<Complex> source(b.begin(), b.end());
  multiply_rows(source, row_factors_, Apply::Plain);
  scale(source, scaling_.rows);
  const Refined refined = refine(source, x, rounding_goal, iterative_ ? 0 : most_accurate_steps);
  scale(x, scaling_.columns);
  const Distribution& rows = layout_.distribution();
  const double source_norm = rows.norm(source);
  return {source_norm == 0 ? 0 : rows.norm(refined.residual) / source_norm, amplification_, iterative_,
          inverse_->iterations()};
}

}  // namespace resona
