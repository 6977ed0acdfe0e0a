#include "Kernel/Post/Probe.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "Kernel/Base/Assert.h"

namespace resona {

const PointLocator& Locators::get(const Mesh& mesh, std::optional<int> dimension) {
  const std::vector<Index> none;
  const std::vector<Index>& last_block = mesh.blocks.empty() ? none : mesh.blocks.back().nodes;
  if (mesh_ != &mesh || nodes_ != mesh.nodes || last_block_ != last_block) {
    locators_.clear();
    mesh_ = &mesh;
    nodes_ = mesh.nodes;
    last_block_ = last_block;
  }
  std::vector<Index> blocks;
  for (Index block = 0; block < static_cast<Index>(mesh.blocks.size()); ++block) {
    const int own = resona::dimension(mesh.blocks[block].type.shape);
    if (dimension ? own == *dimension : own > 0) blocks.push_back(block);
  }
  return locators_.try_emplace(dimension, mesh, blocks).first->second;
}

Samples Probed::gather(std::span<const std::size_t> chosen) const {
  RESONA_ASSERT(!chosen.empty());
  Samples result{shape_at(chosen.front()), sources.front().steps};
  for (const std::size_t point : chosen) {
    const ResultShape& shape = shape_at(point);
    if (std::pair(shape.shape, shape.symmetry) > std::pair(result.shape.shape, result.shape.symmetry)) {
      result.shape = shape;
    }
  }
  for (const std::size_t point : chosen) result.append(sources[points[point].source], points[point].place);
  return result;
}

Samples Probed::gather(std::size_t first, std::size_t count) const {
  std::vector<std::size_t> chosen(count);
  std::iota(chosen.begin(), chosen.end(), first);
  return gather(chosen);
}

Probed probe(QuantityEvaluator& quantity, std::span<const std::optional<Location>> locations) {
  Probed probed{std::vector<Probed::Point>(locations.size()), {quantity.outside()}};
  std::vector<std::pair<std::pair<Index, Index>, std::size_t>> by_cell;
  for (std::size_t point = 0; point < locations.size(); ++point) {
    if (locations[point]) by_cell.push_back({{locations[point]->cell.block, locations[point]->cell.cell}, point});
  }
  std::sort(by_cell.begin(), by_cell.end());

  const std::size_t most = quantity.batch_size(1);
  std::vector<Vec3> points;
  for (auto next = by_cell.begin(); next != by_cell.end();) {
    const std::pair<Index, Index> key = next->first;
    const CellRef cell{key.first, key.second};
    for (points.clear(); next != by_cell.end() && next->first == key && points.size() < most; ++next) {
      probed.points[next->second] = {cell, probed.sources.size(), points.size()};
      points.push_back(locations[next->second]->reference_point);
    }
    probed.sources.push_back(quantity.in_cells(cell.block, points, {&cell.cell, 1}));
  }
  return probed;
}

Probed probe(QuantityEvaluator& quantity, const PointLocator& locator, std::span<const Vec3> positions) {
  std::vector<std::optional<Location>> locations;
  CellRef last;  // a point between two cells takes the one from which the line comes, as in GetDP
  for (const Vec3& position : positions) {
    if (const auto& found = locations.emplace_back(locator.locate(position, last))) last = found->cell;
  }
  return probe(quantity, locations);
}

}  // namespace resona
