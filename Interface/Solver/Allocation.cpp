// Gives the large arrays of the whole program huge pages. The sanitizers need to keep their own operators.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

#include <unistd.h>

#include <cstdlib>
#include <new>

#include "Kernel/Runtime/Heap.h"

void* operator new(std::size_t bytes) {
  void* block = resona::allocate(bytes, alignof(std::max_align_t));
  if (block == nullptr) throw std::bad_alloc();
  if (bytes >= resona::least_in_huge_pages) {
    // The heap is ours alone, so the free room at its end gets them too.
    auto *start = static_cast<char*>(block), *heap_end = static_cast<char*>(sbrk(0));
    if (start < heap_end) resona::ask_for_huge_pages(start, heap_end - start);
  }
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  std::free(block);
}

[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
  std::free(block);
}

#endif
