#pragma once

#include "Interface/Driver/Sweep/PointSolver.h"
#include "Interface/Driver/Sweep/Variation.h"

namespace resona {

/// The value of the swept constant at a point.
double sweep_value(const StudyOptions& study, std::size_t point);

/// Runs the points of `-sweep` that are not saved yet, side by side, and returns all of them, failed ones too. Under
/// MPI only rank 0 gets them. `model_hash` stands for the text of the model.
std::vector<PointResult> run_sweep(const Options& options, const Environment& environment, StudyPlan plan,
                                   FrozenServer& frozen, std::uint64_t model_hash);

}  // namespace resona
