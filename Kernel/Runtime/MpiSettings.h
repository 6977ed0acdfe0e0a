#pragma once

#include <functional>

namespace resona {

/// A `ProcessPolicy::start_mpi` that makes Open MPI start quickly, through variables that are set only meanwhile.
void start_mpi_with_settings(bool alone, const std::function<void()>& start);

}  // namespace resona
