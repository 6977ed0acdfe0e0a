#include "Interface/Formats/Tables/ModeTable.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "Kernel/Base/Error.h"

namespace resona {
namespace {

ModeCell further_cell(const ModeRow& row, const std::string& column) {
  const auto cell = row.more.find(column);
  return cell == row.more.end() ? ModeCell() : cell->second;
}

std::vector<ModeCell> cells_of(const ModeRow& row, const ModeTable& table) {
  std::vector<ModeCell> cells{
      static_cast<double>(row.mode), row.omega.real(), row.omega.imag(), row.quality(), row.residual,
      row.converged ? 1.0 : 0.0};
  if (std::isnan(row.residual)) std::fill(cells.end() - 2, cells.end(), ModeCell());
  if (!table.notation.is_frequency()) cells.erase(cells.begin() + 3);
  for (const std::string& column : table.more_columns) cells.push_back(further_cell(row, column));
  return cells;
}

/// Quoted if it must be, and with a leading apostrophe where a spreadsheet would take it for a formula.
std::string csv_text(const std::string& text) {
  const bool formula = !text.empty() && std::string_view("=+-@\t").find(text[0]) != std::string_view::npos;
  if (!formula && text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = formula ? "\"'" : "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_cell(const ModeCell& cell) {
  if (const auto* number = std::get_if<double>(&cell)) return fmt::format("{}", *number);
  const auto* text = std::get_if<std::string>(&cell);
  return text ? csv_text(*text) : "";
}

std::string json_cell(const ModeCell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) {
    return nlohmann::json(*text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
  const auto* number = std::get_if<double>(&cell);
  return number && std::isfinite(*number) ? fmt::format("{}", *number) : "null";
}

using CellRows = std::vector<std::vector<ModeCell>>;

std::string csv_table(const std::vector<std::string>& names, const CellRows& rows) {
  std::vector<std::string> words;
  for (const std::string& name : names) words.push_back(csv_text(name));
  std::string text = fmt::format("{}\n", fmt::join(words, ","));
  for (const std::vector<ModeCell>& row : rows) {
    std::ranges::transform(row, words.begin(), csv_cell);
    text += fmt::format("{}\n", fmt::join(words, ","));
  }
  return text;
}

std::string json_table(const std::vector<std::string>& names, const CellRows& rows) {
  std::vector<std::string> objects, members(names.size());
  for (const std::vector<ModeCell>& row : rows) {
    std::ranges::transform(names, row, members.begin(),
                           [](const auto& name, const auto& cell) { return json_cell(name) + ": " + json_cell(cell); });
    objects.push_back(fmt::format("\n  {{{}}}", fmt::join(members, ", ")));
  }
  return fmt::format("[{}\n]\n", fmt::join(objects, ","));
}

std::optional<double> number_in(const ModeRow& row, const std::string& column) {
  const ModeCell cell = further_cell(row, column);
  return std::holds_alternative<double>(cell) ? std::optional(std::get<double>(cell)) : std::nullopt;
}

}  // namespace

std::string meaningful(double value, double error) {
  constexpr double most_digits = 16, least_plain_exponent = -4;
  if (value == 0 || !std::isfinite(value)) return fmt::format("{}", std::abs(value));
  const double exponent = std::floor(std::log10(std::abs(value)));
  const double known = exponent - std::floor(std::log10(error));
  const double further_digits = known >= 0 ? std::min(known, most_digits - 1) : 0;
  if (exponent < least_plain_exponent || exponent > further_digits)
    return fmt::format("{:.{}e}", value, static_cast<int>(further_digits));
  return fmt::format("{:.{}f}", value, static_cast<int>(further_digits - exponent));
}

ModeCell real_cell(double number) {
  return number >= std::numeric_limits<double>::lowest() ? number : ModeCell();
}

std::optional<ErrorBars> error_bars(const ModeRow& row) {
  const std::optional<double> error = number_in(row, "error");
  if (!error) return std::nullopt;
  constexpr double unknown = std::numeric_limits<double>::infinity();
  const double bar = std::isfinite(*error) ? *error * std::abs(row.omega) : unknown;
  if (row.lossless) return ErrorBars{bar, 0, 0};
  // The loss of a sharp resonance is known far better than its frequency is.
  const double q_error = number_in(row, "q_error").value_or(unknown);
  return ErrorBars{bar, std::fmin(bar, (q_error + *error) * std::abs(row.omega.imag())), q_error * row.quality()};
}

std::array<std::string, 3> shown_numbers(const ModeRow& row) {
  const std::optional<ErrorBars> bars = error_bars(row);
  if (!bars) {
    return {fmt::format("{:#.10g}", row.omega.real()), fmt::format("{:#.10g}", row.omega.imag()),
            row.lossless ? "inf" : fmt::format("{:.5g}", row.quality())};
  }
  const std::string real = meaningful(row.omega.real(), bars->real);
  if (row.lossless) return {real, "0", "inf"};
  return {real, meaningful(row.omega.imag(), bars->imaginary), meaningful(row.quality(), bars->quality)};
}

double ModeRow::quality() const {
  return omega.imag() == 0 ? std::numeric_limits<double>::infinity() : std::abs(omega.real() / (2 * omega.imag()));
}

ShownUnit ModeTable::shown_unit_of(const std::string& column) const {
  const auto found = units.find(column);
  if (found == units.end() || found->second.empty()) return {};
  const std::string stem = column.substr(0, column.rfind('_'));
  const bool is_part = column == stem + "_re" || column == stem + "_im";
  std::vector<double> sizes, sizes_of_modes;
  for (const ModeRow& row : rows) {
    const auto number = [&](const std::string& name) { return number_in(row, name).value_or(0); };
    const double size = is_part ? std::hypot(number(stem + "_re"), number(stem + "_im")) : std::abs(number(column));
    if (size > 0 && std::isfinite(size))
      (further_cell(row, "kind") == ModeCell("mode") ? sizes_of_modes : sizes).push_back(size);
  }
  if (!sizes_of_modes.empty()) sizes = sizes_of_modes;
  std::ranges::sort(sizes);
  return shown_unit(found->second, sizes.empty() ? 0 : sizes[(sizes.size() - 1) / 2]);
}

std::vector<std::string> column_names(const ModeTable& table) {
  const std::string symbol(table.notation.symbol());
  std::vector<std::string> names{"mode", symbol + "_re", symbol + "_im", "q", "residual", "converged"};
  if (!table.notation.is_frequency()) names.erase(names.begin() + 3);
  names.insert(names.end(), table.more_columns.begin(), table.more_columns.end());
  return names;
}

TableFormat table_format(const std::string& path, std::string_view option) {
  if (path.ends_with(".csv") || path.ends_with(".CSV")) return TableFormat::Csv;
  if (path.ends_with(".json") || path.ends_with(".JSON")) return TableFormat::Json;
  throw Error(fmt::format("{} needs a name that ends in .csv or .json, not '{}'", option, path));
}

std::string format_table(const ModeTable& table, TableFormat format) {
  CellRows rows;
  for (const ModeRow& row : table.rows) rows.push_back(cells_of(row, table));
  return format_cells(column_names(table), rows, format);
}

std::string format_cells(const std::vector<std::string>& names, const CellRows& rows, TableFormat format) {
  return format == TableFormat::Csv ? csv_table(names, rows) : json_table(names, rows);
}

std::string text_of(const ModeRow& row) {
  const auto [real, imaginary, quality] = shown_numbers(row);
  if (row.lossless) return real;
  return fmt::format("{} {} {}i", real, imaginary[0] == '-' ? '-' : '+', imaginary.substr(imaginary[0] == '-' ? 1 : 0));
}

std::string shown_cell(const ModeTable& table, const ModeRow& row, const std::string& column, double unit) {
  const ModeCell cell = further_cell(row, column);
  if (const auto* word = std::get_if<std::string>(&cell)) return *word;
  if (!std::holds_alternative<double>(cell)) return {};
  const double number = std::get<double>(cell) / unit;
  if (column == "error" || column == "q_error") return fmt::format("{:.1e}", number);
  if (column != wavelength_column || !table.has_wavelengths()) return fmt::format("{:.6g}", number);
  const std::optional<ErrorBars> bars = error_bars(row);
  return bars ? meaningful(number, std::abs(number * bars->real / row.omega.real())) : fmt::format("{:#.10g}", number);
}

std::vector<std::string> aligned_words(const std::vector<std::vector<std::string>>& grid) {
  std::vector<std::string> lines(grid.size());
  for (std::size_t column = 0; column < grid[0].size(); ++column) {
    std::size_t width = 0;
    for (const auto& cells : grid) width = std::max(width, cells[column].size());
    for (std::size_t r = 0; r < grid.size(); ++r) lines[r] += fmt::format("{:>{}}", grid[r][column], width + 2);
  }
  return lines;
}

std::vector<std::string> aligned_lines(const ModeTable& table) {
  std::vector<std::vector<std::string>> grid(table.rows.size() + 1);
  const auto add = [&](const std::string& column, const std::string& heading, auto text_in) {
    if (std::ranges::count(table.unprinted, column) > 0) return;
    grid[0].push_back(heading);
    for (std::size_t r = 0; r < table.rows.size(); ++r) grid[r + 1].push_back(text_in(table.rows[r]));
  };
  const auto add_further = [&](const std::string& column) {
    const ShownUnit unit = table.shown_unit_of(column);
    add(column, unit.heading(column), [&](const ModeRow& row) { return shown_cell(table, row, column, unit.size); });
  };
  const std::string symbol(table.notation.symbol());
  const bool leads = table.units.contains(wavelength_column);
  add("mode", "mode", [](const ModeRow& row) { return std::to_string(row.mode); });
  if (leads) add_further(wavelength_column);
  add(symbol + "_re", "Re " + symbol, [](const ModeRow& row) { return shown_numbers(row)[0]; });
  add(symbol + "_im", "Im " + symbol, [](const ModeRow& row) { return shown_numbers(row)[1]; });
  if (table.notation.is_frequency()) add("q", "Q", [](const ModeRow& row) { return shown_numbers(row)[2]; });
  add("residual", "residual",
      [](const ModeRow& row) { return std::isnan(row.residual) ? "" : fmt::format("{:.1e}", row.residual); });
  for (const std::string& column : table.more_columns) {
    if (!leads || column != wavelength_column) add_further(column);
  }
  std::vector<std::string> lines = aligned_words(grid);
  for (std::size_t r = 0; r < table.rows.size(); ++r) {
    if (!table.rows[r].converged) lines[r + 1] += "  not converged";
  }
  return lines;
}

}  // namespace resona
