#include "Kernel/Runtime/Heap.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>

namespace resona {

void ask_for_huge_pages(void* block, std::size_t bytes) {
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(block) % sysconf(_SC_PAGESIZE);
  madvise(static_cast<char*>(block) - lead, lead + bytes, MADV_HUGEPAGE);
}

void* allocate(std::size_t bytes, std::size_t alignment) {
  if (bytes >= largest_on_heap && bytes < PTRDIFF_MAX) {
    alignment = huge_page_bytes;
    bytes = whole_huge_pages(bytes);
  }
  void* block = nullptr;
  if (alignment <= alignof(std::max_align_t)) {
    block = std::malloc(std::max<std::size_t>(bytes, 1));
  } else if (posix_memalign(&block, alignment, bytes) != 0) {
    return nullptr;
  }
  if (block != nullptr && bytes >= least_in_huge_pages) ask_for_huge_pages(block, bytes);
  return block;
}

void fault_in(Team& team, void* block, std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  const auto address = reinterpret_cast<std::uintptr_t>(block);
  const std::size_t lead = whole_huge_pages(address) - address;
  if (team.size() == 1 || bytes < lead + 2 * huge_page_bytes) return;
  team.for_each((bytes - lead) / huge_page_bytes, [&](std::size_t page, int) {
    madvise(static_cast<char*>(block) + lead + page * huge_page_bytes, huge_page_bytes, MADV_POPULATE_WRITE);
  });
#endif
}

void* allocate_zeros(std::size_t bytes, std::size_t alignment) {
  auto* block = static_cast<char*>(allocate(bytes, alignment));
  if (block == nullptr) return nullptr;
  // A large block starts on a huge page and fills its last one, and pages that are dropped come back as zeros.
  const bool dropped = bytes >= largest_on_heap && madvise(block, whole_huge_pages(bytes), MADV_DONTNEED) == 0;
  if (!dropped) std::memset(block, 0, bytes);
  return block;
}

}  // namespace resona
