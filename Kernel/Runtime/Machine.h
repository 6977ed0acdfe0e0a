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

}  // namespace resona
