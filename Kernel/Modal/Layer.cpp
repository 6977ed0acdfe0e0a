#include "Kernel/Modal/Layer.h"

#include <algorithm>
#include <limits>
#include <queue>

#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Geometry/Facets.h"

namespace resona {
namespace {

/// The least cosine between the normal of the far end and that of the entrance. It admits the corners of a cube around
/// a sphere (0.577), and not the slanted sides of a hexagonal cell (0.5).
constexpr double least_facing = 0.55;

/// Which cells meet, and where the layer begins and ends. Cells go by their number through the mesh.
class LayerGraph {
 public:
  struct Facet {
    Index cell;
    FacetShape shape;    ///< its normal points out of the cell
    FacetNodes corners;  ///< in the reference cell
  };

  /// Gives each of `cells` its side.
  LayerGraph(const Mesh& mesh, std::span<const Index> blocks, const Regions& regions, std::span<Layer::Cell> cells)
      : centres(cells.size()), neighbours(cells.size()) {
    // A cell in two physical groups is in two blocks. It counts once, and for the layer if either does.
    std::vector<Index> order(blocks.begin(), blocks.end());
    std::stable_partition(order.begin(), order.end(),
                          [&](Index block) { return regions.contains(mesh.blocks[block].region); });
    const std::vector<CellRef> distinct = distinct_cells(mesh, order);
    for (const CellRef cell : distinct) {
      const bool absorbs = regions.contains(mesh.blocks[cell.block].region);
      cells[mesh.number_of(cell)].side = absorbs ? Layer::Side::Absorber : Layer::Side::Interior;
      centres[mesh.number_of(cell)] = vertex_centre(mesh, cell);
    }
    for_each_facet(mesh, distinct, [&](std::span<const CellFacet> same) {
      const auto facet_of = [&](const CellFacet& f) { return Facet{mesh.number_of(f.cell), f.shape(mesh), f.corners}; };
      const Index first = mesh.number_of(same.front().cell);
      const bool absorbs = cells[first].side == Layer::Side::Absorber;
      if (absorbs && same.size() == 1) boundary.push_back(facet_of(same.front()));
      for (const CellFacet& facet : same.subspan(1)) {
        const Index other = mesh.number_of(facet.cell);
        neighbours[first].push_back(other);
        neighbours[other].push_back(first);
        if (absorbs && cells[other].side == Layer::Side::Interior) entrance.push_back(facet_of(facet));
      }
    });
  }

  /// [cell], the nearest facet of the entrance, or null. Each cell takes the best of those of its neighbours, in the
  /// order of Dijkstra's algorithm.
  [[nodiscard]] std::vector<const FacetShape*> nearest_entrances() const {
    std::vector<const FacetShape*> nearest(centres.size());
    std::vector<double> distances(centres.size(), std::numeric_limits<double>::infinity());
    std::priority_queue<std::pair<double, Index>, std::vector<std::pair<double, Index>>, std::greater<>> front;
    const auto offer = [&](Index cell, const FacetShape& facet) {
      const double distance = facet.distance_to(centres[cell]);
      if (distance >= distances[cell]) return;
      distances[cell] = distance;
      nearest[cell] = &facet;
      front.emplace(distance, cell);
    };
    for (const Facet& facet : entrance) offer(facet.cell, facet.shape);
    while (!front.empty()) {
      const auto [distance, cell] = front.top();
      front.pop();
      if (distance > distances[cell]) continue;
      for (const Index neighbour : neighbours[cell]) offer(neighbour, *nearest[cell]);
    }
    return nearest;
  }

  std::vector<Vec3> centres;
  std::vector<std::vector<Index>> neighbours;
  std::vector<Facet> entrance;  ///< of interior cells
  std::vector<Facet> boundary;  ///< of the layer's cells, with nothing beyond
};

}  // namespace

Layer::Layer(const Mesh& mesh, std::span<const Index> blocks, const Regions& regions)
    : cells(mesh.cell_count()), normals(cells.size()) {
  const LayerGraph graph(mesh, blocks, regions, cells);
  const std::vector<const FacetShape*> entrances = graph.nearest_entrances();
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (!entrances[k]) continue;
    cells[k].distance = entrances[k]->distance_to(graph.centres[k]);
    normals[k] = entrances[k]->normal;
    cells[k].centre = graph.centres[k];
    if (cells[k].side != Side::Interior) continue;
    interior_depth = std::max(interior_depth, cells[k].distance);
    for (const Index node : cell_vertices(mesh, mesh.cell_numbered(static_cast<Index>(k)))) {
      interior_extent = std::max(interior_extent, distance_at(static_cast<Index>(k), mesh.nodes[node]));
    }
  }
  double far_measure = 0;
  for (const auto& [cell, facet, corners] : graph.boundary) {
    if (!entrances[cell] || dot(facet.normal, normals[cell]) < least_facing) continue;
    cells[cell].exposure += facet.measure / cell_measure(mesh, mesh.cell_numbered(cell));
    far_end.push_back({cell, corners, facet.measure});
    far_measure += facet.measure;
    thickness += facet.measure * entrances[cell]->distance_to(facet.centre);
  }
  if (far_measure > 0) thickness /= far_measure;
}

double Layer::distance_at(Index cell, const Vec3& point) const {
  const double outwards = dot(point - cells[cell].centre, normals[cell]);
  return std::max(cells[cell].distance + (cells[cell].side == Side::Absorber ? outwards : -outwards), 0.0);
}

}  // namespace resona
