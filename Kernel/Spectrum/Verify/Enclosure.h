#pragma once

#include <span>

#include "Kernel/Spectrum/Verify/Figure.h"
#include "Kernel/Spectrum/Verify/Verify.h"

namespace resona::spectral::counting {

/// Polygons around the area of a search, less its cuts and less `holes`, which take the place of its discs and poles.
/// They pass just outside the region and the bounds, so that an eigenvalue on the edge is well within them, and just
/// outside what is left out. Margins are relative to |z|, or to `least_modulus` if that is more.
Figure enclose(const SplitForm& form, const SearchedArea& area, std::span<const Disc> holes, double least_modulus);

}  // namespace resona::spectral::counting
