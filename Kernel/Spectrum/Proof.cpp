#include "Kernel/Spectrum/Proof.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace resona::spectral {
namespace {

/// The chance to miss an eigenvalue on the very rim of a disc. It falls by a high power of the distance inside.
constexpr double miss_probability = 1e-6;
constexpr int max_steps = 48;
/// A disc that reaches this share of the way to the next eigenvalue is not worth more steps.
constexpr double good_share = 0.8, best_share = 0.95;

/// Where the polynomial of the last Arnoldi vector is large enough. Its roots are the Ritz values, so on a set that
/// holds none of them its modulus is least on the boundary.
class Lemniscate {
 public:
  Lemniscate(const ShiftInvert& op, std::vector<Complex> roots, double log_level, std::span<const Disc> holes)
      : op_(op), roots_(std::move(roots)), log_level_(log_level), holes_(holes) {}

  /// The nearest Ritz value that is in no hole.
  [[nodiscard]] Complex frontier() const {
    Complex largest = 0;
    for (const Complex theta : roots_) {
      if (std::norm(theta) > std::norm(largest) && !in_hole(op_.z_at(theta))) largest = theta;
    }
    return op_.z_at(largest);
  }

  /// The largest radius up to `limit` that is proven, or `known` if that is no less.
  [[nodiscard]] double radius(double known, double limit) const {
    limit = std::min({limit, std::abs(frontier() - op_.shift()), first_leak()});
    if (limit <= known) return known;
    if (clear_on_circle(limit)) return limit;
    constexpr double smallest_share = 1e-6;
    constexpr int bisections = 14;
    double low = std::max(known, smallest_share * limit), high = limit;
    if (!clear_on_circle(low)) return known;
    for (int step = 0; step < bisections; ++step) {
      const double middle = std::sqrt(low) * std::sqrt(high);
      (clear_on_circle(middle) ? low : high) = middle;
    }
    return low;
  }

 private:
  [[nodiscard]] bool in_hole(Complex z) const {
    return std::any_of(holes_.begin(), holes_.end(), [&](const Disc& hole) { return hole.contains(z); });
  }

  [[nodiscard]] bool clear(Complex z) const {
    const Complex theta = op_.theta_at(z);
    long double squared = 1;
    for (const Complex root : roots_) squared *= std::norm(theta - root);
    return std::log(squared) >= 2 * log_level_ || in_hole(z);
  }

  /// Evenly spaced points, and those that face a root, where |p| dips.
  [[nodiscard]] std::vector<Complex> rim(const Disc& disc) const {
    constexpr int even_points = 32;
    std::vector<Complex> points;
    for (int k = 0; k < even_points; ++k) {
      points.push_back(disc.centre + std::polar(disc.radius, 2 * std::numbers::pi * k / even_points));
    }
    for (const Complex root : roots_) {
      const Complex offset = op_.z_at(root) - disc.centre;
      if (std::isnormal(std::norm(offset))) points.push_back(disc.centre + offset * (disc.radius / std::abs(offset)));
    }
    return points;
  }

  [[nodiscard]] bool clear_on_circle(double radius) const {
    const std::vector<Complex> points = rim({op_.shift(), radius});
    return std::all_of(points.begin(), points.end(), [&](Complex z) { return clear(z); });
  }

  /// The distance from the shift at which the unproven patch around a root first leaves its hole.
  [[nodiscard]] double first_leak() const {
    constexpr double just_outside = 1 + 1e-3;
    double nearest = unlimited;
    for (const Disc& hole : holes_) {
      if (std::none_of(roots_.begin(), roots_.end(), [&](Complex root) { return hole.contains(op_.z_at(root)); }))
        continue;
      for (const Complex z : rim({hole.centre, just_outside * hole.radius})) {
        if (!clear(z)) nearest = std::min(nearest, std::abs(z - op_.shift()));
      }
    }
    return nearest;
  }

  const ShiftInvert& op_;
  std::vector<Complex> roots_;
  double log_level_;
  std::span<const Disc> holes_;
};

class Arnoldi {
 public:
  Arnoldi(ShiftInvert& op, const Dense& schur)
      : op_(op),
        space_(op.form().space()),
        schur_(schur),
        basis_(op.local_size(), 0),
        hessenberg_(max_steps, max_steps) {
    Dense start = space_.random(op.local_size(), 1);
    space_.project_out(schur_, start.column(0));
    space_.normalise(start.column(0));
    next_.assign(start.column(0).begin(), start.column(0).end());
    basis_.reserve(max_steps);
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
    if (j + 1 < max_steps) hessenberg_(j + 1, j) = length;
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
      const auto holds = [&](const Disc& hole) { return hole.contains(z); };
      if (std::abs(z - op_.shift()) > radius || std::any_of(holes.begin(), holes.end(), holds)) continue;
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

}  // namespace

Proof prove_empty(ShiftInvert& op, const Dense& schur, std::span<const Disc> holes, const ProofAim& aim) {
  // Rounding in the recurrence hides eigenvalues that are much smaller than the operator.
  constexpr double widest_range = 1e8;
  constexpr double settled_share = 1e-2;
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
    done = arnoldi.exhausted() || arnoldi.steps() == max_steps;
    if (!done && arnoldi.steps() > cheap_steps && arnoldi.steps() % 2 == 1) continue;
    const std::vector<Complex> roots = eigenvalues(arnoldi.projection());
    const Lemniscate lemniscate(op, roots, log_threshold + arnoldi.log_norms(), holes);
    const Complex frontier = lemniscate.frontier();
    const double visible = arnoldi.norm() > 0 ? widest_range * op.unit() / arnoldi.norm() : aim.needed;
    proof.radius = lemniscate.radius(proof.radius, visible);
    proof.frontier = std::abs(frontier - op.shift());
    proof.values.clear();
    for (const Complex theta : roots) proof.values.push_back(op.z_at(theta));

    const double slack = settled_share * proof.frontier;
    const auto draws_it = [&](const Disc& hole) { return std::abs(frontier - hole.centre) < hole.radius + 3 * slack; };
    const bool bound_for_hole = std::any_of(holes.begin(), holes.end(), draws_it);
    const bool settled = std::abs(frontier - last_frontier) < slack && !bound_for_hole;
    proof.missed = proof.frontier < aim.converged - 3 * slack || (settled && is_known(frontier, slack / 10));
    // The last of the way to the next eigenvalue is slow, and worth going only for the known ones or to end the job.
    const double enough = proof.radius > aim.converged ? good_share : best_share;
    const bool at_limit = proof.frontier < aim.needed && proof.radius > enough * proof.frontier;
    done = done || (settled && proof.missed) || at_limit || proof.radius >= std::min(aim.needed, visible);
    last_frontier = frontier;
  }
  if (proof.radius < aim.needed) {
    proof.start = arnoldi.ritz_sum(std::max(aim.converged, proof.frontier) / good_share, holes);
  }
  return proof;
}

}  // namespace resona::spectral
