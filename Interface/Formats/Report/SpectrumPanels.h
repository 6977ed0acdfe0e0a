// Which figures of a spectrum are drawn together, and as what curves.
#pragma once

#include <string>
#include <vector>

#include "Interface/Formats/Report/ReportData.h"

namespace resona {

struct SpectrumCurve {
  enum class Role { Plain, Total, Share, Rest };
  struct Point {
    double place = 0;  ///< the `common_omega`, or the swept constant if the spectrum `runs_along_sweep`
    double value = 0, error = 0;
  };
  std::string label;  ///< plain text
  Role role = Role::Plain;
  /// Each rises in its place. A run ends at an empty cell, and each pass over the frequencies has its own.
  std::vector<std::vector<Point>> runs;
  std::optional<double> constant;  ///< if it is the curve of one point of a sweep
};

struct SpectrumPanel {
  std::string title;  ///< plain text, with the unit of the values
  bool logarithmic = false;
  std::vector<SpectrumCurve> curves;
};

/// Whether it is of a sweep whose points have one frequency each.
bool runs_along_sweep(const SpectrumTable& spectrum);

/// Figures with the same Units share a panel, but for those that would vanish beside the others, which share a second.
/// A figure has another with its shares. A complex one is drawn by its modulus, and alone if it has no Units.
/// A sweep has no shares, whose numbers mean other modes at each point. Unless it `runs_along_sweep`, it has only its
/// first figure, with a curve for each point. If there are `plots`, each of them has a panel instead.
std::vector<SpectrumPanel> spectrum_panels(const SpectrumTable& spectrum, const std::vector<ColumnPlot>& plots);

}  // namespace resona
