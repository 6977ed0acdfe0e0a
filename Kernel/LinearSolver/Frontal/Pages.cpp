#include "Kernel/LinearSolver/Frontal/Pages.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "Kernel/Runtime/Heap.h"

namespace resona::frontal {
namespace {

/// A smaller array is on the heap, where a small system that is factorised again and again finds it ready.
constexpr std::size_t least_mapped = huge_page_bytes / 2;
constexpr std::size_t line_bytes = 64;

/// A huge page needs an address that is a multiple of its size.
char* map_aligned(std::size_t size) {
  void* mapping = mmap(nullptr, size + huge_page_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapping);
  const std::size_t lead = whole_huge_pages(address) - address;
  char* start = static_cast<char*>(mapping) + lead;
  if (lead > 0) munmap(mapping, lead);
  munmap(start + size, huge_page_bytes - lead);
  madvise(start, size, MADV_HUGEPAGE);
  return start;
}

}  // namespace

void Pages::grow(std::size_t bytes) {
  Pages larger;
  const std::size_t size = std::max(bytes, size_ + size_ / (size_ < least_mapped ? 1 : 4));
  if (size < least_mapped) {
    larger.data_ = allocate_zeros(size, line_bytes);
    if (larger.data_ == nullptr) throw std::bad_alloc();
    larger.size_ = size;
  } else {
    larger.data_ = map_aligned(whole_huge_pages(size));
    larger.size_ = whole_huge_pages(size);
  }
  if (size_ >= least_mapped) {
    if (mremap(data_, size_, larger.size_, MREMAP_MAYMOVE | MREMAP_FIXED, larger.data_) == MAP_FAILED) {
      throw std::bad_alloc();
    }
    data_ = nullptr;
    size_ = 0;
  } else if (size_ > 0) {
    std::memcpy(larger.data_, data_, size_);
  }
  *this = std::move(larger);
}

void Pages::keep(std::size_t bytes) {
  const std::size_t size = whole_huge_pages(bytes);
  if (size >= size_) return;
  if (size_ < least_mapped) {
    std::free(data_);
  } else {
    munmap(static_cast<char*>(data_) + size, size_ - size);
  }
  size_ = size;
  if (size == 0) data_ = nullptr;
}

}  // namespace resona::frontal
