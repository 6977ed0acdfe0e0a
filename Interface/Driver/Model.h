#pragma once

#include <memory>

#include "Interface/Driver/Inputs.h"
#include "Interface/Driver/JobHost.h"
#include "Interface/Driver/Results.h"
#include "Interface/Driver/SolveRequest.h"

namespace resona {

class ErrorCheck;
class ModeSorter;
struct Adapted;

/// A model in memory: the way into the library. It is read when first needed, and again after a change. It keeps its
/// mesh until a change can affect that, and its last modes, from which the search of a nearby problem starts.
///
/// A fault of the user is thrown as an Error, after which the model can be changed and used again. Under MPI all ranks
/// make the same calls.
class Model {
 public:
  Model(ModelSettings settings, const Context& context);
  ~Model();
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  [[nodiscard]] const ModelSettings& settings() const { return settings_; }
  void change(ModelSettings settings);
  void set_number(const std::string& name, double value) { change(settings_.with(name, value)); }
  void set_string(const std::string& name, const std::string& text);

  /// Valid until the next change.
  const Problem& problem();
  /// The mesh that a resolution would run on.
  std::shared_ptr<Domain> mesh(const std::string& resolution = {});
  /// Works on `domain` from now on, whatever the constants are. Null ends that.
  void use_mesh(std::shared_ptr<Domain> domain) { given_domain_ = std::move(domain); }

  /// Throws for the first fault in the text, even of a part that no resolution uses. A run only warns of those.
  void check_text();
  /// Throws for a sorting that does not suit the model. The calls below do so too.
  void check(const Sorting& sorting);
  /// Throws for all faults that need no solve, and prints a summary.
  void check(const SolveRequest& request);
  /// The same for each resolution that is not hidden, with the post-operations that suit it.
  void check_all(const SolveRequest& request);
  /// Checks, and notes the resolution in a file, for a later `SolveRequest::saved_choice`.
  void prepare(const SolveRequest& request);

  /// Runs the resolution as far as its first EigenSolve, and returns what that would solve.
  Assembly assemble(const SolveRequest& request = {});
  Results solve(const SolveRequest& request = {}, const ModeObserver& observer = {});
  /// Takes the saved results in place of a solve.
  Results load(const SolveRequest& request = {});

 private:
  struct Plan;
  enum class Purpose { Solving, Loading };

  const std::shared_ptr<LoadedModel>& loaded();
  void warn_of_unused_settings() const;
  std::shared_ptr<Domain> domain_for(const Resolution* resolution);
  Plan plan(const SolveRequest& request, Purpose purpose);
  /// In place of `first`, whose checks hold for it too.
  Plan plan_again(Plan& first, const Adapted& adapted);
  void estimate_errors(const Plan& planned, ErrorCheck& errors, std::span<FoundMode> modes);
  /// Runs the post-operations, and prints the modes of `searches` before them or after.
  void finish(const Plan& planned, const Accuracy& accuracy, std::span<const ModeSet> searches, ModeList& modes);
  void check_in_full(const SolveRequest& request, const Resolution& resolution, bool is_first, bool with_all_posts);

  ModelSettings settings_;
  Context context_;
  std::shared_ptr<LoadedModel> loaded_;  ///< null after a change
  std::shared_ptr<Domain> given_domain_, own_domain_;
  MeshRequest own_domain_source_;
  std::shared_ptr<EigenSolver> eigen_solver_;
  std::unique_ptr<ModeSorter> sorter_;
};

}  // namespace resona
