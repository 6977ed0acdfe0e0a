#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace resona {

/// The parts of a text between commas, without the spaces around them.
inline std::vector<std::string> split_at_commas(std::string_view text) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; (start = text.find_first_not_of(", ", start)) != std::string_view::npos;) {
    const std::size_t end = std::min(text.find_first_of(", ", start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end;
  }
  return parts;
}

}  // namespace resona
