#pragma once

#include <cstddef>
#include <functional>

namespace resona {

/// Calls `task(item, worker)` for each item below `count` on up to `threads` threads, the caller's being worker 0.
/// Items start in order. Of those that throw, the lowest item's exception is rethrown.
void parallel_for(int threads, std::size_t count, const std::function<void(std::size_t, int)>& task);

}  // namespace resona
