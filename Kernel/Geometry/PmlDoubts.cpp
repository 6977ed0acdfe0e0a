#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Geometry/PmlSurvey.h"

namespace resona {
namespace {

/// The cells that lie across the start of a corner, where a second coordinate begins to be stretched.
std::vector<CellRef> straddling_cells(const PmlOutline& outline, const PmlShape& shape) {
  std::vector<CellRef> cells;
  for (const CellRef cell : outline.layer) {
    const auto straddles = [&](const auto& part, double margin) {
      const auto has_vertex = [&](int sign) {
        return std::ranges::any_of(cell_vertices(outline.mesh, cell),
                                   [&](Index node) { return sign * part.beyond(outline.mesh.nodes[node]) > margin; });
      };
      return has_vertex(1) && has_vertex(-1);
    };
    if (std::ranges::any_of(shape.sides, [&](const auto& side) { return straddles(side, shape.tolerance); }) ||
        (shape.round && !shape.sides.empty() && straddles(*shape.round, 2 * shape.round->sag + shape.tolerance))) {
      cells.push_back(cell);
    }
  }
  return cells;
}

/// The part of the stretch at a point of the layer that is along `normal`, over the whole.
double crossing_share(const PmlShape& shape, const Vec3& point, const Vec3& normal) {
  Vec3 depth;
  for (const PmlShape::Side& side : shape.sides) {
    depth[side.axis] += side.sign * std::max(side.beyond(point), 0.0) / side.thickness;
  }
  if (shape.round && shape.round->beyond(point) > 0) {
    const Vec3 offset = shape.round->offset(point);
    depth += shape.round->beyond(point) / shape.round->thickness / length(offset) * offset;
  }
  return length(depth) > 0 ? std::abs(dot(depth, normal)) / length(depth) : 0;
}

/// Whether the stretch crosses a tenth of a border or more. The facets of a curved surface tilt by less than they turn.
bool is_bent(std::span<const PmlOutline::Facet> border, const PmlShape& shape, int dimension) {
  std::map<Index, std::vector<Vec3>> normals;  // by vertex
  for (const PmlOutline::Facet& facet : border) {
    for (const Index node : facet.vertices()) normals[node].push_back(facet.flat.normal);
  }
  double whole = 0, crossed = 0;
  for (const PmlOutline::Facet& facet : border) {
    double turn = 0;
    for (const Index node : dimension == 3 ? facet.vertices() : std::span<const Index>()) {
      for (const Vec3& normal : normals[node]) turn = std::max(turn, length(cross(normal, facet.flat.normal)));
    }
    constexpr double least_tilt = 0.01;
    whole += facet.flat.measure;
    if (crossing_share(shape, facet.flat.centre, facet.flat.normal) > least_tilt + turn) crossed += facet.flat.measure;
  }
  return crossed > whole / 10;
}

}  // namespace

std::vector<std::string> pml_doubts(const PmlOutline& outline, const PmlShape& shape) {
  std::vector<std::string> doubts;
  if (const std::vector<CellRef> cells = straddling_cells(outline, shape); !cells.empty()) {
    doubts.push_back(
        fmt::format("cells of the layer, such as {}, lie across the start of a corner. The stretch jumps there, so "
                    "they lose accuracy: make each corner a part of its own in the geometry",
                    describe_cell(outline.mesh, cells.front())));
  }
  for (const auto& [regions, border] : outline.borders) {
    if (!is_bent(border, shape, outline.mesh.dimension())) continue;
    doubts.push_back(fmt::format(
        "the border between regions {} and {} in the layer does not run along the stretch, which bends it. If their "
        "materials differ, {}",
        regions.first, regions.second,
        shape.round ? "centre the layer on that border, or use a box" : "let it enter the layer at a right angle"));
    break;
  }
  constexpr double coarse = 0.035;  // that of a polygon of 12 sides
  if (shape.round && shape.round->sag > coarse * shape.round->radius) {
    doubts.push_back(fmt::format(
        "the layer is taken for round, but its entrance departs from that by {:.0f}% of the radius, and so reflects; "
        "use curved or smaller cells",
        100 * shape.round->sag / shape.round->radius));
  }
  return doubts;
}

}  // namespace resona
