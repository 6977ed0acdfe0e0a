#include "Kernel/Spectrum/Search/Survey.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "Kernel/Spectrum/Pairs/InverseIteration.h"

namespace resona::spectral {
namespace {

constexpr int as_many_as_possible = std::numeric_limits<int>::max();
/// A disc is tiny below this share of its distance from 0.
constexpr double tiny_share = 1e-5;
/// A search that finds nothing in a disc below this share may be too near to what is there.
constexpr double stuck_share = 1e-4;
/// Rims mean nothing below this share of the resolution, and such discs would never close a gap.
constexpr double least_disc_share = 1e-3;

}  // namespace

Survey::Survey(SplitForm& form, const SearchOptions& options, Reporter& reporter, Primer primer)
    : form_(form), options_(options), reporter_(reporter), primer_(std::move(primer)), holes_(form, options) {
  find_attractors();
}

void Survey::find_attractors() {
  // With fewer unknowns than this, all the eigenvalues of a pole can be listed.
  constexpr double many_unknowns = 200;
  constexpr double neighbourhood = 0.08, below_mesh_scale = 0.3;
  const auto add = [&](Complex point, double merged_share) {
    const auto same = [&](const Attractor& other) {
      return std::abs(other.point - point) <= merged_share * std::abs(point);
    };
    if (std::any_of(attractors_.begin(), attractors_.end(), same)) return;
    attractors_.push_back({point, neighbourhood * (point == 0.0 ? form_.scale() : std::abs(point))});
  };
  for (std::size_t k = 0; k < form_.functions().size(); ++k) {
    if (form_.support_size(k) < many_unknowns) continue;
    for (const RationalFunction& piece : form_.functions()[k].pieces()) {
      for (const Complex pole : piece.poles) {
        if (!form_.functions()[k].approximated() || in_region(pole)) add(pole, tiny_share);
      }
    }
  }
  std::vector<SpectrumEstimates::Gathering> gatherings = form_.estimates().gatherings;
  std::stable_sort(gatherings.begin(), gatherings.end(), [](const auto& a, const auto& b) { return a.rows > b.rows; });
  for (const SpectrumEstimates::Gathering& gathering : gatherings) {
    if (gathering.rows >= many_unknowns &&
        std::abs(gathering.point) < below_mesh_scale * form_.estimates().mesh_scale) {
      add(gathering.point, neighbourhood);
    }
  }
  for (Attractor& attractor : attractors_) {
    for (const Attractor& other : attractors_) {
      if (&other != &attractor)
        attractor.radius = std::min(attractor.radius, std::abs(other.point - attractor.point) / 4);
    }
  }
}

/// The region is closed, and rounding must not push out the real eigenvalues on its edge.
bool Survey::in_region(Complex z) const {
  return options_.region.signed_distance(z) <= form_.resolution(z);
}

bool Survey::is_new(Complex z) const {
  return in_region(z) && !holes_.contain(z) && !cover_.contains(z);
}

std::vector<double> Survey::distances(Complex target, std::span<const Complex> further) const {
  std::vector<double> result;
  for (const Mode& mode : modes_) result.push_back(std::abs(mode.z - target));
  for (const Complex z : further) {
    if (std::isfinite(std::abs(z)) && is_new(z)) result.push_back(std::abs(z - target));
  }
  std::sort(result.begin(), result.end());
  return result;
}

/// The disc around a target that holds the count, with all copies of the last value.
Disc Survey::extent(Complex target, std::span<const Complex> further) const {
  // Rounding brings the infinite eigenvalues of a singular leading matrix in to about here.
  constexpr double horizon_factor = 1e3;
  const Box bounds = options_.region.bounds();
  const double horizon = bounds.bounded()
                             ? 2 * bounds.farthest_distance(target)
                             : horizon_factor * std::max({form_.estimates().highest, form_.scale(), std::abs(target)});
  const std::vector<double> found = distances(target, further);
  if (options_.all || std::ssize(found) < options_.count) return {target, horizon};
  const double last = found[options_.count - 1];
  const double lowest = std::abs(last - std::abs(target));
  const double copies = 2 * std::max(form_.resolution(lowest), form_.resolution(std::abs(target) + last));
  return {target, std::min(last + copies, horizon)};
}

std::vector<Mode> Survey::run() {
  const std::vector<Complex> centres = options_.all ? std::vector{options_.region.bounds().centre()} : options_.targets;
  for (const Complex target : centres) {
    const auto source = [&](std::span<const Complex> further) {
      return Goal{&options_.region, extent(target, further), holes_.discs()};
    };
    const auto missing = [&] {
      // Once the count is reached, the searches that remain mostly show that nothing is nearer.
      const int known = cover_.contains(target) ? static_cast<int>(modes_.size()) : 0;
      constexpr int few = 8;
      return options_.all ? as_many_as_possible : std::max(options_.count - known, std::min(options_.count, few));
    };
    complete(source, target, missing);
  }
  reporter_.progress("eigenvalues", 1);

  for (const Complex target : centres) extents_.push_back(extent(target, {}));
  return select();
}

/// Distinct values may be equally far from a target. Only the copies of a value go beyond the count.
std::vector<Mode> Survey::select() {
  if (options_.all) return std::move(modes_);
  const std::vector<std::span<Mode>> groups = group_copies(form_, modes_);
  std::vector<bool> chosen(groups.size());
  std::vector<std::size_t> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  for (const Disc& extent : extents_) {
    // Of two values that mirror each other, the one with a positive frequency comes first.
    constexpr double tie_break = 1e-10;
    const auto key = [&](std::size_t g) {
      return std::abs(groups[g].front().z - extent.centre) - tie_break * groups[g].front().z.imag();
    };
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return key(a) < key(b); });
    std::ptrdiff_t count = 0;
    for (const std::size_t g : order) {
      if (count >= options_.count || !extent.contains(groups[g].front().z)) break;
      chosen[g] = true;
      count += std::ssize(groups[g]);
    }
  }
  std::vector<Mode> selection;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (chosen[g]) std::move(groups[g].begin(), groups[g].end(), std::back_inserter(selection));
  }
  return selection;
}

void Survey::complete(const GoalSource& source, Complex from, const std::function<int()>& missing) {
  // Each miss brings the shift closer to the gap.
  constexpr int max_misses = 10, max_tiny_discs = 200;
  int misses = 0;
  std::optional<Complex> gap;
  while (true) {
    const Goal goal = source({});
    if (!gap || !goal.contains(*gap) || cover_.contains(*gap)) {
      gap = cover_.nearest_gap(goal, from);
      misses = 0;
    }
    if (!gap) return;
    if (cover_from_outskirts(*gap) || approach_attractor(goal, *gap)) continue;
    const bool hopeless = misses > 0 && cover_.expected_radius(*gap) < least_disc_share * form_.resolution(*gap);
    if (misses == max_misses || tiny_discs_ >= max_tiny_discs || hopeless) {
      abandon(*gap);
      tiny_discs_ = std::min(tiny_discs_, max_tiny_discs - max_misses);
      continue;
    }
    DiscTask task = plan(goal, *gap, misses++);
    task.count = missing();
    if (misses == 1 && !cover_.empty() && *gap != goal.bound.centre) {
      task.concerns = [&](const Disc& disc) {
        return !cover_.contains(disc.centre) && options_.region.signed_distance(disc.centre) <= disc.radius &&
               std::abs(disc.centre - goal.bound.centre) <= goal.bound.radius + disc.radius;
      };
    }
    task.concentric = !options_.all && *gap == goal.bound.centre;
    if (misses <= 2 && !retreat(task)) task.known = known_near(task);
    search(std::move(task), source);
    const double share =
        options_.all ? cover_.share(goal) : static_cast<double>(modes_.size()) / (options_.count + 1.0);
    if (share < 1) reporter_.progress("eigenvalues", share);
  }
}

DiscTask Survey::plan(const Goal& goal, Complex gap, int misses) const {
  DiscTask task;
  const double modulus = std::max(std::abs(gap), gap == goal.bound.centre || cover_.empty() ? form_.scale() : 0.0);
  const double unit = std::min(modulus / 2, options_.region.bounds().half_diagonal());
  if (gap == goal.bound.centre && misses == 0 && singular_shifts_ == 0) {
    // Users paste eigenvalues as targets. This is far enough from one to see the others, and keeps a real shift real.
    constexpr double step_aside = 1e-4;
    task.shift = gap * (1 + step_aside);
    task.unit = unit;
    if (!holes_.contain(task.shift)) return task;
  }
  if (cover_.empty() || singular_shifts_ > 0) {
    constexpr double first_step = 0.03;
    task.unit = unit;
    task.shift = gap + first_step * unit * std::pow(3.0 * oblique, std::max(0, singular_shifts_ - 1)) * oblique;
    return task;
  }
  std::vector<Complex> obstacles;
  for (const Mode& mode : modes_) obstacles.push_back(mode.z);
  for (const Disc& hole : goal.holes) obstacles.push_back(hole.centre);
  task.unit = std::min(cover_.expected_radius(gap), std::max(goal.bound.radius, form_.resolution(gap)));
  const auto proven = [&](Complex z) {
    return std::any_of(outskirts_.begin(), outskirts_.end(), [&](const Outskirts& o) { return o.clear.clear(z); });
  };
  task.shift = cover_.place(goal, gap, std::ldexp(task.unit, -std::max(0, misses - 1)), obstacles, proven);
  return task;
}

/// From very near, rounding scatters the copies of an eigenvalue too widely for them to converge, and going nearer
/// makes it worse. So after a search that was stuck in a tiny disc, the next steps back, once for each place.
bool Survey::retreat(DiscTask& task) {
  constexpr double step_back = 1e-3;
  const std::optional<Complex> stuck = std::exchange(stuck_at_, std::nullopt);
  if (!stuck || any_contains(retreats_, *stuck)) return false;
  const double distance = step_back * std::abs(*stuck);
  retreats_.push_back({*stuck, distance / 2});
  if (holes_.contain(*stuck + distance * oblique)) return false;
  task.shift = *stuck + distance * oblique;
  task.unit = distance;
  task.concerns = nullptr;
  return true;
}

/// Adds the largest disc around the gap that an earlier search has proven, with the strays that it holds.
bool Survey::cover_from_outskirts(Complex gap) {
  // Along the edge of what is clear, discs become small and many.
  constexpr double least_share = 0.03;
  Disc best{gap, 0};
  for (const Outskirts& outskirts : outskirts_) {
    if (!outskirts.clear.clear(gap)) continue;
    const double least = std::max({best.radius, least_share * std::min(outskirts.radius, cover_.expected_radius(gap)),
                                   least_disc_share * form_.resolution(gap)});
    double radius = outskirts.clear.radius(gap, holes_.discs(), least);
    for (const Complex z : outskirts.values) {
      const Disc same{z, 2 * form_.resolution(z)};
      const auto copies = std::count_if(outskirts.values.begin(), outskirts.values.end(),
                                        [&](Complex other) { return same.contains(other); });
      const auto at_hand = std::count_if(strays_.begin(), strays_.end(), [&](const Mode& mode) {
        return same.contains(mode.z) && mode.residual.backward <= options_.tolerance;
      });
      if (at_hand != copies && is_new(z)) radius = std::min(radius, std::abs(z - gap));
    }
    radius = radius_clear_of(outskirts.values, {gap, radius});
    if (radius > least) best.radius = radius;
  }
  if (best.radius == 0) return false;
  take_strays(best);
  cover_.add(best, unlimited);
  return true;
}

/// The pairs that a search would otherwise have to converge again, nearest first.
std::vector<const Mode*> Survey::known_near(const DiscTask& task) const {
  constexpr double beyond_expected = 1.5;
  constexpr std::size_t most = 32;
  const Disc near{task.shift, beyond_expected * task.unit};
  std::vector<const Mode*> known;
  for (const std::vector<Mode>* list : {&modes_, &strays_}) {
    for (const Mode& mode : *list) {
      if (near.contains(mode.z)) known.push_back(&mode);
    }
  }
  std::stable_sort(known.begin(), known.end(), [&](const Mode* a, const Mode* b) {
    return std::norm(a->z - task.shift) < std::norm(b->z - task.shift);
  });
  known.resize(std::min<std::size_t>(known.size(), most));
  return known;
}

void Survey::search(DiscTask task, const GoalSource& source) {
  task.needed_radius = [&](std::span<const Complex> values) {
    return cover_.enclosing_radius(source(values), task.shift);
  };
  task.wanted = [&](Complex z) { return is_new(z); };
  if (primer_) std::exchange(primer_, nullptr)(task);
  const SplitForm::Work before = form_.work;
  DiscResult result = search_disc(form_, holes_, options_, task);
  ++searches_;
  if (result.singular) {
    constexpr int hopeless = 6;
    if (++singular_shifts_ < hopeless || regular_) return;
    throw Error("the matrix is singular whatever the eigenvalue: an unknown is in no equation, or a gauge is missing");
  }
  regular_ = true;
  singular_shifts_ = 0;
  reporter_.message(
      Verbosity::Debug,
      fmt::format("search {} at {:.6g}{:+.6g}i: radius {:.3g}, reach {:.3g}, {} known, {} new, {} others, {} solves",
                  searches_, task.shift.real(), task.shift.imag(), result.radius, result.reach, task.known.size(),
                  result.modes.size(), result.strays.size(), form_.work.solves - before.solves));
  if (result.reach < tiny_share * std::abs(task.shift)) ++tiny_discs_;
  if (result.reach < stuck_share * std::abs(task.shift) && result.modes.empty() && !task.concerns)
    stuck_at_ = task.shift;
  if (result.reach > 0) cover_.add({task.shift, result.radius}, result.reach);
  if (result.proof) outskirts_.push_back({std::move(*result.proof), std::move(result.values), result.radius});
  std::move(result.modes.begin(), result.modes.end(), std::back_inserter(modes_));
  std::erase_if(modes_, [&](const Mode& mode) { return holes_.contain(mode.z); });
  keep_strays(std::move(result.strays));
}

/// Pairs outside the proven discs wait for a disc to hold them. Those outside the region spare later searches some
/// work.
void Survey::keep_strays(std::vector<Mode> strays) {
  std::erase_if(strays_, [&](const Mode& old) {
    const auto same = [&](const Mode& mode) { return std::abs(mode.z - old.z) <= 10 * form_.resolution(old.z); };
    return std::any_of(strays.begin(), strays.end(), same);
  });
  std::move(strays.begin(), strays.end(), std::back_inserter(strays_));
  std::erase_if(strays_, [&](const Mode& mode) { return in_region(mode.z) && !is_new(mode.z); });
}

void Survey::take_strays(const Disc& disc) {
  const auto stays = [&](const Mode& mode) {
    return !disc.contains(mode.z) || !is_new(mode.z) || mode.residual.backward > options_.tolerance;
  };
  const auto first = std::stable_partition(strays_.begin(), strays_.end(), stays);
  std::move(first, strays_.end(), std::back_inserter(modes_));
  strays_.erase(first, strays_.end());
}

/// The discs double in size, so that a hopeless region ends the job too.
void Survey::abandon(Complex gap) {
  const double least = 10 * std::max(tiny_share * std::abs(gap), form_.resolution(gap));
  abandoned_.push_back({gap, std::ldexp(least, static_cast<int>(abandoned_.size()))});
  take_strays(abandoned_.back());
  cover_.add(abandoned_.back(), abandoned_.back().radius);
  singular_shifts_ = 0;
}

bool Survey::approach_attractor(const Goal& goal, Complex gap) {
  // A target that is merely near a pole has the first search to itself.
  const double share = searches_ == 0 ? 1e-2 : 1;
  const auto draws = [&](const Attractor& attractor) {
    return std::abs(gap - attractor.point) <= share * attractor.radius && goal.bound.contains(attractor.point) &&
           options_.region.signed_distance(attractor.point) <= 1e-2 * attractor.radius;
  };
  const auto found = std::find_if(attractors_.begin(), attractors_.end(), draws);
  if (found == attractors_.end()) return false;
  const Attractor attractor = *found;
  attractors_.erase(found);
  approach(attractor);
  return true;
}

/// Covers rings that halve towards the point. An ordinary spectrum has fewer eigenvalues in each than in the last, and
/// an accumulation has more.
void Survey::approach(const Attractor& attractor) {
  constexpr double growth = 1.2, undeniable = 4, innermost = 1e-6;
  double last = unlimited;
  for (int ring = 0; std::ldexp(1.0, -ring) > innermost; ++ring) {
    const Disc inner{attractor.point, std::ldexp(attractor.radius, -ring)}, outer{attractor.point, 2 * inner.radius};
    if (!cover_.nearest_gap({&options_.region, outer, holes_.discs()}, attractor.point)) return;
    const auto source = [&](std::span<const Complex>) {
      Goal goal{&options_.region, outer, holes_.discs()};
      goal.holes.push_back(inner);
      return goal;
    };
    complete(source, attractor.point, [] { return as_many_as_possible; });
    const auto in_ring = [&](const Mode& mode) { return outer.contains(mode.z) && !inner.contains(mode.z); };
    const auto count = static_cast<double>(std::count_if(modes_.begin(), modes_.end(), in_ring));
    if (count >= growth * last && count > options_.max_copies * (ring < 2 ? undeniable : 1)) {
      holes_.add_accumulation(inner);
      std::erase_if(modes_, [&](const Mode& mode) { return inner.contains(mode.z); });
      return;
    }
    last = count;
  }
}

}  // namespace resona::spectral
