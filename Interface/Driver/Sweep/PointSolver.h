#pragma once

#include "Interface/Driver/Job.h"
#include "Interface/Driver/Sweep/PointResult.h"
#include "Interface/Driver/Sweep/Stability.h"
#include "Kernel/Modal/Layer.h"
#include "Kernel/Modal/Portraits.h"

namespace resona {

/// What is settled before the first point, and is the same for all.
struct StudyPlan {
  std::vector<Complex> further_targets;
  bool sweep_remeshes = false, stability_remeshes = false;
  std::shared_ptr<Domain> domain;  ///< of the first point of a sweep
  SampleSites sites;               ///< none unless bands are followed
};

/// Stands in for `-pml_threshold` where the group has no far end.
inline constexpr double usual_pml_threshold = 0.5;

/// The columns that sort the modes, and a mode's row with them.
std::vector<std::string> sorting_columns(const StudyOptions& study);
ModeRow row_of(const FoundMode& mode);

/// Runs the model and sorts its modes. One object serves neighbouring points, which then start warm.
class PointSolver {
 public:
  /// The second solve of `-stability` takes its parameters from `frozen`.
  PointSolver(const StudyPlan& plan, const Environment& environment, ParameterServer& frozen);

  /// Draws at most `picture_count` of the modes.
  PointResult solve(const Options& options, const std::string& file_suffix, std::size_t picture_count);

 private:
  std::vector<FoundMode> examine(const ModeSet& found, const State& state, const StudyOptions& study,
                                 std::size_t picture_count);
  void label_layer_modes(const State& state, const ModeFields& fields, const StudyOptions& study,
                         std::span<FoundMode> modes);
  const Layer& layer_of(const Mesh& mesh, const std::vector<Index>& blocks, const Regions& regions);

  const StudyPlan& plan_;
  Environment environment_;
  Portraitist portraitist_;
  StabilityCheck stability_;
  std::optional<Layer> layer_;
  std::uint64_t layer_inputs_ = 0;  ///< a hash of what `layer_` was made from
};

}  // namespace resona
