#include "Kernel/Geometry/Facets.h"

#include <algorithm>
#include <set>

#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

std::vector<FacetNodes> facet_corners(CellShape shape) {
  if (dimension(shape) == 1) return {{0, no_index, no_index, no_index}, {1, no_index, no_index, no_index}};
  const ReferenceCell& reference = reference_cell(shape);
  std::vector<FacetNodes> facets;
  if (dimension(shape) == 2) {
    for (const auto& [from, to] : reference.edges) facets.push_back({from, to, no_index, no_index});
  } else {
    for (const ReferenceFace& face : reference.faces) facets.push_back(face.corners);
  }
  return facets;
}

}  // namespace

std::span<const Index> CellFacet::vertices() const {
  return {nodes.begin(), std::ranges::find(nodes, no_index)};
}

FacetShape CellFacet::shape(const Mesh& mesh) const {
  const auto count = std::ssize(vertices());
  const auto corner = [&](int k) { return mesh.nodes[nodes[k % count]]; };
  FacetShape facet;
  for (int k = 0; k < count; ++k) facet.centre += corner(k) / static_cast<double>(count);
  for (int k = 0; k < count; ++k) facet.radius = std::max(facet.radius, length(corner(k) - facet.centre));
  Vec3 outwards = facet.centre - vertex_centre(mesh, cell);
  if (count == 2) {
    const Vec3 along = corner(1) - corner(0);
    facet.measure = length(along);
    outwards -= dot(outwards, along) / dot(along, along) * along;
  } else if (count > 2) {
    const Vec3 area = 0.5 * cross(corner(2) - corner(0), corner(3) - corner(1));
    facet.measure = length(area);
    outwards = dot(outwards, area) > 0 ? area : -area;
  }
  facet.normal = outwards / length(outwards);
  return facet;
}

std::span<const Index> cell_vertices(const Mesh& mesh, CellRef cell) {
  const CellBlock& block = mesh.blocks[cell.block];
  return block.nodes_of(cell.cell).first(reference_cell(block.type.shape).vertices.size());
}

Vec3 vertex_centre(const Mesh& mesh, CellRef cell) {
  const std::span<const Index> vertices = cell_vertices(mesh, cell);
  Vec3 centre;
  for (const Index node : vertices) centre += mesh.nodes[node] / static_cast<double>(vertices.size());
  return centre;
}

std::vector<CellRef> distinct_cells(const Mesh& mesh, std::span<const Index> blocks) {
  std::vector<CellRef> cells;
  std::set<std::vector<Index>> seen;
  for (const Index block : blocks) {
    for (Index cell = 0; cell < mesh.blocks[block].size(); ++cell) {
      const std::span<const Index> vertices = cell_vertices(mesh, {block, cell});
      std::vector<Index> sorted(vertices.begin(), vertices.end());
      std::ranges::sort(sorted);
      if (seen.insert(std::move(sorted)).second) cells.push_back({block, cell});
    }
  }
  return cells;
}

void for_each_facet(const Mesh& mesh, std::span<const CellRef> cells,
                    const std::function<void(std::span<const CellFacet>)>& visit) {
  std::vector<std::vector<FacetNodes>> corners_by_block;
  for (const CellBlock& block : mesh.blocks) corners_by_block.push_back(facet_corners(block.type.shape));
  std::vector<CellFacet> facets;
  std::vector<std::pair<FacetNodes, std::size_t>> keys;  // the sorted nodes of each of `facets`, and its place
  for (const CellRef cell : cells) {
    const std::span<const Index> vertices = cell_vertices(mesh, cell);
    for (const FacetNodes& corners : corners_by_block[cell.block]) {
      FacetNodes nodes = corners;
      for (Index& node : nodes) node = node < 0 ? no_index : vertices[node];
      std::ranges::sort(keys.emplace_back(nodes, facets.size()).first);
      facets.push_back({cell, nodes, corners});
    }
  }
  std::ranges::sort(keys);
  std::vector<CellFacet> same;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    same.push_back(facets[keys[k].second]);
    if (k + 1 < keys.size() && keys[k + 1].first == keys[k].first) continue;
    visit(same);
    same.clear();
  }
}

}  // namespace resona
