// The versions whose private parts Resona has been tested with. Any other is used through its public interface alone,
// as all are under the option -public_interfaces.
#pragma once

#include <slepcsys.h>

#include "Kernel/Runtime/BackendState.h"

/// Whether the table of a basis's functions is as KrylovBasis.cpp expects it.
#if SLEPC_VERSION_RELEASE && SLEPC_VERSION_MAJOR == 3 && \
    (SLEPC_VERSION_MINOR == 18 || SLEPC_VERSION_MINOR == 22 || SLEPC_VERSION_MINOR == 24)
#define RESONA_KNOWN_SLEPC 1
#else
#define RESONA_KNOWN_SLEPC 0
#endif

/// Whether Open MPI has the flag `orte_execute_quiet`.
#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION == 4 && OMPI_MINOR_VERSION == 1
#define RESONA_KNOWN_OPEN_MPI 1
#else
#define RESONA_KNOWN_OPEN_MPI 0
#endif

namespace resona {

/// Whether a basis of SLEPc's may be given our own orthogonalisation.
inline bool may_extend_slepc(const Backend& backend) {
  return RESONA_KNOWN_SLEPC != 0 && !backend.state().public_interfaces;
}

}  // namespace resona
