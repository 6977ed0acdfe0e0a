#include "Kernel/Runtime/Blas.h"

#include <algorithm>
#include <vector>

#include "Kernel/Runtime/Machine.h"

namespace resona {
namespace {

bool blas_is_serial() {
  auto* threading = blas_function<int()>("openblas_get_parallel");
  return threading != nullptr && threading() == 0;
}

}  // namespace

std::optional<int> blas_threads() {
  auto* count = blas_function<int()>("openblas_get_num_threads");
  return count != nullptr ? std::optional(count()) : std::nullopt;
}

int reserve_blas_callers(int wanted) {
  constexpr double buffer_bytes = 136e6, share_for_buffers = 0.2;
  if (blas_is_serial()) wanted = 1;
  const std::optional<double> space = free_address_space();
  auto* take = blas_function<void*(int)>("blas_memory_alloc");
  auto* give_back = blas_function<void(void*)>("blas_memory_free");
  if (!space || take == nullptr || give_back == nullptr) return wanted;
  if (*space < buffer_bytes) return 0;
  std::vector<void*> buffers(
      static_cast<int>(std::clamp<double>(share_for_buffers * *space / buffer_bytes, 1, wanted)));
  for (void*& buffer : buffers) buffer = take(0);
  for (void* buffer : buffers) give_back(buffer);
  return static_cast<int>(buffers.size());
}

std::string describe_blas() {
  auto* describe = blas_function<const char*()>("openblas_get_config");
  if (describe == nullptr) return "the system's";
  return std::string(describe()) + (blas_is_serial() ? " (a serial build, so the solvers use one thread)" : "");
}

}  // namespace resona
