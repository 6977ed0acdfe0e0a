#include "Kernel/Algebra/Frontal/Pages.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace resona::frontal {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;
/// A multiple of the small page of any processor.
constexpr std::size_t granule = std::size_t{64} << 10;

std::size_t rounded(std::size_t bytes) {
  const std::size_t unit = bytes < huge_page ? granule : huge_page;
  return (bytes + unit - 1) / unit * unit;
}

}  // namespace

void Pages::grow(std::size_t bytes) {
  const std::size_t size = rounded(std::max(bytes, size_ + size_ / 4));
  void* data = data_ == nullptr ? mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                                : mremap(data_, size_, size, MREMAP_MAYMOVE);
  if (data == MAP_FAILED) throw std::bad_alloc();
  if (size >= huge_page) madvise(data, size, MADV_HUGEPAGE);
  data_ = data;
  size_ = size;
}

void Pages::keep(std::size_t bytes) {
  const std::size_t size = rounded(bytes);
  if (size >= size_) return;
  munmap(static_cast<char*>(data_) + size, size_ - size);
  size_ = size;
  if (size == 0) data_ = nullptr;
}

}  // namespace resona::frontal
