#include "Kernel/Fitting/PoleFit.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "Kernel/Base/Assert.h"
#include "Kernel/Fitting/PoleOptimiser.h"

namespace resona {
namespace {

/// How far `model` leaves the circle that has its values at two frequencies as a diameter, relative to eps. A line as
/// wide as they are apart stays on that circle, but several such lines can cancel to a far narrower one.
double swing_between(const PoleModel& model, double from, double to) {
  constexpr int parts = 8;
  const Complex a = model.at(from), b = model.at(to);
  double furthest = 0;
  for (int k = 1; k < parts; ++k) {
    const double omega = std::lerp(from, to, static_cast<double>(k) / parts);
    furthest = std::max(furthest, std::abs(2.0 * model.at(omega) - a - b));
  }
  return (furthest - std::abs(a - b)) / 2 / std::max(std::abs(a), std::abs(b));
}

/// Adds one oscillator at a time. A long table is fitted on a selection, which gains the samples that a fit misses.
class PoleSearch {
 public:
  PoleSearch(std::span<const MaterialSample> samples, const FitGoal& goal) : samples_(samples), goal_(goal) {
    lossless_ = std::ranges::all_of(
        samples, [&](const MaterialSample& s) { return s.eps.imag() <= 0.1 * goal.tolerance * std::abs(s.eps); });
    constexpr std::size_t steps = 100;
    for (std::size_t k = 0; k <= steps; ++k) {
      const double omega = lowest() * std::pow(highest() / lowest(), static_cast<double>(k) / steps);
      const std::size_t next = std::ranges::lower_bound(samples, omega, {}, &MaterialSample::omega) - samples.begin();
      selected_.insert({k * (samples.size() - 1) / steps, std::min(next, samples.size() - 1)});
      if (next > 0) selected_.insert(next - 1);
    }
  }

  PoleFit run() {
    constexpr std::size_t patience = 4;
    // An oscillator has as many numbers as two samples, or as a pair of lossless ones.
    const int most = std::min(goal_.pole_count.value_or(60), 2 * std::max(1, static_cast<int>(samples_.size()) / 2));
    PoleModel model;
    std::vector<PoleFit> fits{finished(model)};
    // Short of the tolerance, a fit must lower the mean error too: one that only lowers the largest follows the noise.
    std::size_t chosen = 0, last_gain = 0;
    double chosen_mean = mean_error(fits[0].model);
    while (model.pole_count() < most) {
      if (!goal_.pole_count && (suffices(fits[chosen]) || fits.size() > last_gain + patience)) break;
      model = grown(optimiser(), model, model.oscillators.size() < 6 ? 8 : 3);
      PoleFit fit = finished(model);
      if (goal_.pole_count || (!suffices(fit) && fit.error < 2 * goal_.tolerance)) {
        PoleFit other = extended(fits.back().model);
        if (!swings(other) && (other.error < fit.error || swings(fit))) fit = std::move(other);
      }
      fits.push_back(fit);
      if (swings(fit)) continue;
      if (fit.error < 0.93 * fits[last_gain].error) last_gain = fits.size() - 1;
      const double mean = mean_error(model);
      if (fit.error < fits[chosen].error && (goal_.pole_count || suffices(fit) || mean < 0.85 * chosen_mean)) {
        chosen = fits.size() - 1;
        chosen_mean = mean;
      }
    }
    PoleFit best = fits[chosen];
    if (!suffices(best) || goal_.pole_count) return best;
    while (const std::optional<PoleFit> smaller = pruned(best.model)) best = *smaller;
    return with_better_loss(best);
  }

 private:
  [[nodiscard]] double lowest() const { return samples_.front().omega; }
  [[nodiscard]] double highest() const { return samples_.back().omega; }
  [[nodiscard]] bool suffices(const PoleFit& fit) const { return fit.error < goal_.tolerance && !swings(fit); }

  /// Such a fit follows the noise of the samples, and is further off between them than its error says.
  [[nodiscard]] bool swings(const PoleFit& fit) const {
    const double most = std::max({fit.error, goal_.tolerance, 0.03});
    const auto swings_between = [&](const MaterialSample& a, const MaterialSample& b) {
      return swing_between(fit.model, a.omega, b.omega) > most;
    };
    return std::ranges::adjacent_find(samples_, swings_between) != samples_.end();
  }

  [[nodiscard]] PoleOptimiser optimiser() const {
    std::vector<MaterialSample> selection;
    for (const std::size_t i : selected_) selection.push_back(samples_[i]);
    return {std::move(selection), lossless_, goal_.tolerance};
  }

  [[nodiscard]] PoleFit measured(PoleModel model) const {
    PoleFit fit{std::move(model), 0, lowest()};
    for (const MaterialSample& sample : samples_) {
      const double error = fit.model.relative_error(sample);
      if (error > fit.error) std::tie(fit.error, fit.worst_omega) = std::tie(error, sample.omega);
    }
    return fit;
  }

  /// The root mean square of the relative errors.
  [[nodiscard]] double mean_error(const PoleModel& model) const {
    double sum = 0;
    for (const MaterialSample& sample : samples_) sum += std::pow(model.relative_error(sample), 2);
    return std::sqrt(sum / static_cast<double>(samples_.size()));
  }

  /// Selects the worst sample between two selected ones, where it is worse than all of those. False if there is none.
  bool select_missed(const PoleModel& model) {
    double bar = 0;
    for (const std::size_t i : selected_) bar = std::max(bar, 1.02 * model.relative_error(samples_[i]));
    std::map<std::size_t, std::pair<double, std::size_t>> missed;
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      const double error = model.relative_error(samples_[i]);
      if (error <= bar) continue;
      auto& worst = missed[*selected_.lower_bound(i)];
      worst = std::max(worst, {error, i});
    }
    for (const auto& [next, worst] : missed) selected_.insert(worst.second);
    return !missed.empty();
  }

  /// From a fit by least squares to a passive one with a low largest error.
  PoleFit finished(PoleModel model, double loss_factor = 1) {
    for (int pass = 0;; ++pass) {
      PoleOptimiser fitter = optimiser();
      fitter.stress_loss(loss_factor);
      fitter.fit_poles(model, 20);
      const bool is_near = measured(model).error < 3 * goal_.tolerance;
      fitter.level_errors(model, is_near || goal_.pole_count ? 25 : 8);
      model = fitter.made_passive(model);
      if (!select_missed(model) || !is_near || pass == 2) return measured(model);
    }
  }

  /// Where a further oscillator might start.
  [[nodiscard]] std::vector<Oscillator> starts(const PoleModel& model) const {
    std::vector<Oscillator> all;
    if (std::ranges::none_of(model.oscillators, [](const Oscillator& o) { return o.resonance == 0; })) {
      all.push_back({.damping = 0.1 * lowest()});
    }
    const auto add = [&](double omega, double width) { all.push_back({.resonance = omega, .damping = width * omega}); };
    for (const double beyond : {1.3, 2.0, 5.0}) {
      add(highest() * beyond, 0.05);
      add(lowest() / beyond, 0.5);
    }
    if (lossless_) return all;
    for (const double width : {0.03, 0.15, 0.6}) add(measured(model).worst_omega, width);
    constexpr int steps = 12;
    for (int k = 0; k <= steps; ++k)
      add(lowest() * std::pow(highest() / lowest(), static_cast<double>(k) / steps), 0.25);
    return all;
  }

  /// The most promising few of `trials`, with their poles optimised, and the best first.
  static std::multimap<double, PoleModel> shortlist(const PoleOptimiser& fitter, std::vector<PoleModel> trials,
                                                    std::size_t count) {
    std::multimap<double, PoleModel> rough, fine;
    for (PoleModel& trial : trials) {
      const double cost = fitter.fit_numerators(trial);
      rough.emplace(cost, std::move(trial));
    }
    for (auto& entry : rough) {
      if (fine.size() == count) break;
      const double cost = fitter.fit_poles(entry.second, 25);
      fine.emplace(cost, std::move(entry.second));
    }
    return fine;
  }

  [[nodiscard]] PoleModel grown(const PoleOptimiser& fitter, const PoleModel& model, std::size_t tries) const {
    std::vector<PoleModel> trials;
    for (const Oscillator& start : starts(model)) trials.emplace_back(model).oscillators.push_back(start);
    return shortlist(fitter, std::move(trials), tries).begin()->second;
  }

  /// Adds an oscillator where the largest errors are, which the sum of squares may hardly see.
  [[nodiscard]] PoleFit extended(PoleModel model) const {
    PoleOptimiser fitter = optimiser();
    PoleModel levelled = model;
    fitter.fit_poles(levelled, 3);
    fitter.level_errors(levelled, 10);
    model = grown(fitter, model, 3);
    fitter.level_errors(model, 25);
    return measured(fitter.made_passive(model));
  }

  /// A fit that suffices with one oscillator less.
  std::optional<PoleFit> pruned(const PoleModel& model) {
    std::vector<PoleModel> trials(model.oscillators.size(), model);
    for (int k = 0; k < std::ssize(trials); ++k) trials[k].oscillators.erase(trials[k].oscillators.begin() + k);
    for (const auto& [cost, trial] : shortlist(optimiser(), std::move(trials), 3)) {
      if (measured(trial).error > 3 * goal_.tolerance) continue;
      if (PoleFit fit = finished(trial); suffices(fit)) return fit;
    }
    return {};
  }

  /// Spends what is left of the tolerance on Im eps where that is small, since it sets the Q of a mode.
  PoleFit with_better_loss(PoleFit fit) {
    for (const double factor : {3.0, 10.0, 30.0, 100.0}) {
      if (lossless_) break;
      PoleFit trial = finished(fit.model, factor);
      if (!suffices(trial)) break;
      fit = std::move(trial);
    }
    return fit;
  }

  std::span<const MaterialSample> samples_;
  FitGoal goal_;
  bool lossless_;
  std::set<std::size_t> selected_;
};

}  // namespace

PoleFit fit_poles(std::span<const MaterialSample> samples, const FitGoal& goal) {
  RESONA_ASSERT(samples.size() >= 2 && samples.front().omega > 0 && samples.front().omega < samples.back().omega);
  RESONA_ASSERT(std::ranges::is_sorted(samples, {}, &MaterialSample::omega) && goal.tolerance > 0);
  PoleFit fit = PoleSearch(samples, goal).run();
  std::ranges::sort(fit.model.oscillators, {}, &Oscillator::resonance);
  return fit;
}

}  // namespace resona
