#include "Kernel/Space/CellSet.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Geometry/Facets.h"
#include "Kernel/Space/Entities.h"

namespace resona {
namespace {

std::vector<CellRef> cells_in(const Mesh& mesh, const Regions& regions) {
  std::vector<CellRef> cells;
  for (Index block = 0; block < mesh.blocks.size(); ++block) {
    if (!regions.contains(mesh.blocks[block].region)) continue;
    for (Index cell = 0; cell < mesh.blocks[block].size(); ++cell) cells.push_back({block, cell});
  }
  return cells;
}

int count_marked_nodes(const Mesh& mesh, CellRef cell, const std::vector<bool>& marked) {
  const auto nodes = mesh.blocks[cell.block].nodes_of(cell.cell);
  return static_cast<int>(std::count_if(nodes.begin(), nodes.end(), [&](Index node) { return marked[node]; }));
}

/// The cells of `regions` that have a node on `other`, or those that have none.
std::vector<CellRef> cells_by_contact(const Entities& entities, const Regions& regions, const Regions& other,
                                      bool touching) {
  const std::vector<bool> marked = entities.mask(EntityKind::Node, other);
  std::vector<CellRef> cells = cells_in(entities.mesh, regions);
  std::erase_if(cells, [&](CellRef cell) { return (count_marked_nodes(entities.mesh, cell, marked) > 0) != touching; });
  return cells;
}

/// Sorts the layer of cells that touch a cut into its two sides. The cells that have a facet on the cut know their
/// side from its normal, and pass it on through the facets that are not on the cut.
class Layer {
 public:
  Layer(const Entities& entities, const Group& group, const Regions& cut)
      : entities_(entities), cells_(cells_by_contact(entities, group.regions, cut, true)) {
    read_cut(cut, group.position);
    if (const GroupClause* rim = find_clause(group, GroupQualifier::Not)) drop_rim(cut, rim->group->regions);
    sides_.resize(cells_.size());
    const GroupClause* start = find_clause(group, GroupQualifier::StartingOn);
    if (start) {
      seed_from_curve(start->group->regions);
    } else {
      seed_from_normals();
    }
    spread();
    if (start) std::replace(sides_.begin(), sides_.end(), 0, -1);
  }

  /// `sign` is 1 for the side to which the normal points, and -1 for the other.
  [[nodiscard]] std::vector<CellRef> side(int sign) const {
    std::vector<CellRef> cells;
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      if (sides_[k] == sign) cells.push_back(cells_[k]);
    }
    return cells;
  }

 private:
  [[nodiscard]] std::vector<Index> parts(EntityKind kind, CellRef cell) const {
    const CellEntities table = entities_.of_block(kind, cell.block);
    std::vector<Index> numbers;
    for (int place = 0; place < table.per_cell(); ++place) {
      if (const Index entity = table.at(cell.cell, place); entity != no_index) numbers.push_back(entity);
    }
    return numbers;
  }

  [[nodiscard]] bool has_marked(EntityKind kind, CellRef cell, const std::vector<bool>& marked) const {
    const std::vector<Index> numbers = parts(kind, cell);
    return std::any_of(numbers.begin(), numbers.end(), [&](Index entity) { return marked[entity]; });
  }

  void read_cut(const Regions& cut, const SourcePosition& position) {
    const std::vector<CellRef> cells = cells_in(entities_.mesh, cut);
    const auto dimension_of = [&](CellRef cell) { return dimension(entities_.mesh.blocks[cell.block].type.shape); };
    const int cut_dimension = cells.empty() ? 0 : dimension_of(cells.front());
    facet_kind_ = static_cast<EntityKind>(cut_dimension);
    cut_cells_.resize(entities_.count(facet_kind_));
    for (const CellRef cell : cells) {
      if (dimension_of(cell) != cut_dimension || cut_dimension == 3) {
        throw Error(position, "only a group of points, of curves or of surfaces has a positive and a negative side");
      }
      const std::vector<Index> facets = parts(facet_kind_, cell);
      if (!facets.empty() && cut_cells_[facets[0]].block == no_index) cut_cells_[facets[0]] = cell;
    }
  }

  /// The cells that meet the cut only on its rim are on neither side.
  void drop_rim(const Regions& cut, const Regions& rim) {
    const std::vector<bool> on_cut = entities_.mask(EntityKind::Node, cut);
    const std::vector<bool> cut_facets = entities_.mask(facet_kind_, cut);
    const std::vector<bool> rim_nodes = entities_.mask(EntityKind::Node, rim);
    const bool surface = facet_kind_ == EntityKind::Face;
    const std::vector<bool> rim_edges = surface ? entities_.mask(EntityKind::Edge, rim) : std::vector<bool>();
    std::erase_if(cells_, [&](CellRef cell) {
      if (has_marked(facet_kind_, cell, cut_facets) || !has_marked(EntityKind::Node, cell, rim_nodes)) return false;
      return !surface || count_marked_nodes(entities_.mesh, cell, on_cut) == 1 ||
             has_marked(EntityKind::Edge, cell, rim_edges);
    });
  }

  /// To the right of a line, by the right-hand rule on a surface, and along z at a point.
  [[nodiscard]] Vec3 normal(CellRef cell) const {
    const auto nodes = entities_.mesh.blocks[cell.block].nodes_of(cell.cell);
    const auto chord = [&](int k) { return entities_.mesh.nodes[nodes[k]] - entities_.mesh.nodes[nodes[0]]; };
    constexpr Vec3 up{0, 0, 1};
    if (facet_kind_ == EntityKind::Node) return up;
    return cross(chord(1), facet_kind_ == EntityKind::Edge ? up : chord(2));
  }

  void seed_from_normals() {
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      for (const Index facet : parts(facet_kind_, cells_[k])) {
        const CellRef on_cut = cut_cells_[facet];
        if (on_cut.block == no_index) continue;
        sides_[k] = dot(entities_.centre(cells_[k]) - entities_.centre(on_cut), normal(on_cut)) > 0 ? 1 : -1;
      }
    }
  }

  void seed_from_curve(const Regions& curve) {
    const std::vector<bool> marked = entities_.mask(EntityKind::Edge, curve);
    for (std::size_t k = 0; k < cells_.size(); ++k) sides_[k] = has_marked(EntityKind::Edge, cells_[k], marked) ? 1 : 0;
  }

  /// Breadth first and from both sides at once, so that they meet halfway round the end of a cut.
  void spread() {
    std::vector<std::pair<Index, std::size_t>> owners;  // a facet and a cell that has it
    std::vector<std::size_t> queue;
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      for (const Index facet : parts(facet_kind_, cells_[k])) {
        if (cut_cells_[facet].block == no_index) owners.emplace_back(facet, k);
      }
      if (sides_[k] != 0) queue.push_back(k);
    }
    std::sort(owners.begin(), owners.end());
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const std::size_t k = queue[next];
      for (const Index facet : parts(facet_kind_, cells_[k])) {
        auto owner = std::lower_bound(owners.begin(), owners.end(), std::pair<Index, std::size_t>{facet, 0});
        for (; owner != owners.end() && owner->first == facet; ++owner) {
          if (sides_[owner->second] != 0) continue;
          sides_[owner->second] = sides_[k];
          queue.push_back(owner->second);
        }
      }
    }
  }

  const Entities& entities_;
  std::vector<CellRef> cells_;
  EntityKind facet_kind_ = EntityKind::Node;
  std::vector<CellRef> cut_cells_;  ///< [facet], the cell of the cut that lies on it, if any
  std::vector<int> sides_;          ///< [cell of the layer]: 1, -1, or 0 while unknown
};

std::vector<CellRef> select_cells(const Entities& entities, const Group& group) {
  const GroupClause& clause = group.clauses.front();
  std::vector<CellRef> cells;
  switch (clause.qualifier) {
    case GroupQualifier::OnOneSideOf:
      return cells_by_contact(entities, group.regions, clause.group->regions, true);
    case GroupQualifier::DisjointOf:
      return cells_by_contact(entities, group.regions, clause.group->regions, false);
    case GroupQualifier::OnPositiveSideOf:
      return Layer(entities, group, clause.group->regions).side(1);
    case GroupQualifier::OnNegativeSideOf:
      return Layer(entities, group, clause.group->regions).side(-1);
    case GroupQualifier::ConnectedTo:
      for (const CellRef facet : cells_in(entities.mesh, clause.group->regions)) {
        for (const CellRef cell : entities.topology.cells_bounded_by(facet)) cells.push_back(cell);
      }
      return cells;
    case GroupQualifier::Not:
      cells = cells_in(entities.mesh, group.regions);
      std::erase_if(
          cells, [&](CellRef cell) { return clause.group->regions.contains(entities.mesh.blocks[cell.block].region); });
      return cells;
    default:
      throw Error(group.position,
                  "ElementsOf takes OnOneSideOf, OnPositiveSideOf, OnNegativeSideOf, ConnectedTo, DisjointOf or Not "
                  "as its first clause");
  }
}

void require_top_dimension(const Group& group, const Mesh& mesh) {
  const int wanted = *group.dimension, highest = mesh.dimension();
  if (highest == wanted && !mesh.blocks.empty()) return;
  throw Error(group.position,
              highest > wanted
                  ? fmt::format("this model is for a mesh of dimension {}, and {} has cells of dimension {}", wanted,
                                mesh.name, highest)
                  : fmt::format("this model is for a mesh of dimension {}, and {} has no such cell; Gmsh saves only "
                                "the cells of physical groups",
                                wanted, mesh.name));
}

/// The regions under Not count too: a cell that is also in one of those would be both in the group and out of it.
void refuse_cells_in_two_regions(const Group& group, const Mesh& mesh) {
  std::vector<Index> blocks;
  for (Index b = 0; b < std::ssize(mesh.blocks); ++b) {
    const CellBlock& block = mesh.blocks[b];
    if (dimension(block.type.shape) == group.dimension && group.regions.contains(block.region)) blocks.push_back(b);
  }
  if (blocks.size() < 2) return;
  // Only a cell whose nodes are all in several blocks can be in two.
  constexpr Index several = -2;
  std::vector<Index> owners(mesh.nodes.size(), no_index);
  for (const Index b : blocks) {
    for (const Index node : mesh.blocks[b].nodes)
      owners[node] = owners[node] == no_index || owners[node] == b ? b : several;
  }
  std::map<std::vector<Index>, Index> seen;
  for (const Index b : blocks) {
    const CellBlock& block = mesh.blocks[b];
    for (Index cell = 0; cell < block.size(); ++cell) {
      const auto vertices = cell_vertices(mesh, {b, cell});
      if (std::ranges::any_of(vertices, [&](Index node) { return owners[node] != several; })) continue;
      std::vector<Index> key(vertices.begin(), vertices.end());
      std::ranges::sort(key);
      const CellBlock& first = mesh.blocks[seen.try_emplace(std::move(key), b).first->second];
      if (first.region == block.region || !(touches(group, first) || touches(group, block))) continue;
      throw Error(group.position,
                  fmt::format("{} is in region {} too, so it would count twice; put each cell in one physical group",
                              describe_cell(mesh, {b, cell}), first.region));
    }
  }
}

}  // namespace

CellSet::CellSet(const Group& group, const Mesh& mesh, const Topology& topology) : mesh_(&mesh), group_(group) {
  if (group.dimension) {
    if (group.regions.all) require_top_dimension(group, mesh);
    refuse_cells_in_two_regions(group, mesh);
  }
  if (group.kind != GroupKind::ElementsOf || group.dimension || group.clauses.empty()) return;
  std::vector<bool>& selected = selected_.emplace(mesh.cell_count());
  for (const CellRef cell : select_cells({mesh, topology}, group)) selected[mesh.number_of(cell)] = true;
}

std::vector<Index> CellSet::cells_of(Index block) const {
  std::vector<Index> cells;
  if (!touches(block)) return cells;
  if (is_whole()) cells.reserve(mesh_->blocks[block].size());
  for (Index cell = 0; cell < mesh_->blocks[block].size(); ++cell) {
    if (selects(block, cell)) cells.push_back(cell);
  }
  return cells;
}

std::vector<int> region_tags(const Regions& regions, const Mesh& mesh) {
  if (!regions.all) return regions.tags;
  std::vector<int> tags;
  for (const CellBlock& block : mesh.blocks) tags.push_back(block.region);
  std::sort(tags.begin(), tags.end());
  tags.erase(std::unique(tags.begin(), tags.end()), tags.end());
  return tags;
}

}  // namespace resona
