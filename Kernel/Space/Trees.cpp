#include "Kernel/Space/Trees.h"

#include <algorithm>
#include <numeric>

#include "Kernel/Space/CellSet.h"

namespace resona {
namespace {

/// The connected parts of a graph that gains edges.
class Components {
 public:
  explicit Components(Index size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  /// Returns whether the two were apart.
  bool join(Index a, Index b) {
    a = root(a);
    b = root(b);
    parents_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  Index root(Index item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }

  std::vector<Index> parents_;
};

/// The cells of a group whose dimensions are in a range, by increasing tag.
std::vector<CellRef> cells_by_tag(const Entities& entities, const Group& group, int lowest, int highest) {
  const std::vector<CellBlock>& blocks = entities.mesh.blocks;
  const CellSet set(group, entities.mesh, entities.topology);
  std::vector<CellRef> cells;
  for (Index block = 0; block < blocks.size(); ++block) {
    const int block_dimension = dimension(blocks[block].type.shape);
    if (block_dimension < lowest || block_dimension > highest) continue;
    for (const Index cell : set.cells_of(block)) cells.push_back({block, cell});
  }
  std::stable_sort(cells.begin(), cells.end(),
                   [&](CellRef a, CellRef b) { return blocks[a.block].tags[a.cell] < blocks[b.block].tags[b.cell]; });
  return cells;
}

bool is_aligned(const Vec3& a, const Vec3& b, const std::string& axis) {
  constexpr double tolerance = 1e-7;  // GetDP's, for a height or an angle
  if (axis == "Z") return std::abs(a.z - b.z) < tolerance;
  const int first = axis == "Rx" ? 1 : 0;
  const Complex turn = Complex(a[first], a[first + 1]) * Complex(b[first], -b[first + 1]);
  return std::abs(std::arg(turn)) < tolerance;
}

/// Takes the aligned edges of each sliding region. Links tie them to the other side, so they count as connected.
void take_aligned_edges(const Entities& entities, const TreeRequest& request, Components& components,
                        std::vector<Index>& tree) {
  for (const int region : region_tags(request.sliding, entities.mesh)) {
    Index anchor = no_index;
    for (const Index edge : entities.list(EntityKind::Edge, Regions{.tags = {region}})) {
      const auto ends = entities.topology.edge_nodes(edge);
      if (!is_aligned(entities.mesh.nodes[ends[0]], entities.mesh.nodes[ends[1]], request.axis)) continue;
      if (anchor == no_index) anchor = ends[0];
      for (const Index end : ends) components.join(anchor, end);
      tree.push_back(edge);
    }
  }
  std::sort(tree.begin(), tree.end());
  tree.erase(std::unique(tree.begin(), tree.end()), tree.end());
}

}  // namespace

std::vector<Index> edge_tree(const Entities& entities, const TreeRequest& request) {
  Components components(entities.count(EntityKind::Node));
  std::vector<Index> tree;
  const auto grow = [&](const std::vector<CellRef>& cells) {
    for (const CellRef cell : cells) {
      const CellEntities edges = entities.of_block(EntityKind::Edge, cell.block);
      for (int place = 0; place < edges.per_cell(); ++place) {
        const Index edge = edges.at(cell.cell, place);
        if (edge == no_index) continue;
        const auto ends = entities.topology.edge_nodes(edge);
        if (components.join(ends[0], ends[1])) tree.push_back(edge);
      }
    }
  };
  take_aligned_edges(entities, request, components, tree);
  const Group start{.regions = request.start};
  grow(cells_by_tag(entities, start, 1, 1));
  grow(cells_by_tag(entities, start, 2, 2));
  grow(cells_by_tag(entities, request.domain, 1, 3));
  return tree;
}

// The faces outside such a set join the cells, and the outside, into a tree.
std::vector<Index> face_tree(const Entities& entities, const TreeRequest& request) {
  const Index outside = entities.count(EntityKind::Cell);
  std::vector<std::array<Index, 2>> sides(entities.count(EntityKind::Face), {outside, outside});
  std::vector<Index> faces = entities.list(EntityKind::Face, request.start);
  std::vector<bool> listed = entities.mask(EntityKind::Face, faces);
  for (const CellRef cell : cells_by_tag(entities, request.domain, 3, 3)) {
    const CellEntities table = entities.of_block(EntityKind::Face, cell.block);
    for (int place = 0; place < table.per_cell(); ++place) {
      const Index face = table.at(cell.cell, place);
      sides[face] = {entities.mesh.number_of(cell), sides[face][0]};
      if (!listed[face]) faces.push_back(face);
      listed[face] = true;
    }
  }
  // The starting faces come last, so that as few as possible are crossed.
  Components components(outside + 1);
  std::vector<Index> tree;
  for (auto face = faces.rbegin(); face != faces.rend(); ++face) {
    if (!components.join(sides[*face][0], sides[*face][1])) tree.push_back(*face);
  }
  return tree;
}

}  // namespace resona
