// From a line of a table to its cells, and from a cell to its number.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace resona {

/// The cells of a line, without quotes and the spaces around them. Semicolons, tabs, bars, commas or spaces part them.
std::vector<std::string> cells_of(std::string_view line);

/// The value of a cell whose decimal mark is `mark`. The other mark, spaces or apostrophes may part its thousands.
std::optional<double> cell_number(std::string cell, char mark);

/// With either decimal mark.
bool is_number_cell(const std::string& cell);

}  // namespace resona
