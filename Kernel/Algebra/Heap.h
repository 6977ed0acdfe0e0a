#pragma once

#include <cstddef>

namespace resona {

// Faulting fresh memory in by small pages takes from three times as long as by huge ones to, in some virtual machines,
// thirty times. Most systems give huge pages only where a program asks for them.

inline constexpr std::size_t huge_page_bytes = 2 << 20;

/// Rounds up.
constexpr std::size_t whole_huge_pages(std::size_t bytes) {
  return (bytes + huge_page_bytes - 1) / huge_page_bytes * huge_page_bytes;
}

/// Has the heap grow in long steps, of which the first is in huge pages.
void prepare_heap();

/// Like `aligned_alloc`, but asks for huge pages. Returns null if there is no memory; `free` releases the block.
void* allocate(std::size_t bytes, std::size_t alignment);
/// The same, filled with zeros. Fresh pages are left for the threads that use them to touch.
void* allocate_zeros(std::size_t bytes, std::size_t alignment);

}  // namespace resona
