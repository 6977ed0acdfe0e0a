#include "Kernel/Base/Parallel.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>
#include <vector>

namespace resona {

void parallel_for(int threads, std::size_t count, const std::function<void(std::size_t, int)>& task) {
  std::atomic<std::size_t> next = 0;
  std::mutex failure_lock;
  std::size_t failed_item = count;
  std::exception_ptr failure;
  const auto work = [&](int worker) {
    for (std::size_t item = next++; item < count; item = next++) {
      try {
        task(item, worker);
      } catch (...) {
        next = count;
        const std::lock_guard lock(failure_lock);
        if (item < failed_item) failure = std::current_exception();
        failed_item = std::min(failed_item, item);
      }
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (int worker = 1; worker < threads && worker < count; ++worker) helpers.emplace_back(work, worker);
    work(0);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace resona
