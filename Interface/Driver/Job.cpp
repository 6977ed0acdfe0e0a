#include "Interface/Driver/Job.h"

#include <utility>

#include "Interface/Driver/Choices.h"
#include "Interface/Driver/PartnerUse.h"
#include "Interface/Formats/Views/ViewFile.h"
#include "Kernel/Modal/Slopes.h"
#include "Kernel/Problem/PostOperation.h"
#include "Kernel/Space/DofUsage.h"

namespace resona {
namespace {

template <class... Kinds>
bool has_operation(const Resolution& resolution) {
  bool found = false;
  for_each_operation(*resolution.operations,
                     [&](const Operation& o) { found = found || (std::holds_alternative<Kinds>(o.kind) || ...); });
  return found;
}

/// Whether anything may read the early steps of a time loop.
bool needs_history(const Resolution& resolution) {
  bool saves_all = false;
  for_each_operation(*resolution.operations, [&](const Operation& operation) {
    if (const auto* save = std::get_if<op::SaveSolution>(&operation.kind)) saves_all = saves_all || save->all;
  });
  return saves_all ||
         has_operation<op::RunPostOperation, op::CreateSolution, op::RemoveLastSolution, op::EigenSolve>(resolution);
}

std::shared_ptr<Domain> domain_to_work_on(std::shared_ptr<Domain> domain, const Resolution& resolution) {
  const bool moves = has_operation<op::ChangeOfCoordinates, op::DeformMesh, op::MeshMovingBand>(resolution);
  return moves ? std::make_shared<Domain>(*domain) : std::move(domain);
}

/// Whether `Adjoint[]` may come to read the modes: in this run, or in a later one through the saved results.
bool needs_partners(const LoadedModel& model, const Resolution& resolution, const SolveRequest& request) {
  const bool is_read = request.keeps_history || request.has_posts() ||
                       has_operation<op::RunPostOperation>(resolution) ||
                       (model.settings.files.writes && has_operation<op::SaveSolution>(resolution));
  return terms_read_partners(model.parsed.problem) || (is_read && posts_read_partners(model.parsed.problem));
}

SimulationSettings simulation_settings(const LoadedModel& loaded, const Resolution& resolution, const Mesh& mesh,
                                       const SolveRequest& request, Reporter& reporter) {
  const ModelSettings& model = loaded.settings;
  SimulationSettings settings{request.search,
                              request.keeps_history || request.has_posts() || needs_history(resolution)};
  settings.search.left_vectors = settings.search.left_vectors || request.replays();
  if (!request.derivatives.names.empty()) settings.search.near_copies = multiplet_gap;
  if (needs_partners(loaded, resolution, request)) settings.search.left_vectors = true;
  settings.finds_shares =
      has_operation<op::Solve, op::FrequencySweep>(resolution) && posts_read_shares(loaded.parsed.problem);
  if (settings.finds_shares) settings.search.left_vectors = true;
  int tag = 0;
  for (std::size_t f = 0; f < model.view_files.size(); ++f) {
    if (f < model.view_tags.size()) tag = model.view_tags[f];
    for (auto& view : read_views(model.view_files[f], &mesh, reporter)) settings.views[tag++] = std::move(view);
  }
  return settings;
}

}  // namespace

Job::Job(std::shared_ptr<LoadedModel> model, const Resolution& resolution, std::shared_ptr<Domain> domain,
         ResultStore results, const SolveRequest& request, const Context& context,
         std::shared_ptr<EigenSolver> eigen_solver)
    : model_(std::move(model)),
      resolution_(resolution),
      domain_(domain_to_work_on(std::move(domain), resolution)),
      eigen_solver_(std::move(eigen_solver)),
      context_(context),
      results_(std::move(results)),
      host_(*model_, context, results_, resolution.modes ? resolution.modes->notation : Notation()),
      simulation_(model_->parsed.problem, resolution, domain_->mesh, domain_->topology,
                  {context.backend, context.reporter, context.server, host_, *eigen_solver_},
                  simulation_settings(*model_, resolution, domain_->mesh, request, context.reporter)) {
  for (const auto& [region, fault] : domain_->unusable_regions) {
    for (const SystemState& system : state().systems) {
      for (const CellBlock& block : domain_->mesh.blocks) {
        if (block.region == region && has_term_in(block, state().problem, *system.definition)) throw Error(fault);
      }
    }
    context.reporter.warn(fault + "; no equation has a term in this region");
  }
  results_.prepare(resolution, state());
  if (has_operation<op::EigenSolve>(resolution) &&
      (request.search.normalise || needs_partners(*model_, resolution, request)))
    results_.keep_partners();
}

Job::Job(const std::shared_ptr<LoadedModel>& model, const std::string& resolution, std::shared_ptr<Domain> domain,
         const SolveRequest& request, const Context& context)
    : Job(model, choose_resolution(model->parsed.problem, resolution, context.server), std::move(domain),
          ResultStore(model->settings, model->files, context.backend.team(), false), request, context,
          std::make_shared<EigenSolver>(context.backend, context.reporter)) {}

void Job::check() {
  for (const SystemState& system : state().systems) {
    warn_of_loose_cells(domain_->loose_cells(), {domain_->mesh, domain_->topology}, state().problem, *system.definition,
                        context_.reporter);
  }
  simulation_.check();
  for (const Resolution* resolution : simulation_.resolutions()) host_.check(*resolution, state());
}

void Job::run(ModeObserver observer, bool restart, SearchSubstitute substitute) {
  host_.observe_modes(std::move(observer));
  if (restart) {
    load_systems();
    results_.continue_file();
    simulation_.resume();
  } else {
    simulation_.run(std::move(substitute));
  }
  host_.observe_modes({});
}

void Job::load() {
  load_systems();
  simulation_.adopt_solutions();
}

void Job::load_systems() {
  const Stage stage(context_.reporter, "loading");
  for (std::size_t system = 0; system < state().systems.size(); ++system) results_.load(state(), system);
}

void Job::run(const PostOperation& operation, Verbosity level) {
  context_.reporter.message(level, "Post-operation " + operation.name);
  host_.run_post_operation(operation, state());
}

}  // namespace resona
