#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "Interface/Materials/ColumnTitle.h"
#include "Interface/Materials/MaterialData.h"
#include "Interface/Materials/TableCells.h"

namespace resona {
namespace {

using Titles = std::vector<ColumnTitle>;

struct TableRow {
  SourcePosition position;
  std::vector<std::string> cells;
  bool keeps_gaps = false;  ///< spaces alone do not tell which cells are empty

  [[nodiscard]] std::string cell(std::size_t column) const { return column < cells.size() ? cells[column] : ""; }
};

/// Rows of numbers under one heading, which may be missing.
struct TableBlock {
  SourcePosition position;
  Titles titles;
  std::vector<TableRow> rows;
  std::vector<SourcePosition> remarks;  ///< lines among the rows that are neither rows nor comments
};

/// What a spreadsheet writes for a failed cell is no comment.
bool starts_with_failed_cell(std::string_view line) {
  constexpr std::string_view failures[] = {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"};
  return std::ranges::any_of(failures, [&](std::string_view failure) { return line.starts_with(failure); });
}

bool has_quantity(const Titles& titles) {
  return std::ranges::any_of(titles, [](const ColumnTitle& title) { return title.quantity.has_value(); });
}

bool is_heading(const Titles& titles) {
  return titles.size() > 1 && (has_quantity(titles) || std::ranges::any_of(titles, &ColumnTitle::is_axis));
}

/// An ellipsometer's material file has a line with the unit, and under it one that says NK or E1E2.
std::optional<std::vector<std::string>> stacked_heading(const std::string& above, std::string_view line) {
  const std::vector<std::string> words = heading_words(line);
  if (words.size() != 1 || heading_words(above).size() != 1 || !find_unit(above)) return {};
  if (words[0] == "nk") return std::vector<std::string>{above, "n", "k"};
  if (words[0] == "e1e2") return std::vector<std::string>{above, "e1", "e2"};
  return {};
}

class TableReader {
 public:
  TableReader(std::shared_ptr<const SourceFile> file, const TableLayout& layout, Reporter& reporter)
      : file_(std::move(file)), layout_(layout), reporter_(reporter) {}

  MaterialData read() {
    std::istringstream stream(file_->text);
    int number = 0;
    for (std::string line; std::getline(stream, line);) read_line(line, {file_, ++number});
    std::erase_if(blocks_, [](const TableBlock& block) { return block.rows.empty(); });
    if (blocks_.empty()) throw Error({file_}, "there is no row of two numbers or more, such as a wavelength, n and k");
    drop_preamble();
    settle_mark();
    for (TableBlock& block : blocks_) read_block(block);
    data_.samples = samples_of(std::move(curves_), {file_}, reporter_);
    return data_;
  }

 private:
  void read_line(std::string_view line, const SourcePosition& position) {
    const std::size_t start =
        starts_with_failed_cell(line) ? 0 : std::min(line.find_first_not_of(" #%/!"), line.size());
    const bool is_comment = line.find_first_not_of(' ') < start;
    std::vector<std::string> cells = cells_of(line.substr(start));
    if (cells.empty()) return;
    TableBlock& block = blocks_.back();
    const auto numbers = is_comment ? 0 : std::ranges::count_if(cells, is_number_cell);
    const bool starts_with_number = numbers > 0 && is_number_cell(cells[0]);
    // Once a table has begun, a damaged row must not pass for a remark.
    const bool in_table = !block.rows.empty() || has_quantity(block.titles);
    const bool is_row = in_table ? starts_with_number || (numbers > 0 && 2 * numbers >= std::ssize(cells))
                                 : numbers > 1 && 2 * numbers > std::ssize(cells);
    if (is_row) {
      const bool keeps_gaps = line.find_first_of(";|\t") != line.npos || line.ends_with(',') || cells[0].empty();
      return block.rows.push_back({position, std::move(cells), keeps_gaps});
    }

    if (!above_.empty()) cells = stacked_heading(above_.back(), line).value_or(cells);
    Titles titles;
    for (const std::string& cell : cells) titles.push_back(column_title(cell));
    if (block.rows.empty() && add_units(block.titles, titles)) return;
    const bool starts_block = block.rows.empty() && !has_quantity(block.titles)
                                  ? is_heading(titles)
                                  : is_heading(titles) && has_quantity(titles);
    if (starts_block) {
      blocks_.push_back({position, std::move(titles)});
    } else if (!block.rows.empty() && !is_comment) {
      block.remarks.push_back(position);
    }
    if (!has_rows()) above_.emplace_back(line.substr(start));
  }

  [[nodiscard]] bool has_rows() const {
    return std::ranges::any_of(blocks_, [](const TableBlock& block) { return !block.rows.empty(); });
  }

  /// Takes a row of units under a heading, with what it says of the other columns, such as a factor.
  static bool add_units(Titles& titles, const Titles& units) {
    if (has_quantity(units) || units.size() > titles.size()) return false;
    bool adds = false;
    for (std::size_t k = 0; k < units.size(); ++k) {
      adds = adds || (units[k].unit && !titles[k].unit && heading_words(units[k].text).size() == 1);
    }
    for (std::size_t k = 0; adds && k < units.size(); ++k) {
      if (!titles[k].unit && !units[k].text.empty()) titles[k] = column_title(titles[k].text + ' ' + units[k].text);
    }
    return adds;
  }

  /// Numbers above the first heading, such as a date or the angles of a measurement, are no data.
  void drop_preamble() {
    while (blocks_.size() > 1 && (!has_quantity(blocks_[0].titles) || blocks_[0].rows.size() < 2)) {
      reporter_.warn(
          blocks_[0].rows[0].position,
          fmt::format("the numbers from here to the heading in line {} are left out", blocks_[1].position.line));
      blocks_.erase(blocks_.begin());
    }
  }

  /// Finds the first number that has one reading only, as 0,125 or 1,200.5, or else the first with a mark.
  void settle_mark() {
    for (const TableBlock& block : blocks_) {
      for (const TableRow& row : block.rows) {
        for (const std::string& cell : row.cells) {
          const bool by_point = cell_number(cell, '.').has_value(), by_comma = cell_number(cell, ',').has_value();
          const std::size_t at = cell.find_first_of(".,");
          mark_is_certain_ = by_point != by_comma;
          if (!mark_is_certain_ && (!by_point || at == cell.npos || !marked_.empty())) continue;
          marked_ = cell;
          mark_ = mark_is_certain_ ? (by_point ? '.' : ',') : cell[at];
          if (mark_is_certain_) return;
        }
      }
    }
  }

  /// Gives the block one title for each column.
  void settle_titles(TableBlock& block) const {
    Titles& titles = block.titles;
    const auto width_of = [](const TableRow& row) { return row.cells.size(); };
    const TableRow& widest = *std::ranges::max_element(block.rows, {}, width_of);
    const std::size_t width = widest.cells.size();
    if (!layout_.columns.empty()) {
      titles.resize(1);
      titles[0].is_axis = true;
      titles[0].quantity.reset();
      for (const std::string& name : layout_.columns) {
        if (titles.emplace_back(column_title(name)).quantity || name == "skip" || name == "wl") continue;
        throw Error(fmt::format("-fit_columns: '{}' is none of n, k, eps1, eps2, wl and skip", name));
      }
    } else if (!has_quantity(titles)) {
      refuse_derived(block);
      throw Error(titles.empty() ? block.rows[0].position : block.position,
                  "no heading says whether the columns are n and k or the parts of eps: name those after the first, "
                  "with -fit_columns n,k or -fit_columns eps1,eps2");
    }
    // Words such as the first of "Photon energy" have no column.
    for (auto title = titles.begin(); title != titles.end() && titles.size() > width;) {
      title = title->is_axis || title->quantity || !title->doubt.empty() || !layout_.columns.empty()
                  ? title + 1
                  : titles.erase(title);
    }
    const bool ends_in_loss = !titles.empty() && (titles.back().quantity == OpticalQuantity::K ||
                                                  titles.back().quantity == OpticalQuantity::ImagEps);
    if (ends_in_loss && layout_.columns.empty() && width == 2 && titles.size() == 3) titles.pop_back();  // left empty
    if (titles.size() == width) return;
    throw Error(
        widest.position,
        fmt::format("this row has {} cells, but {} {} columns{}", width,
                    layout_.columns.empty() ? "the heading names" : "with -fit_columns there are", titles.size(),
                    width > titles.size()
                        ? "; decimal commas need semicolons or tabs between the cells, as do commas of thousands"
                        : ""));
  }

  static void refuse_derived(const TableBlock& block) {
    for (const ColumnTitle& title : block.titles) {
      if (title.is_axis || title.doubt.empty()) continue;
      throw Error(block.position, fmt::format("the column '{}' {}: convert it, or if it needs none, name the columns "
                                              "after the first with -fit_columns",
                                              title.text, title.doubt));
    }
  }

  /// Refuses a heading that leaves a doubt.
  void check_titles(const TableBlock& block, std::size_t axis) const {
    using enum OpticalQuantity;
    const auto count = [&](OpticalQuantity q) { return std::ranges::count(block.titles, q, &ColumnTitle::quantity); };
    const std::string advice = "name the columns after the first with -fit_columns, as in n,k,skip or eps1,eps2";
    if (count(N) * count(K) + count(RealEps) * count(ImagEps) == 0) refuse_derived(block);
    for (std::size_t k = 0; k < block.titles.size(); ++k) {
      const ColumnTitle& title = block.titles[k];
      if (title.quantity && count(*title.quantity) > 1) {
        throw Error(block.position, fmt::format("two columns are like '{}': {}", title.text, advice));
      }
      const bool may_be_loss = k != axis && !title.quantity && (!title.is_axis || k > axis) && !title.text.empty();
      if (may_be_loss && layout_.columns.empty() && count(K) + count(ImagEps) == 0) {
        throw Error(block.position,
                    fmt::format("the column '{}' is unknown, and may be the loss: {}", title.text, advice));
      }
    }
  }

  SpectralUnit unit_of(const TableBlock& block, std::size_t axis) {
    const ColumnTitle& title = block.titles[axis];
    if (layout_.unit && title.unit && layout_.unit->name != title.unit->name) {
      reporter_.warn(block.position, fmt::format("the heading says {}, but -fit_unit wins", title.unit->name));
    }
    if (layout_.unit) return *layout_.unit;
    if (!title.doubt.empty()) {
      throw Error(block.position,
                  fmt::format("'{}' {}: give the unit, as with -fit_unit THz, rad/s or cm-1", title.text, title.doubt));
    }
    const auto all_under = [&](double bound) {
      return std::ranges::all_of(
          block.rows, [&](const TableRow& row) { return cell_number(row.cell(axis), mark_).value_or(0) < bound; });
    };
    // An encoding may lose the letter mu, and the font Symbol turns it into an m.
    if (title.unit && title.unit->name == "m" && !all_under(0.1)) {
      throw Error(block.position, fmt::format("'{}' reads as metres, but the numbers look like micrometres: give "
                                              "-fit_unit um, or -fit_unit m",
                                              title.text));
    }
    if (title.unit && title.unit->name == "mm" && curves_.empty()) {
      reporter_.info("'mm' is read as millimetres. If it is um, copied from a paper, give -fit_unit um.");
    }
    if (title.unit) return *title.unit;
    // The export of refractiveindex.info. Larger numbers may well be somebody's nanometres.
    if (title.text == "wl" && all_under(100)) {
      if (curves_.empty()) reporter_.info("'wl' is read as micrometres, as refractiveindex.info writes it.");
      return unit_named("um");
    }
    throw Error(
        block.position.line > 0 ? block.position : block.rows[0].position,
        "no heading names the unit of the wavelength or frequency: give it, as with -fit_unit nm, um, eV or THz");
  }

  /// Such as 1,200 among decimal points may be a slip of the hand, unless the column `is_whole`.
  double number_in(const TableRow& row, std::size_t column, bool is_whole = false) {
    const std::string cell = row.cell(column);
    if (!is_number_cell(cell)) {
      throw Error(row.position, cell.empty()
                                    ? fmt::format("column {} is empty: fill it, or remove the row", column + 1)
                                    : fmt::format("'{}' in column {} is no plain number, such as 1200.5 or 1200,5",
                                                  cell, column + 1));
    }
    const char other = mark_ == '.' ? ',' : '.';
    const std::optional<double> value = cell_number(cell, mark_);
    const bool is_doubtful = cell.find(other) != cell.npos && cell_number(cell, other);
    if (!value || (is_doubtful && !(is_whole && mark_is_certain_))) {
      throw Error(row.position, fmt::format("'{}' and '{}' have different decimal marks: write one kind, and no "
                                            "separator of thousands",
                                            marked_, cell));
    }
    if (is_doubtful && !std::exchange(told_of_thousands_, true)) {
      reporter_.info(fmt::format("'{}' is read as {}, since '{}' shows the decimal mark.", cell, *value, marked_));
    }
    return *value;
  }

  void read_column(const TableBlock& block, std::size_t axis, std::size_t column, const SpectralUnit& unit,
                   std::vector<CurvePoint>& curve) {
    const bool is_whole = std::ranges::none_of(
        block.rows, [&](const TableRow& row) { return row.cell(axis).find(mark_) != std::string::npos; });
    for (const TableRow& row : block.rows) {
      // Of two tables side by side, one may be shorter.
      if (row.keeps_gaps && row.cell(axis).empty() && row.cell(column).empty()) continue;
      const double place = number_in(row, axis, is_whole);
      if (place <= 0) throw Error(row.position, fmt::format("the {} must be positive", unit.quantity));
      curve.push_back({unit.omega_of(place), number_in(row, column), row.position});
    }
  }

  void read_block(TableBlock& block) {
    for (const SourcePosition& remark : block.remarks) {
      reporter_.warn(remark, "this line is no row of the table, and is left out");
    }
    settle_titles(block);
    const Titles& titles = block.titles;
    // Each quantity belongs to the wavelengths on its left, if it has any.
    const auto first_quantity =
        std::ranges::find_if(titles, [](const ColumnTitle& t) { return t.quantity.has_value(); });
    const auto end = std::any_of(titles.begin(), first_quantity, [](const ColumnTitle& t) { return t.is_axis; })
                         ? first_quantity
                         : titles.end();
    const auto rank = [](const ColumnTitle& title) {
      return 4 * title.unit.has_value() + 2 * title.names_axis + title.is_axis;
    };
    std::size_t axis = std::ranges::max_element(titles.begin(), end, {}, rank) - titles.begin();
    if (titles[axis].quantity) throw Error(block.position, "no column is a wavelength, a frequency or an energy");
    check_titles(block, axis);
    SpectralUnit unit = data_.unit = unit_of(block, axis);
    if (curves_.empty()) {
      const std::size_t kept = above_.size() - std::min<std::size_t>(above_.size(), block.position.line > 0);
      data_.source.assign(above_.begin(), above_.begin() + static_cast<std::ptrdiff_t>(kept));
    }
    for (std::size_t k = 0; k < titles.size(); ++k) {
      const ColumnTitle& title = titles[k];
      if (title.quantity) read_column(block, axis, k, unit, curves_[*title.quantity]);
      const bool starts_pair = k > axis && std::cmp_greater(k, first_quantity - titles.begin()) &&
                               k + 1 < titles.size() && (title.names_axis || title.text == titles[axis].text);
      if (!starts_pair) continue;
      axis = k;
      if (title.unit || !title.doubt.empty()) unit = unit_of(block, axis);
    }
  }

  std::shared_ptr<const SourceFile> file_;
  const TableLayout& layout_;
  Reporter& reporter_;
  std::vector<TableBlock> blocks_{1};
  std::vector<std::string> above_;  ///< the lines before the first row
  std::string marked_;              ///< the number that shows the decimal mark
  char mark_ = '.';
  bool mark_is_certain_ = false, told_of_thousands_ = false;
  OpticalCurves curves_;
  MaterialData data_;
};

}  // namespace

MaterialData read_material_table(const std::shared_ptr<const SourceFile>& file, const TableLayout& layout,
                                 Reporter& reporter) {
  return TableReader(file, layout, reporter).read();
}

}  // namespace resona
