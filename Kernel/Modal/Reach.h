#pragma once

#include "Kernel/Modal/Layer.h"
#include "Kernel/Modal/ModeFields.h"

namespace resona {

/// Whether a mode with this reach, and this share of the integral of |u| in the layer, is the layer's own.
bool belongs_to_layer(double reach, double share);

/// [mode], from 0 to 1: the share of the mode that is a wave standing against the far end of the layer, which must have
/// one. A mode of the open structure has died out there, wherever the layer starts, and the layer's own modes exist by
/// their reflection. `omegas` are those of `fields`, or none if the eigenvalue is no frequency.
std::vector<double> reaches_of(const ModeFields& fields, std::span<const Complex> omegas, const Layer& layer);

}  // namespace resona
