#pragma once

#include <optional>
#include <string>

namespace resona {

struct ParseSettings;

/// A `Materials.pro` that defines this function, in one of the `include_folders` or one level below, as an Include
/// would name it. Of several it is the one with the most functions.
std::optional<std::string> library_defining(const std::string& function, const ParseSettings& settings);

}  // namespace resona
