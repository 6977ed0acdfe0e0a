#pragma once

#include "Interface/Driver/Sweep/PointResult.h"
#include "Interface/Driver/Sweep/SweepPlan.h"

namespace resona {

/// Runs the points that are not saved yet, side by side, and returns all of them, failed ones too. Under MPI only rank
/// 0 gets them.
std::vector<PointResult> run_sweep(const SweepPlan& plan, const Context& context);

}  // namespace resona
