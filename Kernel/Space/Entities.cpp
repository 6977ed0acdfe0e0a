#include "Kernel/Space/Entities.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Space/Trees.h"

namespace resona {
namespace {

template <class Visit>
void visit_entities(const Entities& entities, EntityKind kind, const Regions& regions, Visit visit) {
  for (Index block = 0; block < entities.mesh.blocks.size(); ++block) {
    if (!regions.contains(entities.mesh.blocks[block].region)) continue;
    const CellEntities table = entities.of_block(kind, block);
    for (Index cell = 0; cell < entities.mesh.blocks[block].size(); ++cell) {
      for (int place = 0; place < table.per_cell(); ++place) {
        if (const Index entity = table.at(cell, place); entity != no_index) visit(entity);
      }
    }
  }
}

/// The edges of `regions` that have one end, and only one, on `ends`.
std::vector<Index> edges_leaving(const Entities& entities, const Regions& regions, const Regions& ends) {
  const std::vector<bool> is_end = entities.mask(EntityKind::Node, ends);
  std::vector<Index> edges = entities.list(EntityKind::Edge, regions);
  std::erase_if(edges, [&](Index edge) {
    const auto nodes = entities.topology.edge_nodes(edge);
    return is_end[nodes[0]] == is_end[nodes[1]];
  });
  return edges;
}

}  // namespace

std::string_view name_of(EntityKind kind) {
  constexpr std::string_view names[] = {"node", "edge", "face", "cell"};
  return names[static_cast<int>(kind)];
}

std::string to_text(const Vec3& point) {
  return fmt::format("({:.9g}, {:.9g}, {:.9g})", point.x, point.y, point.z);
}

const GroupClause* find_clause(const Group& group, GroupQualifier qualifier) {
  const auto found = std::find_if(group.clauses.begin(), group.clauses.end(),
                                  [&](const GroupClause& clause) { return clause.qualifier == qualifier; });
  return found == group.clauses.end() ? nullptr : &*found;
}

CellEntities::CellEntities(const Mesh& mesh, const Topology& topology, EntityKind kind, Index block)
    : block_(mesh.blocks[block]), topology_(topology), kind_(kind) {
  const ReferenceCell& reference = reference_cell(block_.type.shape);
  if (kind == EntityKind::Node) {
    per_cell_ = block_.nodes_per_cell;
    table_ = block_.nodes;
  } else if (kind == EntityKind::Edge) {
    per_cell_ = static_cast<int>(reference.edges.size());
    table_ = topology.edges_of(block);
  } else if (kind == EntityKind::Face) {
    per_cell_ = static_cast<int>(reference.faces.size());
    table_ = topology.faces_of(block);
  }
}

Index CellEntities::untabulated(Index cell, int place) const {
  if (kind_ == EntityKind::Cell) return block_.first_cell + cell;
  if (kind_ != EntityKind::Edge) return no_index;
  const auto ends = reference_cell(block_.type.shape).edges[place];
  return topology_.find_edge(block_.nodes_of(cell)[ends[0]], block_.nodes_of(cell)[ends[1]]);
}

Index Entities::count(EntityKind kind) const {
  if (kind == EntityKind::Node) return static_cast<Index>(mesh.nodes.size());
  if (kind == EntityKind::Edge) return topology.edge_count();
  return kind == EntityKind::Face ? topology.face_count() : mesh.cell_count();
}

Corners Entities::corners(EntityKind kind, Index entity) const {
  if (kind == EntityKind::Edge) {
    const auto ends = topology.edge_nodes(entity);
    return {{ends[0], ends[1], no_index, no_index}, 2};
  }
  if (kind == EntityKind::Face) {
    const auto nodes = topology.face_nodes(entity);
    return {nodes, nodes[3] == no_index ? 3 : 4};
  }
  if (kind == EntityKind::Node) return {{entity, no_index, no_index, no_index}, 1};
  const CellRef cell = mesh.cell_numbered(entity);
  return corners(EntityKind::Node, mesh.blocks[cell.block].nodes_of(cell.cell)[0]);
}

Vec3 Entities::centre(EntityKind kind, Index entity) const {
  if (kind == EntityKind::Cell) return centre(mesh.cell_numbered(entity));
  const Corners vertices = corners(kind, entity);
  Vec3 sum;
  for (int k = 0; k < vertices.count; ++k) sum += mesh.nodes[vertices.nodes[k]];
  return sum / vertices.count;
}

Vec3 Entities::centre(CellRef cell) const {
  const CellBlock& block = mesh.blocks[cell.block];
  const auto vertices = block.nodes_of(cell.cell).first(reference_cell(block.type.shape).vertices.size());
  Vec3 sum;
  for (const Index node : vertices) sum += mesh.nodes[node];
  return sum / static_cast<double>(vertices.size());
}

MeshBounds Entities::bounding_box() const {
  if (mesh.nodes.empty()) return {};
  MeshBounds box{mesh.nodes[0], mesh.nodes[0]};
  for (const Vec3& node : mesh.nodes) {
    box.low = {std::min(box.low.x, node.x), std::min(box.low.y, node.y), std::min(box.low.z, node.z)};
    box.high = {std::max(box.high.x, node.x), std::max(box.high.y, node.y), std::max(box.high.z, node.z)};
  }
  return box;
}

std::vector<Index> Entities::list(EntityKind kind, const Regions& regions, const Regions& excluded) const {
  std::vector<bool> passed = mask(kind, excluded);
  std::vector<Index> members;
  visit_entities(*this, kind, regions, [&](Index entity) {
    if (!passed[entity]) members.push_back(entity);
    passed[entity] = true;
  });
  return members;
}

std::vector<Index> Entities::list(EntityKind kind, const Group& group) const {
  if (group.kind == GroupKind::EdgesOfTreeIn || group.kind == GroupKind::FacetsOfTreeIn) {
    const GroupClause* cells = find_clause(group, GroupQualifier::InSupport);
    TreeRequest request{cells ? *cells->group : Group{.regions = group.regions}};
    if (const GroupClause* start = find_clause(group, GroupQualifier::StartingOn))
      request.start = start->group->regions;
    return kind == EntityKind::Edge ? edge_tree(*this, request) : face_tree(*this, request);
  }
  if (group.clauses.empty()) return list(kind, group.regions);
  const GroupClause& clause = group.clauses.front();
  if (group.clauses.size() == 1 && clause.qualifier == GroupQualifier::Not) {
    return list(kind, group.regions, clause.group->regions);
  }
  if (group.clauses.size() == 1 && clause.qualifier == GroupQualifier::ConnectedTo && kind == EntityKind::Edge) {
    return edges_leaving(*this, group.regions, clause.group->regions);
  }
  throw Error(group.position, fmt::format("a group of {}s takes one clause, 'Not'{}", name_of(kind),
                                          kind == EntityKind::Edge ? " or 'ConnectedTo'" : ""));
}

std::vector<bool> Entities::mask(EntityKind kind, std::span<const Index> members) const {
  std::vector<bool> flags(count(kind));
  for (const Index entity : members) flags[entity] = true;
  return flags;
}

std::vector<bool> Entities::mask(EntityKind kind, const Regions& regions) const {
  std::vector<bool> flags(count(kind));
  visit_entities(*this, kind, regions, [&](Index entity) { flags[entity] = true; });
  return flags;
}

}  // namespace resona
