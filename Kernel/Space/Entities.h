#pragma once

#include <span>
#include <string>
#include <vector>

#include "Kernel/Element/BasisFunction.h"
#include "Kernel/Mesh/Topology.h"
#include "Kernel/Problem/Group.h"

namespace resona {

/// "node", "edge" and so on.
std::string_view name_of(EntityKind kind);
/// "(x, y, z)", for messages.
std::string to_text(const Vec3& point);
const GroupClause* find_clause(const Group& group, GroupQualifier qualifier);

/// The nodes, edges or faces of the cells of a block, or the cells themselves, by their numbers in the mesh.
class CellEntities {
 public:
  CellEntities(const Mesh& mesh, const Topology& topology, EntityKind kind, Index block);

  [[nodiscard]] int per_cell() const { return per_cell_; }
  /// `no_index` for the edges and faces that only a moving band has.
  [[nodiscard]] Index at(Index cell, int place) const {
    return table_.empty() ? untabulated(cell, place) : table_[Offset{cell} * per_cell_ + place];
  }

 private:
  [[nodiscard]] Index untabulated(Index cell, int place) const;

  const CellBlock& block_;
  const Topology& topology_;
  EntityKind kind_;
  int per_cell_ = 1;
  std::span<const Index> table_;
};

/// The vertices of a node, an edge or a face, in the order that orients it.
struct Corners {
  std::array<Index, 4> nodes{no_index, no_index, no_index, no_index};
  int count = 0;
};

struct MeshBounds {
  Vec3 low, high;
};

/// Nodes, edges, faces and cells under one interface, and the sets of them that groups name.
struct Entities {
  const Mesh& mesh;
  const Topology& topology;

  [[nodiscard]] Index count(EntityKind kind) const;
  [[nodiscard]] CellEntities of_block(EntityKind kind, Index block) const { return {mesh, topology, kind, block}; }
  /// Of a cell, only its first node.
  [[nodiscard]] Corners corners(EntityKind kind, Index entity) const;
  /// The mean of the vertices.
  [[nodiscard]] Vec3 centre(EntityKind kind, Index entity) const;
  [[nodiscard]] Vec3 centre(CellRef cell) const;
  [[nodiscard]] MeshBounds bounding_box() const;

  /// Those of the cells of `regions` that are on no cell of `excluded`, each once.
  [[nodiscard]] std::vector<Index> list(EntityKind kind, const Regions& regions, const Regions& excluded = {}) const;
  /// Those that NodesOf, EdgesOf, FacetsOf, VolumesOf or a tree selects, each once.
  [[nodiscard]] std::vector<Index> list(EntityKind kind, const Group& group) const;
  /// [entity], whether it is in `members`.
  [[nodiscard]] std::vector<bool> mask(EntityKind kind, std::span<const Index> members) const;
  [[nodiscard]] std::vector<bool> mask(EntityKind kind, const Regions& regions) const;
};

}  // namespace resona
