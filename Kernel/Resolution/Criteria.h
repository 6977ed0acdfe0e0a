#pragma once

#include "Kernel/Resolution/Run.h"

namespace resona {

/// What a loop's criterion watches, as it is now: the unknowns of a system, if it has a solution, or the numbers that a
/// post-operation prints for the last step.
Vector watched_values(const op::Criterion& criterion, Run& run);

/// The criterion's norm of error / (absolute + relative |value|).
double error_ratio(const op::Criterion& criterion, Vector errors, std::span<const Complex> values);

/// The largest ratio of an IterativeLoopN, given what each criterion watched before the iteration.
double worst_ratio(std::span<const op::Criterion> criteria, std::vector<Vector>& watched, Run& run);

}  // namespace resona
