#pragma once

#include <cstddef>
#include <vector>

#include "Kernel/Base/Team.h"

namespace resona {

// In some virtual machines, faulting fresh memory in by small pages takes thirty times as long as by huge ones. Most
// systems give huge pages only where a program asks for them.

inline constexpr std::size_t huge_page_bytes = 2 << 20;
/// A smaller block is not worth a call to the system.
inline constexpr std::size_t least_in_huge_pages = huge_page_bytes / 4;
/// A larger block should have a mapping of its own, which goes back to the system when it is freed.
inline constexpr std::size_t largest_on_heap = 16 * huge_page_bytes;

/// Rounds up.
constexpr std::size_t whole_huge_pages(std::size_t bytes) {
  return (bytes + huge_page_bytes - 1) / huge_page_bytes * huge_page_bytes;
}

void ask_for_huge_pages(void* block, std::size_t bytes);

/// Like `aligned_alloc`, but asks for huge pages. Returns null if there is no memory; `free` releases the block.
void* allocate(std::size_t bytes, std::size_t alignment);
/// The same, filled with zeros. Fresh pages are left for the threads that use them to touch.
void* allocate_zeros(std::size_t bytes, std::size_t alignment);

/// Has the threads share the first touch of a block, which takes as long as a pass of real work over it.
void fault_in(Team& team, void* block, std::size_t bytes);

template <class Value>
void resize_together(Team& team, std::vector<Value>& values, std::size_t size) {
  if (size > values.capacity()) {
    values.reserve(size);
    fault_in(team, values.data(), size * sizeof(Value));
  }
  values.resize(size);
}

}  // namespace resona
