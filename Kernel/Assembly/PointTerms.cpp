#include "Kernel/Assembly/PointTerms.h"

#include <fmt/core.h>

#include "Kernel/Space/CellSet.h"

namespace resona {

Location locate_term(const State& state, const Term& term, std::span<const Index> blocks) {
  const Vec3 point = term.point.value();
  const CellSet domain(term.domain, state.mesh, state.topology);
  const PointLocator locator(state.mesh, blocks);
  const std::optional<Location> first = locator.locate(point);
  if (first && domain.contains(first->cell.block, first->cell.cell)) return *first;
  // The domain is a part of its regions, and may hold a neighbour.
  for (const Index block : first ? blocks : std::span<const Index>()) {
    for (const Index cell : domain.cells_of(block)) {
      const Location found = locator.locate(point, {block, cell}).value();
      if (found.cell.block == block && found.cell.cell == cell) return found;
    }
  }
  throw Error(
      term.position,
      fmt::format("the point ({:g}, {:g}, {:g}) of this term is in no cell of its domain that has its quantities",
                  point.x, point.y, point.z));
}

}  // namespace resona
