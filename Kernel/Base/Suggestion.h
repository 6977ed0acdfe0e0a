#pragma once

#include <span>
#include <string>
#include <string_view>

namespace resona {

/// Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`, regardless of case.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// "; did you mean 'x'?" for the candidate nearest to `name`, or nothing if none is near.
std::string did_you_mean(std::string_view name, std::span<const std::string> candidates);

}  // namespace resona
