// The ticks and the title of an axis of a figure. All texts are markup.
#pragma once

#include "Interface/Formats/Report/Diagram.h"

namespace resona {

struct Axis {
  struct Tick {
    double share;
    std::string label;  ///< empty for a minor tick
  };
  std::string title;
  std::vector<Tick> ticks;
};

/// Such as "Re ω (rad/s)" for the part "Re ".
std::string eigenvalue_markup(std::string_view part, const Notation& notation);

/// Ticks at multiples of 1, 2 or 5 times a power of ten. Very large or small numbers leave a factor to the title.
Axis linear_axis(const Range& range, const std::string& title);

/// For a range of exponents. Under two decades, the labels are written as those of a linear axis.
Axis logarithmic_axis(const Range& range, const std::string& title);

/// The same with every label a power of ten, or a multiple of one, for a colour bar.
Axis power_axis(const Range& range, const std::string& title);

}  // namespace resona
