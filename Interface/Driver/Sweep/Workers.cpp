#include "Interface/Driver/Sweep/Workers.h"

#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <deque>
#include <list>
#include <optional>
#include <vector>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/Process.h"

namespace resona {
namespace {

/// Returns false if the other end has gone.
template <class Byte, class Move>
bool move_all(Byte* bytes, std::size_t size, const Move& move) {
  while (size > 0) {
    const ssize_t moved = move(bytes, size);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) return false;
    bytes += moved;
    size -= moved;
  }
  return true;
}

bool send_all(int socket, const void* data, std::size_t size) {
  return move_all(static_cast<const char*>(data), size,
                  [&](const char* bytes, std::size_t left) { return send(socket, bytes, left, MSG_NOSIGNAL); });
}

bool receive_all(int socket, void* data, std::size_t size) {
  return move_all(static_cast<char*>(data), size,
                  [&](char* bytes, std::size_t left) { return read(socket, bytes, left); });
}

/// The life of a worker. It never returns into the frames that it copied from its parent.
[[noreturn]] void serve(int socket, const WorkerCallbacks& callbacks) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (std::size_t item = 0; receive_all(socket, &item, sizeof item);) {
    const std::string result = callbacks.work(item);
    const std::size_t size = result.size();
    if (!send_all(socket, &size, sizeof size) || !send_all(socket, result.data(), size)) break;
  }
  std::exit(EXIT_SUCCESS);
}

/// A process, started when it first has an item, and again after a crash.
class Worker {
 public:
  Worker() = default;
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() {
    if (current && process_ > 0) kill(process_, SIGKILL);
    wait_for_end();
  }

  [[nodiscard]] int socket() const { return socket_; }

  void begin(std::size_t item, const WorkerCallbacks& callbacks) {
    if (process_ <= 0) start(callbacks);
    current = item;
    send_all(socket_, &item, sizeof item);  // a failure shows when the result is due
  }

  /// Nothing if the process has died.
  std::optional<std::string> receive() {
    current.reset();
    std::size_t size = 0;
    if (!receive_all(socket_, &size, sizeof size)) return {};
    std::string result(size, '\0');
    return receive_all(socket_, result.data(), size) ? std::optional(std::move(result)) : std::nullopt;
  }

  /// Lets the process end, and give back its memory.
  void dismiss() const { shutdown(socket_, SHUT_WR); }

  /// Returns the status as waitpid gives it.
  int wait_for_end() {
    if (process_ <= 0) return 0;
    dismiss();
    const int status = wait_for_child(process_);
    close(socket_);
    process_ = socket_ = -1;
    return status;
  }

  std::deque<std::size_t> queue;
  std::optional<std::size_t> current;

 private:
  void start(const WorkerCallbacks& callbacks) {
    std::array<int, 2> ends{-1, -1};
    std::fflush(nullptr);  // or both processes would print what is buffered
    process_ = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0 ? fork() : -1;
    const int cause = errno;
    close(ends[process_ == 0 ? 0 : 1]);
    if (process_ == 0) serve(ends[1], callbacks);
    socket_ = ends[0];
    if (process_ > 0) return;
    close(socket_);
    throw Error(fmt::format("cannot start a worker: {}; try a lower -sweep_workers", std::strerror(cause)));
  }

  pid_t process_ = -1;
  int socket_ = -1;
};

std::string cause_of(int status) {
  if (!WIFSIGNALED(status)) return fmt::format("the process ended with status {}", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  return fmt::format("the process ended on signal {} ({}){}", signal, strsignal(signal),
                     signal == SIGKILL ? "; if memory ran out, try -resume with a lower -sweep_workers" : "");
}

void give_work(Worker& worker, std::list<Worker>& all, const WorkerCallbacks& callbacks) {
  if (worker.queue.empty()) {
    std::deque<std::size_t>& longest = std::max_element(all.begin(), all.end(), [](const Worker& a, const Worker& b) {
                                         return a.queue.size() < b.queue.size();
                                       })->queue;
    if (longest.empty()) return worker.dismiss();
    const auto middle = longest.begin() + std::ssize(longest) / 2;
    worker.queue.assign(middle, longest.end());
    longest.erase(middle, longest.end());
  }
  worker.begin(worker.queue.front(), callbacks);
  worker.queue.pop_front();
}

}  // namespace

void run_in_workers(std::span<const std::size_t> items, int count, const WorkerCallbacks& callbacks) {
  std::list<Worker> workers;
  for (int k = 0; k < count; ++k) {
    workers.emplace_back().queue.assign(items.begin() + std::ssize(items) * k / count,
                                        items.begin() + std::ssize(items) * (k + 1) / count);
  }
  for (Worker& worker : workers) give_work(worker, workers, callbacks);

  for (std::size_t left = items.size(); left > 0;) {
    std::vector<pollfd> watched;
    for (const Worker& worker : workers) watched.push_back({worker.current ? worker.socket() : -1, POLLIN, 0});
    if (poll(watched.data(), watched.size(), -1) < 0 && errno != EINTR) {
      throw Error(fmt::format("cannot wait for the workers: {}", std::strerror(errno)));
    }
    auto watch = watched.begin();
    for (Worker& worker : workers) {
      if ((watch++)->revents == 0) continue;
      const std::size_t item = *worker.current;
      std::optional<std::string> result = worker.receive();
      if (!result) callbacks.crashed(item, cause_of(worker.wait_for_end()));
      give_work(worker, workers, callbacks);
      if (result) callbacks.finished(item, std::move(*result));
      --left;
    }
  }
}

}  // namespace resona
