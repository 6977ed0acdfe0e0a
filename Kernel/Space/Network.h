#pragma once

#include <span>
#include <vector>

#include "Kernel/Problem/Constraint.h"

namespace resona {

/// A sum over the branches of a network that vanishes.
struct KirchhoffLaw {
  struct Term {
    std::size_t branch;
    int sign;
  };
  bool is_loop = false;  ///< a sum of voltages round a loop; otherwise of the currents into a node
  std::vector<Term> terms;
};

/// Independent laws, one for each case of a Network constraint, in which that branch has a part.
std::vector<KirchhoffLaw> kirchhoff_laws(const Constraint& network);

/// The region of each branch. Throws unless each has one region, and one of its own.
std::vector<int> branch_regions(const Constraint& network);

}  // namespace resona
