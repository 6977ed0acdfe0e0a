#include "Kernel/Spectrum/Slepc/SlepcSolver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <queue>

#include "Kernel/Spectrum/Functions/Tiling.h"
#include "Kernel/Spectrum/Slepc/FoundPairs.h"
#include "Kernel/Spectrum/Slepc/Runner.h"

// A run of SLEPc's solver serves one shift or one disc, so a request may take several. What a run has searched is only
// estimated, and no answer depends on it: every constant here concerns the cost, and the share of the pairs that the
// default search has to add.

namespace resona::spectral {
namespace {

/// The step bounds the error of a value. One from moments or from an interpolant attains it; a Ritz value is far
/// better.
constexpr double step_of_moments = 1e-8, step_of_ritz_values = 1e-6;

class SlepcSearch {
 public:
  SlepcSearch(SplitForm& form, const SlepcMethod& method, const SearchOptions& options, const Tiling& tiling,
              Reporter& reporter)
      : form_(form),
        method_(method),
        options_(options),
        tiles_(tiling.tiles),
        reporter_(reporter),
        runner_(form, method, options, tiles_.front().pieces),
        found_(form, options, method.finds == SlepcMethod::Finds::Inside ? step_of_moments : step_of_ritz_values),
        searched_(tiles_.size(), {found_.avoided().begin(), found_.avoided().end()}) {}

  std::vector<Mode> run() {
    if (method_.finds == SlepcMethod::Finds::All) {
      keep(solve(0, {beside(options_.targets.front(), form_.scale()), 0}, 1));
    } else if (method_.finds == SlepcMethod::Finds::Lowest) {
      search_upwards();
    } else if (options_.all) {
      search_around(options_.region.bounds().centre());
    } else {
      for (const Complex target : options_.targets) search_around(target);
    }
    std::vector<Mode> modes = found_.take();
    reporter_.detail(fmt::format("{}: {} pairs from {} runs", options_.slepc_solver->name(), modes.size(), runs_));
    if (modes.empty() && !failure_.empty()) {
      reporter_.warn(fmt::format("SLEPc's {} ran, but {}", options_.slepc_solver->name(), failure_));
    }
    return modes;
  }

 private:
  /// A part of a tile that may not have been searched.
  struct Patch {
    Box box;
    std::size_t tile;
    double distance;  ///< from the target

    bool operator<(const Patch& other) const { return distance > other.distance; }
  };
  using Patches = std::priority_queue<Patch>;

  /// Users put targets on eigenvalues, on poles, and on axes about which the spectrum is symmetric.
  static Complex beside(Complex point, double length) { return point + 1e-2 * length * Complex(0.8, 0.6); }

  SlepcResult solve(std::size_t tile, const Disc& disc, int count) {
    count = std::min(count, std::max<int>(form_.matrices().distribution().size() - 2, 1));
    ++runs_;
    SlepcResult result = runner_.run({tiles_[tile].pieces, disc, count});
    const auto good = std::ranges::count_if(result.modes, [&](const Mode& mode) { return found_.accurate(mode); });
    reporter_.message(Verbosity::Debug,
                      fmt::format("{} at {:.6g}{:+.6g}i: {} pairs, {} of them accurate{}{}",
                                  options_.slepc_solver->name(), disc.centre.real(), disc.centre.imag(),
                                  result.modes.size(), good, result.failure.empty() ? "" : "; ", result.failure));
    if (!result.failure.empty()) failure_ = result.failure;
    return result;
  }

  /// Returns whether an eigenvalue was new.
  bool keep(SlepcResult result) {
    bool gained = false;
    for (Mode& mode : result.modes) gained = found_.add(std::move(mode)) || gained;
    return gained;
  }

  /// Asks for more and more of the lowest eigenvalues, until they pass the request.
  void search_upwards() {
    // Below the spectrum, the shifted matrix is definite, as a preconditioner has to be.
    const Complex shift = -1e-2 * form_.scale();
    for (int count = std::min(options_.all ? 8 : options_.count + 1, method_.batch);; count *= 2) {
      SlepcResult result = solve(0, {shift, 0}, count);
      const bool last = std::ssize(result.modes) < count || count >= method_.batch;
      double highest = -unlimited, needed = -unlimited;
      for (const Mode& mode : result.modes) highest = std::max(highest, mode.z.real());
      keep(std::move(result));
      for (const Complex target : options_.targets) needed = std::max(needed, target.real() + found_.extent(target));
      if (last || highest >= std::min(needed, options_.region.bounds().re_max)) return;
    }
  }

  /// Runs the solver beyond the nearest point that has not been searched, until the request is met or the runs stop
  /// gaining.
  void search_around(Complex target) {
    const int patience = method_.finds == SlepcMethod::Finds::Nearest ? 12 : 24;
    constexpr double horizon = 1e6, stride = 0.7;
    const Box bounds = options_.region.bounds();
    const Box area = bounds.intersection(Box::around({bounds.nearest_point(target), horizon * form_.scale()}));
    Patches patches;
    for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
      const Box box = area.intersection(tiles_[tile].box);
      if (!box.empty()) patches.push({box, tile, box.nearest_distance(target)});
    }
    step_ = std::min(options_.all ? unlimited : form_.scale() / 2, area.half_diagonal());
    bool first = true;
    for (int fruitless = 0; fruitless < patience; first = false) {
      const std::optional<Patch> patch = nearest_unsearched(patches, target);
      if (!patch) return;
      const Box room = area.intersection(tiles_[patch->tile].box);
      const Complex point = patch->box.centre();
      step_ = std::min(step_, stride * clear_of_poles(patch->tile, point));
      const Complex outwards = std::polar(stride * step_, std::arg(point - target));
      const Complex shift = beside(room.nearest_point(first ? target : point + outwards), step_);
      const double needed = std::min(room.farthest_distance(shift), found_.extent(target) + std::abs(shift - target));
      fruitless = search_at(patch->tile, shift, needed) ? 0 : fruitless + 1;
    }
  }

  /// Halves the patches until the nearest one is small against a step, and leaves that one in the queue.
  std::optional<Patch> nearest_unsearched(Patches& patches, Complex target) const {
    constexpr double fineness = 1.0 / 16;
    const double extent = found_.extent(target);
    while (!patches.empty() && patches.top().distance <= extent) {
      const Patch patch = patches.top();
      const Box& box = patch.box;
      const bool small = box.half_diagonal() <= fineness * step_;
      const auto holds = [&](const Disc& disc) {
        return small ? disc.contains(box.centre()) : box.farthest_distance(disc.centre) <= disc.radius;
      };
      const bool done = options_.region.signed_distance(box.centre()) > box.half_diagonal() ||
                        std::ranges::any_of(searched_[patch.tile], holds);
      if (small && !done) return patch;
      patches.pop();
      if (done) continue;
      Box low = box, high = box;
      if (box.re_max - box.re_min > box.im_max - box.im_min) {
        low.re_max = high.re_min = box.centre().real();
      } else {
        low.im_max = high.im_min = box.centre().imag();
      }
      for (const Box& half : {low, high}) patches.push({half, patch.tile, half.nearest_distance(target)});
    }
    return std::nullopt;
  }

  /// One run, of which nothing is `needed` beyond that distance. Returns whether it found a new eigenvalue.
  bool search_at(std::size_t tile, Complex shift, double needed) {
    constexpr int spare = 2, usual_count = 16;
    constexpr double margin = 1.1, least_share = 1.0 / 8, finest = 1e-6;
    const bool inside = method_.finds == SlepcMethod::Finds::Inside;
    const int retries = inside ? 4 : 2;
    int count = inside ? method_.batch : std::min(options_.all ? usual_count : options_.count + spare, method_.batch);
    if (options_.basis_size) count = std::clamp(*options_.basis_size / 2, 1, count);
    const double radius = std::min(margin * std::min(step_, needed), clear_of_poles(tile, shift));
    SlepcResult result = solve(tile, {shift, radius}, count);

    const bool roomy = std::ssize(result.modes) < count;
    double reach = inside && roomy ? radius : farthest(result, shift);
    // Newton's method may run far away.
    if (method_.finds == SlepcMethod::Finds::One) reach = std::min(reach, 2 * radius);
    if (method_.finds == SlepcMethod::Finds::Nearest && result.modes.empty()) {
      // A Krylov method stalls if the nearest eigenvalues are a cluster, and then none is nearer than that.
      reach = 2 * radius;
      for (const Disc& disc : found_.avoided()) reach = std::min(reach, std::abs(disc.centre - shift));
      reach = std::max(reach, radius / 2);
    }
    const double trouble = nearest_trouble(result, tile, shift);
    if (trouble < unlimited && failure_.empty()) failure_ = "its pairs miss the tolerance";
    troubled_runs_ = reach > 0 && trouble > reach ? 0 : troubled_runs_ + 1;
    reach = std::max(std::min(reach, trouble), least_share * radius);
    if (troubled_runs_ == 0) {
      step_ = inside && roomy ? 2 * radius : reach;
    } else if (troubled_runs_ <= retries) {
      step_ = std::max(reach, radius / 2);
    } else {
      // This place is left to the default search, and the next one starts with the step that it had.
      reach = std::max(reach, radius);
      step_ = std::ldexp(radius, retries);
      troubled_runs_ = 0;
    }
    step_ = std::max(step_, finest * std::max(std::abs(shift), form_.scale()));
    searched_[tile].push_back({shift, reach});
    return keep(std::move(result));
  }

  /// An iteration that has crept away, as towards a null space, has still met nothing for much of its way.
  static double farthest(const SlepcResult& result, Complex shift) {
    double distance = result.unconverged ? std::abs(*result.unconverged - shift) / 2 : 0;
    for (const Mode& mode : result.modes) distance = std::max(distance, std::abs(mode.z - shift));
    return distance;
  }

  /// The distance of the nearest wanted pair that is not accurate, or 0 if the run gave nothing but an error.
  [[nodiscard]] double nearest_trouble(const SlepcResult& result, std::size_t tile, Complex shift) const {
    double distance = result.failure.empty() || result.unconverged ? unlimited : 0;
    for (const Mode& mode : result.modes) {
      const bool wanted = found_.in_region(mode.z) && tiles_[tile].box.nearest_distance(mode.z) == 0 &&
                          !any_contains(found_.avoided(), mode.z);
      if (wanted && !found_.accurate(mode)) distance = std::min(distance, std::abs(mode.z - shift));
    }
    return distance;
  }

  /// The largest disc for a method that must keep off the poles. A contour integral takes one for an eigenvalue with
  /// many copies, and polynomials follow a function only well short of it.
  [[nodiscard]] double clear_of_poles(std::size_t tile, Complex centre) const {
    const double share = method_.type == "interpol" ? 0.35 : 0.8;
    double limit = unlimited;
    if (method_.finds != SlepcMethod::Finds::Inside) return limit;
    for (const std::vector<RationalFunction>& term : tiles_[tile].pieces) {
      for (const RationalFunction& piece : term) {
        for (const Complex pole : piece.poles) limit = std::min(limit, share * std::abs(pole - centre));
      }
    }
    return limit;
  }

  const SplitForm& form_;
  const SlepcMethod& method_;
  const SearchOptions& options_;
  const std::vector<Tile>& tiles_;
  Reporter& reporter_;
  SlepcRunner runner_;
  FoundPairs found_;
  std::vector<std::vector<Disc>> searched_;  ///< by tile
  double step_ = 0;                          ///< the radius that the next run is expected to search
  int troubled_runs_ = 0;                    ///< in a row
  int runs_ = 0;
  std::string failure_;
};

}  // namespace

std::vector<Mode> run_slepc_solver(SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                                   Reporter& reporter) {
  const SlepcMethod& method = find_slepc_method(options.slepc_solver.value());
  if (method.family < kind) refuse_slepc_method(method, "it is for a narrower kind of problem");
  const Tiling tiling = tile_region(form.functions(), options.region, options.excluded);
  if (tiling.tiles.empty()) return {};
  return SlepcSearch(form, method, options, tiling, reporter).run();
}

}  // namespace resona::spectral
