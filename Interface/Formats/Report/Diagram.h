#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "Interface/Formats/Report/ReportData.h"

namespace resona {

struct Range {
  double low = 0, high = 1;

  /// Where a value lies, from 0 at `low` to 1 at `high`.
  [[nodiscard]] double share(double value) const { return (value - low) / (high - low); }
};

/// The label `factor` times 10 to the `exponent`, on a logarithmic scale.
struct PowerTick {
  double share;
  int factor, exponent;
};

/// For a range of exponents.
std::vector<PowerTick> power_ticks(const Range& range);

/// Colours at equal steps, as 0xRRGGBB.
using Palette = std::array<unsigned, 7>;
/// From dark to light, so that the modes with the least loss stand out, on paper in grey too.
inline constexpr Palette loss_palette = {0x0d0887, 0x5002a2, 0x8b0aa5, 0xb93289, 0xdb5c68, 0xf48849, 0xfebd2a};
inline constexpr Palette sweep_palette = {0x440154, 0x463480, 0x355f8d, 0x25848e, 0x22a884, 0x5ec962, 0xbddf26};
/// As #rrggbb, from 0 to 1 along the palette.
std::string colour_at(const Palette& palette, double share);
/// Bands take these in turn.
inline constexpr std::array<unsigned, 8> band_colours = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                                         0xe69f00, 0x56b4e9, 0x5002a2, 0x8c564b};

/// How the rows of one kind are drawn. True modes take their colour from a palette.
struct KindStyle {
  std::string_view name, colour;
  std::string_view outline;  ///< an SVG path around the origin, of radius about 1
  bool has_bars = false;     ///< the kinds that come in hundreds would hide the others behind theirs
};
inline constexpr std::array<KindStyle, 8> kind_styles = {{
    {"mode", "#5002a2", "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0z", true},
    {"pml", "#b4bac4", "M-.7-.7h1.4v1.4h-1.4z"},
    {"unstable", "#7f8896", "M0-1L1 .8H-1z"},
    {"material", "#d97706", "M0-1.2L1.2 0L0 1.2L-1.2 0z"},
    {"null", "#111827", "M-1-.8H1L0 1z"},
    {"growing", "#059669", "M0-1.4L.4-.4L1.4 0L.4 .4L0 1.4L-.4 .4L-1.4 0L-.4-.4z", true},
    {"unresolved", "#c9a9a6", "M-.8-1L1 0L-.8 1z"},
    {"exceptional", "#be123c", "M0-1.3L1.2-.4L.75 1H-.75L-1.2-.4z", true},
}};

/// Points of the complex plane that are no rows of the table. They are stroked, not filled.
struct MarkStyle {
  std::string_view name, colour, outline;
  std::vector<Complex> SpectrumMarks::*points;
};
inline constexpr std::array<MarkStyle, 4> mark_styles = {{
    {"target", "#111827", "M-1.2 0H1.2M0-1.2V1.2", &SpectrumMarks::targets},
    {"pole", "#dc2626", "M-.9-.9L.9 .9M-.9 .9L.9-.9", &SpectrumMarks::poles},
    {"zero", "#dc2626", kind_styles[0].outline, &SpectrumMarks::zeros},
    {"cluster", "#0369a1", "M0-1.6L1.6 0L0 1.6L-1.6 0z", &SpectrumMarks::clusters},
}};

/// A column of the table along an axis. A logarithmic one takes the moduli.
struct Series {
  /// From 0 to 1 along the axis, of a row's value plus `steps` times its bar. Not a number if the row has no place.
  [[nodiscard]] double share(std::size_t row, double steps = 0) const;

  std::string name;     ///< that of the eigenvalue's parts is omega_re or omega_im, whatever the table calls them
  std::string heading;  ///< of a further column, with the unit of the values
  bool logarithmic = false;
  bool drops_signs = false;
  std::vector<double> values;  ///< [row]; not a number for an empty cell
  std::vector<double> bars;    ///< [row]
  Range range;                 ///< of the values, or of their log10
};

/// What the page and the figure both draw: one dot for each row of the table, and the ranges that show them.
struct Diagram {
  struct Dot {
    Complex omega;
    std::size_t kind = 0;                 ///< in `kind_styles`
    std::optional<std::size_t> previous;  ///< the dot of the same band at the next lower value of the constant
    std::size_t band_rank = 0;            ///< among the bands that have true modes
    std::optional<double> slope;          ///< of Re omega in the swept constant
    ErrorBars bars;                       ///< 0 where there is no finite one
  };

  explicit Diagram(const ReportData& data);

  /// From 0 to 1 along `loss_palette`.
  [[nodiscard]] double loss_share(const Dot& dot) const;
  /// The swept constant, or without one Re omega.
  [[nodiscard]] Series abscissa(const ReportData& data, std::optional<bool> logarithmic = {}) const;
  /// Its range spans the true modes. Unless told, it is logarithmic if they are positive and span over two decades.
  [[nodiscard]] Series ordinate(const ReportData& data, const std::string& column,
                                std::optional<bool> logarithmic = {}) const;

  /// The band from the previous dot to this row's, as a cubic of Hermite: the shares along `ys` of Bezier's two inner
  /// points, which lie at a third and two thirds of the way. None unless `ys` is linear in Re omega, with both slopes.
  [[nodiscard]] std::optional<std::array<double, 2>> bend(std::size_t row, const Series& xs, const Series& ys) const;

  std::vector<Dot> dots;
  Range real, imaginary;        ///< of the complex plane
  std::vector<double> bands;    ///< [rank], their numbers
  std::optional<Range> losses;  ///< of log10 |Im omega| among true modes; none if they have no loss
};

/// "ω", or the eigenvalue's name.
std::string eigenvalue_letter(const Notation& notation);
/// Such as " (rad/s)". Empty if omega has no unit.
std::string unit_suffix(const Notation& notation);
/// The name by which a `Series` knows a column of the table.
std::string series_name(const std::string& column, const Notation& notation);

/// The command as it would be typed into a shell.
std::string command_line(const ReportData& data);

}  // namespace resona
