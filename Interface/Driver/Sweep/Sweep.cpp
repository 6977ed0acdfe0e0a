#include "Interface/Driver/Sweep/Sweep.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "Interface/Driver/Failure.h"
#include "Interface/Driver/Model.h"
#include "Interface/Driver/Sweep/SavedPoints.h"
#include "Interface/Driver/Sweep/Workers.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Runtime/Machine.h"

namespace resona {
namespace {

/// Keeps the messages of a point, so that those of several workers do not mix.
class PointLog : public Reporter {
 public:
  PointLog(Reporter& timer, int verbosity) : timer_(timer), verbosity_(verbosity) {}

  void warning(const Diagnostic& diagnostic) override { warnings.push_back(diagnostic); }
  void message(Verbosity level, std::string_view line) override {
    if (verbosity_ >= static_cast<int>(std::max(level, Verbosity::Detail))) lines.emplace_back(line);
  }
  void enter_stage(std::string_view name) override { timer_.enter_stage(name); }
  void leave_stage() override { timer_.leave_stage(); }

  std::vector<Diagnostic> warnings;
  std::vector<std::string> lines;

 private:
  Reporter& timer_;
  int verbosity_;
};

/// All that one worker keeps from point to point.
class PointWorker {
 public:
  PointWorker(const SweepPlan& plan, const Context& outer)
      : plan_(plan),
        backend_(outer.backend),
        log_(outer.reporter, plan.request.verbosity),
        frozen_(plan.frozen),
        model_(plan.settings, outer.with(log_).with(frozen_)) {
    if (!plan.remeshes) model_.use_mesh(plan.domain);
  }

  PointResult solve(std::size_t point) {
    PointResult result;
    try {
      model_.change(plan_.settings_at(point));
      const SolveRequest request = plan_.request_at(point);
      Results results = plan_.request.solves ? model_.solve(request) : model_.load(request);
      result.spectrum = results.spectrum();
      result.found = std::move(results).modes();
    } catch (const std::exception&) {
      // The other ranks of the group may be waiting for this one, and then only the end of the run frees them.
      if (!backend_.failed_together()) throw;
      result.failure = current_failure();
    }
    result.warnings = std::exchange(log_.warnings, {});
    result.log = std::exchange(log_.lines, {});
    result.unused_options = backend_.unused_options();
    return result;
  }

 private:
  const SweepPlan& plan_;
  Backend& backend_;
  PointLog log_;
  FrozenServer frozen_;
  Model model_;
};

/// How many points the free memory should hold.
int problems_that_fit(const SweepPlan& plan) {
  return static_cast<int>(std::clamp(static_cast<double>(available_memory()) / plan.bytes_per_point, 1.0, 1e6));
}

/// The workers have read options that this process has not.
void note_used_options(const std::vector<PointResult>& points, Backend& backend) {
  for (const std::string& name : backend.unused_options()) {
    const auto has_used = [&](const PointResult& point) {
      return std::find(point.unused_options.begin(), point.unused_options.end(), name) == point.unused_options.end();
    };
    if (std::any_of(points.begin(), points.end(), has_used)) static_cast<void>(backend.option(name));
  }
}

std::string outcome_of(const PointResult& result) {
  if (result.failure) return "failed: " + result.failure->message;
  const ModeList& found = result.found;
  const std::size_t rows = result.spectrum.rows.size();
  const std::string spectrum = rows == 0 ? "" : fmt::format("{} frequenc{}", rows, rows == 1 ? "y" : "ies");
  if (found.marks.targets.empty()) return rows == 0 ? "done" : spectrum;
  return fmt::format("{}{}{} mode(s){}{}", spectrum, rows == 0 ? "" : ", ", found.modes.size(),
                     found.complete ? "" : ", perhaps not all",
                     found.marks.clusters.empty() ? "" : ", and clusters that -v 4 names");
}

class Sweep {
 public:
  Sweep(const SweepPlan& plan, const Context& context)
      : plan_(plan),
        request_(plan.request),
        context_(context),
        backend_(context.backend),
        results_(request_.values.size()) {}

  std::vector<PointResult> run() {
    // In format 1 the share always decided, so it made no difference whether the threshold was given.
    const std::uint64_t inputs = plan_.fingerprint(context_);
    saved_.emplace(output_files(plan_.settings, backend_).path_of(base_name(plan_.settings) + ".sweep"),
                   Hasher().add(inputs).add(request_.point.sorting.pml_threshold.has_value()).value(), inputs);
    const std::vector<std::size_t> pending = load_or_clear();

    const bool forks = !backend_.started();
    const int capacity = forks ? std::min(backend_.threads(), problems_that_fit(plan_)) : backend_.rank_count();
    int workers = std::min<std::size_t>(request_.workers.value_or(capacity), pending.size());
    if (!forks) workers = std::min(workers, backend_.rank_count());
    if (!pending.empty()) {
      context_.reporter.info(fmt::format("Sweep of {}: {} point(s), {} at a time, saved in {}", request_.constant,
                                         pending.size(), workers, saved_->folder()));
      if (forks && (workers > 1 || request_.lone_worker_forks)) {
        run_forked(pending, workers);
      } else {
        run_on_ranks(pending, workers);
      }
    }
    std::vector<PointResult> points;
    if (backend_.rank() != 0) return points;
    for (std::optional<PointResult>& result : results_) points.push_back(std::move(result.value()));
    note_used_options(points, backend_);
    return points;
  }

 private:
  /// Returns the points that are left to do.
  std::vector<std::size_t> load_or_clear() {
    std::string done(results_.size(), false);
    if (backend_.rank() == 0) {
      if (request_.resume) results_ = saved_->load(results_.size());
      if (request_.solves) saved_->prepare();
      if (request_.solves && !request_.resume) saved_->clear();
      for (std::size_t point = 0; point < results_.size(); ++point) {
        if (!results_[point]) continue;
        done[point] = true;
        ++done_count_;
        for (const Diagnostic& warning : results_[point]->warnings) context_.reporter.warning(warning);
      }
      if (request_.resume) {
        context_.reporter.info(fmt::format("Resuming: {} of {} points are done", done_count_, results_.size()));
        note_earlier_labels();
      }
    }
    backend_.broadcast(done);
    std::vector<std::size_t> pending;
    for (std::size_t point = 0; point < done.size(); ++point) {
      if (!done[point]) pending.push_back(point);
    }
    return pending;
  }

  void note_earlier_labels() const {
    const auto count =
        std::ranges::count_if(results_, [](const auto& result) { return result && result->is_format_1; });
    const Sorting& sorting = request_.point.sorting;
    if (count == 0 || (sorting.pml_group.empty() && sorting.stability.name.empty())) return;
    context_.reporter.info(
        fmt::format("An earlier version saved {} of them. They keep its labels and drifts, and have no pml_reach or "
                    "q_drift; a run without -resume sorts them anew",
                    count));
  }

  /// Takes an encoded result. A point that failed is not saved, so `-resume` tries it again.
  void accept(std::size_t point, std::string_view encoded, bool saves) {
    const PointResult& result = results_[point].emplace(decode(encoded).value());
    if (saves && request_.solves && !result.failure) saved_->save(point, encoded);
    Reporter& reporter = context_.reporter;
    for (const std::string& line : result.log) reporter.detail(line);
    for (const Diagnostic& warning : result.warnings) reporter.warning(warning);
    if (!result.found.sought.empty() && !std::exchange(has_named_search_, true)) {
      reporter.info(fmt::format("At {} = {:.8g}, searched for {}", request_.constant, request_.values[point],
                                result.found.sought));
    }
    reporter.info(fmt::format("[{}/{}] {} = {:.8g}: {}", ++done_count_, results_.size(), request_.constant,
                              request_.values[point], outcome_of(result)));
    reporter.progress("sweep", static_cast<double>(done_count_) / static_cast<double>(results_.size()));
  }

  void run_forked(const std::vector<std::size_t>& pending, int workers) {
    std::optional<PointWorker> worker;
    const auto work = [&](std::size_t point) {
      if (!worker) {
        backend_.set_threads(backend_.threads() / workers);
        worker.emplace(plan_, context_);
      }
      return encode(worker->solve(point));
    };
    const auto finished = [&](std::size_t point, const std::string& encoded) { accept(point, encoded, true); };
    const auto crashed = [&](std::size_t point, const std::string& cause) {
      accept(point, encode({.failure = Diagnostic{{}, cause, {}}}), false);
    };
    backend_.team().rest();
    run_in_workers(pending, workers, {work, finished, crashed});
  }

  /// Each group of ranks takes a run of neighbouring points. Its first rank saves them, and at the end sends them on.
  void run_on_ranks(const std::vector<std::size_t>& pending, int groups) {
    const bool is_root = backend_.rank() == 0;
    const int root = backend_.rank();
    const std::size_t group = backend_.split(groups);
    std::vector<std::string> encoded(pending.size());
    std::vector<double> senders(pending.size());
    {
      PointWorker worker(plan_, context_);
      for (std::size_t k = pending.size() * group / groups; k < pending.size() * (group + 1) / groups; ++k) {
        encoded[k] = encode(worker.solve(pending[k]));
        if (backend_.rank() != 0) continue;
        senders[k] = root;
        accept(pending[k], encoded[k], true);
      }
    }
    backend_.join();
    backend_.maximum(senders);
    for (std::size_t k = 0; k < pending.size(); ++k) {
      if (senders[k] == 0) continue;
      backend_.broadcast(encoded[k], static_cast<int>(senders[k]));
      if (is_root) accept(pending[k], encoded[k], false);
      encoded[k] = std::string();
    }
  }

  const SweepPlan& plan_;
  const SweepRequest& request_;
  Context context_;
  Backend& backend_;
  std::optional<SavedPoints> saved_;
  std::vector<std::optional<PointResult>> results_;
  std::size_t done_count_ = 0;
  bool has_named_search_ = false;
};

}  // namespace

std::vector<PointResult> run_sweep(const SweepPlan& plan, const Context& context) {
  return Sweep(plan, context).run();
}

}  // namespace resona
