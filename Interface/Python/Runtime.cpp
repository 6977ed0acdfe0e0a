#include "Runtime.h"

#include <unistd.h>

#include <cstring>
#include <set>

#include "Kernel/Base/Signals.h"
#include "Kernel/Runtime/Blas.h"
#include "Kernel/Runtime/Machine.h"
#include "Kernel/Runtime/MpiSettings.h"

namespace resona::python {
namespace {

void set_blas_threads(int count) {
  auto* set = blas_function<void(int)>("openblas_set_num_threads");
  if (set != nullptr && blas_threads() != count) set(count);
}

std::set<std::string> names_of_variables() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) names.emplace(*entry, std::strcspn(*entry, "="));
  return names;
}

void start_mpi_unnoticed(bool alone, const std::function<void()>& start) {
  const KeptSignalHandlers handlers;
  const std::set<std::string> before = names_of_variables();
  start_mpi_with_settings(alone, start);
  if (!alone) return;
  // With the variables that Open MPI leaves, an mpirun that the caller starts would fail.
  for (const std::string& name : names_of_variables()) {
    if (!before.contains(name)) unsetenv(name.c_str());
  }
}

}  // namespace

Runtime::Runtime(Installation installation, int processes)
    : backend_({}, {.set_blas_threads = set_blas_threads, .start_mpi = start_mpi_unnoticed, .solitary = true}),
      inbox_(backend_.team()),
      installation_(std::move(installation)),
      cores_(usable_cores(processes)) {}

void Runtime::begin(const std::vector<std::string>& options, std::optional<int> threads) {
  {
    const std::lock_guard lock(lock_);
    working_ = true;
  }
  inbox_.clear();
  // The team calls the BLAS from each of its threads.
  former_blas_threads_ = blas_threads();
  set_blas_threads(1);
  if (Backend::ended()) throw Error("MPI was finalised in this process, and the solvers need it");
  backend_.set_threads(threads.value_or(cores_));
  backend_.replace_options(options);
}

void Runtime::end() {
  backend_.team().rest();
  if (former_blas_threads_) set_blas_threads(*former_blas_threads_);
  const std::lock_guard lock(lock_);
  working_ = false;
  destroy_discarded();
}

void Runtime::discard(std::function<void()> destroy) {
  const std::lock_guard lock(lock_);
  discarded_.push_back(std::move(destroy));
  if (!working_) destroy_discarded();
}

void Runtime::destroy_discarded() {
  if (Backend::ended()) return;
  for (const auto& destroy : std::exchange(discarded_, {})) destroy();
}

}  // namespace resona::python
