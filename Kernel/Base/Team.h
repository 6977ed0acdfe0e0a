#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <limits>
#include <thread>
#include <vector>

namespace resona {

/// Threads that share out loops. They stay awake between loops that follow closely, so that even one of some
/// microseconds gains from them. One thread at a time may start a loop, unless the team has no other member.
class Team {
 public:
  using Task = std::function<void(std::size_t item, int worker)>;

  explicit Team(int size = 1) : size_(std::max(size, 1)) {}
  ~Team() { rest(); }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// With the caller.
  [[nodiscard]] int size() const { return size_; }
  void resize(int size);
  /// Ends the threads until a loop needs them again, as a process must before it forks.
  void rest();

  /// Calls `task` for each item below `count`, on up to `most` threads, the caller's being worker 0. Items start in
  /// order. Of those that throw, the lowest item's exception is rethrown.
  void for_each(std::size_t count, const Task& task, int most = std::numeric_limits<int>::max());
  /// Calls `task(begin, end)` for ranges of `length` items that cover those below `count`.
  template <class RangeTask>
  void for_ranges(std::size_t count, std::size_t length, const RangeTask& task) {
    for_each((count + length - 1) / length,
             [&](std::size_t range, int) { task(range * length, std::min(count, (range + 1) * length)); });
  }

 private:
  class Loop;
  void serve(int worker, unsigned seen);

  int size_;
  std::vector<std::jthread> helpers_;
  std::atomic<Loop*> loop_ = nullptr;
  std::atomic<unsigned> calls_ = 0;     ///< counts the loops, and the orders to rest
  std::atomic<unsigned> visitors_ = 0;  ///< the helpers that may be using `loop_`
  std::atomic<bool> resting_ = false;
};

}  // namespace resona
