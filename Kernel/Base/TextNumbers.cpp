#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "Kernel/Base/Text.h"

namespace resona {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// The word for a message: a long one is cut, between two characters.
std::string shortened(std::string_view word) {
  std::size_t size = 40;
  if (word.size() <= size) return std::string(word);
  while (size > 0 && (word[size] & 0xC0) == 0x80) --size;
  return std::string(word.substr(0, size)) + "...";
}

std::vector<std::string_view> split(std::string_view line, std::string_view separators) {
  std::vector<std::string_view> words;
  for (std::size_t start = line.find_first_not_of(separators); start != npos;) {
    const std::size_t end = line.find_first_of(separators, start);
    words.push_back(line.substr(start, end - start));
    start = line.find_first_not_of(separators, end);
  }
  return words;
}

bool has_comma_between_digits(std::string_view word) {
  for (std::size_t at = word.find(',', 1); at != npos && at + 1 < word.size(); at = word.find(',', at + 1)) {
    if (is_digit(word[at - 1]) && is_digit(word[at + 1])) return true;
  }
  return false;
}

/// Whether a word that is no number was meant as one, so that to skip it would shift the table.
bool looks_numeric(std::string_view word) {
  const std::size_t start = word.find_first_not_of("+-.(");
  if (start == npos) return false;
  if (is_digit(word[start])) return true;
  if (word.substr(start).starts_with("\xEF\xBC")) return true;  // the full-width forms
  const bool has_digit = std::any_of(word.begin(), word.end(), is_digit);
  if (has_digit && describe_character(word).starts_with("typographic")) return true;
  const std::string_view rest = word.substr(start);
  return rest == "nan" || rest == "NaN" || rest == "inf" || rest == "Inf";
}

/// Where the comment of a line starts. What a spreadsheet writes for a failed cell, such as #N/A, is none.
std::size_t comment_start(std::string_view line) {
  const std::size_t start = std::min(line.find_first_of("#%"), line.find("//"));
  if (start == npos) return start;
  for (const std::string_view failure : {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"}) {
    if (line.substr(start).starts_with(failure)) return npos;
  }
  return start;
}

/// The comma or semicolon that has no value before it, if a value follows.
std::size_t empty_cell(std::string_view line) {
  bool filled = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == ',' || line[i] == ';') {
      if (!filled) return line.find_first_not_of(" \t,;\"", i) == npos ? npos : i;
      filled = false;
    } else if (line[i] != ' ' && line[i] != '\t' && line[i] != '"') {
      filled = true;
    }
  }
  return npos;
}

class TableReader {
 public:
  explicit TableReader(const std::shared_ptr<const SourceFile>& file) : file_(file) {}

  void read_line(std::string_view line) {
    line = line.substr(0, comment_start(line));
    const std::vector<std::string_view> words = split(line, " \t\f\v;,\"");
    const std::size_t before = numbers.size();
    std::string_view word, malformed;
    for (const std::string_view each : words) {
      if (const std::optional<double> number = parse_number(each)) {
        numbers.push_back(*number);
      } else if (std::string_view& first = looks_numeric(each) ? malformed : word; first.empty()) {
        first = each;
      }
    }
    const std::size_t count = numbers.size() - before;
    const bool may_be_heading = columns_ == 0 && !word.empty() && word.data() == words.front().data();
    if (!may_be_heading && line.find(',') != npos) check_commas(line);
    if (!may_be_heading && !malformed.empty()) throw Error(place(malformed), explain_bad_number(malformed));
    if (const std::size_t gap = empty_cell(line); count > 0 && gap != npos) {
      throw Error(place(line.substr(gap)), "this cell is empty, which would shift the numbers after it");
    }
    if (word.empty() && count > 0 && columns_ == 0) settle_headings(count, before);
    if (word.empty()) return;
    if (count > 0 && count < columns_) throw Error(place(word), explain_bad_number(word));
    if (count > 0 && columns_ == 0) early_lines_.push_back({word, malformed, count, words.size(), may_be_heading});
    if (!skipped) skipped = {place(word), fmt::format("'{}' is no number, and is skipped", shortened(word)), {}};
  }

  void finish() {
    // In a table with no point anywhere, a line `1,5` may be one number or two.
    if (!doubtful_.empty() && !has_points_) throw Error(place(doubtful_), explain_bad_number(doubtful_));
    for (const MixedLine& line : early_lines_) {
      if (!line.malformed.empty()) throw Error(place(line.malformed), explain_bad_number(line.malformed));
    }
    if (numbers.empty()) skipped = {SourcePosition{file_}, "the table holds no numbers", {}};
  }

  std::vector<double> numbers;
  std::optional<Diagnostic> skipped;

 private:
  struct MixedLine {
    std::string_view word, malformed;  ///< the first of each
    std::size_t numbers, words;
    bool starts_with_word;
  };

  [[nodiscard]] SourcePosition place(std::string_view word) const {
    return position_at(file_, static_cast<std::size_t>(word.data() - file_->text.data()));
  }

  /// The first line of numbers alone, from `start` on, shows whether the lines with words before it were headings,
  /// such as "Sample 7", or rows that lack a number.
  void settle_headings(std::size_t columns, std::size_t start) {
    columns_ = columns;
    bool headings = true;
    for (const MixedLine& line : early_lines_) {
      if (line.numbers < columns && line.words == columns) throw Error(place(line.word), explain_bad_number(line.word));
      headings = headings && line.starts_with_word;
    }
    if (!headings) return;
    numbers.erase(numbers.begin(), numbers.begin() + static_cast<std::ptrdiff_t>(start));
    early_lines_.clear();
  }

  /// A comma between two digits parts numbers only in a line where nothing else does.
  void check_commas(std::string_view line) {
    const std::vector<std::string_view> fields = split(line, " \t\f\v;\"");
    has_points_ = has_points_ || line.find('.') != npos;
    for (const std::string_view field : fields) {
      if (!has_comma_between_digits(field)) continue;
      if (fields.size() > 1 || line.find('"') != npos) throw Error(place(field), explain_bad_number(field));
      if (doubtful_.empty() && std::count(field.begin(), field.end(), ',') == 1) doubtful_ = field;
    }
  }

  const std::shared_ptr<const SourceFile>& file_;
  std::size_t columns_ = 0;  ///< of the first line of numbers alone
  std::vector<MixedLine> early_lines_;
  std::string_view doubtful_;
  bool has_points_ = false;
};

}  // namespace

std::optional<double> parse_number(std::string_view word) {
  const std::size_t start = word.starts_with('+') || word.starts_with('-') ? 1 : 0;
  if (start == word.size() || !(is_digit(word[start]) || word[start] == '.')) return {};
  if (word[0] == '+') word.remove_prefix(1);
  double value = 0;
  const auto [end, fault] = std::from_chars(word.data(), word.data() + word.size(), value);
  const auto used = static_cast<std::size_t>(end - word.data());
  if (used == word.size()) {
    if (fault == std::errc()) return value;
    const bool underflow = word.find("e-") != npos || word.find("E-") != npos;
    return underflow ? std::optional(0.0) : std::nullopt;
  }
  if (word[used] != 'd' && word[used] != 'D') return {};
  std::string respelled(word);  // Fortran's exponent
  respelled[used] = 'e';
  return respelled.find_first_of("dD") == npos ? parse_number(respelled) : std::nullopt;
}

std::string explain_bad_number(std::string_view word) {
  const std::string shown = shortened(word);
  if (has_comma_between_digits(word) && word.find('.') != npos) {
    return fmt::format(
        "'{}' seems to have a thousands separator; remove it, or put a space after a comma that parts two numbers",
        shown);
  }
  if (has_comma_between_digits(word)) {
    return fmt::format(
        "'{}' seems to have a decimal comma; write a decimal point, or put a space after a comma that parts two "
        "numbers",
        shown);
  }
  const auto odd = std::find_if(word.begin(), word.end(), [](unsigned char c) { return c >= 0x80 || c < 0x20; });
  if (odd == word.end()) return fmt::format("'{}' is not a finite number", shown);
  const auto offset = static_cast<std::size_t>(odd - word.begin());
  return fmt::format("this is not a number: it holds the {}", describe_character(word.substr(offset)));
}

std::vector<double> read_number_table(const std::shared_ptr<const SourceFile>& file,
                                      std::optional<Diagnostic>* skipped) {
  TableReader reader(file);
  for (std::string_view rest = file->text; !rest.empty();) {
    const std::size_t size = std::min(rest.find('\n'), rest.size());
    reader.read_line(rest.substr(0, size));
    rest.remove_prefix(std::min(size + 1, rest.size()));
  }
  reader.finish();
  if (skipped) *skipped = std::move(reader.skipped);
  return std::move(reader.numbers);
}

}  // namespace resona
