// From a line of a table to its cells, and from a cell to its meaning.
#pragma once

#include "Interface/Materials/OpticalCurves.h"
#include "Kernel/Base/SpectralUnit.h"

namespace resona {

/// The cells of a line, without quotes and the spaces around them. Semicolons, tabs, bars, commas or spaces part them.
std::vector<std::string> cells_of(std::string_view line);

/// The value of a cell, with a decimal point or comma.
std::optional<double> cell_number(std::string cell);

/// What a heading says of its column.
struct ColumnTitle {
  std::string text;
  bool is_axis = false;  ///< a wavelength, frequency or energy
  std::optional<SpectralUnit> unit;
  std::optional<OpticalQuantity> quantity;
};

ColumnTitle column_title(const std::string& cell);

}  // namespace resona
