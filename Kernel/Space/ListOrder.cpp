#include "Kernel/Space/ListOrder.h"

#include <algorithm>
#include <numeric>

#include "Kernel/Base/Assert.h"
#include "Kernel/Space/SpaceLayout.h"

namespace resona {
namespace {

std::vector<CellRef> cells_by_tag(const Mesh& mesh) {
  std::vector<CellRef> cells;
  for (Index number = 0; number < mesh.cell_count(); ++number) cells.push_back(mesh.cell_numbered(number));
  std::ranges::stable_sort(cells, {}, [&](CellRef cell) { return mesh.blocks[cell.block].tags[cell.cell]; });
  return cells;
}

/// A key may come more than once.
std::vector<Index> keys_in_list_order(const SpaceLayout& space, const DofFamily& family,
                                      std::span<const CellRef> cells) {
  std::vector<Index> keys;
  if (family.entity.value_or(EntityKind::Node) != EntityKind::Node) {
    for (const CellRef cell : cells) {
      const auto supports = [&](const BasisSet& set) { return set.support.contains(cell.block, cell.cell); };
      if (std::ranges::none_of(space.sets, supports)) continue;
      const CellEntities entities = space.entities.of_block(*family.entity, cell.block);
      for (int place = 0; place < entities.per_cell(); ++place) keys.push_back(entities.at(cell.cell, place));
    }
  }
  const std::size_t met = keys.size();
  keys.resize(met + family.dofs.size());
  std::iota(keys.begin() + static_cast<std::ptrdiff_t>(met), keys.end(), 0);
  return keys;
}

bool is_global(const SpaceLayout& space, std::size_t family) {
  const auto is_sum = [&](const BasisSet& set) { return set.family == family && set.scope != BasisSet::Scope::Entity; };
  return !space.families[family].entity || std::ranges::any_of(space.sets, is_sum);
}

}  // namespace

std::vector<Index> list_order(const DofMap& dofs, const Problem& problem) {
  std::vector<Index> order;
  std::vector<bool> listed(dofs.unknown_count());
  std::vector<CellRef> cells;
  for (const bool global : {true, false}) {
    for (std::size_t index = 0; index < problem.spaces.size(); ++index) {
      const SpaceLayout* space = dofs.layout(index);
      for (std::size_t family = 0; space && family < space->families.size(); ++family) {
        if (is_global(*space, family) != global) continue;
        if (cells.empty()) cells = cells_by_tag(space->entities.mesh);
        for (const Index key : keys_in_list_order(*space, space->families[family], cells)) {
          const Index dof = space->families[family].dof_of(key);
          if (dof == no_index || dof >= dofs.unknown_count() || listed[dof]) continue;
          listed[dof] = true;
          order.push_back(dof);
        }
      }
    }
  }
  RESONA_ASSERT(std::ssize(order) == dofs.unknown_count());
  return order;
}

}  // namespace resona
