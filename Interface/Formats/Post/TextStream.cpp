#include "Interface/Formats/Post/TextStream.h"

#include <array>
#include <charconv>
#include <utility>

namespace resona {
namespace {

constexpr std::size_t buffer_size = std::size_t{1} << 16;
constexpr int significant_digits = 16;
using Digits = std::array<char, 32>;  // the longest number has 24 characters

}  // namespace

TextStream::TextStream(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}

TextStream& TextStream::operator<<(std::string_view text) {
  if (!sink_) return *this;
  buffer_ += text;
  // The console shows whole lines.
  if (buffer_.size() >= buffer_size && (buffer_.back() == '\n' || buffer_.size() >= 2 * buffer_size)) flush();
  return *this;
}

TextStream& TextStream::operator<<(double number) {
  if (record_ != nullptr) record_->push_back(number);
  if (!sink_ || number == 0) return *this << '0';
  Digits digits;
  char* end = std::to_chars(digits.begin(), digits.end(), number, std::chars_format::general, significant_digits).ptr;
  return *this << std::string_view(digits.begin(), end);
}

TextStream& TextStream::integer(std::int64_t number) {
  if (record_ != nullptr) record_->push_back(static_cast<double>(number));
  Digits digits;
  return *this << std::string_view(digits.begin(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

TextStream& TextStream::join(std::span<const double> numbers, char separator) {
  for (const double& number : numbers) {
    if (&number != numbers.data()) *this << separator;
    *this << number;
  }
  return *this;
}

void TextStream::flush() {
  if (!buffer_.empty()) sink_(buffer_);
  buffer_.clear();
}

}  // namespace resona
