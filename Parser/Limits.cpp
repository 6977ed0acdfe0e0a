#include "Parser/Limits.h"

#include <fmt/core.h>

namespace resona {

void Budget::refuse(const SourcePosition& position) {
  throw Error(position,
              fmt::format("the script is too long: its loops, macros and lists would pass the limit of {} tokens",
                          limits::repeated_tokens));
}

void Budget::grow_list(double size, double added, const SourcePosition& position) {
  if (!(size <= limits::list_size)) {
    throw Error(position, fmt::format("a list of {:.10g} values passes the limit of {}", size, limits::list_size));
  }
  constexpr double cached_elements = 1 << 16;
  constexpr int cost_outside_cache = 6;
  spend(static_cast<std::int64_t>(added) * (added > cached_elements ? cost_outside_cache : 1));
  if (exhausted()) refuse(position);
}

void Budget::make_string(std::size_t bytes, const SourcePosition& position) {
  if (bytes > limits::string_bytes) {
    throw Error(position, fmt::format("a string of {} bytes passes the limit of {}", bytes, limits::string_bytes));
  }
  spend(static_cast<std::int64_t>(bytes));
  if (exhausted()) refuse(position);
}

void Budget::keep(std::size_t bytes, const SourcePosition& position) {
  stored_ += static_cast<std::int64_t>(bytes);
  if (stored_ <= limits::stored_bytes) return;
  throw Error(position, fmt::format("the model's constants, groups, functions and objects pass the limit of {} MB",
                                    limits::stored_bytes / 1'000'000));
}

}  // namespace resona
