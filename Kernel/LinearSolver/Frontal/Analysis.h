#pragma once

#include <span>
#include <vector>

#include "Kernel/Algebra/SparseMatrix.h"

namespace resona::frontal {

/// Variables that are eliminated together, in one dense front. *Variables* are the unknowns in the order of
/// elimination.
struct Supernode {
  Index first = 0, pivots = 0;  ///< its own variables
  Index border = 0;             ///< how many later variables their columns reach
  Offset border_start = 0;      ///< into Analysis::borders
  Index parent = no_index, first_child = no_index, next_sibling = no_index;
  Index first_descendant = 0;  ///< its subtree runs from there to itself

  [[nodiscard]] double entries() const { return pivots * (0.5 * (pivots + 1) + border); }
  /// The multiplications of its LDL^T.
  [[nodiscard]] double products() const {
    const double p = pivots, b = border;
    return p * (p * p / 6 + p * b / 2 + b * b / 2);
  }
};

/// Shares the tree among threads. A *lane* is a set of whole subtrees; the *trunk* is what lies above all lanes.
struct Schedule {
  std::vector<std::vector<Index>> lanes;  ///< the roots of their subtrees, in increasing order
  std::vector<Index> trunk;               ///< supernodes, in increasing order
  std::vector<Index> trunk_variables;
};

/// What the factors owe to the pattern alone.
struct Analysis {
  [[nodiscard]] Index size() const { return static_cast<Index>(unknown_of.size()); }
  [[nodiscard]] std::span<const Index> border(const Supernode& node) const {
    return std::span(borders).subspan(node.border_start, node.border);
  }

  std::vector<Index> unknown_of, variable_of;
  std::vector<Supernode> supernodes;  ///< children before parents
  std::vector<Index> borders;         ///< variables, increasing within each supernode
  Schedule schedule;
  double entries = 0, products = 0;  ///< summed over the supernodes
  Index largest_front = 0;
};

/// `pattern` is symmetric and has its diagonal.
Analysis analyse(const Pattern& pattern, int threads);

Schedule plan_schedule(std::span<const Supernode> supernodes, int threads);

}  // namespace resona::frontal
