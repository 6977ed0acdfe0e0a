#include "Kernel/Spectrum/Search/Proof.h"

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

/// The chance to miss an eigenvalue on the very rim of a disc. It falls by a high power of the distance inside.
constexpr double miss_probability = 1e-6;
constexpr int max_proof_steps = 64;
/// A disc that reaches this share of the way to the next eigenvalue is not worth more steps.
constexpr double good_share = 0.8, best_share = 0.95;

class Arnoldi {
 public:
  Arnoldi(ShiftInvert& op, const Dense& schur)
      : op_(op),
        states_(op.states()),
        basis_(states_.length(), 0),
        hessenberg_(max_proof_steps, max_proof_steps),
        earlier_(schur.list()),
        next_(states_.random()) {
    basis_.reserve(max_proof_steps);
    length_ = states_.orthogonalise(earlier_, next_).norm;
  }

  [[nodiscard]] int steps() const { return basis_.columns(); }
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  /// The logarithm of |p(Op) v|, where p is the characteristic polynomial of the projection and v the random start.
  [[nodiscard]] double log_length() const { return log_divisors_ + std::log(std::max(euclidean_length_, noise_)); }
  /// A lower bound on the norm of the operator.
  [[nodiscard]] double norm() const { return norm_; }

  void step() {
    const int j = steps();
    scale(next_, 1 / length_);
    log_divisors_ += std::log(length_);
    basis_.append(next_);
    earlier_.push_back(basis_.column(j).data());
    op_.apply(basis_.column(j), next_);
    const Projection projection = states_.orthogonalise(earlier_, next_);
    std::ranges::copy(std::span(projection.coefficients).last(j + 1), hessenberg_.column(j).begin());
    length_ = projection.norm;
    if (j + 1 < max_proof_steps) hessenberg_(j + 1, j) = length_;
    euclidean_length_ = states_.euclidean_norm(next_);
    noise_ = std::numeric_limits<double>::epsilon() * projection.whole_norm();
    norm_ = std::max(norm_, projection.whole_norm());
    exhausted_ = length_ <= noise_ || std::ssize(earlier_) >= states_.dimension();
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
    const Dense state = op_.form().space().combine(basis_, sum);
    return {state.column(0).begin(), state.column(0).end()};
  }

 private:
  ShiftInvert& op_;
  const StateSpace& states_;
  Dense basis_, hessenberg_;
  VectorList earlier_;  ///< the deflated vectors, and then those of `basis_`
  std::vector<Complex> next_;
  double length_ = 0, euclidean_length_ = 0, noise_ = 0;  ///< of `next_`
  double log_divisors_ = 0, norm_ = 0;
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
  const double log_threshold = -std::log(miss_probability) / 2;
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
    proof.clear.emplace(op.shift(), op.unit(), eigenvalues(arnoldi.projection()), log_threshold + arnoldi.log_length(),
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
