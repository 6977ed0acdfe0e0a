#pragma once

#include <span>
#include <vector>

#include "Kernel/Algebra/SparseMatrix.h"

namespace resona::frontal {

/// The graph of a symmetric pattern, with one vertex for each set of unknowns whose rows are alike, such as those of
/// one edge or node. It has no loops.
struct Graph {
  explicit Graph(const Pattern& pattern);

  [[nodiscard]] Index size() const { return static_cast<Index>(weights.size()); }
  [[nodiscard]] std::span<const Index> around(Index vertex) const {
    return {neighbours.data() + starts[vertex], neighbours.data() + starts[vertex + 1]};
  }

  std::vector<Index> starts{0}, neighbours;
  std::vector<Index> weights;    ///< how many unknowns each vertex has
  std::vector<Index> vertex_of;  ///< by unknown
};

/// Orders that reduce fill: the vertices as they are to be eliminated.
std::vector<Index> minimum_degree_order(const Graph& graph);
std::vector<Index> nested_dissection_order(const Graph& graph);

}  // namespace resona::frontal
