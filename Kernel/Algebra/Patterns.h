#pragma once

#include <memory>
#include <span>
#include <vector>

#include "Kernel/Algebra/SparseMatrix.h"

namespace resona {

/// The union of patterns of one size. It is one of them if that holds all the others.
std::shared_ptr<const Pattern> unite(std::span<const std::shared_ptr<const Pattern>> patterns);

/// The sum of `terms`, on a pattern that holds all of theirs.
SparseMatrix combine_on(std::shared_ptr<const Pattern> pattern, std::span<const ScaledMatrix> terms);

/// A pattern that has the diagonal, and the entry (j, i) with each entry (i, j).
struct SymmetricPattern {
  /// Adds to `source` what it lacks.
  explicit SymmetricPattern(std::shared_ptr<const Pattern> source);

  /// Where (j, i) is, for the entry (i, j) at `entry`.
  [[nodiscard]] Offset mirror(Offset entry) const {
    return pattern->row_starts[pattern->columns[entry]] + mirror_in_row[entry];
  }

  std::shared_ptr<const Pattern> pattern;
  std::vector<Index> mirror_in_row;
};

/// Where the entry (row, column) is, or -1.
Offset find_entry(const Pattern& pattern, Index row, Index column);

}  // namespace resona
