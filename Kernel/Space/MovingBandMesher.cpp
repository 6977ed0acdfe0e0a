#include "Kernel/Space/MovingBandMesher.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "Kernel/Base/Assert.h"

namespace resona {
namespace {

/// The cotangent of the angle under which `apex` sees the segment from `a` to `b`. Infinite on their line.
double cotangent(const Vec3& a, const Vec3& b, const Vec3& apex) {
  return dot(a - apex, b - apex) / length(cross(a - apex, b - apex));
}

const MovingBand& band_of(const Group& group) {
  RESONA_ASSERT(group.band != nullptr);
  return *group.band;
}

}  // namespace

Index MovingBandMesher::Curve::node(Index place) const {
  const auto count = static_cast<Index>(nodes.size());
  if (closed) return nodes[place % count];
  return place < count ? nodes[place] : no_index;
}

MovingBandMesher::MovingBandMesher(const Group& group, const Mesh& mesh)
    : group_(group), inner_(trace(band_of(group).inner, mesh)), outer_(trace(group.band->outer, mesh)) {
  if (group.regions.tags.size() != 1) throw Error(group.position, "a moving band must be a single region");
  if (group.band->periods < 1 || outer_.segment_count() % group.band->periods != 0) {
    throw Error(group.position,
                fmt::format("the {} lines of the second curve of the moving band do not make {} periods",
                            outer_.segment_count(), group.band->periods));
  }
  // Both curves must run the same way.
  const Index near = std::min(start_on_outer(mesh), outer_.segment_count() - 1);
  const auto direction = [&](const Curve& curve, Index place) {
    return mesh.nodes[curve.node(place + 1)] - mesh.nodes[curve.node(place)];
  };
  if (dot(direction(inner_, 0), direction(outer_, near)) < 0) std::reverse(outer_.nodes.begin(), outer_.nodes.end());
}

MovingBandMesher::Curve MovingBandMesher::trace(const Regions& regions, const Mesh& mesh) const {
  std::map<Index, std::vector<Index>> neighbours;
  std::pair<std::int64_t, std::span<const Index>> first;  // the line with the lowest tag sets the direction
  for (const CellBlock& block : mesh.blocks) {
    if (!regions.contains(block.region)) continue;
    if (block.type != CellType{CellShape::Line}) {
      throw Error(group_.position, "the curves of a moving band must consist of first-order lines");
    }
    if (first.second.empty() || block.tags[0] < first.first) first = {block.tags[0], block.nodes_of(0)};
    for (Index cell = 0; cell < block.size(); ++cell) {
      for (int end = 0; end < 2; ++end) neighbours[block.nodes_of(cell)[end]].push_back(block.nodes_of(cell)[1 - end]);
    }
  }
  if (neighbours.empty()) throw Error(group_.position, "a curve of the moving band has no lines in the mesh");

  Curve curve{{first.second.begin(), first.second.end()}};
  const auto extend = [&] {
    while (!curve.closed && neighbours[curve.nodes.back()].size() == 2 && curve.nodes.size() <= neighbours.size()) {
      const std::vector<Index>& pair = neighbours[curve.nodes.back()];
      const Index next = pair[0] == curve.nodes[curve.nodes.size() - 2] ? pair[1] : pair[0];
      curve.closed = next == curve.nodes.front();
      if (!curve.closed) curve.nodes.push_back(next);
    }
    std::reverse(curve.nodes.begin(), curve.nodes.end());
  };
  extend();
  extend();
  if (curve.nodes.size() != neighbours.size()) {
    throw Error(group_.position, "each side of a moving band must be one connected curve without branches");
  }
  return curve;
}

/// The place of the node that is nearest to the middle of the first inner line.
Index MovingBandMesher::start_on_outer(const Mesh& mesh) const {
  const Vec3 middle = (mesh.nodes[inner_.nodes[0]] + mesh.nodes[inner_.nodes[1]]) / 2;
  const auto nearest = std::min_element(outer_.nodes.begin(), outer_.nodes.end(), [&](Index a, Index b) {
    return length(mesh.nodes[a] - middle) < length(mesh.nodes[b] - middle);
  });
  return static_cast<Index>(nearest - outer_.nodes.begin());
}

// A rung between the curves advances along one or the other. Of the two triangles that it could leave behind, it
// takes the one whose new corner sees it under the angle nearer to a right one, which is also GetDP's choice.
std::vector<Index> MovingBandMesher::triangulate(const Mesh& mesh) const {
  Index outer = start_on_outer(mesh);
  const Index inner_end = inner_.segment_count();
  const Index outer_end = outer + outer_.segment_count() / group_.band->periods;
  if (outer_.node(outer_end) == no_index) {
    throw Error(group_.position, "the second curve of the moving band ends before the first: it must reach further");
  }
  std::vector<Index> on_inner{inner_.node(0), inner_.node(1), outer_.node(outer)}, on_outer;
  for (Index inner = 1; inner < inner_end || outer < outer_end;) {
    const Index a = inner_.node(inner), b = outer_.node(outer);
    const auto skew = [&](Index apex) { return std::abs(cotangent(mesh.nodes[a], mesh.nodes[b], mesh.nodes[apex])); };
    if (outer == outer_end || (inner < inner_end && skew(inner_.node(inner + 1)) < skew(outer_.node(outer + 1)))) {
      on_inner.insert(on_inner.end(), {a, inner_.node(++inner), b});
    } else {
      on_outer.insert(on_outer.end(), {b, outer_.node(++outer), a});
    }
  }
  on_inner.insert(on_inner.end(), on_outer.begin(), on_outer.end());
  return on_inner;
}

void MovingBandMesher::remesh(Mesh& mesh) {
  constexpr int corners = 3;
  std::vector<Index> nodes = triangulate(mesh);
  if (block_ == no_index) {
    std::int64_t tag = 0;
    for (const CellBlock& block : mesh.blocks) tag = std::max(tag, block.tags.back());
    CellBlock band{group_.regions.tags.front(), {CellShape::Triangle}, corners, mesh.cell_count()};
    while (band.tags.size() < nodes.size() / corners) band.tags.push_back(++tag);
    band.geometric_entities.assign(band.tags.size(), band.region);
    block_ = static_cast<Index>(mesh.blocks.size());
    mesh.blocks.push_back(std::move(band));
  }
  std::vector<Index>& current = mesh.blocks[block_].nodes;
  current.assign(nodes.begin(), nodes.end());  // in place, for those who keep a view of it
}

}  // namespace resona
