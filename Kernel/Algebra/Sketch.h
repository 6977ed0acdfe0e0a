#pragma once

#include <span>

#include "Kernel/Base/Team.h"
#include "Kernel/Base/Types.h"

namespace resona {

/// The length of a sketch is a multiple of this.
inline constexpr std::size_t sketch_granule = 256;

/// A linear map from long vectors to short ones that nearly keeps inner products: on any k-dimensional space that was
/// chosen without regard to it, it changes lengths by about sqrt(k / `sketch.size()`). Each entry of `x` is added,
/// with a random sign, to one random entry in each quarter of `sketch`. The draws are the same at every call.
void make_sketch(Team& team, std::span<const Complex> x, std::span<Complex> sketch);

}  // namespace resona
