#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// The vertices of a point, an edge or a face that bounds a cell, in their order around it, and then `no_index`.
using FacetNodes = std::array<Index, 4>;

/// A facet, taken as flat.
struct FacetShape {
  Vec3 centre, normal;
  double measure = 1, radius = 0;

  /// Exact over the facet, and within its radius elsewhere.
  [[nodiscard]] double distance_to(const Vec3& point) const {
    const double height = dot(point - centre, normal);
    return std::hypot(height, std::max(length(point - centre - height * normal) - radius, 0.0));
  }
};

/// A facet as one of its cells has it.
struct CellFacet {
  CellRef cell;
  FacetNodes nodes;    ///< in the mesh
  FacetNodes corners;  ///< in the reference cell

  [[nodiscard]] std::span<const Index> vertices() const;
  /// Its normal points out of the cell.
  [[nodiscard]] FacetShape shape(const Mesh& mesh) const;
};

std::span<const Index> cell_vertices(const Mesh& mesh, CellRef cell);
/// The mean of the vertices.
Vec3 vertex_centre(const Mesh& mesh, CellRef cell);

/// The cells of some blocks. One that is in two physical groups counts for the first of its blocks alone.
std::vector<CellRef> distinct_cells(const Mesh& mesh, std::span<const Index> blocks);

/// Visits each facet of `cells` once, as all of those that share it have it, in their order.
void for_each_facet(const Mesh& mesh, std::span<const CellRef> cells,
                    const std::function<void(std::span<const CellFacet>)>& visit);

}  // namespace resona
