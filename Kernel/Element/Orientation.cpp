#include "Kernel/Element/Orientation.h"

#include "Kernel/Element/ReferenceCell.h"

namespace resona {

Orientation edge_orientation(CellShape shape, int edge, std::span<const Index> cell_nodes) {
  const auto [from, to] = reference_cell(shape).edges[edge];
  return cell_nodes[from] < cell_nodes[to] ? 0 : 1;
}

Orientation face_orientation(CellShape shape, int face, std::span<const Index> cell_nodes, Index first, Index second) {
  const ReferenceFace& reference = reference_cell(shape).faces[face];
  int start = 0;
  while (start + 1 < reference.size() && cell_nodes[reference.corners[start]] != first) ++start;
  const bool forward = cell_nodes[reference.corners[(start + 1) % reference.size()]] == second;
  return static_cast<Orientation>(2 * start + (forward ? 0 : 1));
}

Orientation face_orientation(CellShape shape, int face, std::span<const Index> cell_nodes) {
  const ReferenceFace& reference = reference_cell(shape).faces[face];
  const int size = reference.size();
  const auto node = [&](int corner) { return cell_nodes[reference.corners[corner]]; };
  int start = 0;
  for (int corner = 1; corner < size; ++corner) {
    if (node(corner) < node(start)) start = corner;
  }
  const bool forward = node(start + 1 == size ? 0 : start + 1) < node(start == 0 ? size - 1 : start - 1);
  return static_cast<Orientation>(2 * start + (forward ? 0 : 1));
}

std::array<int, 4> oriented_corners(CellShape shape, int face, Orientation orientation) {
  const ReferenceFace& reference = reference_cell(shape).faces[face];
  const int size = reference.size();
  const int step = is_reversed(orientation) ? size - 1 : 1;
  std::array<int, 4> corners{-1, -1, -1, -1};
  for (int i = 0; i < size; ++i) corners[i] = reference.corners[(orientation / 2 + i * step) % size];
  return corners;
}

}  // namespace resona
