#include "Kernel/Spectrum/Proof.h"

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

/// The chance to miss an eigenvalue on the very rim of a disc. It falls by a high power of the distance inside.
constexpr double miss_probability = 1e-6;
constexpr int max_proof_steps = 48;
/// A disc that reaches this share of the way to the next eigenvalue is not worth more steps.
constexpr double good_share = 0.8, best_share = 0.95;

class Arnoldi {
 public:
  Arnoldi(ShiftInvert& op, const Dense& schur)
      : op_(op),
        space_(op.form().space()),
        schur_(schur),
        basis_(op.local_size(), 0),
        hessenberg_(max_proof_steps, max_proof_steps) {
    Dense start = space_.random(op.local_size(), 1);
    space_.project_out(schur_, start.column(0));
    space_.normalise(start.column(0));
    next_.assign(start.column(0).begin(), start.column(0).end());
    basis_.reserve(max_proof_steps);
  }

  [[nodiscard]] int steps() const { return basis_.columns(); }
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  /// The logarithm of the product of the norms that the vectors were divided by.
  [[nodiscard]] double log_norms() const { return log_norms_; }
  /// A lower bound on the norm of the operator.
  [[nodiscard]] double norm() const { return norm_; }

  void step() {
    const int j = steps();
    basis_.append(next_);
    op_.apply(basis_.column(j), next_);
    const double before = space_.norm(next_);
    double length = orthogonalise(j);
    // The proof needs unit vectors and not orthogonal ones, so a second pass waits until the loss may spoil Ritz
    // values.
    constexpr double worst_growth = 1e9;
    growth_ *= before / length;
    if (!(growth_ < worst_growth)) length = orthogonalise(j);
    const double noise = std::numeric_limits<double>::epsilon() * before;
    norm_ = std::max(norm_, before);
    exhausted_ = length <= noise || steps() + schur_.columns() >= op_.size();
    log_norms_ += std::log(std::max(length, noise));
    if (j + 1 < max_proof_steps) hessenberg_(j + 1, j) = length;
    space_.normalise(next_);
  }

  [[nodiscard]] Dense projection() const {
    Dense h(steps(), steps());
    for (int j = 0; j < steps(); ++j) std::copy_n(hessenberg_.column(j).begin(), steps(), h.column(j).begin());
    return h;
  }

  /// The sum of the Ritz vectors whose values are within `radius` of the shift and in no hole.
  [[nodiscard]] std::vector<Complex> ritz_sum(double radius, std::span<const Disc> holes) const {
    const Eigensystem ritz = eigensystem(projection());
    Dense sum(steps(), 1);
    for (int j = 0; j < steps(); ++j) {
      const Complex z = op_.z_at(ritz.values[j]);
      if (std::abs(z - op_.shift()) > radius || any_contains(holes, z)) continue;
      for (int i = 0; i < steps(); ++i) sum(i, 0) += ritz.vectors(i, j);
    }
    const Dense state = product(basis_, sum);
    return {state.column(0).begin(), state.column(0).end()};
  }

 private:
  double orthogonalise(int j) {
    space_.project_out(schur_, next_);
    const std::vector<Complex> parts = space_.project_out(basis_, next_);
    for (int i = 0; i <= j; ++i) hessenberg_(i, j) += parts[i];
    return space_.norm(next_);
  }

  ShiftInvert& op_;
  VectorSpace& space_;
  const Dense& schur_;
  Dense basis_, hessenberg_;
  std::vector<Complex> next_;
  double log_norms_ = 0, norm_ = 0, growth_ = 1;
  bool exhausted_ = false;
};

Complex nearest_outside(std::span<const Complex> points, std::span<const Disc> holes, Complex shift) {
  Complex nearest = unlimited;
  for (const Complex z : points) {
    if (std::abs(z - shift) < std::abs(nearest - shift) && !any_contains(holes, z)) nearest = z;
  }
  return nearest;
}

}  // namespace

bool any_sought(std::span<const Complex> ritz_values, Complex shift, double needed, std::span<const Disc> holes,
                const std::function<bool(const Disc&)>& sought) {
  constexpr double nearest_share = 1.5, doubt = 0.1;
  const double frontier = std::abs(nearest_outside(ritz_values, holes, shift) - shift);
  return std::any_of(ritz_values.begin(), ritz_values.end(), [&](Complex z) {
    const double distance = std::abs(z - shift);
    return distance < std::min(nearest_share * frontier, (1 + doubt) * needed) && !any_contains(holes, z) &&
           sought({z, doubt * distance});
  });
}

Proof prove_empty(ShiftInvert& op, const Dense& schur, std::span<const Disc> holes, const ProofAim& aim) {
  // Rounding in the recurrence hides eigenvalues that are much smaller than the operator.
  constexpr double widest_range = 1e8;
  constexpr double settled_share = 1e-2, start_share = 2;
  constexpr int cheap_steps = 12;
  const double log_threshold = std::log(static_cast<double>(op.size()) / miss_probability) / 2;
  const auto is_known = [&](Complex z, double within) {
    return std::abs(z - op.shift()) < aim.converged &&
           std::any_of(aim.known.begin(), aim.known.end(), [&](Complex other) { return std::abs(z - other) < within; });
  };
  Arnoldi arnoldi(op, schur);
  Proof proof;
  Complex last_frontier = unlimited;
  for (bool done = false; !done;) {
    arnoldi.step();
    done = arnoldi.exhausted() || arnoldi.steps() == max_proof_steps;
    if (!done && arnoldi.steps() > cheap_steps && arnoldi.steps() % 2 == 1) continue;
    const double visible = arnoldi.norm() > 0 ? widest_range * op.unit() / arnoldi.norm() : aim.needed;
    proof.clear.emplace(op.shift(), op.unit(), eigenvalues(arnoldi.projection()), log_threshold + arnoldi.log_norms(),
                        visible);
    proof.radius = proof.clear->radius(op.shift(), holes, proof.radius);
    const Complex frontier = nearest_outside(proof.clear->points(), holes, op.shift());
    proof.frontier = std::abs(frontier - op.shift());

    const double slack = settled_share * proof.frontier;
    const auto draws_it = [&](const Disc& hole) {
      return hole.radius < 10 * slack && std::abs(frontier - hole.centre) < hole.radius + 3 * slack;
    };
    const bool bound_for_hole = std::any_of(holes.begin(), holes.end(), draws_it);
    const bool settled = std::abs(frontier - last_frontier) < slack && !bound_for_hole;
    proof.missed = aim.sought ? any_sought(proof.clear->points(), op.shift(), aim.needed, holes, aim.sought)
                              : (proof.frontier < aim.converged - 3 * slack && !bound_for_hole) ||
                                    (settled && is_known(frontier, slack / 10));
    // The last of the way to the next eigenvalue is slow, and worth going only for the known ones or to end the job.
    const double enough = proof.radius > aim.converged || aim.sought ? good_share : best_share;
    const bool at_limit = !bound_for_hole && proof.frontier < aim.needed && proof.radius > enough * proof.frontier;
    done = done || (settled && proof.missed && !aim.last) || at_limit || proof.radius >= std::min(aim.needed, visible);
    last_frontier = frontier;
  }
  if (proof.radius < aim.needed)
    proof.start = arnoldi.ritz_sum(start_share * std::max(aim.converged, proof.frontier), holes);
  return proof;
}

}  // namespace resona::spectral
