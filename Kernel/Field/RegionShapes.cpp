#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Field/Memory.h"
#include "Kernel/Field/RunEnvironment.h"
#include "Kernel/Geometry/Facets.h"
#include "Kernel/Geometry/PmlSurvey.h"

namespace resona {
namespace {

/// The parameters of a built-in. None stand for all.
Regions listed_regions(std::span<const double> numbers, const SourcePosition& position) {
  std::set<int> tags;
  for (const double number : numbers) {
    if (!(std::abs(number) <= INT32_MAX) || number != std::trunc(number)) {
      throw Error(position, fmt::format("the number of a region is a whole number, not {}", number));
    }
    tags.insert(static_cast<int>(number));
  }
  return {tags.empty(), {tags.begin(), tags.end()}};
}

std::array<Vec3, 2> box_around(const Mesh& mesh, const Regions& regions, const SourcePosition& position) {
  constexpr double far = std::numeric_limits<double>::infinity();
  Vec3 low{far, far, far}, high = -low;
  for (const CellBlock& block : mesh.blocks) {
    if (!regions.contains(block.region)) continue;
    for (const Index node : block.nodes) {
      for (int axis = 0; axis < 3; ++axis) {
        low[axis] = std::min(low[axis], mesh.nodes[node][axis]);
        high[axis] = std::max(high[axis], mesh.nodes[node][axis]);
      }
    }
  }
  if (low.x > high.x) {
    throw Error(position,
                fmt::format("the regions {{{}}} have no cells in {}", fmt::join(regions.tags, ", "), mesh.name));
  }
  return {low, high};
}

Vec3 corner_of_boundary(const Mesh& mesh, std::span<const int> left_out) {
  const auto sorted = [](std::span<const Index> nodes) { return std::set<Index>(nodes.begin(), nodes.end()); };
  std::vector<Index> blocks;
  std::set<std::set<Index>> covered;
  for (Index b = 0; b < std::ssize(mesh.blocks); ++b) {
    const CellBlock& block = mesh.blocks[b];
    if (dimension(block.type.shape) == mesh.dimension()) {
      blocks.push_back(b);
    } else if (std::ranges::count(left_out, block.region) > 0) {
      for (Index cell = 0; cell < block.size(); ++cell) covered.insert(sorted(cell_vertices(mesh, {b, cell})));
    }
  }
  constexpr double none = -std::numeric_limits<double>::infinity();
  Vec3 corner{none, none, none};
  for_each_facet(mesh, distinct_cells(mesh, blocks), [&](std::span<const CellFacet> sides) {
    if (sides.size() > 1 || std::ranges::count(left_out, mesh.blocks[sides[0].cell.block].region) > 0) return;
    if (covered.contains(sorted(sides[0].vertices()))) return;
    for (const Index node : sides[0].vertices()) {
      for (int axis = 0; axis < 3; ++axis) corner[axis] = std::max(corner[axis], mesh.nodes[node][axis]);
    }
  });
  return corner;
}

std::shared_ptr<const PmlShape> pml_shape(State& state, const Regions& regions, const SourcePosition& position) {
  std::unique_lock lock(state.memory->mutex);
  std::shared_ptr<const PmlShape>& known = state.memory->layers[regions.tags];
  if (known) return known;
  const PmlOutline outline(state.mesh, regions);
  try {
    known = std::make_shared<const PmlShape>(find_pml_shape(outline));
  } catch (const Error& error) {
    throw Error(position, fmt::format("{} (regions {})", error.diagnostic().message, fmt::join(regions.tags, ", ")));
  }
  std::shared_ptr<const PmlShape> shape = known;
  lock.unlock();
  for (const std::string& doubt : pml_doubts(outline, *shape)) warn_once(state, position, doubt);
  return shape;
}

}  // namespace

std::array<Vec3, 2> RunEnvironment::bounds(const Site& site, std::span<const double> regions) {
  const Regions listed = listed_regions(regions, site.position);
  const std::scoped_lock lock(state_.memory->mutex);
  std::map<std::vector<int>, std::array<Vec3, 2>>& known = state_.memory->bounds;
  if (!known.contains(listed.tags)) known.emplace(listed.tags, box_around(state_.mesh, listed, site.position));
  return known.at(listed.tags);
}

Vec3 RunEnvironment::boundary_corner(const Site& site, std::span<const double> regions) {
  const std::vector<int> tags = listed_regions(regions, site.position).tags;
  const std::scoped_lock lock(state_.memory->mutex);
  std::map<std::vector<int>, Vec3>& known = state_.memory->boundary_corners;
  if (!known.contains(tags)) known.emplace(tags, corner_of_boundary(state_.mesh, tags));
  return known.at(tags);
}

symbolic::LayerPlace RunEnvironment::layer(const Site& site, std::span<const double> regions) {
  using Cell = symbolic::LayerPlace::Cell;
  const Regions listed = listed_regions(regions, site.position);
  std::shared_ptr<const PmlShape> shape = pml_shape(state_, listed, site.position);
  if (batch_ == nullptr) return {std::move(shape), Cell::None};
  const CellBlock& block = state_.mesh.blocks[batch_->block()];
  if (dimension(block.type.shape) < state_.mesh.dimension()) return {std::move(shape), Cell::Lower};
  return {std::move(shape), listed.contains(block.region) ? Cell::Layer : Cell::Interior};
}

}  // namespace resona
