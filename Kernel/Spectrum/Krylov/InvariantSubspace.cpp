#include "Kernel/Spectrum/Krylov/InvariantSubspace.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace resona::spectral {
namespace {

/// Solves gain little from larger blocks, which take more memory.
constexpr int states_in_a_block = 8;

}  // namespace

InvariantSubspace::InvariantSubspace(ShiftInvert& op)
    : op_(op),
      space_(op.form().space()),
      states_(op.states()),
      basis_(states_.length(), 0),
      vectors_(op.form().local_size(), 0) {}

void InvariantSubspace::adopt(std::span<const Mode* const> pairs, double tolerance) {
  // Orthogonalisation magnifies the error of a state that is nearly in the span of the others.
  constexpr double independent = 0.05;
  std::vector<Complex> thetas;
  Dense triangle(pairs.size(), 0), vectors(vectors_.rows(), 0);
  basis_.reserve(static_cast<int>(pairs.size()));
  vectors.reserve(static_cast<int>(pairs.size()));
  for (std::size_t first = 0; first < pairs.size(); first += states_in_a_block) {
    const std::span<const Mode* const> block =
        pairs.subspan(first, std::min<std::size_t>(states_in_a_block, pairs.size() - first));
    Dense states(states_.length(), static_cast<int>(block.size())), solutions;
    for (int j = 0; j < states.columns(); ++j) {
      op_.add_state(*block[j], states.column(j));
    }
    Dense images = op_.apply(states, solutions);
    for (int j = 0; j < states.columns(); ++j) {
      const Complex theta = op_.theta_at(block[j]->z);
      for (std::size_t i = 0; i < images.rows(); ++i) images(i, j) -= theta * states(i, j);
      if (!(states_.euclidean_norm(images.column(j)) <= tolerance * std::abs(theta))) continue;
      std::vector<Complex> parts = states_.extend(basis_, states.column(j), independent);
      if (parts.empty()) continue;
      parts.resize(pairs.size());
      triangle.append(parts);
      thetas.push_back(theta);
      vectors.append(solutions.column(j));
    }
    // They were found from much farther away, and so are the rest.
    if (thetas.empty()) return;
  }
  // The states are Q R, so the projection is R diag(theta) R^-1.
  const int size = basis_.columns();
  if (size == 0) return;
  Dense r(size, size), identity(size, size);
  for (int j = 0; j < size; ++j) {
    std::copy_n(triangle.column(j).begin(), size, r.column(j).begin());
    identity(j, j) = 1;
  }
  const Dense inverse = least_squares(r, identity);
  for (int j = 0; j < size; ++j) {
    for (Complex& entry : r.column(j)) entry *= thetas[j];
  }
  projection_ = product(r, inverse);
  vectors_ = space_.combine(vectors, inverse);
  diagonalise();
}

KrylovOutcome InvariantSubspace::grow(std::vector<Complex> start, const KrylovRun& run) {
  KrylovOutcome outcome = krylov_schur(op_, basis_, std::move(start), run);
  project();
  return outcome;
}

void InvariantSubspace::exhaust() {
  constexpr double independent = 1e-6;
  while (room() > 0) states_.extend(basis_, states_.random(), independent);
  project();
}

/// Extends the projection to the new basis vectors. The old ones span an invariant subspace, so it is block triangular.
void InvariantSubspace::project() {
  const int known = projection_.columns(), size = basis_.columns();
  if (size == known) return;
  Dense extended(size, size), block(states_.length(), 0), solutions;
  for (int j = 0; j < known; ++j) std::copy_n(projection_.column(j).begin(), known, extended.column(j).begin());
  vectors_.reserve(size);
  block.reserve(std::min(states_in_a_block, size - known));
  for (int first = known; first < size; first += states_in_a_block) {
    block.resize(0);
    for (int j = first; j < std::min(first + states_in_a_block, size); ++j) block.append(basis_.column(j));
    Dense images = op_.apply(block, solutions);
    const Dense columns = states_.inner(basis_, images);
    std::copy(columns.entries().begin(), columns.entries().end(), extended.column(first).begin());
    for (int j = 0; j < solutions.columns(); ++j) vectors_.append(solutions.column(j));
  }
  projection_ = std::move(extended);
  diagonalise();
}

void InvariantSubspace::diagonalise() {
  Eigensystem ritz = eigensystem(projection_);
  coordinates_ = std::move(ritz.vectors);
  values_.clear();
  for (const Complex theta : ritz.values) values_.push_back(op_.z_at(theta));
}

std::vector<Mode> InvariantSubspace::take_pairs(const std::function<bool(Complex)>& choose) {
  basis_ = {};
  const auto distance = [&](int j) { return std::abs(values_[j] - op_.shift()); };
  std::vector<int> order(values_.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](int j) { return !std::isfinite(distance(j)) || !choose(values_[j]); });
  std::sort(order.begin(), order.end(), [&](int a, int b) { return distance(a) < distance(b); });
  Dense chosen(values_.size(), 0);
  for (const int j : order) chosen.append(coordinates_.column(j));
  const Dense vectors = space_.combine(std::exchange(vectors_, {}), chosen);
  std::vector<Mode> modes;
  for (int j = 0; j < vectors.columns(); ++j) {
    modes.push_back({values_[order[j]], {vectors.column(j).begin(), vectors.column(j).end()}, {}});
    space_.normalise(modes.back().vector);
  }
  return modes;
}

}  // namespace resona::spectral
