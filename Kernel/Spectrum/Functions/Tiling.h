#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Functions/TermFunction.h"

namespace resona::spectral {

/// A part of the plane, with a sum of rational functions that stands for the function of each term there.
struct Tile {
  Box box;    ///< the tiles' boxes do not overlap
  Box valid;  ///< holds `box`, mostly with a margin: where the sums are within `error` of the functions
  std::vector<std::vector<RationalFunction>> pieces;  ///< by term
  double error = 0;                                   ///< relative
};

/// Rational functions are their own model, on one tile that is the whole plane.
struct Tiling {
  /// A part that no tile holds, as along a branch cut.
  struct Gap {
    Box box;
    SourcePosition position;  ///< of the function that no rational one follows there
  };
  std::vector<Tile> tiles;
  std::vector<Gap> gaps;
};

/// The tiles and the gaps together cover the region, less the `excluded` discs.
Tiling tile_region(std::span<const TermFunction> functions, const SearchRegion& region,
                   const std::vector<Disc>& excluded);

}  // namespace resona::spectral
