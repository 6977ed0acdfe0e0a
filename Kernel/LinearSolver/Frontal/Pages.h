#pragma once

#include <cstddef>
#include <utility>

namespace resona::frontal {

/// An array that starts as zeros. A large one comes straight from the system, in huge pages: it grows without a copy,
/// and costs nothing until it is touched.
class Pages {
 public:
  Pages() = default;
  Pages(Pages&& other) noexcept : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Pages() { keep(0); }

  /// Makes room for `count` values, and returns the first. What was there stays, but may move.
  template <class Value>
  Value* reserve(std::size_t count) {
    if (count * sizeof(Value) > size_) grow(count * sizeof(Value));
    return as<Value>();
  }
  template <class Value>
  [[nodiscard]] Value* as() const {
    return static_cast<Value*>(data_);
  }
  /// Gives back all but the first `bytes`.
  void keep(std::size_t bytes);

 private:
  void grow(std::size_t bytes);

  void* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace resona::frontal
