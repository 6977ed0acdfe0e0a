#pragma once

#include <string_view>
#include <vector>

namespace resona {

/// A token of a Gmsh script. Numbers and operators are `Other`, the latter one character each.
struct GeoToken {
  enum class Kind { Word, String, Other };
  Kind kind = Kind::Other;
  std::string_view text;  ///< of a string, without its quotes

  [[nodiscard]] bool is(std::string_view spelling) const { return kind != Kind::String && text == spelling; }
  [[nodiscard]] bool opens() const { return is("(") || is("[") || is("{"); }
  [[nodiscard]] bool closes() const { return is(")") || is("]") || is("}"); }
};

/// Splits any text, valid or not, and drops its comments.
std::vector<GeoToken> split_geo(std::string_view text);

}  // namespace resona
