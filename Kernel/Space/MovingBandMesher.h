#pragma once

#include <vector>

#include "Kernel/Mesh/Mesh.h"
#include "Kernel/Problem/Group.h"

namespace resona {

/// Fills a MovingBand2D with triangles between the nodes of its two curves. They bring no dofs of their own, so the
/// numbering of a DofMap stays as it is.
class MovingBandMesher {
 public:
  /// InitMovingBand2D: orders the nodes along the curves. `group.band` must be set.
  MovingBandMesher(const Group& group, const Mesh& mesh);

  /// MeshMovingBand2D: the first call appends a block to the mesh, and later ones join its nodes anew.
  void remesh(Mesh& mesh);

 private:
  struct Curve {
    std::vector<Index> nodes;  ///< in order, without repeating the first of a closed curve
    bool closed = false;

    [[nodiscard]] Index segment_count() const { return static_cast<Index>(nodes.size()) - (closed ? 0 : 1); }
    /// The node at `place`, which may count several turns of a closed curve. `no_index` beyond an open one.
    [[nodiscard]] Index node(Index place) const;
  };

  [[nodiscard]] Curve trace(const Regions& regions, const Mesh& mesh) const;
  [[nodiscard]] Index start_on_outer(const Mesh& mesh) const;
  [[nodiscard]] std::vector<Index> triangulate(const Mesh& mesh) const;

  Group group_;
  Curve inner_, outer_;
  Index block_ = no_index;
};

}  // namespace resona
