#include "Kernel/LinearSolver/Inverse.h"

#include <fmt/core.h>

#include "Kernel/Base/Error.h"
#include "Kernel/Runtime/Machine.h"

namespace resona {

void refuse_for_memory(Index unknowns, double needed) {
  const auto free = static_cast<double>(available_memory());
  const std::string amounts = needed > free
                                  ? fmt::format("about {}, and {} is", format_bytes(needed), format_bytes(free))
                                  : fmt::format("more than the {} that is", format_bytes(free));
  throw Error(
      fmt::format("out of memory: factorising {} unknowns needs {} free here; try a coarser mesh or a lower "
                  "order, several machines under mpirun, or factors on disk with -mat_mumps_icntl_22 1",
                  unknowns, amounts));
}

}  // namespace resona
