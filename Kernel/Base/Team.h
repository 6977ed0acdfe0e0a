#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <limits>
#include <thread>
#include <vector>

namespace resona {

/// Ends work that was asked to stop. It is no `std::exception`, so nothing takes it for a fault and goes on.
struct Interrupted {};

/// Threads that share out loops. They stay awake between loops that follow closely, so that even one of some
/// microseconds gains from them. One thread at a time may start a loop, unless the team has no other member.
class Team {
 public:
  using Task = std::function<void(std::size_t item, int worker)>;
  struct Part {
    int number;
    std::size_t begin, end;
  };

  explicit Team(int size = 1) : size_(std::max(size, 1)) {}
  ~Team() { rest(); }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// With the caller.
  [[nodiscard]] int size() const { return size_; }
  void resize(int size);
  /// Ends the threads until a loop needs them again, as a process must before it forks.
  void rest();

  /// While `on`, each loop throws `Interrupted` in place of its next item. Any thread may call it.
  void interrupt(bool on) { interrupted_ = on; }
  /// Does the same, for long work that has no loop of the team.
  void check_interruption() const {
    if (interrupted_.load(std::memory_order_relaxed)) throw Interrupted();
  }

  /// Calls `task` for each item below `count`, on up to `most` threads, the caller's being worker 0. Items start in
  /// order. Of those that throw, the lowest item's exception is rethrown.
  void for_each(std::size_t count, const Task& task, int most = std::numeric_limits<int>::max());

  /// Into how many parts `for_parts` cuts `count` items, if a part is to have at least `least`.
  [[nodiscard]] int parts(std::size_t count, std::size_t least) const;
  /// Calls `task` for equal parts of the items below `count`. A thread starts with the same parts in loop after loop,
  /// and so finds its data in its own caches. Then it helps those that are behind.
  void for_parts(std::size_t count, std::size_t least, const std::function<void(Part)>& task);

 private:
  class Loop;
  void serve(int worker, unsigned seen);

  int size_;
  std::vector<std::jthread> helpers_;
  std::atomic<Loop*> loop_ = nullptr;
  std::atomic<unsigned> calls_ = 0;     ///< counts the loops, and the orders to rest
  std::atomic<unsigned> visitors_ = 0;  ///< the helpers that may be using `loop_`
  std::atomic<bool> resting_ = false;
  std::atomic<bool> interrupted_ = false;
};

}  // namespace resona
