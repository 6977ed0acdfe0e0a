#pragma once

#include <span>

#include "Interface/Driver/Sweep/PointResult.h"
#include "Interface/Driver/Sweep/SweepPlan.h"

namespace resona {

/// The modes of all points in one table, each with its point and its band, and their spectra in another.
ReportData sweep_report(const SweepRequest& sweep, std::span<const PointResult> points);

/// Throws the first failure, if there is any, with the list of the points that failed.
void throw_failures(const SweepRequest& sweep, std::span<const PointResult> points);

}  // namespace resona
