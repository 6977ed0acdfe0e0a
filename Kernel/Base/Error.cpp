#include "Kernel/Base/Error.h"

#include <fmt/core.h>

#include <algorithm>

namespace resona {
namespace {

std::string_view line_of(std::string_view text, int line) {
  for (; line > 1; --line) {
    const auto end = text.find('\n');
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return text.substr(0, text.find('\n'));
}

/// The line, cut to a window around the column, above a caret. Control characters show as spaces.
std::string excerpt(const SourcePosition& position) {
  constexpr int reach = 100;
  const int first = std::max(1, position.column - reach);
  std::string shown;
  int column = 0;
  for (const unsigned char byte : line_of(position.file->text, position.line)) {
    if ((byte & 0xC0) != 0x80) ++column;
    if (column > position.column + reach) break;
    if (column >= first) shown += byte < 0x20 || byte == 0x7F ? ' ' : static_cast<char>(byte);
  }
  if (shown.empty()) return {};
  return fmt::format("\n{:5} | {}\n      | {:>{}}", position.line, shown, '^', position.column - first + 1);
}

std::string entry(const SourcePosition& position, std::string_view severity, std::string_view message) {
  if (!position.file) return fmt::format("{}: {}", severity, message);
  std::string place = position.file->name;
  if (position.line > 0) place += fmt::format(":{}", position.line);
  if (position.column <= 0) return fmt::format("{}: {}: {}", place, severity, message);
  return fmt::format("{}:{}: {}: {}{}", place, position.column, severity, message, excerpt(position));
}

}  // namespace

std::string render(const Diagnostic& diagnostic, std::string_view severity) {
  constexpr int shown_origins = 5;
  std::string text = entry(diagnostic.position, severity, diagnostic.message);
  const SourceOrigin* origin = diagnostic.position.origin.get();
  for (int depth = 0; origin && depth < shown_origins; ++depth, origin = origin->position.origin.get()) {
    text += '\n' + entry(origin->position, "note", origin->how);
  }
  if (origin) text += "\nnote: outer includes and calls are not shown";
  for (const SourceOrigin& note : diagnostic.notes) text += '\n' + entry(note.position, "note", note.how);
  return text;
}

Error::Error(Diagnostic diagnostic)
    : std::runtime_error(render(diagnostic, "error")),
      diagnostic_(std::make_shared<const Diagnostic>(std::move(diagnostic))) {}

Error::Error(std::string message) : Error(SourcePosition{}, std::move(message)) {}

Error::Error(SourcePosition position, std::string message)
    : Error(Diagnostic{std::move(position), std::move(message), {}}) {}

Error Error::seen_from(const SourcePosition& position, std::string how) const {
  Diagnostic copy = *diagnostic_;
  if (copy.position.file) {
    copy.notes.push_back({std::move(how), position});
  } else {
    copy.position = position;
  }
  return Error(std::move(copy));
}

}  // namespace resona
