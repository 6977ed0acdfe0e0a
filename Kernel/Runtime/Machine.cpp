#include "Kernel/Runtime/Machine.h"

#include <fmt/core.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <optional>
#include <string_view>
#include <thread>

namespace resona {
namespace {

/// The number that follows the word `key` in a file of the kernel, or that starts the file.
std::optional<double> read_number(const char* path, std::string_view key = {}) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

}  // namespace

std::optional<double> free_address_space() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
  const double mapped = read_number("/proc/self/statm").value_or(0) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return static_cast<double>(limit.rlim_cur) - mapped;
}

int usable_cores(int processes) {
  int node = static_cast<int>(std::thread::hardware_concurrency());
  std::ifstream quota("/sys/fs/cgroup/cpu.max");
  if (double share = 0, period = 0; quota >> share >> period && period > 0) {
    node = std::min(node, static_cast<int>(std::ceil(share / period)));
  }
  int cores = node / processes;
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    cores = std::min(cores, CPU_COUNT(&allowed));
  }
  if (const char* text = std::getenv("OMP_NUM_THREADS"); text != nullptr && std::atoi(text) > 0) {
    cores = std::min(cores, std::atoi(text));
  }
  return std::max(cores, 1);
}

std::size_t available_memory() {
  constexpr double kilobyte = 1024;
  double bytes = static_cast<double>(std::numeric_limits<std::ptrdiff_t>::max());
  if (const auto free = read_number("/proc/meminfo", "MemAvailable:")) {
    bytes = kilobyte * (*free + read_number("/proc/meminfo", "SwapFree:").value_or(0));
  }
  if (const auto limit = read_number("/sys/fs/cgroup/memory.max")) {
    bytes = std::min(bytes, *limit - read_number("/sys/fs/cgroup/memory.stat", "anon").value_or(0));
  }
  bytes = std::min(bytes, free_address_space().value_or(bytes));
  return static_cast<std::size_t>(std::max(bytes, 0.0));
}

std::string format_bytes(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", std::ceil(bytes / 1e6)) : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace resona
