#include "Kernel/Post/Tiles.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "Kernel/Element/Quadrature.h"
#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Element/ShapeFunctions.h"

namespace resona {
namespace {

constexpr double most_tiles_per_cell = 1 << 18;
constexpr int most_gauss_points_per_line = 1000;  // finding them takes a time that grows with the square

/// Children of a tile, each vertex being the middle of two of the parent's.
using Middles = std::vector<std::array<int, 2>>;

Vec3 mean_of(const std::vector<Vec3>& points) {
  Vec3 sum;
  for (const Vec3& point : points) sum += point;
  return sum / static_cast<double>(points.size());
}

Tile pick(const std::vector<Vec3>& vertices, CellShape shape, const std::vector<int>& chosen) {
  Tile tile{shape};
  for (const int vertex : chosen) tile.vertices.push_back(vertices[vertex]);
  return tile;
}

std::vector<Tile> simplices_of(const Tile& tile) {
  std::vector<std::vector<int>> parts;
  switch (tile.shape) {
    case CellShape::Quadrangle:
      parts = {{0, 1, 3}, {1, 2, 3}};
      break;
    case CellShape::Hexahedron:  // around the diagonal from 0 to 6
      parts = {{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}};
      break;
    case CellShape::Prism:
      parts = {{0, 1, 2, 5}, {0, 1, 5, 4}, {0, 4, 5, 3}};
      break;
    case CellShape::Pyramid:
      parts = {{0, 1, 3, 4}, {1, 2, 3, 4}};
      break;
    default:
      return {tile};
  }
  const CellShape simplex = dimension(tile.shape) == 2 ? CellShape::Triangle : CellShape::Tetrahedron;
  std::vector<Tile> tiles;
  for (const std::vector<int>& part : parts) tiles.push_back(pick(tile.vertices, simplex, part));
  return tiles;
}

/// A half-size copy at each vertex, and the children that fill the gap between those.
std::vector<Middles> children_of(CellShape shape) {
  const int count = static_cast<int>(reference_cell(shape).vertices.size());
  std::vector<Middles> children(count);
  for (int corner = 0; corner < count; ++corner) {
    for (int vertex = 0; vertex < count; ++vertex) children[corner].push_back({corner, vertex});
  }
  if (shape == CellShape::Triangle) children.push_back({{0, 1}, {1, 2}, {0, 2}});
  if (shape == CellShape::Prism) {
    children.push_back({{0, 1}, {1, 2}, {0, 2}, {0, 4}, {1, 5}, {0, 5}});
    children.push_back({{0, 4}, {1, 5}, {0, 5}, {3, 4}, {4, 5}, {3, 5}});
  }
  if (shape == CellShape::Tetrahedron) {  // an octahedron, around its diagonal from {0, 1} to {2, 3}
    const Middles ring = {{0, 2}, {0, 3}, {1, 3}, {1, 2}};
    for (int k = 0; k < 4; ++k) children.push_back({{0, 1}, ring[k], ring[(k + 1) % 4], {2, 3}});
  }
  return children;
}

std::vector<Tile> halve(const std::vector<Tile>& tiles) {
  const std::vector<Middles> children = children_of(tiles.front().shape);
  std::vector<Tile> halves;
  for (const Tile& tile : tiles) {
    for (const Middles& child : children) {
      Tile& half = halves.emplace_back(Tile{tile.shape});
      for (const auto& ends : child) half.vertices.push_back(0.5 * (tile.vertices[ends[0]] + tile.vertices[ends[1]]));
    }
  }
  return halves;
}

/// Where points of the tile's own reference cell lie in that of its cell.
void append_mapped(const Tile& tile, const std::vector<Dual>& shapes, std::vector<Vec3>& result) {
  const std::size_t count = tile.vertices.size();
  for (std::size_t first = 0; first < shapes.size(); first += count) {
    Vec3& point = result.emplace_back();
    for (std::size_t vertex = 0; vertex < count; ++vertex)
      point += shapes[first + vertex].value * tile.vertices[vertex];
  }
}

/// Puts the corners of a convex polygon in their order around it.
void sort_around(std::vector<Vec3>& corners) {
  const Vec3 centre = mean_of(corners), first = corners[0] - centre;
  Vec3 normal;
  for (const Vec3& corner : corners) {
    if (const Vec3 next = cross(first, corner - centre); length(next) > length(normal)) normal = next;
  }
  const Vec3 second = cross(normal, first);
  const auto angle = [&](const Vec3& p) { return std::atan2(dot(p - centre, second), dot(p - centre, first)); };
  std::sort(corners.begin(), corners.end(), [&](const Vec3& a, const Vec3& b) { return angle(a) < angle(b); });
}

}  // namespace

Tile whole_cell(CellShape shape) {
  const std::span<const Vec3> vertices = reference_cell(shape).vertices;
  return {shape, {vertices.begin(), vertices.end()}};
}

std::vector<std::vector<int>> sides_of(CellShape shape) {
  std::vector<std::vector<int>> sides;
  if (dimension(shape) == 3) {
    for (const ReferenceFace& face : reference_cell(shape).faces) {
      sides.emplace_back(face.corners.begin(), face.corners.begin() + face.size());
    }
  } else if (dimension(shape) == 2) {
    const int count = static_cast<int>(reference_cell(shape).vertices.size());
    for (int vertex = 0; vertex < count; ++vertex) sides.push_back({vertex, (vertex + 1) % count});
  } else if (dimension(shape) == 1) {
    sides = {{0}, {1}};
  }
  return sides;
}

Tile side_tile(CellShape shape, const std::vector<int>& side) {
  constexpr std::array by_size = {CellShape::Point, CellShape::Line, CellShape::Triangle, CellShape::Quadrangle};
  return pick(whole_cell(shape).vertices, by_size.at(side.size() - 1), side);
}

std::vector<Tile> section_tiles(CellShape shape, const std::vector<double>& heights) {
  const ReferenceCell& cell = reference_cell(shape);
  std::vector<Vec3> corners;
  for (std::size_t vertex = 0; vertex < heights.size(); ++vertex) {
    if (heights[vertex] == 0) corners.push_back(cell.vertices[vertex]);
  }
  for (const auto& [a, b] : cell.edges) {
    if (heights[a] == 0 || heights[b] == 0 || (heights[a] < 0) == (heights[b] < 0)) continue;
    const double share = heights[a] / (heights[a] - heights[b]);
    corners.push_back((1 - share) * cell.vertices[a] + share * cell.vertices[b]);
  }
  if (corners.size() == 2 && dimension(shape) < 3) return {{CellShape::Line, corners}};
  if (corners.size() > 3) sort_around(corners);
  std::vector<Tile> tiles;
  for (int last = 2; last < static_cast<int>(corners.size()); ++last) {
    tiles.push_back(pick(corners, CellShape::Triangle, {0, last - 1, last}));
  }
  return tiles;
}

std::vector<Tile> subdivide(const Tile& tile, const Subdivision& subdivision) {
  const int depth = subdivision.depth.value_or(1);
  if (tile.shape == CellShape::Point) return {tile};
  if (subdivision.gauss_points > 0) {
    if (tile.shape == CellShape::Line && subdivision.gauss_points > most_gauss_points_per_line) {
      throw Error(fmt::format("the limit of AtGaussPoints on a line is {}", most_gauss_points_per_line));
    }
    const QuadratureRule rule = gauss_rule(tile.shape, subdivision.gauss_points);
    std::vector<Vec3> points;
    append_mapped(tile, tabulate_shape_functions({tile.shape}, rule.points), points);
    std::vector<Tile> tiles;
    for (const Vec3& point : points) tiles.push_back({CellShape::Point, {point}});
    return tiles;
  }
  if (depth == 0) return {{CellShape::Point, {mean_of(tile.vertices)}}};

  if (const double count = std::pow(2.0, dimension(tile.shape) * (depth - 1.0)); count > most_tiles_per_cell) {
    throw Error(fmt::format("Depth {} cuts each {} into {:g} elements; the limit is {:g}", depth,
                            reference_cell(tile.shape).name, count, most_tiles_per_cell));
  }
  const bool simplices = subdivision.simplices || (depth > 1 && tile.shape == CellShape::Pyramid);
  std::vector<Tile> tiles = simplices ? simplices_of(tile) : std::vector{tile};
  for (int level = 1; level < depth; ++level) tiles = halve(tiles);
  return tiles;
}

std::vector<Vec3> nodes_of(const std::vector<Tile>& tiles, CellType type) {
  std::vector<Vec3> nodes;
  if (type.order == 1) {
    for (const Tile& tile : tiles) nodes.insert(nodes.end(), tile.vertices.begin(), tile.vertices.end());
  } else {
    const std::vector<Dual> shapes = tabulate_shape_functions({type.shape}, reference_nodes(type));
    for (const Tile& tile : tiles) append_mapped(tile, shapes, nodes);
  }
  return nodes;
}

}  // namespace resona
