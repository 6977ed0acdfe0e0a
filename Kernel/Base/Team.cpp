#include "Kernel/Base/Team.h"

#include <chrono>
#include <mutex>
#include <system_error>

namespace resona {
namespace {

/// Returns the first value other than `old`. Waking a thread that sleeps takes as long as a short loop, so it first
/// looks again and again for a while, and lets other processes run in between.
unsigned await_change(const std::atomic<unsigned>& value, unsigned old) {
  constexpr std::chrono::milliseconds patience{2};
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (value == old && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
  value.wait(old);
  return value;
}

}  // namespace

class Team::Loop {
 public:
  Loop(const Team& team, std::size_t count, const Task& task, int workers)
      : team_(team), count_(count), task_(task), workers_(workers), failed_item_(count) {}

  void work(int worker) {
    if (worker >= workers_) return;
    for (std::size_t item = next_++; item < count_; item = next_++) {
      try {
        team_.check_interruption();
        task_(item, worker);
      } catch (...) {
        next_ = count_;
        const std::lock_guard lock(failure_lock_);
        if (item < failed_item_) failure_ = std::current_exception();
        failed_item_ = std::min(failed_item_, item);
      }
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  const Team& team_;
  std::size_t count_;
  const Task& task_;
  int workers_;
  std::atomic<std::size_t> next_ = 0;
  std::mutex failure_lock_;
  std::size_t failed_item_;
  std::exception_ptr failure_;
};

void Team::resize(int size) {
  if (std::ssize(helpers_) >= size) rest();
  size_ = std::max(size, 1);
}

void Team::rest() {
  if (helpers_.empty()) return;
  resting_ = true;
  ++calls_;
  calls_.notify_all();
  helpers_.clear();
  resting_ = false;
}

void Team::serve(int worker, unsigned seen) {
  for (seen = await_change(calls_, seen); !resting_; seen = await_change(calls_, seen)) {
    ++visitors_;
    if (Loop* loop = loop_) loop->work(worker);
    --visitors_;
    visitors_.notify_one();
  }
}

void Team::for_each(std::size_t count, const Task& task, int most) {
  const auto workers = static_cast<int>(std::min<std::size_t>(count, std::clamp(most, 1, size_)));
  if (workers <= 1) {
    for (std::size_t item = 0; item < count; ++item) {
      check_interruption();
      task(item, 0);
    }
    return;
  }
  try {
    while (std::ssize(helpers_) + 1 < workers) {
      helpers_.emplace_back(&Team::serve, this, static_cast<int>(helpers_.size()) + 1, calls_.load());
    }
  } catch (const std::system_error&) {
    // The system allows no more threads, and the loop needs none of them.
  }
  Loop loop(*this, count, task, workers);
  loop_ = &loop;
  ++calls_;
  calls_.notify_all();
  loop.work(0);
  loop_ = nullptr;
  for (unsigned busy = visitors_; busy > 0;) busy = await_change(visitors_, busy);
  loop.rethrow();
}

int Team::parts(std::size_t count, std::size_t least) const {
  constexpr std::size_t most_for_a_thread = 8;
  const std::size_t possible = std::max<std::size_t>(count / least, 1), threads = size_;
  if (threads == 1 || possible <= threads) return static_cast<int>(std::min(possible, threads));
  return static_cast<int>(std::min(possible / threads, most_for_a_thread) * threads);
}

void Team::for_parts(std::size_t count, std::size_t least, const std::function<void(Part)>& task) {
  const int total = parts(count, least), workers = std::min(total, size_), each = total / workers;
  check_interruption();
  if (total == 1) return task({0, 0, count});
  std::vector<std::atomic<bool>> taken(total);
  const auto take = [&](int number) {
    if (!taken[number] && !taken[number].exchange(true)) {
      task({number, count * number / total, count * (number + 1) / total});
    }
  };
  for_each(workers, [&](std::size_t, int worker) {
    for (int k = 0; k < each; ++k) take(worker * each + k);
    for (int k = 1; k <= total - each; ++k) take((worker * each + total - k) % total);
  });
}

}  // namespace resona
