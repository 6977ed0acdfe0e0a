#pragma once

#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Functions/RootForm.h"
#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// z^order times the principal part of f / z^order at some of the poles of f, given rounded and with all copies.
/// It has the singularities of f there, and vanishes at 0 to that order. Nothing if a double cannot hold it.
std::optional<RationalFunction> principal_part(const RootForm& f, std::span<const Complex> poles, int order = 0);

/// A polynomial and fractions whose sum is f, and which do not cancel much within `bounds`. Poles share a fraction only
/// where they would cancel apart. The fraction of a pole has a power of z where it would cancel with the polynomial at
/// frequencies far below that pole, as in Mittag-Leffler's expansion.
std::vector<RationalFunction> partial_fractions(const RootForm& f, const Box& bounds);

}  // namespace resona::spectral
