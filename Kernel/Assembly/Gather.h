#pragma once

#include <memory>
#include <vector>

#include "Kernel/Assembly/CellMatrices.h"
#include "Kernel/Assembly/Part.h"
#include "Kernel/Base/Team.h"
#include "Kernel/Space/DofMap.h"

namespace resona {

/// Sums cell matrices into the matrix, the couplings and the source of `part`, through the links and fixed values of
/// `dofs`. Each row collects from its own cells, so the pattern is exact, threads share nothing, and the sums do not
/// depend on their number. `with_matrix` makes a matrix even where this rank has no cell for it.
class Gatherer {
 public:
  Gatherer(const DofMap& dofs, Team& team);
  ~Gatherer();

  /// Cell matrices over the same dofs as those of the last call, such as a mass after a stiffness, share its pattern.
  void gather(std::vector<CellMatrices> sets, Part& part, bool with_matrix);

 private:
  struct Layout;
  void sum_rows(std::vector<CellMatrices> sets, Part& part);

  const DofMap& dofs_;
  Team& team_;
  std::unique_ptr<Layout> last_;
};

}  // namespace resona
