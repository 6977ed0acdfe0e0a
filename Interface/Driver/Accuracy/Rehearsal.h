#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "Interface/Driver/Job.h"
#include "Interface/Driver/Modes/Variation.h"
#include "Interface/Driver/Relay.h"
#include "Kernel/Estimate/Marking.h"
#include "Kernel/Modal/Sketcher.h"

namespace resona {

/// One solve of a refinement, with its estimate.
struct AdaptiveStep {
  std::shared_ptr<Domain> domain;
  std::vector<Complex> further_targets;
  /// With their signatures. One that lies outside its region, by more than its error can bridge, has no error here.
  std::vector<FoundMode> modes;
  std::vector<std::optional<ModeError>> errors;  ///< [mode]
  std::vector<std::array<Index, 2>> linked;
  EigenProblem::Kind kind = EigenProblem::Kind::Nonlinear;
  bool whole_region = true, complete = true;
  double unknowns = 0, bytes = 0;
};

/// Runs a resolution on refinements of its mesh, with no output, and estimates the errors of its modes.
class Rehearsal {
 public:
  /// `job` is the request's on the mesh to start from.
  Rehearsal(Job& job, const SolveRequest& request);

  /// Of the model, to which the meshes add.
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] HpMesh first_mesh() const;
  [[nodiscard]] double count_unknowns(const HpMesh& mesh) const;

  /// A search for all modes of a region goes `margin` beyond it, relative to |omega|: a mode may lie outside only
  /// because of its error.
  AdaptiveStep solve(const HpMesh& mesh, double margin);
  /// For the searches from now on, in the plane of targets.
  void add_target(Complex target) { request_.search.further_targets.push_back(target); }

 private:
  [[nodiscard]] std::shared_ptr<Domain> domain_of(const HpMesh& mesh);
  void sign(const ModeSet& found, State& state, std::span<FoundMode> modes);

  Relay quiet_;
  FrozenServer server_;
  Context context_;
  SolveRequest request_;
  int degree_;
  std::shared_ptr<LoadedModel> model_;
  Regions layer_;
  double shape_tolerance_;
  std::shared_ptr<Domain> root_;
  Sketcher sketcher_;
};

/// The degree from which a refinement starts.
int first_degree(const Problem& problem, const Resolution& resolution);

}  // namespace resona
