#include "Kernel/Element/ReferenceCell.h"

#include <algorithm>

namespace resona {
namespace {

using Edge = std::array<int, 2>;

// clang-format off
constexpr Vec3 point_vertices[] = {{0, 0, 0}};
constexpr Vec3 line_vertices[] = {{-1, 0, 0}, {1, 0, 0}};
constexpr Edge line_edges[] = {{0, 1}};

constexpr Vec3 triangle_vertices[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
constexpr Edge triangle_edges[] = {{0, 1}, {0, 2}, {1, 2}};
constexpr ReferenceFace triangle_faces[] = {{{0, 1, 2, -1}}};

constexpr Vec3 quadrangle_vertices[] = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}};
constexpr Edge quadrangle_edges[] = {{0, 1}, {0, 3}, {1, 2}, {2, 3}};
constexpr ReferenceFace quadrangle_faces[] = {{{0, 1, 2, 3}}};

constexpr Vec3 tetrahedron_vertices[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
constexpr Edge tetrahedron_edges[] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
constexpr ReferenceFace tetrahedron_faces[] = {{{0, 1, 3, -1}}, {{0, 2, 1, -1}}, {{0, 3, 2, -1}}, {{1, 2, 3, -1}}};

constexpr Vec3 hexahedron_vertices[] = {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1},
                                        {-1, -1, 1},  {1, -1, 1},  {1, 1, 1},  {-1, 1, 1}};
constexpr Edge hexahedron_edges[] = {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3},
                                     {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}};
constexpr ReferenceFace hexahedron_faces[] = {{{0, 1, 5, 4}}, {{0, 3, 2, 1}}, {{0, 4, 7, 3}},
                                              {{1, 2, 6, 5}}, {{2, 3, 7, 6}}, {{4, 5, 6, 7}}};

constexpr Vec3 prism_vertices[] = {{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}};
constexpr Edge prism_edges[] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}};
constexpr ReferenceFace prism_faces[] = {{{0, 1, 4, 3}}, {{0, 2, 1, -1}}, {{0, 3, 5, 2}},
                                         {{1, 2, 5, 4}}, {{3, 4, 5, -1}}};

constexpr Vec3 pyramid_vertices[] = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1}};
constexpr Edge pyramid_edges[] = {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}};
constexpr ReferenceFace pyramid_faces[] = {{{0, 1, 4, -1}}, {{0, 3, 2, 1}}, {{0, 4, 3, -1}},
                                           {{1, 2, 4, -1}}, {{2, 3, 4, -1}}};

constexpr ReferenceCell reference_cells[] = {
    {"point", point_vertices, {}, {}, {}, 1},
    {"line", line_vertices, line_edges, {}, {}, 2},
    {"triangle", triangle_vertices, triangle_edges, triangle_faces, {1. / 3, 1. / 3, 0}, 1. / 2},
    {"quadrangle", quadrangle_vertices, quadrangle_edges, quadrangle_faces, {}, 4},
    {"tetrahedron", tetrahedron_vertices, tetrahedron_edges, tetrahedron_faces, {.25, .25, .25}, 1. / 6},
    {"hexahedron", hexahedron_vertices, hexahedron_edges, hexahedron_faces, {}, 8},
    {"prism", prism_vertices, prism_edges, prism_faces, {1. / 3, 1. / 3, 0}, 1},
    {"pyramid", pyramid_vertices, pyramid_edges, pyramid_faces, {0, 0, .2}, 4. / 3},
};

// Gmsh lists the nodes of edges and faces in an order of its own.
constexpr Edge gmsh_triangle_edges[] = {{0, 1}, {1, 2}, {2, 0}};
constexpr Edge gmsh_quadrangle_edges[] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
constexpr Edge gmsh_tetrahedron_edges[] = {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}};
constexpr ReferenceFace gmsh_tetrahedron_faces[] = {{{0, 2, 1, -1}}, {{0, 1, 3, -1}}, {{0, 3, 2, -1}}, {{3, 1, 2, -1}}};
constexpr ReferenceFace gmsh_hexahedron_faces[] = {{{0, 3, 2, 1}}, {{0, 1, 5, 4}}, {{0, 4, 7, 3}},
                                                   {{1, 2, 6, 5}}, {{2, 3, 7, 6}}, {{4, 5, 6, 7}}};
// clang-format on

std::span<const Edge> gmsh_edges(CellShape shape) {
  if (shape == CellShape::Triangle) return gmsh_triangle_edges;
  if (shape == CellShape::Quadrangle) return gmsh_quadrangle_edges;
  if (shape == CellShape::Tetrahedron) return gmsh_tetrahedron_edges;
  return reference_cell(shape).edges;
}

std::span<const ReferenceFace> gmsh_faces(CellShape shape) {
  if (shape == CellShape::Tetrahedron) return gmsh_tetrahedron_faces;
  if (shape == CellShape::Hexahedron) return gmsh_hexahedron_faces;
  return reference_cell(shape).faces;
}

}  // namespace

const ReferenceCell& reference_cell(CellShape shape) {
  return reference_cells[static_cast<int>(shape)];
}

bool is_supported(CellType type) {
  return type.order >= 1 && type.order <= (is_simplex(type.shape) ? 4 : 2);
}

int node_count(CellType type) {
  return static_cast<int>(reference_nodes(type).size());
}

std::vector<Vec3> reference_nodes(CellType type) {
  const ReferenceCell& cell = reference_cell(type.shape);
  const int order = type.order;
  std::vector<Vec3> nodes(cell.vertices.begin(), cell.vertices.end());
  for (const auto& [from, to] : gmsh_edges(type.shape)) {
    for (int i = 1; i < order; ++i)
      nodes.push_back(((order - i) * cell.vertices[from] + i * cell.vertices[to]) / order);
  }
  if (type.serendipity) return nodes;

  for (const ReferenceFace& face : gmsh_faces(type.shape)) {
    Vec3 sum;
    for (int i = 0; i < face.size(); ++i) sum += cell.vertices[face.corners[i]];
    if (order == (face.size() == 3 ? 3 : 2)) nodes.push_back(sum / face.size());
    if (order == 4) {
      for (int i = 0; i < 3; ++i) nodes.push_back((sum + cell.vertices[face.corners[i]]) / 4);
    }
  }
  if ((type.shape == CellShape::Hexahedron && order == 2) || (type.shape == CellShape::Tetrahedron && order == 4)) {
    nodes.push_back(cell.centre);
  }
  return nodes;
}

double distance_outside(CellShape shape, const Vec3& point) {
  const auto [u, v, w] = point;
  switch (shape) {
    case CellShape::Point:
      return 0;
    case CellShape::Line:
      return std::abs(u) - 1;
    case CellShape::Triangle:
      return std::max({-u, -v, u + v - 1});
    case CellShape::Quadrangle:
      return std::max(std::abs(u), std::abs(v)) - 1;
    case CellShape::Tetrahedron:
      return std::max({-u, -v, -w, u + v + w - 1});
    case CellShape::Hexahedron:
      return std::max({std::abs(u), std::abs(v), std::abs(w)}) - 1;
    case CellShape::Prism:
      return std::max({-u, -v, u + v - 1, std::abs(w) - 1});
    case CellShape::Pyramid:
      return std::max({-w, std::abs(u) + w - 1, std::abs(v) + w - 1});
  }
  return 0;
}

}  // namespace resona
