#include "Process.h"

#include <malloc.h>

#include <csignal>
#include <cstdlib>

#include "Kernel/Runtime/Blas.h"
#include "Kernel/Runtime/Heap.h"
#include "Kernel/Runtime/Machine.h"
#include "Kernel/Runtime/MpiSettings.h"

/// Takes the place of OpenBLAS's reading of OPENBLAS_NUM_THREADS. It would otherwise start a thread for each core as it
/// loads, before `main` can say otherwise, and each would spin and map a buffer.
extern "C" int openblas_num_threads_env() {
  return 1;
}

namespace resona {
namespace {

/// Has the heap grow in long steps, of which the first is in huge pages.
void prepare_heap() {
#ifdef __GLIBC__
  if (free_address_space()) return;
  // With Debian's libraries loaded, mappings are off, and freed memory would never leave the heap.
  constexpr int usual_mappings = 65536;
  mallopt(M_MMAP_MAX, usual_mappings);
  mallopt(M_MMAP_THRESHOLD, largest_on_heap);
  mallopt(M_TOP_PAD, largest_on_heap * 7 / 8);
  mallopt(M_TRIM_THRESHOLD, 2 * largest_on_heap);
  mallopt(M_ARENA_MAX, 1);
  void* volatile first_step = ::operator new(2 * least_in_huge_pages);
  ::operator delete(first_step);
#endif
}

/// At 1 the idle threads end, since they wait by spinning.
void set_blas_threads(int count) {
  auto* set = blas_function<void(int)>("openblas_set_num_threads");
  if (set == nullptr || blas_threads() == count) return;
  set(count);
  if (auto* stop = blas_function<int()>("blas_thread_shutdown_"); stop != nullptr && count == 1) stop();
}

}  // namespace

void prepare_process() {
  // A full disk or a closed pipe then makes a write fail, and the failure is reported.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
  // Threads are ours to hand out: a BLAS with its own would compete with them, and with the other ranks.
  set_blas_threads(1);
  prepare_heap();
}

Backend make_backend(const std::vector<std::string>& options) {
  return Backend(options, {.set_blas_threads = set_blas_threads, .start_mpi = start_mpi_with_settings});
}

}  // namespace resona
