#pragma once

#include <functional>
#include <span>
#include <string>

namespace resona {

struct WorkerCallbacks {
  /// Runs in a worker, whose copy of the caller's objects lasts from one item to the next.
  std::function<std::string(std::size_t item)> work;
  /// Run in the caller's process, as the items end.
  std::function<void(std::size_t item, std::string result)> finished;
  std::function<void(std::size_t item, const std::string& cause)> crashed;
};

/// Works through `items` in `count` forked processes. Each takes a run of neighbours in order, and when that is done,
/// the far half of the longest run that is left. The process must have no other thread, and must not have started MPI.
void run_in_workers(std::span<const std::size_t> items, int count, const WorkerCallbacks& callbacks);

}  // namespace resona
