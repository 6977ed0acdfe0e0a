// Gives the large arrays of the whole program huge pages. The sanitizer needs to keep its own operators.
#ifndef __SANITIZE_ADDRESS__

#include <cstdlib>
#include <new>

#include "Kernel/Runtime/Heap.h"

void* operator new(std::size_t bytes) {
  void* block = resona::allocate(bytes, alignof(std::max_align_t));
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  std::free(block);
}

[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
  std::free(block);
}

#endif
