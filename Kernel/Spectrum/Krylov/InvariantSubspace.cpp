#include "Kernel/Spectrum/Krylov/InvariantSubspace.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace resona::spectral {
namespace {

/// Cost: solves gain little from larger blocks, which take more memory.
constexpr int states_in_a_block = 8;

}  // namespace

InvariantSubspace::InvariantSubspace(ShiftInvert& op)
    : op_(op),
      space_(op.form().space()),
      states_(op.states()),
      basis_(states_.length(), 0),
      vectors_(op.form().local_size(), 0) {}

void InvariantSubspace::adopt(std::span<const Mode* const> pairs, double tolerance) {
  // Cost: orthogonalisation magnifies the error of a state that is nearly in the span of the others.
  constexpr double independent = 0.05;
  std::vector<Complex> thetas;
  std::vector<double> residuals;
  Dense parts(pairs.size(), 0), vectors(vectors_.rows(), 0);
  basis_.reserve(static_cast<int>(pairs.size()));
  vectors.reserve(static_cast<int>(pairs.size()));
  for (std::size_t first = 0; first < pairs.size(); first += states_in_a_block) {
    const std::span<const Mode* const> block =
        pairs.subspan(first, std::min<std::size_t>(states_in_a_block, pairs.size() - first));
    Dense states(states_.length(), static_cast<int>(block.size())), solutions;
    for (int j = 0; j < states.columns(); ++j) op_.add_state(*block[j], states.column(j));
    Dense images = op_.apply(states, solutions);
    for (int j = 0; j < states.columns(); ++j) {
      const Complex theta = op_.theta_at(block[j]->z);
      for (std::size_t i = 0; i < images.rows(); ++i) images(i, j) -= theta * states(i, j);
      const double residual = states_.euclidean_norm(images.column(j));
      if (!(residual <= tolerance * std::abs(theta))) continue;
      std::vector<Complex> column = states_.extend(basis_, states.column(j), independent);
      if (column.empty()) continue;
      column.resize(pairs.size());
      parts.append(column);
      thetas.push_back(theta);
      residuals.push_back(residual);
      vectors.append(solutions.column(j));
    }
    // They were found from much farther away, and so are the rest.
    if (thetas.empty()) return;
  }
  // The states are Q U for an upper triangle U, so R = U diag(theta) U^-1.
  const int count = basis_.columns();
  if (count == 0) return;
  Dense upper(count, count);
  for (int j = 0; j < count; ++j) std::copy_n(parts.column(j).begin(), count, upper.column(j).begin());
  const Dense inverse = left_divide(upper, Dense::identity(count));
  errors_.assign(count, 0);
  for (int j = 0; j < count; ++j) {
    for (Complex& entry : upper.column(j)) entry *= thetas[j];
    for (int i = 0; i <= j; ++i) errors_[j] += residuals[i] * std::abs(inverse(i, j));
  }
  triangle_ = product(upper, inverse);
  vectors_ = space_.combine(vectors, inverse);
  add_noise(0);
  diagonalise();
}

/// The new part of R is the recurrence's own. A product Q^H Op Q would add fresh noise to the eigenvalues.
KrylovOutcome InvariantSubspace::grow(std::vector<Complex> start, const KrylovRun& run) {
  KrylovOutcome outcome = krylov_schur(op_, basis_, std::move(start), run);
  const int known = size(), count = basis_.columns();
  if (count == known) return outcome;
  Dense extended(count, count), block(states_.length(), 0), solutions;
  for (int j = 0; j < known; ++j) std::ranges::copy(triangle_.column(j), extended.column(j).begin());
  vectors_.reserve(count);
  block.reserve(std::min(states_in_a_block, count - known));
  for (int first = known; first < count; first += states_in_a_block) {
    block.resize(0);
    for (int j = first; j < std::min(first + states_in_a_block, count); ++j) block.append(basis_.column(j));
    Dense images = op_.apply(block, solutions);
    const Dense couplings = states_.inner(basis_, images);
    for (int j = 0; j < block.columns(); ++j) {
      const std::span<Complex> column = extended.column(first + j);
      std::copy_n(couplings.column(j).begin(), known, column.begin());
      std::ranges::copy(outcome.triangle.column(first + j - known), column.begin() + known);
      vectors_.append(solutions.column(j));
    }
  }
  triangle_ = std::move(extended);
  errors_.insert(errors_.end(), outcome.residuals.begin(), outcome.residuals.end());
  add_noise(known);
  diagonalise();
  return outcome;
}

/// A solve errs in proportion to its result, and a restart in proportion to the largest that it has mixed.
void InvariantSubspace::add_noise(int first) {
  std::vector<double> lengths;
  for (int j = first; j < size(); ++j) lengths.push_back(short_norm(triangle_.column(j)));
  const double rounding = std::numeric_limits<double>::epsilon() * std::ranges::max(lengths);
  for (int j = first; j < size(); ++j) errors_[j] += op_.error_of_image(lengths[j - first]) + rounding;
}

/// Back substitution. Between equal eigenvalues an entry of R that is only error would make their vectors parallel, so
/// it moves from R to E.
void InvariantSubspace::diagonalise() {
  // Cost: how many times its error an entry may be. What is moved counts as error either way.
  constexpr double only_error = 10;
  const int known = coordinates_.columns();
  Dense vectors(size(), size());
  for (int j = 0; j < known; ++j) std::ranges::copy(coordinates_.column(j), vectors.column(j).begin());
  for (int j = known; j < size(); ++j) {
    const double error = errors_[j], least = std::numeric_limits<double>::epsilon() * std::abs(theta(j));
    vectors(j, j) = 1;
    for (int i = j - 1; i >= 0; --i) {
      Complex sum = 0;
      for (int k = i + 1; k <= j; ++k) sum += triangle_(i, k) * vectors(k, j);
      const Complex difference = theta(j) - theta(i);
      if (std::abs(sum) >= std::abs(difference) && std::abs(sum) <= only_error * (error + errors_[i])) {
        triangle_(i, j) -= sum;
        errors_[j] += std::abs(sum);
      } else {
        vectors(i, j) = sum / (std::abs(difference) > least ? difference : least + error);
      }
    }
    scale(vectors.column(j), 1 / short_norm(vectors.column(j)));
    values_.push_back(op_.z_at(theta(j)));
  }
  coordinates_ = std::move(vectors);
}

std::vector<Mode> InvariantSubspace::take_pairs(std::span<const int> numbers) {
  basis_ = {};
  Dense chosen(size(), 0);
  for (const int j : numbers) chosen.append(coordinates_.column(j));
  const Dense vectors = space_.combine(std::exchange(vectors_, {}), chosen);
  std::vector<Mode> modes;
  for (int j = 0; j < vectors.columns(); ++j) {
    modes.push_back({values_[numbers[j]], {vectors.column(j).begin(), vectors.column(j).end()}, {}});
    space_.normalise(modes.back().vector);
  }
  return modes;
}

}  // namespace resona::spectral
