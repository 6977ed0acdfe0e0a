#pragma once

#include <span>
#include <vector>

#include "Kernel/LinearSolver/Frontal/DenseKernels.h"
#include "Kernel/LinearSolver/Frontal/Pages.h"
#include "Kernel/LinearSolver/Pivots.h"

namespace resona::frontal {

/// Row `target` gained `sign` times row `source`, and in a symmetric front the columns did likewise. This puts a large
/// entry on a diagonal that had none, as a 2 by 2 pivot or an exchange of rows would, and keeps all pivots diagonal.
struct Mix {
  Index target, source;  ///< variables
  double sign;
};

/// A dense square matrix F as two lower triangles: `lower[j][i]` is F(i, j) and `upper[j][i]` is F(j, i), for i >= j.
/// The diagonal is that of `lower`.
template <class Scalar>
struct Front {
  [[nodiscard]] Index size() const { return static_cast<Index>(variables.size()); }
  [[nodiscard]] bool symmetric() const { return upper.data == nullptr; }

  std::span<Index> variables;
  Index candidates = 0;  ///< the first variables, whose rows and columns are complete
  Columns<Scalar> lower, upper;
};

struct Elimination {
  Index pivots = 0, null_pivots = 0;
};

/// Eliminates as many of the candidates as is stable, and moves them to the start: F = L D U + the Schur complement.
/// Then the columns of `lower` hold 1 / D and L below it, those of `upper` hold (D U)^T, and the rest is the
/// complement, with the candidates that are left over first.
template <class Scalar>
Elimination eliminate(Front<Scalar>& front, TinyPivots tiny_pivots, std::vector<Mix>& mixes, Pages& scratch,
                      Team& team);

}  // namespace resona::frontal
