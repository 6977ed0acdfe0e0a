#include "Kernel/Base/Text.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

namespace resona {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

struct Character {
  char32_t code;
  std::size_t size;  ///< in bytes
};

/// Windows puts punctuation where Latin-1 has control characters.
char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u16string_view punctuation = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return byte >= 0x80 && byte < 0xA0 ? punctuation[byte - 0x80] : byte;
}

/// A byte that starts no valid UTF-8 sequence is Latin-1, so a file that two editors have saved reads too.
Character first_of_utf8(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const Character single{from_windows_1252(lead), 1};
  const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < size) return single;
  char32_t code = lead & (0x7F >> size);
  for (std::size_t i = 1; i < size; ++i) {
    if ((text[i] & 0xC0) != 0x80) return single;
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr std::array<char32_t, 5> least_of_size{0, 0, 0x80, 0x800, 0x10000};
  return code < least_of_size[size] || code > 0x10FFFF ? single : Character{code, size};
}

void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = replacement_character;
  const int followers = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[followers] | code >> (6 * followers));
  for (int i = followers - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

struct Encoding {
  std::size_t unit = 1;  ///< bytes
  bool big_endian = false;

  [[nodiscard]] char32_t first_unit(std::string_view text) const {
    char32_t code = 0;
    for (std::size_t i = 0; i < unit; ++i) {
      code = code << 8 | static_cast<unsigned char>(text[big_endian ? i : unit - 1 - i]);
    }
    return code;
  }

  [[nodiscard]] Character first(std::string_view text) const {
    if (unit == 1) return first_of_utf8(text);
    if (text.size() < unit) return {replacement_character, text.size()};
    const char32_t code = first_unit(text);
    if (unit == 2 && (code & 0xFC00) == 0xD800 && text.size() >= 4) {
      const char32_t low = first_unit(text.substr(2));
      if ((low & 0xFC00) == 0xDC00) return {0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF), 4};
    }
    return {code, unit};
  }
};

/// A wide encoding shows in its first character: a byte-order mark, or ASCII with its zero bytes.
Encoding detect_encoding(std::string_view bytes) {
  for (const Encoding encoding : {Encoding{4, false}, Encoding{4, true}, Encoding{2, false}, Encoding{2, true}}) {
    if (bytes.size() < encoding.unit) continue;
    const char32_t code = encoding.first_unit(bytes);
    if (code == 0xFEFF || (code > 0 && code < 0x80)) return encoding;
  }
  return {};
}

bool is_wide_space(char32_t code) {
  return code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x205F || code == 0x3000;
}

/// Zero-width characters, marks of direction, the byte-order mark, and the Ctrl-Z with which DOS ends a file.
bool is_invisible(char32_t code) {
  return (code >= 0x200B && code <= 0x200F) || code == 0x2060 || code == 0xFEFF || code == 0x1A;
}

bool is_clean_ascii(std::string_view bytes) {
  unsigned char unusual = 0;
  for (const unsigned char byte : bytes) unusual |= (byte >= 0x80) | (byte == '\r') | (byte == 0) | (byte == 0x1A);
  return unusual == 0;
}

}  // namespace

std::string read_bytes(const std::string& path) {
  const auto failure = [&](const std::string& cause) {
    return Error(fmt::format("cannot read '{}': {}", path, cause));
  };
  const auto system_failure = [&] { return failure(std::generic_category().message(errno)); };
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) throw system_failure();
  // A device or a pipe may never end.
  if (!S_ISREG(status.st_mode)) throw failure(S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file");
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw system_failure();
  std::string bytes(static_cast<std::size_t>(status.st_size), '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (std::ferror(file.get())) throw system_failure();
  return bytes;
}

std::string decode_text(std::string bytes) {
  if (is_clean_ascii(bytes)) return bytes;
  const Encoding encoding = detect_encoding(bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.unit);
  char32_t previous = 0;
  for (std::string_view rest = bytes; !rest.empty();) {
    const auto [code, size] = encoding.first(rest);
    rest.remove_prefix(size);
    if (code == '\r' || code == 0x2028 || code == 0x2029) {
      text += '\n';
    } else if (is_wide_space(code)) {
      text += ' ';
    } else if (!is_invisible(code) && !(code == '\n' && previous == '\r')) {
      append_utf8(text, code);
    }
    previous = code;
  }
  return text;
}

std::shared_ptr<const SourceFile> read_text(const std::string& path) {
  return std::make_shared<const SourceFile>(SourceFile{path, decode_text(read_bytes(path))});
}

SourcePosition position_at(std::shared_ptr<const SourceFile> file, std::size_t offset) {
  const std::string_view before = std::string_view(file->text).substr(0, offset);
  const std::string_view in_line = before.substr(before.rfind('\n') + 1);
  const auto line = 1 + std::count(before.begin(), before.end(), '\n');
  const auto column = 1 + std::count_if(in_line.begin(), in_line.end(), [](char c) { return (c & 0xC0) != 0x80; });
  return {std::move(file), static_cast<int>(line), static_cast<int>(column), {}};
}

std::string describe_character(std::string_view text) {
  if (text.empty()) return "end of the text";
  const char32_t code = first_of_utf8(text).code;
  const auto number = static_cast<std::uint32_t>(code);
  if (code < 0x20 || code == 0x7F) return fmt::format("control character U+{:04X}", number);
  std::string shown;
  append_utf8(shown, code);
  struct Lookalike {
    std::u32string_view characters;
    std::string_view name, plain;
  };
  static constexpr std::array<Lookalike, 5> lookalikes{{{U"−–—‐‑‒－", "minus sign", "-"},
                                                        {U"“”„‟«»″", "quote", "\""},
                                                        {U"‘’‚‛′´", "quote", "'"},
                                                        {U"×·⋅∗", "multiplication sign", "*"},
                                                        {U"…", "ellipsis", "..."}}};
  for (const Lookalike& lookalike : lookalikes) {
    if (lookalike.characters.find(code) == std::u32string_view::npos) continue;
    return fmt::format("typographic {} {} (U+{:04X}); type {} instead", lookalike.name, shown, number, lookalike.plain);
  }
  return code < 0x80 ? fmt::format("character '{}'", shown) : fmt::format("character '{}' (U+{:04X})", shown, number);
}

bool path_exists(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

}  // namespace resona
