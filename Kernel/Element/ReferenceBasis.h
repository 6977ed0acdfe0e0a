#pragma once

#include "Kernel/Element/BasisFunction.h"
#include "Kernel/Element/CellCoordinates.h"
#include "Kernel/Element/Orientation.h"

namespace resona {

/// A function at a point of the reference cell, with its gradient, curl or divergence. A scalar is in `x`.
struct FormValue {
  Vec3 value, derivative;
};

/// The function of a family on one of its `carrying_entities`. `Family::Node` gives the first-order functions; those of
/// a curved cell are its shape functions. `in_solid` says that the mesh has three dimensions: a quadrangle then has the
/// traces of its neighbours in the volume, and otherwise GetDP's own second-order edge functions.
FormValue evaluate_family(Family family, const CellCoordinates& at, int entity, Orientation orientation, bool in_solid);

/// The components in the reference cell of `function`, from those of its family. For the layouts that are made of the
/// gradient in space, such as the strains, the gradient.
Vec3 arrange(const BasisFunction& function, const FormValue& form);

/// Whether `function` is made of the gradient in space of a scalar, by `from_gradient`.
bool needs_gradient(const BasisFunction& function);

Vec3 from_gradient(const BasisFunction& function, const Vec3& gradient);

}  // namespace resona
