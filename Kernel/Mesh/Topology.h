#pragma once

#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// The edges and faces of a mesh, each numbered when first asked for. Cells of any dimension share them: a line is
/// its own edge, and a triangle or quadrangle its own face. Safe to use from several threads. The mesh must
/// outlive it; its nodes may move. Blocks that are added later, such as a moving band, are left out.
class Topology {
 public:
  explicit Topology(const Mesh& mesh);
  ~Topology();

  [[nodiscard]] Index edge_count() const;
  [[nodiscard]] Index face_count() const;
  /// [cell][edge], in the order of the reference cell.
  [[nodiscard]] std::span<const Index> edges_of(Index block) const;
  /// [cell][face], in the order of the reference cell.
  [[nodiscard]] std::span<const Index> faces_of(Index block) const;
  /// The ends of an edge, the lower node first.
  [[nodiscard]] std::array<Index, 2> edge_nodes(Index edge) const;
  /// The edge between two nodes, or `no_index`.
  [[nodiscard]] Index find_edge(Index a, Index b) const;
  /// The corners of a face, from its lowest node and towards the lower of that one's neighbours. A triangle's fourth is
  /// `no_index`.
  [[nodiscard]] std::array<Index, 4> face_nodes(Index face) const;

  /// The cells of any dimension that have `node`, as a vertex or not, in the order of the mesh.
  [[nodiscard]] std::span<const CellRef> cells_at(Index node) const;
  /// The cells of a higher dimension that have all the vertices of `cell`, in the order of the mesh.
  [[nodiscard]] std::vector<CellRef> cells_bounded_by(CellRef cell) const;
  /// The first of the highest dimension among those in `regions` (any, if that is empty). Without one, its block is
  /// `no_index`.
  [[nodiscard]] CellRef neighbour(CellRef cell, std::span<const int> regions = {}) const;

 private:
  struct Tables;
  std::unique_ptr<Tables> tables_;
};

}  // namespace resona
