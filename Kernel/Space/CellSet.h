#pragma once

#include <optional>
#include <vector>

#include "Kernel/Mesh/Topology.h"
#include "Kernel/Problem/Group.h"

namespace resona {

/// Whether a group may hold cells of a block.
inline bool touches(const Group& group, const CellBlock& block) {
  return group.touches(block.region, dimension(block.type.shape));
}

/// The cells of a group. Only an ElementsOf with a clause costs a pass over the mesh; any other group has all the
/// cells of its regions, those of blocks that are added later too.
class CellSet {
 public:
  CellSet(const Group& group, const Mesh& mesh, const Topology& topology);

  /// Whether the set has the region and the dimension of the block. If not, none of its cells is in the set.
  [[nodiscard]] bool touches(Index block) const { return resona::touches(group_, mesh_->blocks[block]); }
  [[nodiscard]] bool contains(Index block, Index cell) const { return touches(block) && selects(block, cell); }
  /// `contains`, for a block that the set touches.
  [[nodiscard]] bool selects(Index block, Index cell) const {
    if (!selected_) return true;
    const std::size_t number = mesh_->blocks[block].first_cell + cell;
    return number < selected_->size() && (*selected_)[number];
  }
  /// Whether it has all the cells of the blocks that it touches.
  [[nodiscard]] bool is_whole() const { return !selected_; }
  /// Its cells in `block`, counted within the block, in increasing order.
  [[nodiscard]] std::vector<Index> cells_of(Index block) const;

 private:
  const Mesh* mesh_;
  Group group_;
  std::optional<std::vector<bool>> selected_;  ///< [cell of the mesh]
};

/// The tags of `regions`, whether they have cells or not. `All` stands for those of the mesh.
std::vector<int> region_tags(const Regions& regions, const Mesh& mesh);

}  // namespace resona
