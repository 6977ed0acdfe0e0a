#include "Interface/Driver/Model.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "Interface/Driver/Accuracy/Adaptation.h"
#include "Interface/Driver/Accuracy/Discretisation.h"
#include "Interface/Driver/Accuracy/ErrorCheck.h"
#include "Interface/Driver/Accuracy/ModelError.h"
#include "Interface/Driver/Accuracy/Rehearsal.h"
#include "Interface/Driver/Accuracy/Shape.h"
#include "Interface/Driver/Accuracy/SpectrumError.h"
#include "Interface/Driver/Choices.h"
#include "Interface/Driver/Declarations.h"
#include "Interface/Driver/Derivatives/SlopeStudy.h"
#include "Interface/Driver/Failure.h"
#include "Interface/Driver/Job.h"
#include "Interface/Driver/Modes/ModeLog.h"
#include "Interface/Driver/Modes/ModeSorter.h"
#include "Interface/Driver/Summary.h"
#include "Kernel/Base/Suggestion.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona {
namespace {

void note_resolution(Job& job) {
  job.saved_results().note_resolution(job.resolution(), &job.resolution() - job.state().problem.resolutions.data());
}

/// A search is complete for the model with its layer, and the layer's own modes are where it stops standing for free
/// space.
void warn_of_hidden_modes(std::span<const FoundMode> modes, Reporter& reporter) {
  if (const auto count = std::ranges::count(modes, ModeKind::Pml, &FoundMode::kind)) {
    reporter.warn(fmt::format(
        "{} row(s) are modes of the PML. True modes among them, or of a higher loss, may be hidden: a stronger "
        "layer uncovers more",
        count));
  }
}

}  // namespace

/// A job, and the post-operations that are to follow it.
struct Model::Plan {
  SolveRequest request;  ///< with the declarations of the resolution
  std::shared_ptr<Job> job;
  std::vector<const PostOperation*> posts;  ///< without the declared Figures

  [[nodiscard]] const PostOperation* figures() const {
    const std::optional<std::size_t> place = request.declared.value().figures;
    return place ? job->model().parsed.problem.post_operations[*place].get() : nullptr;
  }

  /// After a search that found nothing, each of their Prints would only warn of that.
  [[nodiscard]] bool has_figures_to_run() const {
    const auto is_solved = [](const SystemState& system) { return !system.solutions.empty(); };
    return figures() != nullptr && std::ranges::any_of(job->state().systems, is_solved);
  }

  void check_posts() const {
    if (figures()) job->check(*figures());
    for (const PostOperation* operation : posts) job->check(*operation);
  }
  void run_posts() const {
    for (const PostOperation* operation : posts) job->run(*operation);
  }
};

Model::Model(ModelSettings settings, const Context& context)
    : settings_(std::move(settings)),
      context_(context),
      eigen_solver_(std::make_shared<EigenSolver>(context.backend, context.reporter)),
      sorter_(std::make_unique<ModeSorter>(context)) {}

Model::~Model() = default;

void Model::change(ModelSettings settings) {
  settings_ = std::move(settings);
  loaded_.reset();
}

void Model::set_string(const std::string& name, const std::string& text) {
  settings_.strings[name] = text;
  loaded_.reset();
}

const std::shared_ptr<LoadedModel>& Model::loaded() {
  if (loaded_) return loaded_;
  loaded_ = std::make_shared<LoadedModel>(settings_, context_);
  warn_of_unused_settings();
  return loaded_;
}

void Model::warn_of_unused_settings() const {
  const ParsedModel& model = loaded_->parsed;
  if (!model.faults.empty()) return;  // the rest of a faulty part was not read
  const MeshRequest request = mesh_request(settings_, context_);
  for (const std::string& name : model.unused_settings) {
    if (geometry_depends_on(request, name)) continue;
    std::vector<std::string> known;
    for (const auto& constant : model.problem.numbers) {
      if (!model.unused_settings.contains(constant.first)) known.push_back(constant.first);
    }
    context_.reporter.warn(
        fmt::format("{} {} changed nothing: the model never reads that constant, or assigns it first{}",
                    settings_.numbers.contains(name) ? "-setnumber" : "-setstring", name, did_you_mean(name, known)));
  }
}

const Problem& Model::problem() {
  return loaded()->parsed.problem;
}

std::shared_ptr<Domain> Model::mesh(const std::string& resolution) {
  const bool has_none = resolution.empty() && problem().resolutions.empty();
  return domain_for(has_none ? nullptr : &choose_resolution(problem(), resolution, context_.server));
}

std::shared_ptr<Domain> Model::domain_for(const Resolution* resolution) {
  if (given_domain_) return given_domain_;
  MeshRequest source = mesh_request(settings_, loaded()->parsed, resolution, context_);
  if (!own_domain_ || may_give_other_mesh(own_domain_source_, source)) {
    own_domain_.reset();
    own_domain_ = load_domain(source, context_.reporter);
    own_domain_source_ = std::move(source);
  }
  return own_domain_;
}

Model::Plan Model::plan(const SolveRequest& request, Purpose purpose) {
  ResultStore saved(settings_, loaded()->files, context_.backend.team(), request.restart);
  SolveRequest settled = request;
  const bool reads_results = purpose == Purpose::Loading || request.restart;
  if (request.saved_choice) settled.resolution = reads_results ? saved.saved_resolution() : saved.noted_resolution();
  auto [model, domain] =
      reads_results && saved.has_results() ? saved_discretisation(saved, loaded()) : Discretisation{loaded()};
  if (purpose == Purpose::Solving && request.accuracy.tolerance) {
    model = model->raised({first_degree(problem(), choose_resolution(problem(), settled.resolution, context_.server))},
                          true);
  }
  const Resolution& resolution = choose_resolution(model->parsed.problem, settled.resolution, context_.server);
  if (resolution.unsupported) throw Error(*resolution.unsupported);
  settled.resolution = resolution.name;
  settled.saved_choice = false;
  settled = with_declarations(std::move(settled), resolution);
  sorter_->begin(*this, settled);

  Plan plan{settled};
  if (request.post_operations) {
    plan.posts = choose_post_operations(model->parsed.problem, *request.post_operations, &resolution, context_.server);
  }
  if (!domain) domain = domain_for(&resolution);
  note_discretisation(saved, settings_.degree, domain->curved_sides.empty() ? nullptr : domain.get());
  plan.job = std::make_shared<Job>(model, resolution, domain, std::move(saved), settled, context_, eigen_solver_);
  std::erase(plan.posts, plan.figures());
  if (purpose == Purpose::Solving) plan.job->check();
  plan.check_posts();
  for (Diagnostic fault : loaded()->parsed.faults) {
    fault.notes.push_back({"the run goes on, unless it comes to need this part", {}});
    context_.reporter.warning(fault);
  }
  return plan;
}

void Model::check_text() {
  const std::vector<Diagnostic>& faults = loaded()->parsed.faults;
  if (!faults.empty()) throw Error(faults.front());
}

void Model::check(const Sorting& sorting) {
  sorter_->begin(*this, {.sorting = sorting});
}

void Model::check(const SolveRequest& request) {
  check_in_full(request, choose_resolution(problem(), request.resolution, context_.server), true, false);
}

void Model::check_all(const SolveRequest& request) {
  check_text();
  bool is_first = true;
  for (const Resolution& resolution : problem().resolutions) {
    if (!resolution.hidden) check_in_full(request, resolution, std::exchange(is_first, false), true);
  }
  if (!is_first) return;
  check(request.sorting);
  summarise_model(problem(), {}, context_.reporter);
}

void Model::check_in_full(const SolveRequest& request, const Resolution& resolution, bool is_first,
                          bool with_all_posts) {
  if (resolution.unsupported) throw Error(*resolution.unsupported);
  if (is_first) {
    check(request.sorting);
    summarise_model(problem(), domain_for(&resolution)->mesh, context_.reporter);
  }
  const Plan checked =
      plan({.resolution = resolution.name, .post_operations = request.post_operations, .stated = request.stated},
           Purpose::Solving);
  checked.job->simulation().check_values();
  for (const auto& operation : problem().post_operations) {
    if (with_all_posts && suits(*operation, resolution, problem())) checked.job->check(*operation);
  }
  summarise_systems(resolution, checked.job->state());
}

void Model::prepare(const SolveRequest& request) {
  note_resolution(*plan(request, Purpose::Solving).job);
}

Assembly Model::assemble(const SolveRequest& request) {
  std::shared_ptr<Job> job = plan(request, Purpose::Solving).job;
  PendingEigenSolve pending = job->simulation().run_to_eigen_solve();
  return {std::move(job), std::move(pending)};
}

Results Model::solve(const SolveRequest& asked, const ModeObserver& observer) {
  eigen_solver_->set_parameter(asked.parameter);
  Plan planned = plan(asked, Purpose::Solving);
  const SolveRequest request = planned.request;
  if (asked.replays()) check_replay(*planned.job, asked);
  if (asked.accuracy.has_errors()) tell_of_shape(*domain_for(&planned.job->resolution()), context_.reporter);
  if (!asked.saved_choice && planned.job->saved_results().has_noted_resolution()) note_resolution(*planned.job);
  std::optional<SlopeStudy> slopes;
  const bool has_slopes = !request.derivatives.names.empty();
  if (has_slopes) slopes.emplace(*planned.job, domain_for(&planned.job->resolution()), request, context_.reporter);
  std::optional<Adapted> adapted;
  if (request.accuracy.tolerance) {
    adapted = adapt(*planned.job, request);
    planned = plan_again(planned, *adapted);
    Reporter quiet;  // the first study has warned
    if (has_slopes) slopes.emplace(*planned.job, adapted->domain, request, quiet);
  }

  ModeList modes{.head = table_head(request)};
  std::vector<ModeSet> searches;
  ErrorCheck errors;
  planned.job->run(
      [&](const ModeSet& found, State& state) {
        const std::span<const FoundMode> added = sorter_->sort(found, state, modes);
        if (request.accuracy.estimates && !adapted) errors.record(found, state, added);
        if (slopes) slopes->record(found, state, added);
        searches.push_back(found);
        if (observer) observer(found, state);
      },
      request.restart);
  if (adapted) {
    adapted->give_errors(modes.modes);
  } else if (request.accuracy.estimates) {
    estimate_errors(planned, errors, modes.modes);
  }
  if (slopes) slopes->add_slopes(modes.modes, adapted ? std::optional(adapted->degree) : std::nullopt);
  finish(planned, request.accuracy, searches, modes);
  return {planned.job, std::move(modes), std::move(searches)};
}

/// An estimate that nobody asked for must not cost the modes.
void Model::estimate_errors(const Plan& planned, ErrorCheck& errors, std::span<FoundMode> modes) {
  Job& job = *planned.job;
  const bool is_default = planned.request.declared.value().error;
  const bool has_spectrum = !job.figures().spectrum().rows.empty();
  if (!errors.has_searches() && !has_spectrum) return;
  const std::shared_ptr<Domain> domain = domain_for(&job.resolution());
  const char* subject = "the modes have";
  try {
    if (is_default) tell_of_shape(*domain, context_.reporter);
    const std::shared_ptr<Domain> richer = richer_domain(job, domain);
    errors.label(errors.estimate(job, richer, planned.request), modes);
    subject = "the spectrum has";
    if (has_spectrum) estimate_spectrum_errors(job, richer, planned.request.search);
  } catch (const std::exception&) {
    if (!is_default || !context_.backend.failed_together()) throw;
    Diagnostic cause = current_failure();
    cause.message = fmt::format("{} no error bars: {}", subject, cause.message);
    cause.notes.push_back({"-no_error leaves the estimate out"});
    context_.reporter.warning(cause);
  }
}

void Model::finish(const Plan& planned, const Accuracy& accuracy, std::span<const ModeSet> searches, ModeList& modes) {
  const SolveRequest& request = planned.request;
  const FigureLog& figures = planned.job->figures();
  const auto print = [&] {
    std::span<const FoundMode> rest = modes.modes;
    for (const ModeSet& found : searches) {
      const auto count = std::ranges::count_if(found.modes, [](const Mode& mode) { return mode.solution.has_value(); });
      sorter_->print(found, rest.first(count));
      rest = rest.subspan(count);
    }
  };
  if (request.replays() && !request.prints_once()) print();
  try {
    if (planned.has_figures_to_run()) planned.job->run(*planned.figures(), Verbosity::Detail);
    planned.run_posts();
    for (const std::string& constant : request.derivatives.names) {
      const std::string name = slope_figure(constant);
      if (figures.has_figure(name) || figures.has_figure(name + "_re") || figures.has_figure(name + "_im"))
        throw Error("the model's Column '" + name + "' has the name of a -derivative: rename it");
    }
  } catch (const Error&) {
    if (request.prints_once()) print();
    throw;
  }
  figures.add_to(modes.modes);
  add_model_errors(modes.modes, planned.job->resolution(), accuracy, context_.reporter);
  request.prints_once() ? print() : log_figures(modes, figures, context_.reporter);
  if (request.declared.value().pml) warn_of_hidden_modes(modes.modes, context_.reporter);
}

Model::Plan Model::plan_again(Plan& first, const Adapted& adapted) {
  SolveRequest request = first.request;
  const std::shared_ptr<LoadedModel> model = loaded()->raised({adapted.degree}, true);
  const Resolution& resolution =
      choose_resolution(model->parsed.problem, first.job->resolution().name, context_.server);
  first.job.reset();
  request.search.further_targets = adapted.further_targets;
  request.accuracy = {};
  ResultStore saved(model->settings, model->files, context_.backend.team(), false);
  note_discretisation(saved, adapted.degree, adapted.domain.get());
  return {first.request,
          std::make_shared<Job>(model, resolution, adapted.domain, std::move(saved), request, context_, eigen_solver_),
          first.posts};
}

Results Model::load(const SolveRequest& request) {
  const Plan planned = plan(request, Purpose::Loading);
  planned.job->load();
  if (planned.has_figures_to_run()) {
    // They may need what only the run had, such as its variables. The post-operations that were asked for may not.
    try {
      planned.job->run(*planned.figures(), Verbosity::Detail);
    } catch (const Error& error) {
      Diagnostic cause = error.diagnostic();
      cause.message = "the saved results give no Figures: " + cause.message;
      context_.reporter.warning(cause);
    }
  }
  planned.run_posts();
  ModeList modes{planned.job->figures().listed(), saved_table_head(planned.request)};
  log_figures(modes, planned.job->figures(), context_.reporter);
  return {planned.job, std::move(modes), {}};
}

}  // namespace resona
