#include "Kernel/Spectrum/Functions/Tiling.h"

namespace resona::spectral {

Tiling tile_region(std::span<const TermFunction> functions, const SearchRegion& /*region*/,
                   const std::vector<Disc>& /*excluded*/) {
  Tiling tiling{{Tile{}}, {}};
  for (const TermFunction& function : functions) {
    tiling.tiles.front().pieces.push_back(function.pieces());
    for (const Disc& disc : function.failures()) tiling.gaps.push_back({Box::around(disc), function.position()});
  }
  return tiling;
}

}  // namespace resona::spectral
