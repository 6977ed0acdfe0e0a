#include "Kernel/Spectrum/DiscSearch.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "Kernel/Spectrum/InverseIteration.h"
#include "Kernel/Spectrum/KrylovSchur.h"
#include "Kernel/Spectrum/Proof.h"

namespace resona::spectral {
namespace {

/// With no more states than this left, all eigenvalues are computed at once.
constexpr int dense_size = 40;
/// No eigenvalue is within this share of the radius from a disc's rim, so two searches agree on which disc holds it.
constexpr double rim_margin = 1e-3;
/// No search can do better, so a pair is not blamed on its search for missing a tighter tolerance.
constexpr double attainable = 1e-13;

/// A search goes on beyond its usual effort if a disc that is this much larger would end the job.
constexpr double near_miss = 1.3;

class DiscSearch {
 public:
  DiscSearch(SplitForm& form, Holes& holes, const SearchOptions& options, const DiscTask& task)
      : form_(form),
        space_(form.space()),
        holes_(holes),
        options_(options),
        task_(task),
        op_(form, task.shift, task.unit),
        tolerance_(std::max(options.tolerance, attainable)),
        schur_(op_.local_size(), 0),
        vectors_(form.local_size(), 0) {}

  DiscResult run() {
    if (op_.singular()) return {.singular = true};
    std::vector<Complex> start = take_proposals();
    // Each round may bring one more copy of each eigenvalue. A few may bring nothing.
    constexpr int spare_rounds = 3;
    ProofAim aim;
    for (int round = 0, spare = spare_rounds; round < options_.max_copies + spare_rounds && spare > 0; ++round) {
      if (op_.size() - schur_.columns() <= dense_size) {
        exhaust();
        break;
      }
      const bool proposed_only = start.empty();
      const std::ptrdiff_t inside = count_listed(aim.converged), listed = count_listed(unlimited);
      if (!proposed_only) converge(start, round);
      if (round > 0 && count_listed(aim.converged) == inside) --spare;
      const bool new_cluster = inspect(pending_), gained = count_listed(unlimited) > listed;
      aim = take_aim();
      Proof proof = prove_empty(op_, schur_, holes_.discs(), aim);
      radius_ = std::max(radius_, proof.radius);
      reach_ = std::isfinite(proof.frontier) ? proof.frontier : radius_;
      if (radius_ >= aim.needed) break;

      // Another round is for a copy that was missed, or else for a near miss, which would leave a thin ring to cover.
      const bool close = gained && aim.needed < near_miss * std::max(radius_, aim.converged);
      if (!(inspect(proof.values) || new_cluster || proof.missed || close || proposed_only)) break;
      start = std::move(proof.start);
    }
    return harvest();
  }

 private:
  [[nodiscard]] double distance(Complex z) const { return std::abs(z - task_.shift); }
  [[nodiscard]] double krylov_tolerance() const { return std::min(tolerance_, loosest_tolerance) / 10; }

  [[nodiscard]] std::ptrdiff_t count_listed(double radius) const {
    return std::count_if(values_.begin(), values_.end(),
                         [&](Complex z) { return distance(z) <= radius && !holes_.contain(z); });
  }

  /// Returns the start vector for the rest, which is empty if the proposals may be all that is needed.
  std::vector<Complex> take_proposals() {
    constexpr double independent = 1e-2, random_share = 1e-12;
    const Dense random = space_.random(op_.local_size(), 1);
    std::vector<Complex> start(random.column(0).begin(), random.column(0).end()), image(start.size());
    const double length = space_.norm(start) / random_share;
    bool all_exact = !task_.proposals.empty();
    for (const Mode& proposal : task_.proposals) {
      if (holes_.contain(proposal.z) || proposal.z == task_.shift) continue;
      std::vector<Complex> state = op_.lift(proposal.z, proposal.vector);
      if (!std::isnormal(space_.normalise(state))) continue;
      if (accurate(proposal)) {
        const Complex theta = op_.theta_at(proposal.z);
        op_.apply(state, image);
        for (std::size_t i = 0; i < image.size(); ++i) image[i] -= theta * state[i];
        if (space_.norm(image) <= 10 * krylov_tolerance() * std::abs(theta) &&
            space_.extend(schur_, state, independent))
          continue;
      }
      all_exact = false;
      for (std::size_t i = 0; i < start.size(); ++i) start[i] += length * state[i];
    }
    project();
    if (all_exact) start.clear();
    return start;
  }

  void converge(std::vector<Complex>& start, int round) {
    constexpr int least_basis = 8, usual_steps = 40;
    const int usual = std::max(2 * task_.count + 6, round > 0 ? 2 * least_basis : least_basis);
    const auto room =
        static_cast<int>(std::min<std::int64_t>(op_.size() - schur_.columns() - 1, std::numeric_limits<int>::max()));
    KrylovRun krylov;
    krylov.basis_size = std::min(std::max(options_.basis_size.value_or(usual), least_basis), room);
    // A restart keeps half of the basis.
    const int restarts = 4 + 2 * usual_steps / krylov.basis_size;
    krylov.max_restarts = std::min(options_.max_restarts.value_or(restarts), restarts);
    krylov.tolerance = krylov_tolerance();
    krylov.unwanted = [&](Complex z) { return holes_.contain_as_point(z, task_.shift); };
    const double settled = round > 0 ? take_aim().converged : 0;
    krylov.enough = [&](std::span<const Complex> converged, double frontier) {
      // The proof takes few steps where the next eigenvalue is this much beyond the disc.
      constexpr double clearance = 1.15;
      std::vector<Complex> all = values_;
      all.insert(all.end(), converged.begin(), converged.end());
      const double needed = task_.needed_radius(all);
      const bool copies_only = settled > 0 && needed > near_miss * settled;
      return frontier > clearance * (copies_only ? settled : needed);
    };
    if (space_.norm(start) == 0) return;
    pending_ = krylov_schur(op_, schur_, start, krylov);
    project();
  }

  void exhaust() {
    while (schur_.columns() < op_.size()) {
      space_.extend(schur_, space_.random(op_.local_size(), 1).column(0), std::sqrt(attainable));
    }
    project();
    radius_ = reach_ = unlimited;
    inspect({});
  }

  /// Extends the projection of the operator to the new Schur vectors. The old ones span an invariant subspace.
  void project() {
    const int known = projection_.columns(), size = schur_.columns();
    if (size == known) return;
    Dense extended(size, size);
    for (int j = 0; j < known; ++j) std::copy_n(projection_.column(j).begin(), known, extended.column(j).begin());
    constexpr int block_size = 8;
    vectors_.reserve(size);
    for (int first = known; first < size; first += block_size) {
      Dense block(op_.local_size(), 0), vectors;
      for (int j = first; j < std::min(first + block_size, size); ++j) block.append(schur_.column(j));
      const Dense columns = space_.inner(schur_, op_.apply(block, vectors));
      std::copy(columns.entries().begin(), columns.entries().end(), extended.column(first).begin());
      for (int j = 0; j < vectors.columns(); ++j) vectors_.append(vectors.column(j));
    }
    projection_ = std::move(extended);
    ritz_ = eigensystem(projection_);
    values_.clear();
    for (const Complex theta : ritz_.values) values_.push_back(op_.z_at(theta));
  }

  /// Looks for clusters among the values that are near enough to matter.
  bool inspect(std::vector<Complex> pending) {
    for (bool found = false;; found = true) {
      const double needed = task_.needed_radius(values_);
      const auto beyond = [&](Complex z) { return !(distance(z) <= needed); };
      std::vector<Complex> converged = values_, near = pending;
      std::erase_if(converged, beyond);
      std::erase_if(near, beyond);
      if (!holes_.inspect(converged, near)) return found;
    }
  }

  [[nodiscard]] ProofAim take_aim() const {
    ProofAim aim{task_.needed_radius(values_) * (1 + 5 * rim_margin), 0, values_};
    for (const Complex z : values_) {
      if (distance(z) <= aim.needed && !holes_.contain(z)) aim.converged = std::max(aim.converged, distance(z));
    }
    aim.converged *= 1 + 3 * rim_margin;
    return aim;
  }

  /// A fine mesh makes the backward error small for a poor eigenvalue too, so the Newton step must be small as well.
  [[nodiscard]] bool accurate(const Mode& mode) const {
    constexpr double usual_condition = 100, rounding = 1e-14;
    const double allowed_step = usual_condition * tolerance_ * std::max(std::abs(mode.z), distance(mode.z));
    return mode.residual.backward <= tolerance_ &&
           (mode.residual.step <= allowed_step || mode.residual.backward <= rounding);
  }

  /// The pairs that `choose` picks, nearest first and unchecked. Their vectors have had one more solve than the Schur
  /// vectors.
  [[nodiscard]] std::vector<Mode> ritz_pairs(const std::function<bool(Complex)>& choose) const {
    std::vector<int> order(values_.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](int j) { return !std::isfinite(distance(values_[j])) || !choose(values_[j]); });
    std::sort(order.begin(), order.end(), [&](int a, int b) { return distance(values_[a]) < distance(values_[b]); });
    Dense coordinates(values_.size(), 0);
    for (const int j : order) coordinates.append(ritz_.vectors.column(j));
    const Dense vectors = product(vectors_, coordinates);
    std::vector<Mode> modes;
    for (int j = 0; j < vectors.columns(); ++j) {
      modes.push_back({values_[order[j]], {vectors.column(j).begin(), vectors.column(j).end()}, {}});
      space_.normalise(modes.back().vector);
    }
    return modes;
  }

  std::vector<Mode> wanted_modes() {
    std::vector<Mode> modes = ritz_pairs(task_.wanted);
    for (Mode& mode : modes) {
      mode.residual = form_.residual(mode.z, mode.vector);
      holes_.absorb(mode);
    }
    std::erase_if(modes, [&](const Mode& mode) { return holes_.contain(mode.z); });
    return modes;
  }

  /// Refines the copies if they need it and no better shift could help. Returns whether they can be reported.
  bool settle(std::span<Mode> copies, double needed) {
    constexpr double well_placed = 30, trusted_share = 1e-3;
    const auto passes = [&](const Mode& mode) {
      return accurate(mode) && mode.residual.backward <= options_.tolerance;
    };
    if (std::all_of(copies.begin(), copies.end(), passes)) return true;
    const Complex z = copies.front().z;
    double nearest = distance(z), gap = std::max(std::abs(z), distance(z));
    for (const Complex other : values_) {
      nearest = std::min(nearest, distance(other));
      if (std::abs(other - z) > 4 * form_.resolution(z)) gap = std::min(gap, std::abs(other - z));
    }
    const bool blameless = form_.approximated() || distance(z) <= well_placed * nearest ||
                           std::all_of(copies.begin(), copies.end(), [&](const Mode& mode) { return accurate(mode); });
    if (!blameless || distance(z) > needed) return false;
    refine(form_, copies, options_.tolerance, gap / 2);
    return std::all_of(copies.begin(), copies.end(), [&](const Mode& mode) {
      return mode.residual.backward <= attainable || mode.residual.step <= trusted_share * std::abs(z);
    });
  }

  /// Moves the rim inwards until it is clear of the eigenvalues.
  [[nodiscard]] double clear_radius(double radius) const {
    std::vector<double> distances;
    for (const Complex z : values_) {
      if (!holes_.contain(z)) distances.push_back(distance(z));
    }
    std::sort(distances.rbegin(), distances.rend());
    radius *= 1 - rim_margin;
    for (const double d : distances) {
      if (std::abs(d - radius) < rim_margin * d) radius = d * (1 - rim_margin);
    }
    return radius;
  }

  DiscResult harvest() {
    std::vector<Mode> modes = wanted_modes();
    const double needed = take_aim().needed;
    radius_ = std::min(radius_, 10 * std::max(needed, task_.unit));
    if (task_.remember) {
      task_.remember(ritz_pairs([&](Complex z) { return distance(z) < near_miss * needed && !holes_.contain(z); }));
    }
    DiscResult result;
    for (const std::span<Mode> copies : group_copies(form_, modes)) {
      const double d = distance(copies.front().z);
      if (d <= radius_ && !settle(copies, needed)) radius_ = d * (1 - rim_margin);
      if (d <= radius_) separate(form_, copies, tolerance_);
    }
    result.radius = clear_radius(radius_);
    result.reach = std::isfinite(reach_) ? std::max(reach_, result.radius) : result.radius;
    for (Mode& mode : modes) {
      if (distance(mode.z) <= result.radius) {
        result.modes.push_back(std::move(mode));
      } else if (accurate(mode)) {
        result.strays.push_back(std::move(mode));
      }
    }
    return result;
  }

  /// The proofs and the merging of discs need eigenvalues this good, whatever the user would accept.
  static constexpr double loosest_tolerance = 1e-8;

  SplitForm& form_;
  VectorSpace& space_;
  Holes& holes_;
  const SearchOptions& options_;
  const DiscTask& task_;
  ShiftInvert op_;
  double tolerance_;
  Dense schur_;       ///< an orthonormal basis of the invariant subspace that has converged
  Dense vectors_;     ///< the y of the image of each Schur vector
  Dense projection_;  ///< of the operator on that subspace
  Eigensystem ritz_;
  std::vector<Complex> values_, pending_;  ///< as z
  double radius_ = 0, reach_ = 0;
};

}  // namespace

DiscResult search_disc(SplitForm& form, Holes& holes, const SearchOptions& options, const DiscTask& task) {
  return DiscSearch(form, holes, options, task).run();
}

}  // namespace resona::spectral
