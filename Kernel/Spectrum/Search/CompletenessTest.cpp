#include "Kernel/Spectrum/Search/CompletenessTest.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Assert.h"

namespace resona::spectral {
namespace {

Dense part_of(const Dense& a, int first_row, int rows, int first_column, int columns) {
  Dense part(rows, 0);
  for (int j = 0; j < columns; ++j) part.append(a.column(first_column + j).subspan(first_row, rows));
  return part;
}

/// Noise falls on the nearest eigenvectors. If those are of a multiple eigenvalue, only a share is along any one.
double noise_directions(const ShiftInvert& op, std::span<const Complex> thetas, std::span<const ClusterDisc> clusters) {
  constexpr double about_as_near = 2;  // Answers.
  double largest = 0, directions = 1;
  for (const Complex theta : thetas) largest = std::max(largest, std::abs(theta));
  for (const ClusterDisc& cluster : clusters) {
    if (cluster.multiplicity && about_as_near * std::abs(op.theta_at(cluster.disc.centre)) >= largest)
      directions = std::max(directions, static_cast<double>(*cluster.multiplicity));
  }
  return directions;
}

}  // namespace

CompletenessTest::CompletenessTest(ShiftInvert& op, const InvariantSubspace& subspace)
    : op_(op),
      states_(op.states()),
      subspace_(subspace),
      basis_(states_.length(), 0),
      coordinates_(subspace.size() + max_steps + 1, max_steps + 1),
      earlier_(subspace.basis().list()),
      next_(states_.random()) {
  basis_.reserve(max_steps);
  orthogonalise_next(coordinates_.column(0));
}

void CompletenessTest::orthogonalise_next(std::span<Complex> coefficients) {
  const Projection projection = states_.orthogonalise(earlier_, next_);
  std::ranges::copy(projection.coefficients, coefficients.begin());
  coefficients[earlier_.size()] = length_ = projection.norm;
  const double rounding = std::numeric_limits<double>::epsilon() * projection.whole_norm();
  euclidean_length_ = std::max(states_.euclidean_norm(next_), rounding);
  exhausted_ = length_ <= rounding || std::ssize(earlier_) >= states_.dimension();
}

void CompletenessTest::step() {
  RESONA_ASSERT(!finished());
  const int j = steps();
  scale(next_, 1 / length_);
  log_divisors_ += std::log(length_);
  basis_.append(next_);
  earlier_.push_back(basis_.column(j).data());
  op_.apply(basis_.column(j), next_);
  orthogonalise_next(coordinates_.column(j + 1));
}

Dense CompletenessTest::hessenberg() const {
  return part_of(coordinates_, subspace_.size(), steps(), 1, steps());
}

Truncation CompletenessTest::truncation(double margin) const {
  return {op_.shift(), op_.unit(), eigenvalues(hessenberg()), log_length() + std::log(margin)};
}

/// With U = [Q V], the steps give Op U = U G + E + (the next vector), where G = [R B; 0 H], and v = U g. If G has the
/// eigenvectors X and g = X c, then x = U X (c_i / (theta - theta_i)).
Certificate CompletenessTest::certificate(std::span<const ClusterDisc> clusters) const {
  const int locked = subspace_.size(), size = locked + steps();
  const Dense& locked_vectors = subspace_.coordinates();
  const Eigensystem ritz = eigensystem(hessenberg());
  std::vector<Complex> thetas;
  for (int i = 0; i < locked; ++i) thetas.push_back(subspace_.theta(i));
  thetas.insert(thetas.end(), ritz.values.begin(), ritz.values.end());

  // Above an eigenvector s of H stands (theta - R)^-1 B s, which is found in the eigenvectors of R.
  Dense couplings = left_divide(locked_vectors, product(part_of(coordinates_, 0, locked, 1, steps()), ritz.vectors));
  for (int j = 0; j < steps(); ++j) {
    for (int i = 0; i < locked; ++i) {
      const Complex difference = ritz.values[j] - thetas[i];
      couplings(i, j) /= difference != 0.0 ? difference : subspace_.errors()[i] + std::numeric_limits<double>::min();
    }
  }
  const Dense above = product(locked_vectors, couplings);
  const Dense free_weights = left_divide(ritz.vectors, part_of(coordinates_, locked, steps(), 0, 1));
  const Dense along = left_divide(locked_vectors, part_of(coordinates_, 0, locked, 0, 1));
  const Dense through = product(couplings, free_weights);

  const double directions = noise_directions(op_, thetas, clusters);
  std::vector<double> errors = subspace_.errors();
  for (int j = 0; j < steps(); ++j)
    errors.push_back(op_.error_of_image(short_norm(coordinates_.column(j + 1))) / std::sqrt(directions));
  Dense residues(size, size);
  std::vector<RitzValue> values;
  for (int i = 0; i < size; ++i) {
    const std::span<Complex> residue = residues.column(i);
    std::ranges::copy(i < locked ? locked_vectors.column(i) : above.column(i - locked), residue.begin());
    if (i >= locked) std::ranges::copy(ritz.vectors.column(i - locked), residue.begin() + locked);
    const Complex weight = i < locked ? along(i, 0) - through(i, 0) : free_weights(i - locked, 0);
    RitzValue& value = values.emplace_back(RitzValue{thetas[i], op_.z_at(thetas[i]), std::abs(weight)});
    for (int k = 0; k < size; ++k) {
      value.error += errors[k] * std::abs(residue[k]);
      residue[k] *= errors[k] * weight;
    }
    // The weight is a random sample, and the condition number that it stands for is at least 1.
    if (i < locked) value.keep_off = value.error / error_level;
  }
  return {{op_.shift(), op_.unit(), ritz.values, log_length()},
          std::move(values),
          locked,
          std::move(residues),
          op_.tile().valid};
}

std::vector<Complex> CompletenessTest::ritz_sum(const std::function<bool(Complex)>& choose) const {
  const Eigensystem ritz = eigensystem(hessenberg());
  Dense sum(steps(), 1);
  for (int j = 0; j < steps(); ++j) {
    if (!choose(op_.z_at(ritz.values[j]))) continue;
    for (int i = 0; i < steps(); ++i) sum(i, 0) += ritz.vectors(i, j);
  }
  const Dense state = op_.form().space().combine(basis_, sum);
  return {state.column(0).begin(), state.column(0).end()};
}

}  // namespace resona::spectral
