// The BLAS is chosen as the program loads, and belongs to the whole process. Nothing here changes its settings.
#pragma once

#include <optional>
#include <string>

#include "Kernel/Runtime/Symbols.h"

namespace resona {

/// For what only some kinds of BLAS have: null if the library that serves our products lacks it. A process may hold
/// several kinds, as one with NumPy does.
template <class Function>
Function* blas_function(const char* name) {
  return reinterpret_cast<Function*>(symbol_beside("zgemm_", name));
}

/// The threads that the BLAS takes for one call, if it tells them.
std::optional<int> blas_threads();

/// How many of `wanted` threads may call the BLAS at once.
///
/// A serial OpenBLAS may hand the same buffer to two callers, and does not tell whether it was built with a lock, so it
/// gets one. Any OpenBLAS maps a buffer for each caller, and waits for ever if a limit on the address space refuses
/// it. So under such a limit the buffers are mapped now, as far as they fit.
int reserve_blas_callers(int wanted);

/// The name and build of the BLAS, if it tells them.
std::string describe_blas();

}  // namespace resona
