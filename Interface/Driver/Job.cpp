#include "Interface/Driver/Job.h"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <new>
#include <utility>

#include "Interface/Driver/Choices.h"
#include "Interface/Driver/JobHost.h"
#include "Interface/Driver/Summary.h"
#include "Interface/Formats/Views/ViewFile.h"
#include "Kernel/Base/Suggestion.h"
#include "Kernel/Base/Text.h"
#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Problem/Operation.h"
#include "Kernel/Problem/PostOperation.h"
#include "Kernel/Resolution/Simulation.h"

namespace resona {
namespace {

namespace fs = std::filesystem;

/// Where an Include looks last: the user's templates, then our models, installed or in the source tree.
std::vector<std::string> library_folders() {
  std::vector<std::string> folders;
  if (const char* templates = std::getenv("GETDP_TEMPLATES")) folders.emplace_back(templates);
  std::error_code ignored;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  for (const char* models : {"share/resona/Models", "Models"}) {
    if (path_exists(prefix / models / "Materials.pro")) folders.push_back(prefix / models);
  }
  return folders;
}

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

/// Its NameOfMesh, or nothing.
std::string mesh_named_by(const Resolution& resolution) {
  return resolution.systems.empty() ? "" : resolution.systems.front().mesh;
}

/// One model, from its text to its outputs.
class Job {
 public:
  Job(const Options& options, const Environment& environment, JobContext& context)
      : options_(options),
        environment_(environment),
        context_(context),
        files_(output_files(options, environment.backend, context)),
        model_(parse_model(options, environment, files_)),
        results_(options, files_, environment.backend.team()),
        host_(options, environment, context, files_, results_) {}

  ModeTable run() {
    if (context_.on_parsed) context_.on_parsed(model_);
    warn_of_unused_settings();
    const bool has_front_end = !environment_.server.action().empty();
    if (has_front_end) offer_choices(model_.problem, environment_.server);
    if (options_.check) {
      check_model();
    } else if (options_.pre || options_.cal || options_.pos) {
      const std::string name = options_.pre ? options_.resolution : results_.chosen_resolution();
      solve(choose_resolution(model_.problem, name, environment_.server));
    } else if (!has_front_end) {
      environment_.reporter.info(options_.model + " is well formed. Add -solve to run it.");
    }
    return host_.modes();
  }

 private:
  void warn_of_unused_settings() const {
    const MeshRequest request = mesh_request(options_, environment_.backend, context_);
    for (const std::string& name : model_.unused_settings) {
      if (geometry_depends_on(request, name)) continue;
      std::vector<std::string> known;
      for (const auto& constant : model_.problem.numbers) {
        if (!model_.unused_settings.contains(constant.first)) known.push_back(constant.first);
      }
      environment_.reporter.warn(
          fmt::format("{} {} changed nothing: the model never reads that constant, or assigns it first{}",
                      options_.numbers.contains(name) ? "-setnumber" : "-setstring", name, did_you_mean(name, known)));
    }
  }

  std::shared_ptr<Domain> obtain_domain(const Resolution& resolution) {
    Options options = options_;
    if (options.mesh.empty()) {  // the geometry takes what a ONELAB database changed, as it takes -setnumber
      options.numbers.insert(model_.changed_numbers.begin(), model_.changed_numbers.end());
      options.strings.insert(model_.changed_strings.begin(), model_.changed_strings.end());
    }
    if (!context_.domain) context_.domain = load_domain(options, &resolution, environment_, context_);
    const bool moves = has_operation<op::ChangeOfCoordinates, op::MeshMovingBand>(resolution);
    return moves ? std::make_shared<Domain>(context_.domain->mesh) : context_.domain;
  }

  Simulation make_simulation(const Resolution& resolution, Domain& domain) {
    SimulationSettings settings{context_.further_targets, options_.pos || needs_history(resolution)};
    int tag = 0;
    for (std::size_t f = 0; f < options_.view_files.size(); ++f) {
      if (f < options_.view_tags.size()) tag = options_.view_tags[f];
      for (auto& view : read_views(options_.view_files[f], &domain.mesh)) settings.views[tag++] = std::move(view);
    }
    const auto& [backend, reporter, server, eigen_solver] = environment_;
    return {
        model_.problem,     resolution, domain.mesh, domain.topology, {backend, reporter, server, host_, eigen_solver},
        std::move(settings)};
  }

  std::vector<const PostOperation*> post_operations(const Resolution& resolution) const {
    if (!options_.pos) return {};
    return choose_post_operations(model_.problem, options_.post_operations, &resolution, environment_.server);
  }

  void check(Simulation& simulation) {
    simulation.check();
    for (const Resolution* resolution : simulation.resolutions()) host_.check(*resolution, simulation.state());
  }

  /// The resolution that the options name, or else each one with the post-operations that suit it.
  void check_model() {
    const Problem& problem = model_.problem;
    std::vector<const Resolution*> resolutions;
    for (const Resolution& resolution : problem.resolutions) {
      if (!resolution.hidden) resolutions.push_back(&resolution);
    }
    if (options_.pre) resolutions = {&choose_resolution(problem, options_.resolution, environment_.server)};
    if (resolutions.empty()) summarise_model(problem, {}, environment_.reporter);
    std::string mesh;
    for (const Resolution* resolution : resolutions) {
      if (resolution->unsupported) throw Error(*resolution->unsupported);
      if (std::exchange(mesh, mesh_named_by(*resolution)) != mesh_named_by(*resolution)) context_.domain.reset();
      const std::shared_ptr<Domain> domain = obtain_domain(*resolution);
      if (resolution == resolutions.front()) summarise_model(problem, domain->mesh, environment_.reporter);
      Simulation simulation = make_simulation(*resolution, *domain);
      check(simulation);
      simulation.check_values();
      for (const PostOperation* operation : post_operations(*resolution)) host_.check(*operation, simulation.state());
      for (const auto& operation : problem.post_operations) {
        if (!options_.pre && suits(*operation, *resolution, problem)) host_.check(*operation, simulation.state());
      }
      summarise_systems(*resolution, simulation.state());
    }
  }

  void solve(const Resolution& resolution) {
    if (resolution.unsupported) throw Error(*resolution.unsupported);
    const std::vector<const PostOperation*> posts = post_operations(resolution);
    const std::shared_ptr<Domain> domain = obtain_domain(resolution);
    Simulation simulation = make_simulation(resolution, *domain);
    State& state = simulation.state();
    results_.prepare(resolution, state);
    if (options_.pre || options_.cal) check(simulation);
    for (const PostOperation* operation : posts) host_.check(*operation, state);
    if (options_.pre) results_.note_choice(resolution, &resolution - model_.problem.resolutions.data());

    if (options_.restart || (options_.pos && !options_.cal)) {
      const Stage stage(environment_.reporter, "loading");
      for (std::size_t system = 0; system < state.systems.size(); ++system) results_.load(state, system);
    }
    if (options_.restart) {
      results_.continue_file();
      simulation.resume();
    } else if (options_.cal) {
      simulation.run();
    } else if (options_.pos) {
      simulation.adopt_solutions();
    }
    for (const PostOperation* operation : posts) {
      environment_.reporter.info("Post-operation " + operation->name);
      host_.run_post_operation(*operation, state);
    }
  }

  const Options& options_;
  Environment environment_;
  JobContext& context_;
  OutputFiles files_;
  ParsedModel model_;
  ResultStore results_;
  JobHost host_;
};

}  // namespace

OutputFiles output_files(const Options& options, const Backend& backend, const JobContext& context) {
  return OutputFiles({fs::path(options.model).parent_path(), options.output_folder, context.file_suffix,
                      context.writes_files && backend.rank() == 0});
}

ParsedModel parse_model(const Options& options, const Environment& environment, const OutputFiles& files) {
  const Stage stage(environment.reporter, "parsing");
  const ParseSettings settings{
      .numbers = options.numbers,
      .strings = options.strings,
      .rank = environment.backend.rank(),
      .rank_count = environment.backend.rank_count(),
      .write_file = [&](const std::string& name, std::string_view text,
                        bool append) { files.write(name, text, append ? WriteMode::Append : WriteMode::Replace); },
      .create_directory = [&](const std::string& name) { files.create_directory(name); },
      .remove_file = [&](const std::string& name) { files.remove(name); },
      .rename_file = [&](const std::string& from, const std::string& to) { files.rename(from, to); },
      .include_folders = library_folders()};
  return parse_file(options.model, settings, environment.reporter, environment.server);
}

MeshRequest mesh_request(const Options& options, const Backend& backend, const JobContext& context) {
  std::string mesh = options.mesh;
  if (mesh.empty() && !options.name.empty() && path_exists(options.name + ".msh")) mesh = options.name + ".msh";
  return {.model_path = options.model,
          .mesh_path = mesh,
          .scaling = options.mesh_scaling,
          .numbers = options.numbers,
          .strings = options.strings,
          .allow_system = options.allow_system,
          .ignore_saved_mesh = context.ignore_saved_mesh,
          .rank = backend.rank(),
          .broadcast = [&backend](std::string& bytes) { backend.broadcast(bytes); }};
}

std::shared_ptr<Domain> load_domain(const Options& options, const Resolution* resolution,
                                    const Environment& environment, const JobContext& context) {
  MeshRequest request = mesh_request(options, environment.backend, context);
  if (resolution && !mesh_named_by(*resolution).empty()) {
    request.mesh_path = fs::path(options.model).parent_path() / mesh_named_by(*resolution);
  }
  auto domain = std::make_shared<Domain>(obtain_mesh(request, environment.reporter));
  const Stage stage(environment.reporter, "checks");
  const Mesh& mesh = domain->mesh;
  if (const auto warning = check_cells(mesh)) environment.reporter.warning(*warning);
  environment.reporter.info(
      fmt::format("Mesh {}: {} nodes, {} cells", mesh.name, mesh.nodes.size(), mesh.cell_count()));
  return domain;
}

Diagnostic current_failure() {
  try {
    throw;
  } catch (const Error& error) {
    return error.diagnostic();
  } catch (const std::bad_alloc&) {
    return {{}, "out of memory: try a coarser mesh, a lower order, fewer modes, or more machines under mpirun"};
  } catch (const std::exception& error) {
    return {{}, fmt::format("internal fault, please report it: {}", error.what())};
  }
}

ModeTable run_job(const Options& options, const Environment& environment, JobContext& context) {
  return Job(options, environment, context).run();
}

}  // namespace resona
