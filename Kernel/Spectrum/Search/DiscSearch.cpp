#include "Kernel/Spectrum/Search/DiscSearch.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "Kernel/Spectrum/Krylov/InvariantSubspace.h"
#include "Kernel/Spectrum/Pairs/InverseIteration.h"
#include "Kernel/Spectrum/Search/Proof.h"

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
        holes_(holes),
        options_(options),
        task_(task),
        op_(form, task.shift, task.unit, options.basis_size.value_or(0) + options.max_copies),
        tolerance_(std::max(options.tolerance, attainable)),
        subspace_(op_),
        values_(subspace_.values()) {}

  DiscResult run() {
    if (op_.singular()) return {.singular = true};
    subspace_.adopt(task_.known, 3 * krylov_tolerance());
    adopted_ = values_;
    std::vector<Complex> start = task_.concerns ? std::vector<Complex>() : first_start();
    // Each round may bring one more copy of each eigenvalue. A few may bring nothing.
    constexpr int spare_rounds = 2;
    ProofAim aim;
    for (int round = 0, spare = spare_rounds; round <= options_.max_copies + spare_rounds && spare > 0; ++round) {
      if (subspace_.room() <= dense_size) {
        exhaust();
        break;
      }
      const bool scouting = round == 0 && task_.concerns, again = runs_ > 0;
      const std::ptrdiff_t inside = count_listed(aim.converged), listed = count_listed(unlimited);
      const bool satisfied = scouting || converge(std::exchange(start, {}));
      if (again && count_listed(aim.converged) == inside) --spare;
      const bool new_cluster = inspect(last_run_.pending), gained = count_listed(unlimited) > listed;
      aim = take_aim();
      if (!satisfied && quick() && task_.concentric && count_listed(aim.needed) == count_listed(unlimited)) {
        start = op_.states().random();
        continue;
      }
      aim.last = spare == 0;
      if (scouting) aim.sought = task_.concerns;
      Proof proof = prove_empty(op_, subspace_.basis(), holes_.discs(), aim);
      radius_ = std::max(radius_, proof.radius);
      reach_ = std::isfinite(proof.frontier) ? proof.frontier : radius_;
      clear_ = std::move(proof.clear);
      if (radius_ >= aim.needed || (scouting && !proof.missed)) break;

      // Another round is for what was missed, or else for a near miss, which would leave a thin ring to cover.
      const bool close =
          gained && (quick() || !last_run_.stalled) && aim.needed < near_miss * std::max(radius_, aim.converged);
      if (!(inspect(clear_->points()) || new_cluster || proof.missed || close)) break;
      start = std::move(proof.start);
    }
    return harvest();
  }

 private:
  [[nodiscard]] double distance(Complex z) const { return std::abs(z - task_.shift); }
  [[nodiscard]] double krylov_tolerance() const { return std::min(tolerance_, loosest_tolerance) / 10; }

  [[nodiscard]] bool persistent() const { return task_.concentric && task_.count <= capacity(); }

  [[nodiscard]] std::ptrdiff_t count_listed(double radius) const {
    return std::count_if(values_.begin(), values_.end(),
                         [&](Complex z) { return distance(z) <= radius && !holes_.contain(z); });
  }

  /// Whatever the guesses lack, the proof will find.
  std::vector<Complex> first_start() {
    std::vector<Complex> start(op_.states().length());
    for (const Mode& guess : task_.guesses) op_.add_state(guess, start);
    return op_.states().euclidean_norm(start) > 0 ? start : op_.states().random();
  }

  /// How many eigenvalues one run looks for. More would spend the time on orthogonalisation and fewer on factors, so
  /// the heavier factors of a 3D problem call for more. So does a count, as far as memory is cheap: the ring that a
  /// first search leaves of its disc takes several more to cover.
  [[nodiscard]] int capacity() const {
    constexpr double usual = 20, most = 48, bytes_in_2d = 800, cheap_bytes = 1e9, states_for_a_value = 3;
    const StateSpace& states = op_.states();
    const double state_bytes =
        sizeof(Complex) * static_cast<double>(states.dimension()) / states.backend().rank_count();
    const double cheap = task_.concentric ? cheap_bytes / (states_for_a_value * state_bytes) : 0;
    return static_cast<int>(
        std::clamp(std::max(usual * std::sqrt(op_.factor_bytes() / bytes_in_2d), cheap), usual, most));
  }

  /// A single mode often has a target so good that a few steps do.
  [[nodiscard]] bool quick() const { return task_.count == 1 && runs_ == 1 && !options_.basis_size; }

  /// The sizes of the next run, and its steps: it goes on while a value costs fewer than it would at a new shift.
  [[nodiscard]] KrylovRun plan_run() const {
    constexpr int least_active = 8, usual_active = 20, most_active = 56, spare_steps = 30;
    constexpr int worth_of_unwanted = 1, worth_of_wanted = 3, worth_in_a_count = 6;
    const auto fitting = [&](int size) { return static_cast<int>(std::min<std::int64_t>(size, subspace_.room() - 1)); };
    const int count = std::min(task_.count, capacity());
    const int active = quick() ? least_active : std::clamp(2 * count + 6, usual_active, most_active);
    KrylovRun run;
    run.active = fitting(std::max(options_.basis_size.value_or(active), least_active));
    // Values outside the region converge too, and half of the active vectors give way to those that have.
    run.basis_size = fitting(std::max(run.active, count + count / 3 + run.active / 2));
    run.most = run.basis_size - run.active * 2 / 5;
    run.max_restarts = options_.max_restarts.value_or(std::numeric_limits<int>::max());
    run.free_steps = quick() ? 2 * least_active : run.active + spare_steps;
    run.worth = [&](Complex z) {
      return !task_.wanted(z) ? worth_of_unwanted : persistent() ? worth_in_a_count : worth_of_wanted;
    };
    return run;
  }

  /// Returns whether the run ended because it had found enough.
  bool converge(std::vector<Complex> start) {
    const bool again = runs_++ > 0;
    KrylovRun krylov = plan_run();
    krylov.tolerance = krylov_tolerance();
    krylov.unwanted = [&](Complex z) { return holes_.contain_as_point(z, task_.shift); };
    const double settled = again && !persistent() ? take_aim().converged : 0;
    bool satisfied = false;
    krylov.enough = [&](std::span<const Complex> converged, std::span<const Complex> next, int steps) {
      // The proof is short where the next eigenvalue is well beyond the disc. In a long run, it is still the quicker.
      constexpr int long_run = 120;
      const double clearance = steps < long_run ? 1.15 : 1.02;
      std::vector<Complex> all = values_;
      all.insert(all.end(), converged.begin(), converged.end());
      const double needed = task_.needed_radius(all);
      const bool copies_only = settled > 0 && needed > near_miss * settled;
      const bool idle = task_.concerns && !any_sought(next, task_.shift, needed, holes_.discs(), task_.concerns);
      return satisfied = idle || distance(next.front()) > clearance * (copies_only ? settled : needed);
    };
    start.resize(op_.states().length());
    if (op_.states().euclidean_norm(start) > 0 && op_.states().holds(subspace_.basis().columns() + krylov.basis_size)) {
      last_run_ = subspace_.grow(std::move(start), krylov);
    }
    return satisfied;
  }

  void exhaust() {
    subspace_.exhaust();
    radius_ = reach_ = unlimited;
    clear_.reset();
    inspect({});
  }

  /// Looks for clusters among the values that are near enough to matter.
  bool inspect(const std::vector<Complex>& pending) {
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
      const auto same = [&](Complex other) { return std::abs(other - z) <= form_.resolution(z); };
      const bool converged_here =
          std::count_if(values_.begin(), values_.end(), same) > std::count_if(adopted_.begin(), adopted_.end(), same);
      if (converged_here && distance(z) <= aim.needed && !holes_.contain(z))
        aim.converged = std::max(aim.converged, distance(z));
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

  [[nodiscard]] bool passes(const Mode& mode) const {
    return accurate(mode) && mode.residual.backward <= options_.tolerance;
  }

  /// Takes the wanted ones out of `pairs`, and checks them.
  std::vector<Mode> take_wanted(std::vector<Mode>& pairs) {
    const auto first =
        std::stable_partition(pairs.begin(), pairs.end(), [&](const Mode& mode) { return !task_.wanted(mode.z); });
    std::vector<Mode> modes(std::make_move_iterator(first), std::make_move_iterator(pairs.end()));
    pairs.erase(first, pairs.end());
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
    if (std::all_of(copies.begin(), copies.end(), [&](const Mode& mode) { return passes(mode); })) return true;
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

  DiscResult harvest() {
    DiscResult result;
    const double needed = take_aim().needed;
    const auto is_fresh = [&](Complex z) {
      const auto same = [&](const Mode* mode) { return std::abs(mode->z - z) <= form_.resolution(z); };
      return !holes_.contain(z) && (task_.wanted(z) || std::none_of(task_.known.begin(), task_.known.end(), same));
    };
    result.strays = subspace_.take_pairs(is_fresh);
    if (task_.remember) {
      const auto far = [&](const Mode& mode) { return distance(mode.z) > near_miss * needed; };
      task_.remember({result.strays.begin(), std::find_if(result.strays.begin(), result.strays.end(), far)});
    }
    std::vector<Mode> modes = take_wanted(result.strays);
    radius_ = std::min(radius_, 10 * std::max(needed, task_.unit));
    for (const std::span<Mode> copies : group_copies(form_, modes)) {
      const double d = distance(copies.front().z);
      if (d <= radius_ && !settle(copies, needed)) radius_ = d * (1 - rim_margin);
      separate(form_, copies, tolerance_);
    }
    std::copy_if(values_.begin(), values_.end(), std::back_inserter(result.values),
                 [&](Complex z) { return !holes_.contain(z); });
    result.radius = radius_clear_of(result.values, {task_.shift, radius_});
    result.reach = std::isfinite(reach_) ? std::max(reach_, result.radius) : result.radius;
    result.proof = std::move(clear_);
    for (Mode& mode : modes) {
      if (distance(mode.z) <= result.radius) {
        result.modes.push_back(std::move(mode));
      } else if (passes(mode)) {
        result.strays.push_back(std::move(mode));
      }
    }
    return result;
  }

  /// The proofs and the merging of discs need eigenvalues this good, whatever the user would accept.
  static constexpr double loosest_tolerance = 1e-8;

  SplitForm& form_;
  Holes& holes_;
  const SearchOptions& options_;
  const DiscTask& task_;
  ShiftInvert op_;
  double tolerance_;
  InvariantSubspace subspace_;
  const std::vector<Complex>& values_;
  std::vector<Complex> adopted_;  ///< the values that came from elsewhere
  KrylovOutcome last_run_;
  std::optional<Lemniscate> clear_;
  int runs_ = 0;
  double radius_ = 0, reach_ = 0;
};

}  // namespace

double radius_clear_of(std::span<const Complex> values, const Disc& disc) {
  std::vector<double> distances;
  for (const Complex z : values) distances.push_back(std::abs(z - disc.centre));
  std::sort(distances.rbegin(), distances.rend());
  double radius = disc.radius * (1 - rim_margin);
  for (const double d : distances) {
    if (std::abs(d - radius) < rim_margin * d) radius = d * (1 - rim_margin);
  }
  return radius;
}

DiscResult search_disc(SplitForm& form, Holes& holes, const SearchOptions& options, const DiscTask& task) {
  return DiscSearch(form, holes, options, task).run();
}

}  // namespace resona::spectral
