#include "Interface/Formats/Tables/ShownUnit.h"

#include <cmath>
#include <utility>

namespace resona {

std::string ShownUnit::heading(const std::string& column) const {
  return name.empty() ? column : column + " (" + name + ")";
}

ShownUnit shown_unit(const std::string& units, double typical) {
  const int power = units == "m" ? 1 : units == "m^2" ? 2 : units == "m^3" ? 3 : 0;
  if (power == 0) return {units};
  // A step of the prefix is a factor of 1000 for each power, so a volume cannot stay near 1.
  const double most = power == 1 ? 2e3 : power == 2 ? 1e5 : 1e6;
  for (const auto& [prefix, length] : {std::pair("n", 1e-9), std::pair("u", 1e-6), std::pair("m", 1e-3)}) {
    if (const double size = std::pow(length, power); typical < most * size) return {prefix + units, size};
  }
  return {units};
}

}  // namespace resona
