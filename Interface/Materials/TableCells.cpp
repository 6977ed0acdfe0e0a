#include "Interface/Materials/TableCells.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Base/SpectralUnit.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

std::string_view trimmed(std::string_view text, std::string_view margin = " ") {
  const std::size_t first = text.find_first_not_of(margin);
  return first == text.npos ? "" : text.substr(first, text.find_last_not_of(margin) - first + 1);
}

/// A quote counts only at the start of a cell, since eps" is a heading. Nothing is parted within brackets.
std::vector<std::string> split_cells(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false, bracketed = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (quoted && line.substr(i).starts_with("\"\"")) {
      cells.back() += line[i++];
    } else if (c == '"' && (quoted || trimmed(cells.back()).empty())) {
      quoted = !quoted;
    } else if (c == separator && !quoted && !bracketed) {
      cells.emplace_back();
    } else {
      if (c == '(' || c == '[') bracketed = line.find_first_of(")]", i) != line.npos;
      if (c == ')' || c == ']') bracketed = false;
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell, " \t"));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// A word in brackets, or a first unit, belongs to the word before it.
std::vector<std::string> split_words(std::string_view line) {
  std::vector<std::string> cells;
  for (const std::string& word : split_cells(line, ' ')) {
    if (word.empty()) continue;
    const bool is_unit = find_unit(word) && heading_words(word).size() == 1;
    if (!cells.empty() && (word[0] == '(' || word[0] == '[' || (is_unit && !find_unit(cells.back())))) {
      cells.back() += ' ' + word;
    } else {
      cells.push_back(word);
    }
  }
  return cells;
}

/// Drops the separators of a number that starts with one to three digits, and goes on in groups of three.
void drop_thousands(std::string& cell, char mark) {
  constexpr std::string_view digits = "0123456789";
  const std::size_t first = cell.find_first_not_of("+-");
  std::size_t at = cell.find_first_not_of(digits, first);
  if (at == cell.npos || at == first || at > first + 3 || cell[first] == '0') return;
  const char separator = cell[at];
  if (separator == mark || std::string_view(".,' ").find(separator) == cell.npos) return;
  const auto group_size = [&] { return std::min(cell.find_first_not_of(digits, at + 1), cell.size()) - at - 1; };
  for (; at < cell.size() && cell[at] == separator && group_size() == 3; at += 3) cell.erase(at, 1);
}

}  // namespace

std::vector<std::string> cells_of(std::string_view line) {
  if (trimmed(line, " \t,;|").empty()) return {};
  for (const char separator : {';', '|', '\t'}) {
    if (trimmed(line, " \t").find(separator) == line.npos) continue;
    std::vector<std::string> cells = split_cells(line, separator);
    const auto ends_in_comma = [](const std::string& cell) { return cell.ends_with(','); };
    if (std::ranges::none_of(cells, ends_in_comma)) return cells;
  }
  line = trimmed(line, " \t");
  const std::vector<std::string> words = split_words(line), cells = split_cells(line, ',');
  const bool all_numbers = std::ranges::all_of(words, is_number_cell);
  return (all_numbers && words.size() > 1) || cells.size() < 2 ? words : cells;
}

std::optional<double> cell_number(std::string cell, char mark) {
  constexpr std::pair<std::string_view, std::string_view> plain_signs[] = {{"−", "-"}, {"–", "-"}, {"’", "'"}};
  for (const auto& [sign, plain] : plain_signs) {
    for (std::size_t at = 0; (at = cell.find(sign)) != cell.npos;) cell.replace(at, sign.size(), plain);
  }
  if (cell.find_first_of("eEdD") == cell.npos) drop_thousands(cell, mark);
  if (cell.ends_with(',') || cell.starts_with(',') || cell.find(mark == '.' ? ',' : '.') != cell.npos) return {};
  std::ranges::replace(cell, ',', '.');
  const std::optional<double> value = parse_number(cell);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

bool is_number_cell(const std::string& cell) {
  return cell_number(cell, '.') || cell_number(cell, ',');
}

}  // namespace resona
