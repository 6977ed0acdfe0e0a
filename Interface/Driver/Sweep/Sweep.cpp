#include "Interface/Driver/Sweep/Sweep.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "Interface/Driver/Sweep/SavedPoints.h"
#include "Interface/Driver/Sweep/Workers.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Text.h"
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
  PointWorker(const Options& options, const Environment& outer, const StudyPlan& plan, FrozenServer& frozen)
      : options_(options),
        backend_(outer.backend),
        log_(outer.reporter, options.verbosity),
        eigen_solver_(backend_, log_),
        solver_(plan, {backend_, log_, frozen, eigen_solver_}, frozen) {}

  PointResult solve(std::size_t point) {
    const StudyOptions& study = options_.study;
    std::string name = study.sweep_name;
    std::replace_if(
        name.begin(), name.end(), [](char c) { return c == '/' || c == '.' || c == ' '; }, '_');
    const std::string suffix = fmt::format("_{}_{:0{}}", name, point, std::to_string(study.sweep_count - 1).size());
    PointResult result;
    try {
      result = solver_.solve(with_constant(options_, study.sweep_name, sweep_value(study, point)), suffix,
                             pictures_at(point));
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
  /// The point's share of the pictures that keep a report small.
  [[nodiscard]] std::size_t pictures_at(std::size_t point) const {
    constexpr std::size_t budget = 240;
    const std::size_t count = options_.study.sweep_count;
    return options_.study.report_file.empty() ? 0 : (point + 1) * budget / count - point * budget / count;
  }

  const Options& options_;
  Backend& backend_;
  PointLog log_;
  EigenSolver eigen_solver_;
  PointSolver solver_;
};

/// How many problems on this mesh the free memory should hold, by what elements of order 2 have been seen to take.
int problems_that_fit(const Mesh& mesh) {
  const double bytes_per_cell = mesh.dimension() == 3 ? 200e3 : 25e3;
  constexpr double bytes_per_process = 100e6;
  const double fit = static_cast<double>(available_memory()) / (bytes_per_process + bytes_per_cell * mesh.cell_count());
  return static_cast<int>(std::clamp(fit, 1.0, 1e6));
}

class Sweep {
 public:
  Sweep(const Options& options, const Environment& environment, StudyPlan plan, FrozenServer& frozen)
      : options_(options),
        study_(options.study),
        environment_(environment),
        backend_(environment.backend),
        plan_(std::move(plan)),
        frozen_(frozen),
        results_(study_.sweep_count) {}

  std::vector<PointResult> run(std::uint64_t model_hash) {
    const Mesh& mesh = plan_.domain->mesh;
    plan_.sites = SampleSites(mesh);

    // In format 1 the share always decided, so it made no difference whether the threshold was given.
    const std::uint64_t inputs = inputs_hash(model_hash, mesh);
    saved_.emplace(folder(), Hasher().add(inputs).add(study_.pml_threshold.has_value()).value(), inputs);
    const std::vector<std::size_t> pending = load_or_clear();

    const bool forks = !backend_.started();
    const int capacity = forks ? std::min(backend_.threads(), problems_that_fit(mesh)) : backend_.rank_count();
    int workers = std::min<std::size_t>(study_.sweep_workers.value_or(capacity), pending.size());
    if (!forks) workers = std::min(workers, backend_.rank_count());
    if (!pending.empty()) {
      environment_.reporter.info(fmt::format("Sweep of {}: {} point(s), {} at a time, saved in {}", study_.sweep_name,
                                             pending.size(), workers, saved_->folder()));
      // The stages of other processes would be missing from -cpu.
      if (forks && !(workers == 1 && options_.show_stages)) {
        run_forked(pending, workers);
      } else {
        run_on_ranks(pending, workers);
      }
    }
    if (backend_.rank() != 0) return {};
    std::vector<PointResult> points;
    for (std::optional<PointResult>& result : results_) points.push_back(std::move(result.value()));
    return points;
  }

 private:
  [[nodiscard]] std::string folder() const {
    const std::filesystem::path base = options_.name.empty() ? std::filesystem::path(options_.model).stem()
                                                             : std::filesystem::path(options_.name).filename();
    return output_files(options_, backend_, {}).path_of(base.string() + ".sweep");
  }

  /// Of all that decides the results. How many processes work, and where the tables go, does not.
  [[nodiscard]] std::uint64_t inputs_hash(std::uint64_t model_hash, const Mesh& mesh) const {
    Hasher hasher;
    hasher.add(model_hash).add(frozen_.fingerprint()).add(mesh.fingerprint());
    if (plan_.sweep_remeshes || plan_.stability_remeshes) {
      hasher.add(mesh_inputs_fingerprint(mesh_request(options_, backend_, {.ignore_saved_mesh = true})));
    }
    for (const auto& [name, values] : options_.numbers) hasher.add(name).add(values);
    for (const auto& [name, text] : options_.strings) hasher.add(name).add(text);
    for (const std::string& word : options_.backend) hasher.add(word);
    for (const std::string& name : options_.post_operations) hasher.add(name);
    for (const std::string& path : options_.view_files) hasher.add(read_bytes(path));
    hasher.add(options_.resolution).add(options_.cal).add(options_.pos).add(plan_.further_targets);
    hasher.add(study_.sweep_name).add(study_.sweep_from).add(study_.sweep_to).add(study_.sweep_count);
    hasher.add(study_.pml_group).add(study_.pml_threshold.value_or(usual_pml_threshold));
    return hasher.add(study_.stability_name).add(study_.stability_value).add(study_.stability_threshold).value();
  }

  /// Returns the points that are left to do.
  std::vector<std::size_t> load_or_clear() {
    std::string done(results_.size(), false);
    if (backend_.rank() == 0) {
      if (study_.resume) results_ = saved_->load(results_.size());
      if (options_.cal) saved_->prepare();
      if (options_.cal && !study_.resume) saved_->clear();
      for (std::size_t point = 0; point < results_.size(); ++point) {
        if (!results_[point]) continue;
        done[point] = true;
        ++done_count_;
        for (const Diagnostic& warning : results_[point]->warnings) environment_.reporter.warning(warning);
      }
      if (study_.resume) {
        environment_.reporter.info(fmt::format("Resuming: {} of {} points are done", done_count_, results_.size()));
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
    if (count == 0 || (study_.pml_group.empty() && study_.stability_name.empty())) return;
    environment_.reporter.info(
        fmt::format("An earlier version saved {} of them. They keep its labels and drifts, and have no pml_reach or "
                    "q_drift; a run without -resume sorts them anew",
                    count));
  }

  /// Takes an encoded result. A point that failed is not saved, so `-resume` tries it again.
  void accept(std::size_t point, std::string_view encoded, bool saves) {
    const PointResult& result = results_[point].emplace(decode(encoded).value());
    if (saves && options_.cal && !result.failure) saved_->save(point, encoded);
    Reporter& reporter = environment_.reporter;
    for (const std::string& line : result.log) reporter.detail(line);
    for (const Diagnostic& warning : result.warnings) reporter.warning(warning);
    const std::string outcome =
        result.failure ? "failed: " + result.failure->message
        : result.marks.targets.empty()
            ? "done"
            : fmt::format("{} mode(s){}{}", result.modes.size(), result.complete ? "" : ", perhaps not all",
                          result.marks.clusters.empty() ? "" : ", and clusters that -v 4 names");
    reporter.info(fmt::format("[{}/{}] {} = {:.8g}: {}", ++done_count_, results_.size(), study_.sweep_name,
                              sweep_value(study_, point), outcome));
    reporter.progress("sweep", static_cast<double>(done_count_) / static_cast<double>(results_.size()));
  }

  void run_forked(const std::vector<std::size_t>& pending, int workers) {
    std::optional<PointWorker> worker;
    const auto work = [&](std::size_t point) {
      if (!worker) {
        backend_.set_threads(backend_.threads() / workers);
        worker.emplace(options_, environment_, plan_, frozen_);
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
      PointWorker worker(options_, environment_, plan_, frozen_);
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

  const Options& options_;
  const StudyOptions& study_;
  Environment environment_;
  Backend& backend_;
  StudyPlan plan_;
  FrozenServer& frozen_;
  std::optional<SavedPoints> saved_;
  std::vector<std::optional<PointResult>> results_;
  std::size_t done_count_ = 0;
};

}  // namespace

double sweep_value(const StudyOptions& study, std::size_t point) {
  const auto steps = static_cast<std::size_t>(study.sweep_count - 1);
  if (point == 0 || point == steps) return point == 0 ? study.sweep_from : study.sweep_to;
  const long double fraction = static_cast<long double>(point) / steps;
  const auto value = static_cast<double>((1 - fraction) * study.sweep_from + fraction * study.sweep_to);
  // Decimal ends then give the decimal values between them that a user would type, 0 among them.
  constexpr double rounding = 1e-15;
  if (std::abs(value) < rounding * std::abs(study.sweep_from)) return 0;
  return parse_number(fmt::format("{:.15g}", value)).value_or(value);
}

std::vector<PointResult> run_sweep(const Options& options, const Environment& environment, StudyPlan plan,
                                   FrozenServer& frozen, std::uint64_t model_hash) {
  return Sweep(options, environment, std::move(plan), frozen).run(model_hash);
}

}  // namespace resona
