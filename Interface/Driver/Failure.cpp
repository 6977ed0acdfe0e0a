#include "Interface/Driver/Failure.h"

#include <fmt/core.h>

#include <new>

namespace resona {

Diagnostic current_failure() {
  try {
    throw;
  } catch (const Error& error) {
    return error.diagnostic();
  } catch (const std::bad_alloc&) {
    return {{}, "out of memory: try a coarser mesh, a lower order, fewer modes, or more machines under mpirun"};
  } catch (const std::exception& error) {
    return {{}, fmt::format("internal fault, please report it: {}", error.what())};
  }
}

}  // namespace resona
