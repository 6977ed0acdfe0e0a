#include "Interface/Formats/Markup/Markup.h"

#include <algorithm>

namespace resona {

std::string escape_markup(std::string_view text) {
  std::string result;
  for (const char character : text) {
    if (std::string_view("<>&\"'").find(character) != std::string_view::npos) {
      result += "&#" + std::to_string(character) + ';';
    } else {
      result += static_cast<unsigned char>(character) < ' ' ? ' ' : character;  // XML forbids most control characters
    }
  }
  return result;
}

std::string to_base64(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(bytes.size() - first, 3);
    unsigned group = 0;
    for (std::size_t k = 0; k < count; ++k) group |= static_cast<unsigned char>(bytes[first + k]) << (16 - 8 * k);
    for (std::size_t k = 0; k <= count; ++k) text[first / 3 * 4 + k] = digits[(group >> (18 - 6 * k)) % digits.size()];
  }
  return text;
}

}  // namespace resona
