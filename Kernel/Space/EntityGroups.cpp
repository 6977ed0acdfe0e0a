#include "Kernel/Space/EntityGroups.h"

#include <algorithm>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Space/CellSet.h"

namespace resona {
namespace {

using Member = EntityGroups::Member;

/// Sorts the members and merges the copies of each: into their sum, or else into the first.
void merge_copies(std::vector<Member>& members, bool add) {
  std::stable_sort(members.begin(), members.end(), [](const Member& a, const Member& b) {
    return a.entity != b.entity ? a.entity < b.entity : a.owner < b.owner;
  });
  std::vector<Member> merged;
  for (const Member& member : members) {
    if (merged.empty() || merged.back().entity != member.entity || merged.back().owner != member.owner) {
      merged.push_back(member);
    } else if (add) {
      merged.back().weight += member.weight;
    }
  }
  members = std::move(merged);
}

/// 1 if a cell sees its edge or face with the orientation that the mesh gives it, and otherwise -1.
int orientation(EntityKind kind, const ReferenceCell& reference, std::span<const Index> nodes, int place) {
  if (kind == EntityKind::Node) return 1;
  if (kind == EntityKind::Edge) return nodes[reference.edges[place][0]] < nodes[reference.edges[place][1]] ? 1 : -1;
  const ReferenceFace& face = reference.faces[place];
  const auto corner = [&](int k) { return nodes[face.corners[k % face.size()]]; };
  int lowest = 0;
  for (int k = 1; k < face.size(); ++k) lowest = corner(k) < corner(lowest) ? k : lowest;
  return corner(lowest + 1) < corner(lowest + face.size() - 1) ? 1 : -1;
}

/// The entities of each region. The cells of a cohomology cut are its edges or faces, and each copy of one counts.
std::vector<Member> members_by_region(const Entities& entities, EntityKind kind, const Regions& regions) {
  std::vector<Member> members;
  bool is_chain = kind != EntityKind::Node;
  for (Index b = 0; b < entities.mesh.blocks.size(); ++b) {
    const CellBlock& block = entities.mesh.blocks[b];
    if (!regions.contains(block.region)) continue;
    const CellEntities table = entities.of_block(kind, b);
    const ReferenceCell& reference = reference_cell(block.type.shape);
    is_chain = is_chain && table.per_cell() == 1;
    for (Index cell = 0; cell < block.size(); ++cell) {
      for (int place = 0; place < table.per_cell(); ++place) {
        const Index entity = table.at(cell, place);
        if (entity == no_index) continue;
        members.push_back({entity, block.region, orientation(kind, reference, block.nodes_of(cell), place)});
      }
    }
  }
  merge_copies(members, is_chain);
  return members;
}

/// The edges of `support` that make up the gradient of the sum of each region's nodal functions.
std::vector<Member> gradient_members(const Entities& entities, const Regions& regions, const Group& support) {
  const EntityGroups nodes(entities, {.kind = GroupKind::GroupsOfNodesOf, .regions = regions});
  const CellSet cells(support, entities.mesh, entities.topology);
  std::vector<bool> seen(entities.count(EntityKind::Edge));
  std::vector<Member> members;
  for (Index block = 0; block < entities.mesh.blocks.size(); ++block) {
    const CellEntities edges = entities.of_block(EntityKind::Edge, block);
    for (const Index cell : cells.cells_of(block)) {
      for (int place = 0; place < edges.per_cell(); ++place) {
        const Index edge = edges.at(cell, place);
        if (edge == no_index || seen[edge]) continue;
        seen[edge] = true;
        const auto ends = entities.topology.edge_nodes(edge);
        for (const Member& tail : nodes.of(ends[0])) members.push_back({edge, tail.owner, -1});
        for (const Member& head : nodes.of(ends[1])) members.push_back({edge, head.owner, 1});
      }
    }
  }
  merge_copies(members, true);
  std::erase_if(members, [](const Member& member) { return member.weight == 0; });
  return members;
}

/// The edges of `regions` that make up the gradient of each node's function.
std::vector<Member> members_by_node(const Entities& entities, const Regions& regions) {
  std::vector<Member> members;
  for (const Index edge : entities.list(EntityKind::Edge, regions)) {
    const auto ends = entities.topology.edge_nodes(edge);
    members.push_back({edge, ends[0], -1});
    members.push_back({edge, ends[1], 1});
  }
  merge_copies(members, false);
  return members;
}

}  // namespace

EntityGroups::EntityGroups(const Entities& entities, const Group& group) {
  const EntityKind kind = group.kind == GroupKind::GroupsOfNodesOf    ? EntityKind::Node
                          : group.kind == GroupKind::GroupsOfFacetsOf ? EntityKind::Face
                                                                      : EntityKind::Edge;
  const GroupClause* support = find_clause(group, GroupQualifier::InSupport);
  if (group.kind == GroupKind::GroupsOfEdgesOnNodesOf) {
    members_ = members_by_node(entities, group.regions);
  } else if (group.kind == GroupKind::GroupsOfEdgesOf && support) {
    members_ = gradient_members(entities, group.regions, *support->group);
  } else {
    members_ = members_by_region(entities, kind, group.regions);
  }
  is_member_.resize(entities.count(kind));
  int run = 0;
  for (const Member& member : members_) {
    run = is_member_[member.entity] ? run + 1 : 1;
    overlap_ = std::max(overlap_, run);
    is_member_[member.entity] = true;
  }
}

std::span<const Member> EntityGroups::search(Index entity) const {
  const auto range = std::equal_range(members_.begin(), members_.end(), Member{entity, 0, 0},
                                      [](const Member& a, const Member& b) { return a.entity < b.entity; });
  return {range.first, range.second};
}

}  // namespace resona
