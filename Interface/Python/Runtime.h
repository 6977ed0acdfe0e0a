#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "Inbox.h"
#include "Interface/Driver/Context.h"

namespace resona::python {

/// What all work in a Python process shares. `resona._runtime` owns the only one, and has one piece of work at a time
/// run between `begin` and `end`. A function that works takes it as an argument, and releases the interpreter's lock.
class Runtime : public std::enable_shared_from_this<Runtime> {
 public:
  /// `processes` share the cores of this machine.
  Runtime(Installation installation, int processes);

  [[nodiscard]] Backend& backend() { return backend_; }
  [[nodiscard]] Inbox& reporter() { return inbox_; }
  [[nodiscard]] Context context() { return {backend_, inbox_, server_, installation_}; }
  [[nodiscard]] int cores() const { return cores_; }

  /// `options` are for PETSc and SLEPc. They hold until `end`, and so do those that a model sets.
  void begin(const std::vector<std::string>& options, std::optional<int> threads);
  /// Leaves no thread behind, and the BLAS as `begin` found it.
  void end();

  /// Makes an object that Python may hold. It keeps the runtime alive, and is never destroyed beside other work,
  /// since PETSc serves one thread at a time.
  template <class T, class... Arguments>
  std::shared_ptr<T> make(Arguments&&... arguments) {
    return {new T(std::forward<Arguments>(arguments)...),
            [self = shared_from_this()](T* object) { self->discard([object] { delete object; }); }};
  }

 private:
  void discard(std::function<void()> destroy);
  void destroy_discarded();

  Backend backend_;
  Inbox inbox_;
  ParameterServer server_;
  Installation installation_;
  int cores_;
  std::optional<int> former_blas_threads_;
  std::recursive_mutex lock_;  ///< of the two below
  bool working_ = false;
  std::vector<std::function<void()>> discarded_;
};

}  // namespace resona::python
