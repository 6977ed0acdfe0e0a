#pragma once

#include <string>
#include <string_view>

namespace resona {

/// Text that stays text in XML or HTML, between tags or in a quoted attribute.
std::string escape_markup(std::string_view text);

std::string to_base64(std::string_view bytes);

}  // namespace resona
