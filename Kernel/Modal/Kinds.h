// What tells the modes of a structure from the other solutions of its discrete problem.
#pragma once

#include "Kernel/Base/Notation.h"
#include "Kernel/Modal/FoundMode.h"
#include "Kernel/Modal/Layer.h"
#include "Kernel/Modal/ModeFields.h"
#include "Kernel/Spectrum/EigenProblem.h"

namespace resona {

/// What the eigenvalue alone tells.
ModeKind kind_at(Complex omega, const Spectrum& spectrum);

/// Stands in for the user's threshold where a layer has no far end.
inline constexpr double usual_pml_threshold = 0.5;

/// Gives `modes`, which are those of `fields`, their share in the layer and their reach, and labels the layer's own.
/// The reach decides, unless there is none or a `threshold` is given: then those are the layer's whose field outside it
/// is under the threshold times that inside.
void label_layer_modes(const ModeFields& fields, const Regions& regions, const Layer& layer,
                       std::optional<double> threshold, const Notation& notation, std::span<FoundMode> modes);

}  // namespace resona
