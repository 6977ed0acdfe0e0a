#pragma once

#include <memory>
#include <vector>

#include "Kernel/LinearSolver/Frontal/Analysis.h"
#include "Kernel/LinearSolver/Frontal/Front.h"
#include "Kernel/LinearSolver/Frontal/Pages.h"
#include "Kernel/LinearSolver/Inverse.h"

namespace resona::frontal {

/// The part of L D U that one front made. Column j of L is stored from its diagonal down, with 1 / D there, and the
/// columns follow one another with no gap. Unless the front was symmetric, U^T is stored in the same form.
struct Block {
  [[nodiscard]] Offset entries() const { return Offset{pivots} * size - Offset{pivots} * (pivots - 1) / 2; }

  Offset values = 0, slots = 0;  ///< where it starts in the arrays of its FactorPart
  Index size = 0, pivots = 0;
  Index first_mix = 0, mix_count = 0;
  bool symmetric = true;
};

struct ValueArray {
  Pages memory;
  Offset count = 0;
};

/// The blocks of one lane, or of the trunk, in the order of elimination.
struct FactorPart {
  std::vector<Block> blocks;
  /// The symmetric blocks, and the two triangles of the others. Apart, each is read from end to end with no gap.
  ValueArray symmetric, lower, upper;
  /// For the rows of the blocks, their places in the work vector of a solve. That has a slot for each variable, and
  /// then for each lane a private copy of the trunk's variables, so that lanes never write to the same place.
  std::vector<Index> slots;
  std::vector<Mix> mixes;
  Index null_pivots = 0, largest_block = 0;
};

/// The inverse by substitution with `parts`: one for each lane of the analysis, and then the trunk.
template <class Scalar>
std::unique_ptr<Inverse> make_substitution(std::shared_ptr<const Analysis> analysis, std::vector<FactorPart> parts,
                                           Team& team);

}  // namespace resona::frontal
