#pragma once

#include <cstdint>

namespace resona {

enum class CellShape : std::uint8_t { Point, Line, Triangle, Quadrangle, Tetrahedron, Hexahedron, Prism, Pyramid };

/// A shape with the degree of its geometry. Reference cells and the order of their nodes are Gmsh's.
struct CellType {
  CellShape shape = CellShape::Point;
  std::uint8_t order = 1;
  bool serendipity = false;  ///< with nodes on vertices and edges only

  friend constexpr bool operator==(const CellType&, const CellType&) = default;
};

constexpr int dimension(CellShape shape) {
  return shape == CellShape::Point ? 0 : shape == CellShape::Line ? 1 : shape <= CellShape::Quadrangle ? 2 : 3;
}

}  // namespace resona
