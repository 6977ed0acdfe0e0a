#include "Kernel/Base/Extension.h"

#include "Kernel/Base/Text.h"

namespace resona {
namespace {

std::string in_capitals(std::string_view text) {
  std::string capitals(text);
  for (char& c : capitals) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return capitals;
}

}  // namespace

bool has_extension(std::string_view path, std::string_view extension) {
  return in_capitals(path).ends_with(in_capitals(extension));
}

std::string with_extension(std::string_view base, std::string_view extension) {
  const std::string usual = std::string(base).append(extension), capitals = std::string(base) + in_capitals(extension);
  return !path_exists(usual) && path_exists(capitals) ? capitals : usual;
}

}  // namespace resona
