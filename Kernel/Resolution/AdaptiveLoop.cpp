// TimeLoopAdaptive. The error of a step is Milne's estimate: a known share of the difference between the solution and
// its extrapolation from the steps before.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "Kernel/Resolution/Criteria.h"

namespace resona {
namespace {

/// Whether an operation that failed may succeed with a shorter step, as when a power law has overflowed.
bool depends_on_step(const Operation& operation) {
  return std::visit(
      []<class Kind>(const Kind&) {
        return std::is_same_v<Kind, op::Generate> || std::is_same_v<Kind, op::Solve> ||
               std::is_same_v<Kind, op::SolveJac> || std::is_same_v<Kind, op::SolveJacAdaptRelax> ||
               std::is_same_v<Kind, op::SolveNonlinear>;
      },
      operation.kind);
}

class AdaptiveLoop {
 public:
  AdaptiveLoop(const op::AdaptiveTimeLoop& loop, Run& run)
      : loop_(loop), run_(run), clock_(run.state.clock), position_(run.position), increment_(loop.first_increment) {}

  void run() {
    start();
    int rejected = 0;
    for (bool was_accepted = true; past_.front().time < loop_.end;) {
      was_accepted = try_step(!was_accepted);
      if (run_.flow != Run::Flow::Next) break;
      rejected += was_accepted ? 0 : 1;
      if (!run_.settings.keep_history) drop_old_steps(run_);
      run_.state.reporter.progress("Time steps", (past_.front().time - loop_.start) / (loop_.end - loop_.start));
    }
    if (run_.flow == Run::Flow::Break) run_.flow = Run::Flow::Next;
    run_.state.reporter.progress("Time steps", 1);
    run_.tell(fmt::format("{} time steps, to t = {:.8g}; {} more were rejected", accepted_, clock_.time, rejected));
  }

 private:
  struct Moment {
    double time;
    std::vector<Vector> values;  ///< [criterion]
  };

  Moment observe() {
    Moment now{clock_.time};
    for (const op::Criterion& criterion : loop_.criteria) now.values.push_back(watched_values(criterion, run_));
    return now;
  }

  void start() {
    if (!run_.resuming) clock_.time = loop_.start;
    bool has_earlier_step = true;
    for (const op::Criterion& criterion : loop_.criteria) {
      has_earlier_step = has_earlier_step && !criterion.post_operation;
      if (criterion.post_operation) continue;
      const Equations& equations = run_.equations(criterion.system);
      if (equations.system().solutions.empty()) {
        throw Error(criterion.position, fmt::format("this loop starts from a solution: InitSolution[{}] comes first",
                                                    equations.system().definition->name));
      }
      has_earlier_step = has_earlier_step && equations.system().current > 0 &&
                         equations.earlier(0).time == clock_.time && equations.earlier(1).time < clock_.time;
    }
    past_.push_back(observe());
    if (has_earlier_step) {
      Moment& before = past_.emplace_back(Moment{run_.equations(loop_.criteria.front().system).earlier(1).time});
      for (const op::Criterion& criterion : loop_.criteria) {
        before.values.push_back(run_.equations(criterion.system).earlier(1).dofs);
      }
      if (run_.resuming) increment_ = clock_.time - before.time;
    }
    run_.resuming = run_.resuming && clock_.time >= loop_.end;
    step_ = clock_.step + 1;
  }

  /// The first breakpoint that a step can reach. Those too near the present or the end give way.
  [[nodiscard]] std::size_t next_breakpoint() const {
    const std::vector<double>& points = loop_.breakpoints;
    const double gap = std::max(loop_.least_increment, 1e-14 * std::max(std::abs(loop_.start), std::abs(loop_.end)));
    const auto next = std::upper_bound(points.begin(), points.end(), past_.front().time + gap);
    const bool is_last = next == points.end() || *next >= loop_.end - gap;
    return (is_last ? std::lower_bound(points.begin(), points.end(), loop_.end) : next) - points.begin();
  }

  /// Sets the clock and the scheme for a step of `increment_`, or to a breakpoint. Returns whether it is the shortest.
  bool set_clock(bool is_retry) {
    const double last = past_.front().time;
    const std::size_t next = next_breakpoint();
    increment_ = std::clamp(increment_, loop_.least_increment, loop_.most_increment);
    const double rest = loop_.breakpoints[next] - last;
    bool is_shortest = increment_ <= loop_.least_increment;
    bool lands = last + increment_ >= loop_.breakpoints[next] - loop_.least_increment;
    if (lands && is_retry) {  // stretched to the breakpoint, it would be the step that has just failed
      is_shortest = lands = rest <= 2 * loop_.least_increment;
      increment_ = rest / 2;
    }
    if (lands) increment_before_breakpoint_ = std::exchange(increment_, rest);
    clock_.time = lands ? loop_.breakpoints[next] : last + increment_;
    if (!(clock_.time > last))
      throw Error(position_, fmt::format("the steps no longer advance the time from {:g}", last));
    clock_.time_increment = increment_;
    clock_.breakpoint = lands ? static_cast<double>(next) : -1;
    clock_.step = step_;
    if (loop_.gear) {
      std::vector<double> times{clock_.time};
      for (int back = 0; back < order_; ++back) times.push_back(past_[back].time);
      clock_.derivative_weights = backward_differences(times);
    } else {
      clock_.theta = order_ == 1 ? 1 : 0.5;
    }
    run_.scheme = {loop_.gear ? TimeScheme::Kind::Gear : TimeScheme::Kind::Theta};
    return is_shortest;
  }

  /// How many past steps the prediction takes: one more than the order, but at the start.
  [[nodiscard]] std::size_t predictor_size() const { return std::min<std::size_t>(order_ + 1, past_.size()); }

  [[nodiscard]] Vector predict(std::size_t criterion) const {
    Vector values(past_.front().values[criterion].size());
    std::vector<double> times(predictor_size());
    for (std::size_t j = 0; j < times.size(); ++j) times[j] = past_[j].time;
    const std::vector<double> weights = extrapolation_weights(times, clock_.time);
    for (std::size_t j = 0; j < times.size(); ++j) {
      const Vector& known = past_[j].values[criterion];
      for (std::size_t i = 0; i < std::min(values.size(), known.size()); ++i) values[i] += weights[j] * known[i];
    }
    return values;
  }

  /// The scheme's error over the difference between solution and prediction, from the leading terms of their errors.
  [[nodiscard]] double error_share() const {
    const auto span = [&](std::size_t back) { return (clock_.time - past_[back].time) / increment_; };
    double predictor = 1, corrector = 1, slope = 0;
    for (std::size_t back = 0; back < predictor_size(); ++back) predictor *= span(back) / static_cast<double>(back + 1);
    for (int back = 0; back < order_; ++back) {
      corrector *= span(back) / (back + 2);
      slope += 1 / span(back);
    }
    corrector = loop_.gear || order_ == 1 ? corrector / slope : 1.0 / 12;
    return corrector / (predictor + corrector);
  }

  /// Runs operations, and undoes what they do to the time and the scheme.
  void run_body(const OperationList& body) {
    const Clock before = clock_;
    ++run_.loop_depth;
    execute(body, run_);
    --run_.loop_depth;
    clock_.time = before.time;
    clock_.time_increment = before.time_increment;
    clock_.step = before.step;
    clock_.theta = before.theta;
  }

  /// Returns why there is no solution, if there is none. `is_last_try` lets errors pass.
  std::optional<std::string> solve_step(bool is_last_try) {
    const Run::Iteration iteration = run_.iteration;
    const int depth = run_.loop_depth, count = clock_.iteration;
    const std::optional<Run::Trial> outer = std::exchange(run_.trial, Run::Trial());
    try {
      run_body(loop_.body);
    } catch (const Error& error) {
      // Among several ranks, the others may not have met the error.
      if (is_last_try || run_.services.backend.rank_count() > 1 || !depends_on_step(*run_.operation)) throw;
      run_.trial->failure = error.diagnostic().message;
      run_.iteration = iteration;
      run_.loop_depth = depth;
      clock_.iteration = count;
    }
    return std::exchange(run_.trial, outer)->failure;
  }

  double error_of(const Moment& now) const {
    const double share = error_share();
    double worst = 0;
    for (std::size_t c = 0; c < loop_.criteria.size(); ++c) {
      Vector errors = predict(c);
      errors.resize(now.values[c].size());
      for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = share * (now.values[c][i] - errors[i]);
      const double ratio = error_ratio(loop_.criteria[c], std::move(errors), now.values[c]);
      if (std::isnan(ratio) || ratio > worst) worst = ratio;
    }
    return worst;
  }

  /// Returns whether the step was accepted.
  bool try_step(bool is_retry) {
    const bool is_shortest = set_clock(is_retry), is_last_try = is_shortest && order_ == 1;
    run_.state.reporter.detail(
        fmt::format("Time step {}: t = {:.8g}, dt = {:.8g}, order {}", step_, clock_.time, increment_, order_));
    std::vector<std::size_t> counts;
    for (const SystemState& system : run_.state.systems) counts.push_back(system.solutions.size());
    for (std::size_t c = 0; c < loop_.criteria.size(); ++c) {
      if (loop_.criteria[c].post_operation) continue;
      Equations& equations = run_.equations(loop_.criteria[c].system);
      if (equations.earlier(0).step != step_) equations.add_solution(predict(c));
    }

    std::optional<std::string> failure = solve_step(is_last_try);
    if (run_.flow != Run::Flow::Next) return true;
    Moment now = failure ? Moment() : observe();
    const double ratio = failure ? 0 : error_of(now);
    if (!std::isfinite(ratio)) failure = "the solution is not finite";
    const bool accepted = !failure && ratio <= 1;
    if (accepted) {
      accept(std::move(now));
    } else {
      reject(failure.value_or(fmt::format("the error is {:.3g} times the tolerance", ratio)), is_last_try, counts);
    }

    increment_ = failure ? increment_ * loop_.factor_on_failure : increment_for(ratio);
    if (failure || is_shortest) {
      order_ = 1;
    } else if (accepted && accepted_ > 1 && !at_breakpoint_ && increment_ > loop_.least_increment) {
      order_ = std::min(order_ + 1, loop_.highest_order);
    }
    return accepted;
  }

  void accept(Moment now) {
    past_.push_front(std::move(now));
    if (std::ssize(past_) > loop_.highest_order + 1) past_.pop_back();
    at_breakpoint_ = clock_.breakpoint >= 0;
    ++accepted_;
    ++step_;
    run_.publish("Time", clock_.time);
    run_body(loop_.on_acceptance);
  }

  /// `counts`, [system], are the numbers of solutions before the step.
  void reject(const std::string& reason, bool is_last_try, std::span<const std::size_t> counts) {
    if (is_last_try) {
      throw Error(position_, fmt::format("even the shortest step, {:g} from t = {:g}, fails: {}", increment_,
                                         past_[0].time, reason));
    }
    run_.state.reporter.detail("Rejected: " + reason);
    for (std::size_t s = 0; s < counts.size(); ++s) {
      SystemState& system = run_.state.systems[s];
      if (system.solutions.size() <= counts[s]) continue;
      system.solutions.resize(counts[s]);
      system.current = std::max<std::size_t>(counts[s], 1) - 1;
    }
  }

  /// The step that would bring the error to its target. After a breakpoint it may return at once to what it was.
  [[nodiscard]] double increment_for(double ratio) const {
    // GetDP's exponents are kept, so that models take the same steps. The first prediction is of order 0.
    const bool watches_output = std::ranges::any_of(loop_.criteria, [](const auto& c) { return !!c.post_operation; });
    const bool at_start = step_ <= 1 || (watches_output && accepted_ <= 1);
    const double factor =
        ratio > 0 ? std::pow(loop_.target_ratio / ratio, at_start ? 1 : 1.0 / (order_ + 1)) : loop_.most_factor;
    if (factor < loop_.most_factor) return increment_ * factor;
    return std::max(increment_ * loop_.most_factor, at_breakpoint_ ? increment_before_breakpoint_ : 0);
  }

  const op::AdaptiveTimeLoop& loop_;
  Run& run_;
  Clock& clock_;
  SourcePosition position_;
  std::deque<Moment> past_;  ///< the last first
  double increment_, increment_before_breakpoint_ = 0;
  bool at_breakpoint_ = false;  ///< the last step that was accepted
  int step_ = 0, accepted_ = 0, order_ = 1;
};

}  // namespace

void execute(const op::AdaptiveTimeLoop& operation, Run& run) {
  const TimeScheme outer_scheme = run.scheme;
  const Clock outer = run.state.clock;
  AdaptiveLoop(operation, run).run();
  run.scheme = outer_scheme;
  run.state.clock.time_increment = outer.time_increment;
  run.state.clock.derivative_weights = outer.derivative_weights;
}

}  // namespace resona
