#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace resona {

/// Buffers text and bytes on their way to a file or the console. Numbers read as under "%.16g", whatever the locale.
class TextStream {
 public:
  /// Without `sink`, nothing is formatted.
  explicit TextStream(std::function<void(std::string_view)> sink);

  /// From now on, each number that is written is also appended to `numbers`.
  void record(std::vector<double>& numbers) { record_ = &numbers; }

  TextStream& operator<<(std::string_view text);
  TextStream& operator<<(char character) { return *this << std::string_view(&character, 1); }
  TextStream& operator<<(double number);
  template <std::integral Integer>
  TextStream& operator<<(Integer number) {
    return integer(static_cast<std::int64_t>(number));
  }
  /// The numbers with `separator` between them.
  TextStream& join(std::span<const double> numbers, char separator);

  /// The bytes of the items, as they lie in memory.
  template <class Item>
  TextStream& binary(std::span<const Item> items) {
    return *this << std::string_view(reinterpret_cast<const char*>(items.data()), items.size_bytes());
  }

  /// Call it at the end: what is left in the buffer is otherwise dropped.
  void flush();

 private:
  TextStream& integer(std::int64_t number);

  std::function<void(std::string_view)> sink_;
  std::string buffer_;
  std::vector<double>* record_ = nullptr;
};

}  // namespace resona
