// Which figures of a spectrum are drawn together, and as what curves.
#pragma once

#include <string>
#include <vector>

#include "Interface/Formats/Tables/SpectrumTable.h"

namespace resona {

struct SpectrumCurve {
  enum class Role { Plain, Total, Share, Rest };
  struct Point {
    double omega = 0, value = 0;
  };
  std::string label;  ///< plain text
  Role role = Role::Plain;
  /// Each rises in omega. A run ends at an empty cell, and each pass over the frequencies has its own.
  std::vector<std::vector<Point>> runs;
};

struct SpectrumPanel {
  std::string title;  ///< plain text, with the unit of the values
  bool logarithmic = false;
  std::vector<SpectrumCurve> curves;
};

/// Figures with the same Units share a panel, but for those that would vanish beside the others, which share a second.
/// A figure has another with its shares. A complex one is drawn by its modulus, and alone if it has no Units.
std::vector<SpectrumPanel> spectrum_panels(const SpectrumTable& spectrum);

}  // namespace resona
