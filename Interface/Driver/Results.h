#pragma once

#include <memory>
#include <span>
#include <string>

#include "Interface/Driver/Modes/ModeList.h"
#include "Interface/Driver/Reading.h"
#include "Interface/Output/OutputFiles.h"
#include "Kernel/Post/Probe.h"
#include "Kernel/Resolution/Simulation.h"

namespace resona {

class Job;

/// A post quantity at some points, in each mode or time step.
struct FieldValues {
  std::vector<Step> steps;
  std::vector<bool> inside;  ///< [point], whether the mesh has it
  Samples values;            ///< NaN at a point outside the mesh
  bool is_complex = true;
};

/// What a resolution left in memory. It stays valid when its model changes or ends.
class Results {
 public:
  Results(std::shared_ptr<Job> job, ModeList modes, std::vector<ModeSet> searches);

  /// The sorted modes of all EigenSolves. Results that were loaded list only those with figures.
  [[nodiscard]] const ModeList& modes() const& { return modes_; }
  [[nodiscard]] ModeList modes() && { return std::move(modes_); }
  /// [EigenSolve], with its clusters, and the places of its modes in `state`.
  [[nodiscard]] std::span<const ModeSet> searches() const { return searches_; }
  /// What the Prints with a Column have given harmonic responses.
  [[nodiscard]] const SpectrumTable& spectrum() const;
  /// The mesh, and each system with its numbering and its solutions.
  [[nodiscard]] State& state() const;

  /// `post_processing` is needed only if several that suit the resolution have a quantity of that name. Without
  /// `places`, in all solutions.
  [[nodiscard]] FieldValues evaluate(const std::string& quantity, std::span<const Vec3> points,
                                     const std::string& post_processing = {},
                                     std::span<const SolutionPlace> places = {});
  /// The same for an integral or a global quantity, as if at one point.
  [[nodiscard]] FieldValues evaluate_globally(const std::string& quantity, const std::string& post_processing = {},
                                              std::span<const SolutionPlace> places = {});
  /// [point], the region of the cell that holds it.
  [[nodiscard]] std::vector<std::optional<int>> regions_at(std::span<const Vec3> points);
  void run_post_operation(const std::string& name);
  /// From now on, post-operations write as these settings say.
  void redirect(OutputSettings settings);

 private:
  std::shared_ptr<Job> job_;
  ModeList modes_;
  std::vector<ModeSet> searches_;
  Locators locators_;
};

/// T(lambda) of a resolution. It stays valid when its model changes or ends.
class Assembly {
 public:
  Assembly(std::shared_ptr<Job> job, PendingEigenSolve pending) : job_(std::move(job)), pending_(std::move(pending)) {}

  /// Under MPI, each rank has what its own cells add to the matrices.
  [[nodiscard]] const EigenProblem& problem() const { return pending_.assembled.problem; }
  /// The unknowns of two assemblies are the same if the fingerprints of their numberings are.
  [[nodiscard]] const DofMap& numbering() const;

 private:
  std::shared_ptr<Job> job_;
  PendingEigenSolve pending_;
};

}  // namespace resona
