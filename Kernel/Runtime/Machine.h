#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace resona {

/// How many threads this process can keep busy, given its affinity, its control group, OMP_NUM_THREADS, and the
/// `processes` that share the node, itself included.
int usable_cores(int processes);

/// The bytes that this process can still take before the system, its control group or its own limit refuses.
std::size_t available_memory();

/// What is left under `ulimit -v`, if that is set.
std::optional<double> free_address_space();

/// Such as "3.2 GB".
std::string format_bytes(double bytes);

/// Sets the threads of the BLAS, if it is one that has any. At 1 its idle threads end, since they wait by spinning.
void set_blas_threads(int count);

/// How many of `wanted` threads may call the BLAS at once. OpenBLAS maps a buffer for each, and waits for ever if a
/// limit on the address space refuses it. So under such a limit the buffers are mapped now, as far as they fit.
int reserve_blas_callers(int wanted);

/// The name and build of the BLAS, if it tells them.
std::string describe_blas();

}  // namespace resona
