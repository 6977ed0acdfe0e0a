#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>
#include <type_traits>
#include <vector>

namespace resona {

/// A 64-bit hash of a sequence of values, which tells whether inputs have changed. It does not resist forgery.
class Hasher {
 public:
  Hasher& add(std::string_view bytes) {
    mix(bytes.size());
    for (; bytes.size() >= sizeof(std::uint64_t); bytes.remove_prefix(sizeof(std::uint64_t))) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes.data(), sizeof word);
      mix(word);
    }
    for (const char byte : bytes) mix(static_cast<unsigned char>(byte));
    return *this;
  }

  template <class Number>
  requires std::is_arithmetic_v<Number> Hasher& add(Number value) {
    return add({reinterpret_cast<const char*>(&value), sizeof value});
  }

  /// `Plain` has neither pointers nor padding.
  template <class Plain>
  requires std::is_trivially_copyable_v<Plain> Hasher& add(const std::vector<Plain>& values) {
    return add({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Plain)});
  }

  [[nodiscard]] std::uint64_t value() const { return state_; }

 private:
  /// One step of SplitMix64, in which each bit of the word reaches each bit of the state.
  void mix(std::uint64_t word) {
    state_ = (state_ ^ word) + 0x9E3779B97F4A7C15U;
    state_ = (state_ ^ (state_ >> 30)) * 0xBF58476D1CE4E5B9U;
    state_ = (state_ ^ (state_ >> 27)) * 0x94D049BB133111EBU;
    state_ ^= state_ >> 31;
  }

  std::uint64_t state_ = 0;
};

}  // namespace resona
