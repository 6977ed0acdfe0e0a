#include "Kernel/Runtime/Heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "Kernel/Runtime/Machine.h"

namespace resona {
namespace {

constexpr std::size_t megabyte = 1 << 20;
/// A larger block has a mapping of its own, which goes back to the system when it is freed.
constexpr std::size_t largest_on_heap = 32 * megabyte;
/// A smaller block is not worth a call to the system.
constexpr std::size_t worth_advice = megabyte / 2;

/// For a block on the heap, this covers the free room at its end too.
void ask_for_huge_pages(void* block, std::size_t bytes) {
  const auto start = reinterpret_cast<std::uintptr_t>(block), heap_end = reinterpret_cast<std::uintptr_t>(sbrk(0));
  const std::uintptr_t first_page = start - start % sysconf(_SC_PAGESIZE);
  madvise(reinterpret_cast<void*>(first_page), (start < heap_end ? heap_end : start + bytes) - first_page,
          MADV_HUGEPAGE);
}

}  // namespace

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
  void* volatile first_step = allocate(megabyte, 1);
  std::free(first_step);
#endif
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
  if (block != nullptr && bytes >= worth_advice) ask_for_huge_pages(block, bytes);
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
