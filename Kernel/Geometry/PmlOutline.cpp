#include "Kernel/Geometry/PmlOutline.h"

#include <algorithm>
#include <set>

namespace resona {

PmlOutline::PmlOutline(const Mesh& cells, const Regions& regions) : mesh(cells) {
  const auto absorbs = [&](Index block) { return regions.contains(mesh.blocks[block].region); };
  std::vector<Index> blocks;
  const int highest = mesh.dimension();
  for (Index block = 0; block < std::ssize(mesh.blocks); ++block) {
    if (dimension(mesh.blocks[block].type.shape) == highest) blocks.push_back(block);
  }
  std::stable_partition(blocks.begin(), blocks.end(), absorbs);
  const std::vector<CellRef> all = distinct_cells(mesh, blocks);
  for (const CellRef cell : all) (absorbs(cell.block) ? layer : interior).push_back(cell);

  for_each_facet(mesh, all, [&](std::span<const CellFacet> same) {
    const CellFacet &first = same.front(), &last = same.back();
    if (!absorbs(first.cell.block)) return;
    const int own = mesh.blocks[first.cell.block].region, other = mesh.blocks[last.cell.block].region;
    if (same.size() == 1) {
      boundary.push_back({first, first.shape(mesh)});
    } else if (!absorbs(last.cell.block)) {
      entrance.push_back({last, last.shape(mesh)});
    } else if (own != other) {
      borders[std::minmax(own, other)].push_back({first, first.shape(mesh)});
    }
  });
}

std::vector<Vec3> PmlOutline::vertices_of(std::span<const Facet> facets) const {
  std::set<Index> nodes;
  for (const Facet& facet : facets) nodes.insert(facet.vertices().begin(), facet.vertices().end());
  std::vector<Vec3> points;
  points.reserve(nodes.size());
  for (const Index node : nodes) points.push_back(mesh.nodes[node]);
  return points;
}

}  // namespace resona
