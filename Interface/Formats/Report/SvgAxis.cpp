#include "Interface/Formats/Report/SvgAxis.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Interface/Formats/Markup/Markup.h"

namespace resona {
namespace {

constexpr double tick_slack = 1e-9;

std::string with_minus_signs(const std::string& number) {
  return number.starts_with('-') ? "−" + number.substr(1) : number;
}

std::string power_of_ten(int exponent) {
  return fmt::format(R"(10<tspan dy="-3" font-size="6">{}</tspan>)", with_minus_signs(std::to_string(exponent)));
}

/// The power of ten that labels up to `largest` leave to the title.
int title_exponent(double largest) {
  const int exponent = static_cast<int>(std::floor(std::log10(largest)));
  return exponent >= -2 && exponent <= 3 ? 0 : exponent;
}

Axis titled_axis(const std::string& title, int exponent) {
  return {exponent == 0 ? title : fmt::format("{} / {}", title, power_of_ten(exponent))};
}

}  // namespace

std::string eigenvalue_markup(std::string_view part, const Notation& notation) {
  return fmt::format(R"({}<tspan font-style="italic">{}</tspan>{})", part, escape_markup(eigenvalue_letter(notation)),
                     unit_suffix(notation));
}

Axis linear_axis(const Range& range, const std::string& title) {
  constexpr double most_ticks = 7.5;
  const double least_step = (range.high - range.low) / most_ticks;
  const double decade = std::pow(10.0, std::floor(std::log10(least_step)));
  const double ratio = least_step / decade;
  const double step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
  const int exponent = title_exponent(std::max(-range.low, range.high));
  const double unit = std::pow(10.0, exponent);
  const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step / unit) + tick_slack)));

  Axis axis = titled_axis(title, exponent);
  const double first = std::ceil(range.low / step - tick_slack);
  for (int k = 0; k <= most_ticks && (first + k) * step <= range.high + tick_slack * step; ++k) {
    const double value = (first + k) * step + 0.0;  // without the sign of a negative zero
    axis.ticks.push_back({range.share(value), with_minus_signs(fmt::format("{:.{}f}", value / unit, decimals))});
  }
  return axis;
}

Axis power_axis(const Range& range, const std::string& title) {
  Axis axis{title};
  for (const PowerTick& tick : power_ticks(range)) {
    const std::string factor = tick.factor == 1 ? "" : fmt::format("{}×", tick.factor);
    axis.ticks.push_back({tick.share, factor + power_of_ten(tick.exponent)});
  }
  return axis;
}

Axis logarithmic_axis(const Range& range, const std::string& title) {
  constexpr double most_with_minor_ticks = 7;
  const double decades = range.high - range.low;
  const Range values{std::pow(10.0, range.low), std::pow(10.0, range.high)};
  if (decades < 1) {
    Axis axis = linear_axis(values, title);
    for (Axis::Tick& tick : axis.ticks)
      tick.share = range.share(std::log10(std::lerp(values.low, values.high, tick.share)));
    return axis;
  }
  const bool is_plain = decades < 2;
  const int unit = is_plain ? title_exponent(values.high) : 0;
  Axis axis = titled_axis(title, unit);
  for (const auto& [share, factor, exponent] : power_ticks(range)) {
    if (is_plain) {
      axis.ticks.push_back({share, fmt::format("{:g}", factor * std::pow(10.0, exponent - unit))});
    } else if (factor == 1) {
      axis.ticks.push_back({share, power_of_ten(exponent)});
    }
  }
  if (decades > most_with_minor_ticks) return axis;
  for (int exponent = static_cast<int>(std::floor(range.low)); exponent < range.high; ++exponent) {
    for (int factor = 2; factor < 10; ++factor) {
      const double share = range.share(exponent + std::log10(factor));
      if (share > 0 && share < 1) axis.ticks.push_back({share, ""});
    }
  }
  return axis;
}

}  // namespace resona
