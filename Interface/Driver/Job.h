#pragma once

#include "Interface/Driver/JobHost.h"
#include "Interface/Driver/SolveRequest.h"
#include "Kernel/Resolution/Simulation.h"

namespace resona {

/// One resolution of a model on a mesh, numbered and ready to run. It keeps alive all that its state points to.
class Job {
 public:
  /// `resolution` is one of the model's. One that moves the mesh gets a copy of it.
  Job(std::shared_ptr<LoadedModel> model, const Resolution& resolution, std::shared_ptr<Domain> domain,
      ResultStore results, const SolveRequest& request, const Context& context,
      std::shared_ptr<EigenSolver> eigen_solver);
  /// One that serves another, and shares neither its saved results nor its last modes.
  Job(const std::shared_ptr<LoadedModel>& model, const std::string& resolution, std::shared_ptr<Domain> domain,
      const SolveRequest& request, const Context& context);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  [[nodiscard]] const LoadedModel& model() const { return *model_; }
  /// They are the model's, and so those of its other jobs too.
  [[nodiscard]] OutputFiles& files() { return model_->files; }
  [[nodiscard]] const Domain& domain() const { return *domain_; }
  [[nodiscard]] const Resolution& resolution() const { return resolution_; }
  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] Simulation& simulation() { return simulation_; }
  [[nodiscard]] State& state() { return simulation_.state(); }
  [[nodiscard]] const FigureLog& figures() const { return host_.figures(); }
  FigureLog& figures() { return host_.figures(); }
  [[nodiscard]] ResultStore& saved_results() { return results_; }

  /// Throws for the faults of the resolution that show without assembling.
  void check();
  void check(const PostOperation& operation) { host_.check(operation, state()); }
  /// With `restart`, goes on from the saved results.
  void run(ModeObserver observer, bool restart, SearchSubstitute substitute = {});
  /// Takes the saved results in place of a run.
  void load();
  /// Says so at the given level.
  void run(const PostOperation& operation, Verbosity level = Verbosity::Result);

 private:
  void load_systems();

  std::shared_ptr<LoadedModel> model_;
  const Resolution& resolution_;
  std::shared_ptr<Domain> domain_;
  std::shared_ptr<EigenSolver> eigen_solver_;
  Context context_;
  ResultStore results_;
  JobHost host_;
  Simulation simulation_;
};

}  // namespace resona
