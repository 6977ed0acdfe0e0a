#pragma once

#include <string>

#include "Interface/Formats/Report/ReportData.h"

namespace resona {

/// An `svg` element: each figure of the spectrum against omega, with the true modes marked, and below them the modes
/// in the complex plane. That of a sweep has its `spectrum_panels` and no modes. The spectrum must have rows.
std::string spectrum_drawing(const ReportData& data);

}  // namespace resona
