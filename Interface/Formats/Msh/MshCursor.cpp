#include "Interface/Formats/Msh/MshCursor.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>
#include <limits>

#include "Kernel/Base/Text.h"

namespace resona {
namespace {

bool is_line_end(char c) {
  return c == '\n' || c == '\r';
}

bool is_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

/// The start of a word of the file, without the bytes that a terminal would act on.
std::string shown(std::string_view word) {
  constexpr std::size_t longest = 40;
  std::string text(word.substr(0, longest));
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return word.size() > longest ? text + "..." : text;
}

std::string_view advice_on(std::string_view word) {
  constexpr std::string_view minus_sign = "\u2212", en_dash = "\u2013";
  if (word.starts_with('$')) return "; the section holds less than its header announces";
  if (word.find(',') != std::string_view::npos)
    return "; numbers take a decimal point, not a decimal comma, and spaces between them";
  if (word.find(minus_sign) != std::string_view::npos || word.find(en_dash) != std::string_view::npos) {
    return "; it has a typographic minus sign in place of '-'";
  }
  return {};
}

}  // namespace

MshCursor::MshCursor(std::string_view bytes, std::string name, Reporter* reporter)
    : name_(std::move(name)),
      reporter_(reporter),
      begin_(bytes.data()),
      end_(begin_ + bytes.size()),
      next_(begin_),
      last_(begin_) {}

void MshCursor::start_binary(int size_bytes) {
  rest_of_line();
  binary_ = true;
  size_bytes_ = size_bytes;
  constexpr int one_swapped = 1 << 24;
  const int one = integer("the mark of the byte order");
  if (one != 1 && one != one_swapped) fail("the mark of the byte order is damaged");
  swapped_ = one != 1;
}

std::string_view MshCursor::open_section() {
  irregular_record_ = nullptr;
  section_ = {};
  for (skip_space(); next_ < end_; skip_space()) {
    const std::string_view first = word();
    rest_of_line();
    if (first.size() > 1 && first[0] == '$') return section_ = first.substr(1);
  }
  return {};
}

bool MshCursor::at_section_end() {
  skip_space();
  return next_ == end_ || *next_ == '$';
}

void MshCursor::close_section() {
  const std::string expected = "$End" + std::string(section_);
  const std::string_view found = word();
  if (found == expected) return;
  // Without a line end after it, the last number may have lost digits.
  if (found.empty() && !is_line_end(end_[-1])) fail(fmt::format("the file is cut short before {}", expected));
  if (!found.empty() && found[0] != '$') {
    fail(fmt::format("expected {}, found '{}'; the section holds more than its header announces", expected,
                     shown(found)));
  }
  warn("end", fmt::format("{} is missing; the section holds all that it announces", expected));
  if (!found.starts_with("$End")) next_ = last_;
}

void MshCursor::skip_section() {
  const std::string closing = "$End" + std::string(section_);
  const std::size_t distance = std::string_view(next_, end_).find(closing);
  if (distance == std::string_view::npos) {
    return warn("skipped", fmt::format("the section ${0} has no $End{0}; nothing in it is needed", shown(section_)));
  }
  next_ += distance + closing.size();
}

int MshCursor::integer(std::string_view what) {
  return binary_ ? load<std::int32_t>(what) : parse<int>(what);
}

std::int64_t MshCursor::size(std::string_view what) {
  if (!binary_) return parse<std::int64_t>(what);
  return size_bytes_ == sizeof(std::int64_t) ? load<std::int64_t>(what) : load<std::uint32_t>(what);
}

double MshCursor::real(std::string_view what) {
  return binary_ ? load<double>(what) : parse<double>(what);
}

std::int64_t MshCursor::text_integer(std::string_view what) {
  return parse<std::int64_t>(what);
}

std::string_view MshCursor::word() {
  skip_space();
  last_ = next_;
  next_ = std::find_if(next_, end_, is_space);
  return {last_, next_};
}

std::string_view MshCursor::rest_of_line() {
  const char* const start = next_;
  next_ = std::find_if(next_, end_, is_line_end);
  const std::string_view line(start, next_);
  // Binary data may follow, so take one line end and no more.
  if (next_ < end_ && *next_++ == '\r' && next_ < end_ && *next_ == '\n') ++next_;
  return line;
}

std::int64_t MshCursor::checked_count(std::int64_t count, int numbers, std::string_view items) const {
  constexpr std::int64_t fewest_bytes_per_number = 2;
  if (count < 0) fail(fmt::format("the count of {} is negative", items));
  if (count > (end_ - next_) / (fewest_bytes_per_number * numbers)) {
    fail(fmt::format("{} {} are announced, but only {} bytes follow: the count is wrong, or the file is cut short",
                     count, items, end_ - next_));
  }
  return count;
}

void MshCursor::begin_record() {
  if (binary_) return;
  skip_space();
  record_ = next_;
}

void MshCursor::end_record() {
  if (binary_) return;
  while (next_ < end_ && (*next_ == ' ' || *next_ == '\t')) ++next_;
  if (next_ < end_ && !is_line_end(*next_) && !irregular_record_) irregular_record_ = record_;
}

void MshCursor::warn(std::string_view kind, const std::string& message, const char* place) {
  if (reporter_ && warned_.insert(kind).second) reporter_->warning(diagnostic_at(place ? place : last_, message));
}

Diagnostic MshCursor::diagnostic_at(const char* place, const std::string& message) const {
  if (binary_) {
    const SourcePosition file{std::make_shared<const SourceFile>(SourceFile{name_, {}})};
    const std::string section = section_.empty() || place != last_ ? "" : ", in $" + shown(section_);
    return {file, fmt::format("at byte {}{}: {}", place - begin_, section, message), {}};
  }
  Diagnostic diagnostic{position_of(place), message, {}};
  if (irregular_record_) {
    diagnostic.notes.push_back({"this line has too few or too many numbers", position_of(irregular_record_)});
  }
  return diagnostic;
}

void MshCursor::skip_space() {
  while (next_ < end_ && is_space(*next_)) ++next_;
}

bool MshCursor::at_word_end(const char* place) const {
  return place == end_ || is_space(*place);
}

template <class Number>
Number MshCursor::parse(std::string_view what) {
  skip_space();
  last_ = next_;
  const bool has_plus = end_ - next_ > 1 && next_[0] == '+' && next_[1] != '-';
  Number value{};
  const auto [stop, status] = std::from_chars(next_ + has_plus, end_, value);
  if (status == std::errc{} && at_word_end(stop)) {
    next_ = stop;
    return value;
  }
  const std::string_view found = word();
  if constexpr (std::is_floating_point_v<Number>) {
    if (const std::optional<double> unusual = parse_number(found)) return *unusual;
  }
  fail_to_read(what, found);
}

template <class Number>
Number MshCursor::load(std::string_view what) {
  std::array<char, sizeof(Number)> bytes;
  last_ = next_;
  if (end_ - next_ < std::ssize(bytes)) fail_to_read(what, {});
  std::memcpy(bytes.data(), next_, bytes.size());
  next_ += bytes.size();
  if (swapped_) std::reverse(bytes.begin(), bytes.end());
  return std::bit_cast<Number>(bytes);
}

void MshCursor::fail_to_read(std::string_view what, std::string_view found) const {
  if (found.empty()) fail(fmt::format("the file is cut short where {} should be", what));
  fail(fmt::format("expected {}, found '{}'{}", what, shown(found), advice_on(found)));
}

SourcePosition MshCursor::position_of(const char* place) const {
  int line = 1;
  const char* line_start = begin_;
  for (const char* c = begin_; c < place; ++c) {
    if (!is_line_end(*c)) continue;
    line_start = c + 1;
    const bool ends_crlf = *c == '\n' && c > begin_ && c[-1] == '\r';
    if (!ends_crlf && line < std::numeric_limits<int>::max()) ++line;
  }
  // The excerpt needs this line alone, at its number.
  std::string text(line - 1, '\n');
  text.append(line_start, std::find_if(place, end_, is_line_end));
  const int column = static_cast<int>(place - line_start + 1);
  return {std::make_shared<const SourceFile>(SourceFile{name_, std::move(text)}), line, column};
}

}  // namespace resona
