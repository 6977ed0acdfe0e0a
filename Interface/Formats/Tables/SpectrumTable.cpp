#include "Interface/Formats/Tables/SpectrumTable.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Base/SpectralUnit.h"

namespace resona {
namespace {

constexpr double negligible_share = 0.01;

struct SpectrumColumn {
  std::string name;
  std::vector<ModeCell> cells;  ///< [row]
  ShownUnit shown;
  const SpectrumTable::Figure* figure = nullptr;
};

std::vector<SpectrumColumn> columns_in(const SpectrumTable& table) {
  using Row = SpectrumTable::Row;
  std::vector<SpectrumColumn> columns;
  const auto add = [&](SpectrumColumn column, auto cell_of) {
    for (const Row& row : table.rows) column.cells.emplace_back(cell_of(row));
    columns.push_back(std::move(column));
  };
  if (table.is_swept()) {
    add({table.sweep_column}, [&](const Row& row) { return table.points[row.point].value; });
    add({"point"}, [](const Row& row) { return static_cast<double>(row.point); });
  }
  add({"omega"}, [](const Row& row) { return row.omega(); });
  add({"frequency"}, [](const Row& row) { return row.frequency; });
  const auto is_wavelength = [](const auto& figure) { return figure.is_real && figure.name == wavelength_column; };
  if (table.unit && std::ranges::none_of(table.figures, is_wavelength)) {
    add({wavelength_column, {}, table.wavelength_unit()},
        [&](const Row& row) { return real_cell(wavelength_at(table.common_omega(row) * *table.unit)); });
  }
  for (const SpectrumTable::Figure& figure : table.figures) {
    const ShownUnit shown = table.shown_unit_of(figure);
    if (figure.is_real) {
      add({figure.name, {}, shown, &figure}, [&](const Row& row) {
        const auto found = row.figures.find(figure.name);
        return found == row.figures.end() ? ModeCell() : real_cell(found->second.real());
      });
      continue;
    }
    for (const bool is_real : {true, false}) {
      add({figure.name + (is_real ? "_re" : "_im"), {}, shown, &figure}, [&](const Row& row) {
        const std::optional<Complex> value = row.value(figure.name);
        return value ? ModeCell(is_real ? value->real() : value->imag()) : ModeCell();
      });
    }
  }
  return columns;
}

/// Files have the errors too.
std::vector<SpectrumColumn> written_columns(const SpectrumTable& table) {
  std::vector<SpectrumColumn> columns = columns_in(table);
  for (const SpectrumTable::Figure& figure : table.figures) {
    if (std::ranges::none_of(table.rows, [&](const auto& row) { return row.errors.contains(figure.name); })) continue;
    SpectrumColumn& column = columns.emplace_back(SpectrumColumn{figure.name + "_error"});
    for (const SpectrumTable::Row& row : table.rows) {
      const auto error = row.errors.find(figure.name);
      column.cells.push_back(error == row.errors.end() ? ModeCell() : ModeCell(error->second));
    }
  }
  return columns;
}

std::string shown_spectrum_cell(const SpectrumTable& table, const SpectrumColumn& column, std::size_t row) {
  const auto* number = std::get_if<double>(&column.cells[row]);
  if (number == nullptr) return {};
  const double value = *number / column.shown.size;
  if (!column.figure) return fmt::format("{:.{}g}", value, table.unit ? 8 : 10);
  const auto error = table.rows[row].errors.find(column.figure->name);
  if (error == table.rows[row].errors.end()) return fmt::format("{:.6g}", value);
  constexpr double six_digits = 1e-5;
  return meaningful(value, std::max(error->second / column.shown.size, six_digits * std::abs(value)));
}

}  // namespace

std::optional<Complex> SpectrumTable::Row::value(const std::string& name) const {
  const auto found = figures.find(name);
  return found != figures.end() && std::isfinite(std::abs(found->second)) ? std::optional(found->second) : std::nullopt;
}

double SpectrumTable::common_omega(const Row& row) const {
  return is_swept() ? row.omega() * points[row.point].scale : row.omega();
}

double SpectrumTable::peak(const Figure& figure) const {
  double most = 0;
  for (const Row& row : rows) most = std::max(most, std::abs(row.value(figure.name).value_or(0)));
  return most;
}

const SpectrumTable::Figure* SpectrumTable::total_of(const Figure& share) const {
  const std::string_view name = share.name, stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  const std::string_view tail = stem.size() < name.size() ? "_mode_" : "_rest";
  if (!stem.ends_with(tail)) return nullptr;
  const auto total = std::ranges::find(figures, stem.substr(0, stem.size() - tail.size()), &Figure::name);
  return total == figures.end() ? nullptr : &*total;
}

bool SpectrumTable::is_negligible(const Figure& figure) const {
  const Figure* total = total_of(figure);
  return total != nullptr && peak(figure) < negligible_share * peak(*total);
}

ShownUnit SpectrumTable::shown_unit_of(const Figure& figure) const {
  double most = 0;
  for (const Figure& other : figures) {
    if (!figure.units.empty() && other.units == figure.units) most = std::max(most, peak(other));
  }
  return shown_unit(figure.units, most);
}

ShownUnit SpectrumTable::wavelength_unit() const {
  double highest = 0;
  for (const Row& row : rows) highest = std::max(highest, common_omega(row));
  return shown_unit("m", wavelength_at(highest * unit.value()));
}

std::vector<std::string> column_names(const SpectrumTable& table) {
  std::vector<std::string> names;
  for (const SpectrumColumn& column : written_columns(table)) names.push_back(column.name);
  return names;
}

std::vector<std::string> figure_columns(const SpectrumTable& table) {
  std::vector<std::string> names;
  for (const SpectrumColumn& column : columns_in(table)) {
    if (column.figure) names.push_back(column.name);
  }
  return names;
}

std::string format_table(const SpectrumTable& table, TableFormat format) {
  std::vector<std::string> names;
  std::vector<std::vector<ModeCell>> rows(table.rows.size());
  for (const SpectrumColumn& column : written_columns(table)) {
    names.push_back(column.name);
    for (std::size_t r = 0; r < rows.size(); ++r) rows[r].push_back(column.cells[r]);
  }
  return format_cells(names, rows, format);
}

std::vector<std::string> aligned_lines(const SpectrumTable& table) {
  std::vector<SpectrumColumn> columns = columns_in(table);
  if (table.unit) {
    // People think in wavelengths, and the frequency is in the model's unit.
    const auto wavelength = std::ranges::find(columns, wavelength_column, &SpectrumColumn::name);
    std::rotate(std::ranges::find(columns, "omega", &SpectrumColumn::name), wavelength, wavelength + 1);
    std::erase_if(columns, [](const SpectrumColumn& column) { return column.name == "frequency"; });
  }
  std::erase_if(columns, [&](const SpectrumColumn& c) { return c.figure && table.is_negligible(*c.figure); });
  std::vector<std::vector<std::string>> grid(table.rows.size() + 1);
  for (const SpectrumColumn& column : columns) {
    grid[0].push_back(column.shown.heading(column.name));
    for (std::size_t r = 0; r < table.rows.size(); ++r) grid[r + 1].push_back(shown_spectrum_cell(table, column, r));
  }
  std::vector<std::string> lines = aligned_words(grid);
  const auto is_left_out = [&](const SpectrumTable::Figure& figure) { return table.is_negligible(figure); };
  if (const auto count = std::ranges::count_if(table.figures, is_left_out)) {
    lines.push_back(fmt::format("{} share(s) under {:g}% of the peak are left out; -spectrum FILE writes all", count,
                                100 * negligible_share));
  }
  return lines;
}

}  // namespace resona
