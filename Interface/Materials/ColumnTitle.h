// From a heading to the meaning of its column.
#pragma once

#include "Interface/Materials/OpticalCurves.h"
#include "Kernel/Base/SpectralUnit.h"

namespace resona {

struct ColumnTitle {
  std::string text;
  bool is_axis = false;     ///< may be a wavelength, frequency or energy, if only by its unit
  bool names_axis = false;  ///< says that it is one, or is a unit alone
  std::optional<SpectralUnit> unit;
  std::optional<OpticalQuantity> quantity;
  std::string doubt;  ///< why it has no unit or quantity, though it names one
};

ColumnTitle column_title(const std::string& cell);

}  // namespace resona
