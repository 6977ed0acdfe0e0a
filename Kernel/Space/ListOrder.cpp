#include "Kernel/Space/ListOrder.h"

#include <algorithm>
#include <numeric>

#include "Kernel/Base/Assert.h"
#include "Kernel/Space/DofUsage.h"
#include "Kernel/Space/SpaceLayout.h"

namespace resona {
namespace {

/// Those in which the system has a term, by their numbers in the file.
std::vector<CellRef> cells_of_terms(const Mesh& mesh, const Problem& problem, const SystemDefinition& system) {
  std::vector<CellRef> cells;
  for (Index block = 0; block < std::ssize(mesh.blocks); ++block) {
    if (!has_term_in(mesh.blocks[block], problem, system)) continue;
    for (Index cell = 0; cell < mesh.blocks[block].size(); ++cell) cells.push_back({block, cell});
  }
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
      for (int place = 0; place < entities.per_cell(); ++place) {
        for (int index = 0; index < family.width; ++index)
          keys.push_back(family.key_on(entities.at(cell.cell, place), index));
      }
    }
  }
  const std::size_t met = keys.size();
  keys.resize(met + family.dofs.size());
  std::iota(keys.begin() + static_cast<std::ptrdiff_t>(met), keys.end(), 0);
  return keys;
}

bool comes_first(const SpaceLayout& space, std::size_t family) {
  const auto is_sum = [&](const BasisSet& set) { return set.family == family && set.scope != BasisSet::Scope::Entity; };
  return space.families[family].entity.value_or(EntityKind::Cell) == EntityKind::Cell ||
         std::ranges::any_of(space.sets, is_sum);
}

}  // namespace

std::vector<Index> list_order(const DofMap& dofs, const Problem& problem, const SystemDefinition& system) {
  std::vector<Index> order;
  std::vector<bool> listed(dofs.unknown_count());
  std::vector<CellRef> cells;
  for (const bool first : {true, false}) {
    for (std::size_t index = 0; index < problem.spaces.size(); ++index) {
      const SpaceLayout* space = dofs.layout(index);
      for (std::size_t family = 0; space && family < space->families.size(); ++family) {
        if (comes_first(*space, family) != first) continue;
        if (cells.empty()) cells = cells_of_terms(space->entities.mesh, problem, system);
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
