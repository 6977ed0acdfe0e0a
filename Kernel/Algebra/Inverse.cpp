#include "Kernel/Algebra/Inverse.h"

#include <fmt/core.h>

#include "Kernel/Algebra/Machine.h"
#include "Kernel/Base/Error.h"

namespace resona {

void refuse_for_memory(Index unknowns, double needed) {
  throw Error(fmt::format(
      "out of memory: factorising {} unknowns needs {}, and {} is free here; try a coarser mesh or a lower order, "
      "several machines under mpirun, or factors on disk with -mat_mumps_icntl_22 1",
      unknowns, needed > 0 ? "about " + format_bytes(needed) : "more",
      format_bytes(static_cast<double>(available_memory()))));
}

}  // namespace resona
