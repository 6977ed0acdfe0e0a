#include "Kernel/Spectrum/Search/RegionSearch.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "Kernel/Spectrum/Pairs/InverseIteration.h"
#include "Kernel/Spectrum/Pairs/Partners.h"
#include "Kernel/Spectrum/Search/Request.h"

namespace resona::spectral {
namespace {

/// Answers, in that a part is then named as unresolved: the searches that may fail to close one point although they are
/// as near as rounding allows, and those in a row that may find nothing new.
constexpr int max_misses = 5, max_fruitless = 40, fruitless_after_giving_up = 30;
constexpr int as_many_as_possible = std::numeric_limits<int>::max();

/// The searches that try to close one open point.
struct Attempt {
  Complex gap;
  std::optional<Disc> approach;  ///< around an accumulation point, if the gap is the front of its crowd
  double radius = 0;             ///< that the first of them aimed at
  double unit = 0;               ///< that the last did
  int searches = 0, misses = 0, singular_shifts = 0;
  std::vector<std::vector<Mode>> uncertified;  ///< by search
};

/// An enclosure that waits while nearer searches try to do better.
struct Reserve {
  Enclosure enclosure;
  int searches = 0;  ///< with their shifts in it

  [[nodiscard]] double uncertainty() const {
    return std::ranges::max_element(enclosure.modes, {}, &Mode::uncertainty)->uncertainty;
  }
};

class RegionSearch {
 public:
  RegionSearch(SplitForm& form, const SearchOptions& options, WarmStart warm_start, Reporter& reporter)
      : form_(form),
        options_(options),
        warm_start_(std::move(warm_start)),
        reporter_(reporter),
        request_(form, options),
        ledger_(form, options, request_.horizon()),
        multiples_(form, ledger_, options.max_copies),
        accumulations_(form, options, ledger_),
        planner_(ledger_) {}

  Findings run() {
    for (const Complex target : request_.targets()) cover(target);
    reporter_.progress("eigenvalues", 1);
    Findings findings{.clusters = ledger_.clusters(), .unresolved = ledger_.unresolved(), .searches = searches_};
    for (const Complex target : request_.targets()) findings.extents.push_back(request_.extent(target, ledger_, {}));
    for (const Mode* mode : ledger_.modes()) findings.values.push_back(mode->z);
    for (const ClusterDisc& point : ledger_.singular_points()) {
      if (point.kind == Cluster::Kind::Pole) findings.poles.push_back(point.disc.centre);
    }
    std::vector<Mode> modes = ledger_.take_modes();
    if (options_.left_vectors) note_twins(form_.space(), modes);
    findings.modes = request_.select(std::move(modes));
    return findings;
  }

 private:
  void cover(Complex target) {
    std::optional<Attempt> attempt;
    while (true) {
      const Disc goal = request_.extent(target, ledger_, {});
      if (!attempt || !ledger_.open().meets({attempt->gap, 0}, attempt->approach.value_or(goal))) {
        const std::optional<Complex> gap = ledger_.open().nearest(goal, target);
        if (!gap) return;
        attempt = Attempt{*gap};
        // A target that is merely near a pole has the first search to itself.
        if (const auto front = accumulations_.front(*gap, goal); front && searches_ > 0) {
          attempt = approach(*front);
          if (!attempt) continue;
        }
      }
      const bool hopeless = attempt->misses >= max_misses || fruitless_ >= max_fruitless;
      if (use_reserve(attempt->gap, hopeless)) {
        attempt.reset();
      } else if (hopeless) {
        give_up(*std::exchange(attempt, std::nullopt));
      } else {
        search(plan(*attempt, target), *attempt);
        report_progress(goal);
      }
    }
  }

  /// Beside a defective eigenvalue the noise grows so fast that a nearer shift may see less than a far one did.
  bool use_reserve(Complex gap, bool hopeless) {
    constexpr int patience = 8;  // Answers: the searches that may fail to do better
    std::erase_if(reserves_, [&](const Reserve& reserve) {
      const Disc& disc = reserve.enclosure.disc;
      return disc.radius > ledger_.room_at(disc.centre) || !ledger_.is_new(disc.centre);
    });
    const auto solves = [&](const Mode& mode) { return mode.residual.backward <= options_.tolerance; };
    const auto usable = [&](const Reserve& one) {
      return one.enclosure.disc.contains(gap) && (hopeless || std::ranges::all_of(one.enclosure.modes, solves));
    };
    const auto due = [&](const Reserve& one) { return usable(one) && (hopeless || one.searches >= patience); };
    if (std::ranges::none_of(reserves_, due)) return false;
    const auto best = std::ranges::min_element(
        reserves_, {}, [&](const Reserve& one) { return std::pair(!usable(one), one.uncertainty()); });
    for (const std::span<Mode> same : group_copies(best->enclosure.modes))
      separate(form_, same, std::max(options_.tolerance, attainable_error));
    ledger_.record(std::move(best->enclosure));
    reserves_.erase(best);
    fruitless_ = 0;
    return true;
  }

  /// A crowd is left out only if the longest test, from beside it, still shows it as one piece. That test sets apart
  /// the isolated eigenvalues within its radius, which are then found like any others.
  std::optional<Attempt> approach(const AccumulationPoints::Front& front) {
    const Disc& disc = front.cluster.disc;
    const Complex outward = front.outermost - disc.centre;
    Attempt attempt{front.outermost, Disc{disc.centre, 2 * std::abs(outward)}};
    if (!front.crowded) return attempt;
    const auto covers = [&](const Disc& tested) {
      return tested.centre == disc.centre && tested.radius <= 2 * disc.radius;
    };
    if (std::ranges::any_of(tested_crowds_, covers)) {
      ledger_.add_accumulation(front.cluster, front.boxes);
      return std::nullopt;
    }
    tested_crowds_.push_back(disc);
    search({.tile = &tile_at(front.outermost),
            .shift = disc.centre + outward * Complex(0.5, 0.5),
            .unit = disc.radius,
            .plan = ShiftTask::Plan::TestOnly,
            .goal = [&](std::span<const Complex>) { return disc; }},
           attempt);
    return std::nullopt;
  }

  /// A point on the border of two tiles may be open in only one of them.
  [[nodiscard]] const Tile& tile_at(Complex gap) const {
    const auto distance_from = [](Complex z, const Box& box) { return box.nearest_distance(z); };
    const Complex inside = std::ranges::min(ledger_.open().boxes(), {}, std::bind_front(distance_from, gap)).centre();
    return *std::ranges::min_element(form_.tiling().tiles, {},
                                     [&](const Tile& tile) { return distance_from(inside, tile.box); });
  }

  /// Every constant here bears on the cost alone.
  ShiftTask plan(Attempt& attempt, Complex target) const {
    constexpr int long_job = 8;
    ShiftTask task{.tile = &tile_at(attempt.gap), .precise = precise_ || attempt.searches >= 2};
    task.goal = [this, target,
                 approach = options_.all ? std::nullopt : attempt.approach](std::span<const Complex> further) {
      return approach ? *approach : request_.extent(target, ledger_, further);
    };
    task.count = options_.all || attempt.approach || searches_ > long_job ? as_many_as_possible
                                                                          : request_.missing(target, ledger_);
    task.concentric = !options_.all && attempt.gap == target;
    place(task, attempt);
    const bool expected = searches_ == 0 || task.concentric || attempt.searches > 0 ||
                          planner_.expects_eigenvalue({task.shift, task.unit}, task.goal({}));
    task.plan = expected ? ShiftTask::Plan::Converge : ShiftTask::Plan::TestFirst;
    if (attempt.searches < 2) task.known = known_near(task);
    return task;
  }

  void place(ShiftTask& task, Attempt& attempt) const {
    // Users paste eigenvalues as targets. This is far enough from one to see the others, and keeps a real shift real.
    constexpr double step_aside = 1e-4;
    constexpr double first_step = 0.03, closer = 4, step_back = 6, share_of_approach = 0.125;
    const Complex gap = attempt.gap;
    const Disc goal = task.goal({});
    const bool fresh = regular_searches_ == 0 || (task.concentric && attempt.searches == attempt.singular_shifts);
    if (attempt.searches == 0) {
      const double size = std::min(options_.region.bounds().half_diagonal(), task.tile->box.half_diagonal());
      attempt.radius = std::min(std::max(std::abs(gap), form_.scale()) / 2, size);
      if (!fresh) attempt.radius = planner_.radius_at(gap, goal, attempt.radius);
      if (attempt.approach) attempt.radius = std::min(attempt.radius, share_of_approach * attempt.approach->radius);
    }
    const bool again = attempt.searches > attempt.singular_shifts;
    const double aim =
        again ? std::min(attempt.unit / closer, planner_.radius_at(gap, goal, attempt.unit)) : attempt.radius;
    // A defective eigenvalue blurs far more than its noise suggests, so the searches at that limit step back again.
    const double least = planner_.least_radius(gap);
    if (again && (aim < least || attempt.misses > 0)) ++attempt.misses;
    task.unit = attempt.unit = attempt.misses > 1 ? step_back * attempt.unit : std::max(aim, least);
    task.nearest_possible = aim < least || attempt.misses > 0;
    task.precise = task.precise || task.nearest_possible;
    const Complex aside = first_step * task.unit * std::pow(3.0 * oblique, attempt.singular_shifts - 1) * oblique;
    task.shift = attempt.singular_shifts > 0 ? gap + aside
                 : !fresh                    ? planner_.place(gap, goal, task.unit)
                 : gap == goal.centre        ? gap * (1 + step_aside)
                                             : gap + aside;
    task.shift = task.tile->valid.nearest_point(task.shift);
    const auto on_top = [&](const ClusterDisc& point) { return point.disc.contains(task.shift); };
    if (std::ranges::any_of(ledger_.singular_points(), on_top)) task.shift += first_step * task.unit * oblique;
  }

  /// The pairs that a search would otherwise have to converge again, nearest first.
  [[nodiscard]] std::vector<const Mode*> known_near(const ShiftTask& task) const {
    // Cost.
    constexpr double beyond_expected = 1.5;
    constexpr std::size_t most = 32;
    const Disc near{task.shift, beyond_expected * task.unit};
    std::vector<const Mode*> known = ledger_.modes();
    std::erase_if(known, [&](const Mode* mode) { return !near.contains(mode->z); });
    for (const Mode& mode : warm_start_.known) {
      if (ledger_.is_new(mode.z) && (searches_ == 0 || near.contains(mode.z))) known.push_back(&mode);
    }
    std::ranges::stable_sort(known, {}, [&](const Mode* mode) { return std::norm(mode->z - task.shift); });
    known.resize(std::min(known.size(), most));
    return known;
  }

  void search(ShiftTask task, Attempt& attempt) {
    if (regular_searches_ == 0) {
      task.guesses = warm_start_.guesses;
      task.remember = warm_start_.remember;
    }
    const std::int64_t solves = form_.work.solves;
    const std::size_t accounted = ledger_.enclosures().size() + ledger_.singular_points().size();
    ShiftOutcome outcome = search_at_shift(task, form_, options_, ledger_, multiples_);
    ++searches_;
    ++attempt.searches;
    ++fruitless_;
    for (Reserve& reserve : reserves_) reserve.searches += reserve.enclosure.disc.contains(task.shift) ? 1 : 0;
    for (Enclosure& enclosure : outcome.admission.reserves) reserves_.push_back({std::move(enclosure)});
    const std::size_t admitted = outcome.admission.enclosures.size();
    if (outcome.certificate) {
      ++regular_searches_;
      warm_start_.guesses.clear();
      attempt.uncertified.push_back(std::move(outcome.admission.uncertified));
      precise_ = precise_ || outcome.admission.needs_precision;
      ledger_.record(*outcome.certificate, std::move(outcome.admission.enclosures));
      planner_.learn(*outcome.certificate, outcome.noise);
    } else {
      note_singular_shift(attempt);
    }
    const bool new_tile = std::ranges::count(visited_, task.tile) == 0;
    if (new_tile) visited_.push_back(task.tile);
    if (new_tile || ledger_.enclosures().size() + ledger_.singular_points().size() > accounted) fruitless_ = 0;
    reporter_.message(
        Verbosity::Debug,
        fmt::format(
            "search {} at {:.10g}{:+.10g}i: unit {:.2g}, noise {:.1e}, {} known, {} locked, {} enclosed, {} solves, "
            "{} open boxes",
            searches_, task.shift.real(), task.shift.imag(), task.unit, outcome.noise, task.known.size(),
            outcome.certificate ? outcome.certificate->locked() : 0, admitted, form_.work.solves - solves,
            ledger_.open().boxes().size()));
  }

  void note_singular_shift(Attempt& attempt) const {
    // Answers: a matrix that is singular at this many shifts, and regular at none, is singular at all.
    constexpr int hopeless = 6;
    if (regular_searches_ > 0) ++attempt.misses;
    if (++attempt.singular_shifts == hopeless && regular_searches_ == 0)
      throw Error(
          "the matrix is singular whatever the eigenvalue: an unknown is in no equation, a gauge is missing, or "
          "the frequency is so low that rounding hides the terms that hold it");
  }

  /// Gives up the piece of the open area around the gap, or as much of it as the attempt could reach. That limit
  /// doubles each time, so that a hopeless region ends the job too.
  void give_up(Attempt attempt) {
    fruitless_ = std::min(fruitless_, fruitless_after_giving_up);
    const double scale =
        attempt.radius > 0 ? attempt.radius : planner_.radius_at(attempt.gap, {attempt.gap, unlimited}, form_.scale());
    const Disc limit{attempt.gap, std::ldexp(scale, static_cast<int>(ledger_.unresolved().size()))};
    const std::vector<Box> piece = ledger_.open().component(attempt.gap, limit);
    if (attempt.misses > 0 && widen_singular_point(attempt.gap, piece)) return;

    Box hull = Box::around({attempt.gap, 0});
    for (const Box& box : piece) hull = hull.hull(box);
    Disc disc = hull.half_diagonal() < limit.radius ? Disc{hull.centre(), hull.half_diagonal()} : limit;
    disc.radius = 1.01 * disc.radius + last_bits * (std::abs(disc.centre) + scale);
    if (attempt.misses > 0 && leave_out_zero(disc)) return;
    const auto held = [&](const std::vector<Mode>& modes) {
      return std::ranges::count_if(modes, [&](const Mode& mode) { return disc.contains(mode.z); });
    };
    const auto best = std::ranges::max_element(attempt.uncertified, {}, held);
    ledger_.give_up(disc, best == attempt.uncertified.end() ? std::vector<Mode>() : std::move(*best));
  }

  /// Where rounding blurs the ring around a pole or a multiple eigenvalue, that ring belongs to its cluster.
  bool widen_singular_point(Complex gap, std::span<const Box> piece) {
    // Answers: a blur that is wider than this share of the modulus is named as unresolved.
    constexpr double widest_share = 1e-3;
    for (ClusterDisc point : ledger_.singular_points()) {
      Disc& disc = point.disc;
      const auto adjoins = [&](const Box& box) { return box.nearest_distance(disc.centre) <= disc.radius; };
      const double modulus = disc.centre == 0.0 ? form_.scale() : std::abs(disc.centre);
      if (std::abs(gap - disc.centre) > widest_share * modulus || std::ranges::none_of(piece, adjoins)) continue;
      disc.radius = 2 * std::max(disc.radius, std::abs(gap - disc.centre));
      ledger_.leave_out(point);
      return true;
    }
    return false;
  }

  /// A formulation that was multiplied by a denominator has the material's pole as a zero, and the same crowd there.
  bool leave_out_zero(const Disc& blurred) {
    // Answers: as for a simple pole.
    constexpr double widest_share = 1e-8;
    for (const TermFunction& function : form_.functions()) {
      for (const Complex zero : function.zeros()) {
        const double radius = 2 * (std::abs(blurred.centre - zero) + blurred.radius);
        if (radius > widest_share * std::abs(zero)) continue;
        ledger_.leave_out({Cluster::Kind::NearZero, {zero, radius}});
        return true;
      }
    }
    return false;
  }

  void report_progress(const Disc& goal) const {
    const auto found = static_cast<double>(ledger_.modes().size());
    const double share = options_.all ? 1 - ledger_.open().share_of(goal) : found / (options_.count + 1.0);
    if (share < 1) reporter_.progress("eigenvalues", share);
  }

  SplitForm& form_;
  const SearchOptions& options_;
  WarmStart warm_start_;
  Reporter& reporter_;
  Request request_;
  Ledger ledger_;
  MultipleEigenvalues multiples_;
  AccumulationPoints accumulations_;
  ShiftPlanner planner_;
  std::vector<Reserve> reserves_;
  std::vector<Disc> tested_crowds_;
  std::vector<const Tile*> visited_;
  int searches_ = 0, regular_searches_ = 0, fruitless_ = 0;
  bool precise_ = false;  ///< the problem has proved to need the tightest tolerance
};

}  // namespace

Findings search_region(SplitForm& form, const SearchOptions& options, WarmStart warm_start, Reporter& reporter) {
  return RegionSearch(form, options, std::move(warm_start), reporter).run();
}

}  // namespace resona::spectral
