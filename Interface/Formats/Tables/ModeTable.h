#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "Interface/Formats/Tables/ShownUnit.h"
#include "Kernel/Base/Notation.h"
#include "Kernel/Base/Types.h"

namespace resona {

/// A cell of the table: empty, a number or a word.
using ModeCell = std::variant<std::monostate, double, std::string>;

/// Empty unless the number is finite, or plus infinity.
ModeCell real_cell(double number);

/// Down to the place of the error's first digit, and with one digit at least.
std::string meaningful(double value, double error);

/// People see the figure of this name first.
inline constexpr const char* wavelength_column = "wavelength";

struct ModeRow {
  int mode = 0;  ///< from 0, as the time step that holds its field
  Complex omega;
  double residual = 0;  ///< not a number if it is not known, and then neither is `converged`
  bool converged = true;
  bool lossless = false;                 ///< Im omega is 0 but for rounding, so people are shown a Q of inf
  std::map<std::string, ModeCell> more;  ///< by the name of a further column

  /// |Re omega| / 2 |Im omega|
  [[nodiscard]] double quality() const;
};

/// How far Re omega, Im omega and Q may be off, each way. What cannot be told is not finite.
struct ErrorBars {
  double real = 0, imaginary = 0, quality = 0;
};

/// From the columns `error` and `q_error`. None if the row has no `error`.
std::optional<ErrorBars> error_bars(const ModeRow& row);

/// Re omega, Im omega and Q, for people. In a row with an error they end at the first digit that is in doubt.
std::array<std::string, 3> shown_numbers(const ModeRow& row);

/// The columns are mode, omega_re, omega_im, q, residual and converged, and then `more_columns`. An eigenvalue with a
/// name has that in place of omega, and no q.
struct ModeTable {
  std::vector<std::string> more_columns;
  std::vector<ModeRow> rows;
  Notation notation;
  std::vector<std::string> unprinted;        ///< the columns that `aligned_lines` leaves out
  std::map<std::string, std::string> units;  ///< for each column that holds a figure, even if it has none

  /// The two parts of a complex figure have the same.
  [[nodiscard]] ShownUnit shown_unit_of(const std::string& column) const;
  /// Whether the column `wavelength` is that of Re omega, and so shares its error.
  [[nodiscard]] bool has_wavelengths() const { return notation.is_frequency() && units.contains(wavelength_column); }
};

std::vector<std::string> column_names(const ModeTable& table);

enum class TableFormat { Csv, Json };

/// By the extension. Any other is an Error, which names the option.
TableFormat table_format(const std::string& path, std::string_view option = "-modes");

/// At full precision. JSON is an array with an object for each row, and has null for an infinite number.
std::string format_table(const ModeTable& table, TableFormat format);

/// The same for any table, as [row][column].
std::string format_cells(const std::vector<std::string>& names, const std::vector<std::vector<ModeCell>>& rows,
                         TableFormat format);

/// Lines of [row][column], flush right.
std::vector<std::string> aligned_words(const std::vector<std::vector<std::string>>& grid);

/// A cell of a further column as `aligned_lines` shows it, in a unit of this size.
std::string shown_cell(const ModeTable& table, const ModeRow& row, const std::string& column, double unit);

/// Such as "0.2598 - 0.00773i", with the digits that `aligned_lines` shows.
std::string text_of(const ModeRow& row);

/// In aligned columns, for people, with the `shown_numbers`.
std::vector<std::string> aligned_lines(const ModeTable& table);

}  // namespace resona
