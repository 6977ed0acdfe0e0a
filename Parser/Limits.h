#pragma once

#include <cstddef>
#include <cstdint>

#include "Kernel/Base/Error.h"

namespace resona {

/// What the parser refuses, so that no text can exhaust the stack, the memory or the user. doc/language.md states them.
namespace limits {

inline constexpr int nesting = 1000;  ///< of expressions, and of blocks
inline constexpr int include_depth = 100;
inline constexpr int call_depth = 1000;  ///< of Call and Parse
inline constexpr std::size_t file_bytes = 64 << 20;
inline constexpr std::size_t list_size = 10'000'000;
inline constexpr std::size_t string_bytes = 16 << 20;
inline constexpr std::int64_t repeated_tokens = 16'000'000;  ///< that loops, macros and repeated includes read
inline constexpr std::int64_t stored_bytes = 500'000'000;    ///< in constants, groups, functions and objects

}  // namespace limits

/// Counts the work and the memory of a script, which can ask for any amount of either in a few words.
class Budget {
 public:
  /// Each of these is worth so many list elements of work.
  static constexpr std::int64_t token = 64, skipped_token = 2, call = 16 * token, file_access = 256 * token;

  void lower_limit(std::int64_t tokens) { work_ = (limits::repeated_tokens - tokens) * token; }

  /// The caller reports the excess, as it knows the best place for the message.
  [[nodiscard]] bool exhausted() const { return work_ > limits::repeated_tokens * token; }
  [[nodiscard]] std::int64_t spent() const { return work_; }
  void spend(std::int64_t work) { work_ += work; }
  [[noreturn]] static void refuse(const SourcePosition& position);

  /// A list of `size` elements is about to be made, or to grow to that size by `added`.
  void make_list(double size, const SourcePosition& position) { grow_list(size, size, position); }
  void grow_list(double size, double added, const SourcePosition& position);
  void make_string(std::size_t bytes, const SourcePosition& position);

  void keep(std::size_t bytes, const SourcePosition& position);
  void release(std::size_t bytes) { stored_ -= static_cast<std::int64_t>(bytes); }

 private:
  std::int64_t work_ = 0, stored_ = 0;
};

}  // namespace resona
