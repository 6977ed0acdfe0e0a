#pragma once

#include <vector>

#include "Kernel/Post/Patch.h"
#include "Kernel/Post/PostContext.h"

namespace resona {

/// Gives nodes at the same place the mean of their values.
void smooth(std::vector<Patch>& patches);

/// The elements one by one: by the x, y and z of their centres, or along the curves that lines form. Lines then have as
/// their context the abscissae of their two ends.
std::vector<Patch> sort_elements(const std::vector<Patch>& patches, PrintOptions::Sort order);

/// Applies ChangeOfCoordinates, then ChangeOfValues. `steps` are those of the patch.
void apply_changes(const PostContext& context, const PrintOptions& options, const std::vector<Step>& steps,
                   Patch& patch);

/// Throws unless the result of an evaluator is a scalar.
void require_scalar(Shape shape, const Expr& expression);

}  // namespace resona
