#pragma once

#include <string>
#include <string_view>

namespace resona {

/// Whether `path` ends in `extension`, such as ".pro", in small letters or capitals.
bool has_extension(std::string_view path, std::string_view extension);

/// `base` and `extension`, which is in capitals if only that file exists.
std::string with_extension(std::string_view base, std::string_view extension);

}  // namespace resona
