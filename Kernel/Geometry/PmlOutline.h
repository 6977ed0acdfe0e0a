#pragma once

#include <map>

#include "Kernel/Geometry/Facets.h"
#include "Kernel/Problem/Group.h"

namespace resona {

/// The cells of the highest dimension, in an absorbing layer and out of it, and the facets that bound the layer's.
struct PmlOutline {
  struct Facet : CellFacet {
    FacetShape flat;
  };

  PmlOutline(const Mesh& cells, const Regions& regions);

  /// Those of some facets, each once, in the order of the mesh.
  [[nodiscard]] std::vector<Vec3> vertices_of(std::span<const Facet> facets) const;

  const Mesh& mesh;
  std::vector<CellRef> layer, interior;
  std::vector<Facet> entrance;  ///< of interior cells, so that the normals point into the layer
  std::vector<Facet> boundary;  ///< of the layer's cells, with nothing beyond
  std::map<std::pair<int, int>, std::vector<Facet>> borders;  ///< between two regions of the layer
};

}  // namespace resona
