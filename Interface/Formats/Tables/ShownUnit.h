#pragma once

#include <string>

namespace resona {

/// The unit in which people are shown a column. Files keep the model's.
struct ShownUnit {
  std::string name;  ///< any text of the model's, or empty
  double size = 1;   ///< in the model's unit

  /// Such as "volume (nm^3)".
  [[nodiscard]] std::string heading(const std::string& column) const;
};

/// For the Units of a Print. "m", "m^2" and "m^3" get the prefix that suits values of this size.
ShownUnit shown_unit(const std::string& units, double typical);

}  // namespace resona
