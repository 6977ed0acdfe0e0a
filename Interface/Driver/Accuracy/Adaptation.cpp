#include "Interface/Driver/Accuracy/Adaptation.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <limits>
#include <new>
#include <utility>

#include "Interface/Driver/Accuracy/Progress.h"
#include "Interface/Driver/Accuracy/Rehearsal.h"
#include "Interface/Driver/Accuracy/Shape.h"
#include "Kernel/Runtime/Machine.h"

namespace resona {
namespace {

/// The highest degrees that are worth their cost.
constexpr int last_degree_in_a_plane = 12, last_degree_in_a_solid = 9;
/// Answers: how far beyond a region the first search looks, relative to |omega|.
constexpr double first_margin = 0.1;

/// The largest error among the modes of this kind, and their number.
std::pair<double, int> tally(std::span<const FoundMode> modes, ModeKind kind, double above = 0) {
  std::pair<double, int> result;
  for (const FoundMode& mode : modes) {
    if (mode.kind == kind && mode.error > above) result = {std::max(result.first, *mode.error), result.second + 1};
  }
  return result;
}

/// Rounding can make a later step somewhat worse. One that is far worse shows that the earlier estimate was luck.
bool is_better(std::span<const FoundMode> earlier, std::span<const FoundMode> later) {
  constexpr double somewhat = 10;
  const auto [error_before, count_before] = tally(earlier, ModeKind::Mode);
  const auto [error_after, count_after] = tally(later, ModeKind::Mode);
  return count_before > 0 && count_before == count_after && error_before < error_after &&
         error_after < somewhat * error_before;
}

/// The margin that the errors in and around a region call for. Nothing if the step has no mode to judge by.
std::optional<double> margin_after(const AdaptiveStep& step) {
  constexpr double errors_in_a_margin = 3;
  std::optional<double> margin;
  for (std::size_t k = 0; k < step.modes.size(); ++k) {
    if (!step.errors[k] || (step.modes[k].kind != ModeKind::Mode && step.modes[k].kind != ModeKind::Unresolved))
      continue;
    margin = std::max(margin.value_or(0), errors_in_a_margin * step.errors[k]->error);
  }
  return margin;
}

class Adaptation {
 public:
  Adaptation(Job& job, const SolveRequest& request)
      : outer_(job.context()),
        accuracy_(request.accuracy),
        notation_(request.search.notation),
        tolerance_(request.accuracy.tolerance.value()),
        rehearsal_(job, request),
        degree_(rehearsal_.degree()),
        mesh_(rehearsal_.first_mesh()),
        progress_(tolerance_) {}

  Adapted run() {
    last_ = solve(mesh_, first_margin);
    Adapted best;
    for (int step = 0; step == 0 || advance(); ++step) {
      progress_.add(last_.modes);
      report(step);
      if (step == 0 || !is_better(best.modes, last_.modes))
        best = {degree_, last_.domain, last_.further_targets, last_.modes};
    }
    warn_of_shortfall(best.modes);
    return best;
  }

 private:
  using Standing = Progress::Standing;

  [[nodiscard]] double seconds_so_far() const {
    double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    outer_.backend.maximum({&seconds, 1});
    return seconds;
  }

  AdaptiveStep solve(const HpMesh& mesh, double margin) {
    const double start = seconds_so_far();
    AdaptiveStep step = rehearsal_.solve(mesh, margin);
    step_seconds_ = seconds_so_far() - start;
    return step;
  }

  /// Whether the mesh may be so coarse that a mode of the region lies beyond the margin.
  [[nodiscard]] bool may_hide_modes() const {
    return last_.whole_region &&
           !(margin_after(last_).value_or(std::numeric_limits<double>::infinity()) <= first_margin);
  }

  [[nodiscard]] bool is_solid() const { return mesh_.cells.skeleton().dimension() == 3; }

  [[nodiscard]] bool has_mode(Standing standing) const {
    bool found = false;
    for (std::size_t k = 0; k < last_.modes.size(); ++k) found = found || progress_.standing(k) == standing;
    return found;
  }

  /// A step that divides no error by more than `most_reduction`.
  [[nodiscard]] HpMesh refine(double most_reduction) const {
    constexpr double aim = 0.3;  // Cost: this share of the tolerance
    const Stage stage(outer_.reporter, "refinement");
    const int most_added = std::max(0, (is_solid() ? last_degree_in_a_solid : last_degree_in_a_plane) - degree_);
    std::vector<Demand> demands;
    double largest = 0;
    for (std::size_t k = 0; k < last_.modes.size(); ++k) {
      if (progress_.standing(k) != Standing::Driving) continue;
      const double error = last_.modes[k].error.value();
      demands.push_back({&last_.errors[k].value(), std::min(error / (aim * tolerance_), most_reduction)});
      largest = std::max(largest, error);
    }
    if (!demands.empty()) {
      return largest < 2 * error_of_shape(*last_.domain) ? halved(mesh_)
                                                         : refined_for(demands, mesh_, last_.linked, most_added);
    }
    // A degree more everywhere resolves a mode that only lacked resolution, and favours no corner.
    HpMesh next = mesh_;
    for (std::uint8_t& added : next.added_degrees) added = static_cast<std::uint8_t>(std::min(added + 1, most_added));
    return next;
  }

  /// What would keep a step with so many unknowns from its end, by how the cost of a factorisation grows.
  [[nodiscard]] std::optional<std::string> obstacle(double unknowns) const {
    constexpr double bytes_for_one_of_the_factors = 6, last_solve = 0.4;  // with the matrices; as a share of a step
    const double growth = std::max(unknowns / last_.unknowns, 1.0);
    const double seconds = (1 + last_solve) * step_seconds_ * std::pow(growth, is_solid() ? 1.5 : 1.2);
    const double bytes = bytes_for_one_of_the_factors * last_.bytes * std::pow(growth, is_solid() ? 1.4 : 1.1);
    if (seconds_so_far() + seconds > accuracy_.seconds) {
      return fmt::format("a step of {:.0f} unknowns would pass the -time_limit of {:g} s", unknowns, accuracy_.seconds);
    }
    if (!outer_.backend.on_any_rank(bytes > static_cast<double>(available_memory()))) return {};
    return fmt::format("a step of {:.0f} unknowns would need about {} of memory", unknowns, format_bytes(bytes));
  }

  /// Makes the longest step that is within the limits. Returns whether there was one.
  bool try_steps() {
    // Cost: beyond the first reduction the shares no longer say where the error is, and beyond this growth a step is
    // likely to be larger than it need be.
    constexpr std::array reductions{1e3, 30.0, 6.0, 2.5};
    constexpr double most_growth = 6;
    const double margin = std::min(first_margin, margin_after(last_).value_or(first_margin));
    for (const double reduction : reductions) {
      HpMesh mesh = refine(reduction);
      if (mesh.added_degrees == mesh_.added_degrees) return false;
      const double unknowns = rehearsal_.count_unknowns(mesh);
      stop_ = obstacle(unknowns);
      if (stop_ || (unknowns > most_growth * last_.unknowns && reduction != reductions.back())) continue;
      AdaptiveStep step = solve(mesh, margin);
      if (last_.complete && !step.complete) {
        stop_ = "on a finer mesh the search may miss eigenvalues";
        return false;
      }
      const std::vector<Complex> lost = step.whole_region ? std::vector<Complex>() : progress_.displaced_by(step.modes);
      for (const Complex omega : lost) rehearsal_.add_target(target_at(step.kind, omega));
      last_ = lost.empty() ? std::move(step) : solve(mesh, margin);
      mesh_ = std::move(mesh);
      return true;
    }
    return false;
  }

  /// Returns whether a mode stood to gain, and a step was made.
  bool advance() {
    const bool was_blind = std::exchange(is_blind_, !has_mode(Standing::Driving));
    const bool has_doubts = has_mode(Standing::Doubtful) || may_hide_modes();
    if (is_blind_ && (!has_doubts || (was_blind && !progress_.has_hope()))) return false;
    try {
      return try_steps();
    } catch (const Error& error) {
      if (outer_.backend.rank_count() > 1) throw;  // the other ranks may be waiting for this one
      stop_ = "the next step failed: " + error.diagnostic().message;
    } catch (const std::bad_alloc&) {
      if (outer_.backend.rank_count() > 1) throw;
      stop_ = "the next step ran out of memory";
    }
    return false;
  }

  /// The mode of the structure with the largest error, or else the unresolved one.
  [[nodiscard]] const FoundMode* worst_mode() const {
    const FoundMode* worst = nullptr;
    const auto rank = [](const FoundMode& mode) { return std::pair(mode.kind == ModeKind::Mode, mode.error); };
    for (const FoundMode& mode : last_.modes) {
      const bool counts = mode.error && (mode.kind == ModeKind::Mode || mode.kind == ModeKind::Unresolved);
      if (counts && (!worst || rank(mode) > rank(*worst))) worst = &mode;
    }
    return worst;
  }

  void report(int step) const {
    const auto [least, most] = std::ranges::minmax(mesh_.added_degrees);
    std::string line = fmt::format("Step {}: {:.0f} unknowns, degree {}{}", step, last_.unknowns, degree_ + least,
                                   most > least ? fmt::format(" to {}", degree_ + most) : "");
    if (const FoundMode* worst = worst_mode()) {
      line += fmt::format(", {} = {}, error {:.1e}", notation_.symbol(), text_of(row_of(*worst)), worst->error.value());
      if (worst->kind == ModeKind::Unresolved) line += ", unresolved";
      if (const int count = tally(last_.modes, worst->kind).second; count > 1)
        line += fmt::format(" (the largest of {} modes)", count);
    }
    outer_.reporter.info(line);
  }

  void warn_of_shortfall(std::span<const FoundMode> modes) const {
    const auto [largest, missing] = tally(modes, ModeKind::Mode, tolerance_);
    const int unresolved = tally(modes, ModeKind::Unresolved, tolerance_).second;
    const std::string cause = stop_.value_or("refining no longer brings the errors down");
    if (missing > 0) {
      outer_.reporter.warn(fmt::format("{} mode(s) miss -accuracy {:g}, with errors up to {:.1e}: {}", missing,
                                       tolerance_, largest, cause));
    }
    if (unresolved > 0) {
      outer_.reporter.warn(
          fmt::format("{} eigenvalue(s) stay unresolved, and -accuracy does not hold for them: {}", unresolved, cause));
    }
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Context outer_;
  Accuracy accuracy_;
  Notation notation_;
  double tolerance_;
  Rehearsal rehearsal_;
  int degree_;
  HpMesh mesh_;
  Progress progress_;
  AdaptiveStep last_;
  double step_seconds_ = 0;
  bool is_blind_ = false;  ///< whether the last step was made for no mode in particular
  std::optional<std::string> stop_;
};

}  // namespace

void Adapted::give_errors(std::span<FoundMode> again) const {
  std::vector<bool> is_taken(modes.size());
  for (FoundMode& mode : again) {
    const auto distance = [&](std::size_t k) {
      return std::pair<bool, double>(is_taken[k], std::abs(modes[k].omega - mode.omega));
    };
    std::size_t nearest = 0;
    for (std::size_t k = 1; k < modes.size(); ++k) nearest = distance(k) < distance(nearest) ? k : nearest;
    if (modes.empty() || !modes[nearest].error) continue;
    is_taken[nearest] = true;
    const FoundMode& known = modes[nearest];
    mode.error = known.error.value() + std::abs(known.omega - mode.omega) / std::abs(mode.omega);
    mode.q_error = known.q_error;
    if (known.kind == ModeKind::Unresolved && mode.kind == ModeKind::Mode) mode.kind = known.kind;
  }
}

Adapted adapt(Job& job, const SolveRequest& request) {
  return Adaptation(job, request).run();
}

}  // namespace resona
