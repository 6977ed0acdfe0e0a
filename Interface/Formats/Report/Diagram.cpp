#include "Interface/Formats/Report/Diagram.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

namespace resona {
namespace {

/// An imaginary part below this share of |omega| is the eigensolver's error, and no loss.
constexpr double lossless = 1e-8;
constexpr double margin = 0.04;
/// A narrow resonance stays in view, and round-off is not blown up to fill an axis.
constexpr double least_width = 1e-3, least_height = 1e-5;
/// A region or a mark widens the picture if it is no farther from the dots than this many times their extent.
constexpr double reach = 1.5;

class Extent {
 public:
  void add(double value) {
    if (!std::isfinite(value)) return;
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
  }
  [[nodiscard]] bool empty() const { return low_ > high_; }
  [[nodiscard]] double width() const { return empty() ? 0 : high_ - low_; }
  [[nodiscard]] double magnitude() const { return empty() ? 0 : std::max(-low_, high_); }
  [[nodiscard]] bool spans_ratio(double ratio) const { return low_ > 0 && high_ > ratio * low_; }
  [[nodiscard]] bool is_within(double distance, double value) const {
    return empty() || (value >= low_ - distance && value <= high_ + distance);
  }
  /// With a margin of `share` of the width on each side, and at least `least` wide.
  [[nodiscard]] Range range(double share, double least) const {
    const double middle = empty() ? 0 : (low_ + high_) / 2;
    const double half = std::max(width() * (0.5 + share), least / 2);
    return half > 0 ? Range{middle - half, middle + half} : Range{middle - 1, middle + 1};
  }

 private:
  double low_ = std::numeric_limits<double>::infinity(), high_ = -low_;
};

template <class Cell>
std::optional<Cell> cell_of(const ModeRow& row, const std::string& column) {
  const auto found = row.more.find(column);
  const Cell* cell = found == row.more.end() ? nullptr : std::get_if<Cell>(&found->second);
  return cell ? std::optional(*cell) : std::nullopt;
}

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// What is only rounding in a mode without loss is not drawn as a loss.
double number_of(const ModeRow& row, const std::string& column) {
  if (column == "mode") return row.mode;
  if (column == "omega_re") return row.omega.real();
  if (column == "omega_im") return row.lossless ? 0 : row.omega.imag();
  if (column == "q") return row.lossless ? std::numeric_limits<double>::infinity() : row.quality();
  if (column == "residual") return row.residual;
  if (column == "converged") return row.converged ? 1 : 0;
  return cell_of<double>(row, column).value_or(not_a_number);
}

Series series_of(const ReportData& data, const std::vector<Diagram::Dot>& dots, const std::string& column) {
  const ShownUnit unit = data.table.shown_unit_of(column);
  const bool is_wavelength = column == wavelength_column && data.table.has_wavelengths();
  Series series{column, unit.heading(column)};
  for (std::size_t row = 0; row < dots.size(); ++row) {
    const ErrorBars& bars = dots[row].bars;
    const double value = series.values.emplace_back(number_of(data.table.rows[row], column) / unit.size);
    series.bars.push_back(column == "omega_re"   ? bars.real
                          : column == "omega_im" ? bars.imaginary
                          : column == "q"        ? bars.quality
                          : is_wavelength        ? std::abs(value * bars.real / dots[row].omega.real())
                                                 : 0);
  }
  return series;
}

void make_logarithmic(Series& series) {
  series.logarithmic = true;
  for (double& value : series.values) {
    series.drops_signs = series.drops_signs || value < 0;
    value = std::abs(value);
  }
}

/// Along the axis, of the true modes, or of all rows if asked or if no true mode has a place.
Extent extent_of(const Series& series, const std::vector<Diagram::Dot>& dots, bool of_all) {
  Extent all, modes;
  for (std::size_t row = 0; row < dots.size(); ++row) {
    const double place = series.logarithmic ? std::log10(series.values[row]) : series.values[row];
    all.add(place);
    if (dots[row].kind == 0) modes.add(place);
  }
  return of_all || modes.empty() ? all : modes;
}

/// Sets `previous` and `band_rank`, and returns the numbers of the ranks.
std::vector<double> join_bands(const ReportData& data, std::vector<Diagram::Dot>& dots) {
  std::map<double, std::multimap<double, std::size_t>> rows;  // by band and by the constant
  for (std::size_t row = 0; row < dots.size(); ++row) {
    const std::optional<double> band = cell_of<double>(data.table.rows[row], "band");
    if (band) rows[*band].emplace(cell_of<double>(data.table.rows[row], data.sweep_column).value_or(0), row);
  }
  std::vector<double> numbers;
  for (const auto& [band, members] : rows) {
    std::optional<std::size_t> previous;
    bool has_modes = false;
    for (const auto& [value, row] : members) {
      dots[row].previous = std::exchange(previous, row);
      dots[row].band_rank = numbers.size();
      has_modes = has_modes || dots[row].kind == 0;
    }
    if (has_modes) numbers.push_back(band);
  }
  return numbers;
}

std::vector<Diagram::Dot> dots_of(const ReportData& data) {
  std::vector<Diagram::Dot> dots;
  for (const ModeRow& row : data.table.rows) {
    Diagram::Dot dot{.omega = row.omega, .slope = cell_of<double>(row, data.slope_column)};
    const std::optional<std::string> kind = cell_of<std::string>(row, "kind");
    for (std::size_t k = 0; k < kind_styles.size(); ++k) {
      if (kind == kind_styles[k].name) dot.kind = k;
    }
    if (const std::optional<ErrorBars> bars = error_bars(row)) {
      const auto finite = [](double bar) { return std::isfinite(bar) ? bar : 0; };
      dot.bars = {finite(bars->real), finite(bars->imaginary), finite(bars->quality)};
    }
    dots.push_back(dot);
  }
  return dots;
}

}  // namespace

Diagram::Diagram(const ReportData& data) : dots(dots_of(data)), bands(join_bands(data, dots)) {
  Extent xs, ys, exponents;
  for (const Dot& dot : dots) {
    xs.add(dot.omega.real());
    ys.add(dot.omega.imag());
    const double loss = std::abs(dot.omega.imag());
    if (dot.kind == 0 && loss > lossless * std::abs(dot.omega)) exponents.add(std::log10(loss));
  }
  constexpr double decade = 1;
  if (!exponents.empty()) losses = exponents.range(0, decade);

  const double size = std::max(xs.magnitude(), ys.magnitude());
  const Extent dot_xs = xs, dot_ys = ys;
  const auto add_near = [&](const std::vector<Complex>& points, double distance) {
    for (const Complex& point : points) {
      if (!dot_xs.is_within(distance, point.real()) || !dot_ys.is_within(distance, point.imag())) continue;
      xs.add(point.real());
      ys.add(point.imag());
    }
  };
  const double spread = std::max(xs.width(), ys.width());
  add_near(data.marks.region_outline, reach * (spread > least_width * size ? spread : size));
  for (const MarkStyle& mark : mark_styles) add_near(data.marks.*mark.points, reach * spread);
  add_near(data.marks.targets, size);
  ys.add(0);
  real = xs.range(margin, least_width * size);
  imaginary = ys.range(margin, (losses ? least_height : margin) * size);
}

double Diagram::loss_share(const Dot& dot) const {
  const double loss = std::abs(dot.omega.imag());
  return losses && loss > 0 ? std::clamp(losses->share(std::log10(loss)), 0.0, 1.0) : 0;
}

Series Diagram::abscissa(const ReportData& data, std::optional<bool> logarithmic) const {
  const bool swept = !data.sweep_column.empty();
  Series series = series_of(data, dots, swept ? data.sweep_column : "omega_re");
  if (logarithmic.value_or(data.logarithmic_sweep)) make_logarithmic(series);
  const Extent extent = extent_of(series, dots, true);
  series.range = extent.range(swept ? 0 : margin, lossless * (series.logarithmic ? 1 : extent.magnitude()));
  return series;
}

Series Diagram::ordinate(const ReportData& data, const std::string& column, std::optional<bool> logarithmic) const {
  constexpr double wide = 100;
  Series series = series_of(data, dots, series_name(column, data.table.notation));
  const bool is_band_diagram = series.name == "omega_re";
  if (logarithmic.value_or(!is_band_diagram && extent_of(series, dots, false).spans_ratio(wide)))
    make_logarithmic(series);
  const Extent extent = extent_of(series, dots, is_band_diagram);
  series.range = extent.range(margin, least_width * (series.logarithmic ? 1 : extent.magnitude()));
  return series;
}

std::optional<std::array<double, 2>> Diagram::bend(std::size_t row, const Series& xs, const Series& ys) const {
  const std::size_t before = dots[row].previous.value();
  const std::optional<double>&first = dots[before].slope, &last = dots[row].slope;
  if (ys.name != "omega_re" || ys.logarithmic || xs.drops_signs || !first || !last) return {};
  const double from = xs.values[before], to = xs.values[row];
  const auto third_at = [&](double x) { return (xs.logarithmic ? x * std::log(to / from) : to - from) / 3; };
  return std::array{ys.range.share(ys.values[before] + *first * third_at(from)),
                    ys.range.share(ys.values[row] - *last * third_at(to))};
}

double Series::share(std::size_t row, double steps) const {
  if (!std::isfinite(values[row]) || (logarithmic && values[row] == 0)) return not_a_number;
  const double value = values[row] + steps * bars[row];
  return range.share(logarithmic ? std::log10(std::max(value, 0.0)) : value);
}

std::vector<PowerTick> power_ticks(const Range& range) {
  constexpr double most_ticks = 7, slack = 1e-9;
  const double decades = range.high - range.low;
  const std::vector<int> factors = 3 * decades <= most_ticks ? std::vector{1, 2, 5} : std::vector{1};
  const int stride = static_cast<int>(std::ceil(decades / most_ticks));
  std::vector<PowerTick> ticks;
  for (int exponent = static_cast<int>(std::floor(range.low)); exponent <= range.high + slack; exponent += stride) {
    for (const int factor : factors) {
      const double share = range.share(exponent + std::log10(factor));
      if (share >= -slack && share <= 1 + slack) ticks.push_back({share, factor, exponent});
    }
  }
  return ticks;
}

std::string colour_at(const Palette& palette, double share) {
  const double place = std::clamp(share, 0.0, 1.0) * (palette.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), palette.size() - 2);
  std::string colour = "#";
  for (const int shift : {16, 8, 0}) {
    const double from = (palette[below] >> shift) & 0xff, to = (palette[below + 1] >> shift) & 0xff;
    colour += fmt::format("{:02x}", std::lround(std::lerp(from, to, place - static_cast<double>(below))));
  }
  return colour;
}

std::string eigenvalue_letter(const Notation& notation) {
  return notation.is_frequency() ? "ω" : notation.name;
}

std::string unit_suffix(const Notation& notation) {
  return !notation.unit ? "" : notation.unit == 1 ? " (rad/s)" : fmt::format(" ({:.5g} rad/s)", *notation.unit);
}

std::string series_name(const std::string& column, const Notation& notation) {
  if (notation.is_frequency()) return column;
  return column == notation.name + "_re" ? "omega_re" : column == notation.name + "_im" ? "omega_im" : column;
}

std::string command_line(const ReportData& data) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("+,-./:=@_").find(static_cast<char>(c)) != std::string_view::npos;
  };
  std::string line = "solver";
  for (const std::string& word : data.command) {
    if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) {
      line += ' ' + word;
      continue;
    }
    line += " '";
    for (const char character : word) line += character == '\'' ? R"('\'')" : std::string(1, character);
    line += '\'';
  }
  return line;
}

}  // namespace resona
