#include "Interface/Meshing/GeoTokens.h"

#include <algorithm>

namespace resona {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_word_part(char c) {
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// Removes and returns what stands between `open` characters and the next `closing`.
std::string_view take_enclosed(std::string_view& text, std::size_t open, std::string_view closing) {
  const std::size_t end = std::min(text.find(closing, open), text.size());
  const std::string_view inside = text.substr(open, end - open);
  text.remove_prefix(std::min(end + closing.size(), text.size()));
  return inside;
}

}  // namespace

std::vector<GeoToken> split_geo(std::string_view text) {
  std::vector<GeoToken> tokens;
  while (!text.empty()) {
    if (text.starts_with("//")) {
      take_enclosed(text, 2, "\n");
    } else if (text.starts_with("/*")) {
      take_enclosed(text, 2, "*/");
    } else if (text[0] == '"' || text[0] == '\'') {
      tokens.push_back({GeoToken::Kind::String, take_enclosed(text, 1, text.substr(0, 1))});
    } else {
      const std::size_t word = std::find_if_not(text.begin(), text.end(), is_word_part) - text.begin();
      const std::size_t length = std::max<std::size_t>(word, 1);
      const auto kind = word > 0 && !is_digit(text[0]) ? GeoToken::Kind::Word : GeoToken::Kind::Other;
      if (static_cast<unsigned char>(text[0]) > ' ') tokens.push_back({kind, text.substr(0, length)});
      text.remove_prefix(length);
    }
  }
  return tokens;
}

}  // namespace resona
