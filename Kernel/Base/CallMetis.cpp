#include "Kernel/Base/CallMetis.h"

#include <pthread.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <future>

#include "Kernel/Base/Signals.h"

namespace resona {
namespace {

/// Blocks SIGTERM in this thread, and in those that it starts meanwhile.
class HeldTermination {
 public:
  HeldTermination() {
    sigemptyset(&held_);
    sigaddset(&held_, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &held_, &former_);
  }
  ~HeldTermination() { pthread_sigmask(SIG_SETMASK, &former_, nullptr); }
  HeldTermination(const HeldTermination&) = delete;
  HeldTermination& operator=(const HeldTermination&) = delete;

  /// Waits a millisecond for the signal, and takes it.
  [[nodiscard]] bool arrives() const {
    const timespec patience{0, 1'000'000};
    return sigtimedwait(&held_, nullptr, &patience) == SIGTERM;
  }

 private:
  sigset_t held_{}, former_{};
};

/// Stands in for the state of `rand` and `random`. It has the size of the usual one, and so gives the same numbers.
class SpareGenerator {
 public:
  SpareGenerator() : former_(initstate(1, state_.data(), state_.size())) {}
  ~SpareGenerator() { setstate(former_); }
  SpareGenerator(const SpareGenerator&) = delete;
  SpareGenerator& operator=(const SpareGenerator&) = delete;

 private:
  alignas(int) std::array<char, 128> state_{};
  char* former_;
};

}  // namespace

// The system offers a signal to the main thread first. So that one waits for it, and METIS runs beside it.
int call_metis(const std::function<int()>& routine) {
  const KeptSignalHandlers handlers;
  const SpareGenerator generator;
  std::future<int> status;
  bool terminated = false;
  {
    const HeldTermination termination;
    // If the system allows no more threads, the routine runs here, in `get`.
    status = std::async(std::launch::async | std::launch::deferred, routine);
    while (!terminated && status.wait_for(std::chrono::seconds(0)) == std::future_status::timeout) {
      terminated = termination.arrives();
    }
    if (terminated) handlers.restore(SIGTERM);
  }
  if (terminated) kill(getpid(), SIGTERM);
  return status.get();
}

}  // namespace resona
