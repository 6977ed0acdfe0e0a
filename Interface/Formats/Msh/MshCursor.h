#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "Kernel/Base/Reporter.h"

namespace resona {

/// Reads the numbers and the sections of a MSH file, and knows the place to blame when they are not as expected.
/// Each `what` names the expected number for that message, such as "a node number".
class MshCursor {
 public:
  MshCursor(std::string_view bytes, std::string name, Reporter* reporter = nullptr);

  /// Reads the word that shows the byte order. From here on numbers are binary, and sizes have `size_bytes`.
  void start_binary(int size_bytes);
  /// A file that was appended to has several headers, each of which is text.
  void start_text() { binary_ = swapped_ = false; }
  [[nodiscard]] bool binary() const { return binary_; }

  /// Moves past the next line that opens a section, and returns its name without the `$`; nothing at the end.
  std::string_view open_section();
  /// Whether the next word starts with `$`, or there is none.
  bool at_section_end();
  /// Requires that the open section ends here. If only its closing line is missing, warns.
  void close_section();
  void skip_section();

  int integer(std::string_view what);
  /// An integer of the width that format 4.1 gives to counts and tags.
  std::int64_t size(std::string_view what);
  double real(std::string_view what);
  /// An integer in digits, even in a binary file.
  std::int64_t text_integer(std::string_view what);
  std::string_view word();
  std::string_view rest_of_line();
  /// Returns `count` if the rest of the file has room for so many `items` of `numbers` numbers each.
  std::int64_t checked_count(std::int64_t count, int numbers, std::string_view items) const;

  /// Brackets a record that normally fills one line. Some programs wrap them, so one that does not is no error, but it
  /// is the likely cause of an error further on.
  void begin_record();
  void end_record();

  /// Throws at the number that was read last.
  [[noreturn]] void fail(const std::string& message) const { throw Error(diagnostic_at(last_, message)); }
  /// Warns there or at `place`, the first time that this `kind` of fault is met.
  void warn(std::string_view kind, const std::string& message, const char* place = nullptr);
  /// The number that was read last, to blame it later. A diagnostic costs a pass over the text before its place.
  [[nodiscard]] const char* place() const { return last_; }
  [[nodiscard]] Diagnostic diagnostic_at(const char* place, const std::string& message) const;

 private:
  void skip_space();
  [[nodiscard]] bool at_word_end(const char* place) const;
  template <class Number>
  Number parse(std::string_view what);
  template <class Number>
  Number load(std::string_view what);
  [[noreturn]] void fail_to_read(std::string_view what, std::string_view found) const;
  [[nodiscard]] SourcePosition position_of(const char* place) const;

  std::string name_;
  Reporter* reporter_;
  std::set<std::string_view> warned_;
  const char* begin_;
  const char* end_;
  const char* next_;
  const char* last_;  ///< the start of what was read last
  const char* record_ = nullptr;
  const char* irregular_record_ = nullptr;
  std::string_view section_;
  bool binary_ = false;
  bool swapped_ = false;
  int size_bytes_ = 0;
};

}  // namespace resona
