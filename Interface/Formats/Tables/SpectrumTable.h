#pragma once

#include <numbers>

#include "Interface/Formats/Tables/ModeTable.h"

namespace resona {

/// What the Prints with a Column have given harmonic responses, in the order in which those were solved.
/// That of a sweep has the rows of one point after another.
struct SpectrumTable {
  struct Figure {
    std::string name;
    bool is_real = false;  ///< it has the one column `name`, in place of name_re and name_im
    std::string units;
  };
  struct Row {
    double frequency = 0;
    std::map<std::string, Complex> figures;
    std::map<std::string, double> errors;  ///< of those that have one; absolute
    std::size_t point = 0;                 ///< in a sweep

    [[nodiscard]] double omega() const { return 2 * std::numbers::pi * frequency; }
    /// None if the cell is empty, or not finite.
    [[nodiscard]] std::optional<Complex> value(const std::string& name) const;
  };
  struct Point {
    double value = 0;  ///< of the swept constant
    double scale = 1;  ///< its own unit of omega, in the table's
  };
  std::vector<Figure> figures;  ///< in the order of the Prints
  std::vector<Row> rows;
  std::optional<double> unit;  ///< of omega, in rad/s
  std::string sweep_column;    ///< empty without a sweep
  std::vector<Point> points;   ///< of the sweep, with those that have no rows

  [[nodiscard]] bool is_swept() const { return !points.empty(); }
  /// In the table's `unit`, which the row's point need not have.
  [[nodiscard]] double common_omega(const Row& row) const;
  /// The largest modulus of a figure.
  [[nodiscard]] double peak(const Figure& figure) const;
  /// `X` for its shares `X_mode_0`, `X_mode_1`, ... and `X_rest`. Null for any other figure.
  [[nodiscard]] const Figure* total_of(const Figure& share) const;
  /// Whether it is a share that stays under a hundredth of the peak of its total.
  [[nodiscard]] bool is_negligible(const Figure& figure) const;
  /// The same for all figures with the same Units.
  [[nodiscard]] ShownUnit shown_unit_of(const Figure& figure) const;
  /// Needs a `unit`.
  [[nodiscard]] ShownUnit wavelength_unit() const;
};

/// In a sweep its constant and `point`; omega and frequency; with a `unit` the wavelength; those of the figures; and
/// then `name_error` for each figure with errors.
std::vector<std::string> column_names(const SpectrumTable& table);

/// Those of the figures alone.
std::vector<std::string> figure_columns(const SpectrumTable& table);

std::string format_table(const SpectrumTable& table, TableFormat format);

/// In aligned columns, for people. A figure with an error ends at the first digit in doubt. A last line counts the
/// negligible shares, which are left out.
std::vector<std::string> aligned_lines(const SpectrumTable& table);

}  // namespace resona
