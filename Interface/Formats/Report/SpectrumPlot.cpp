#include "Interface/Formats/Report/SpectrumPlot.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "Interface/Formats/Markup/Markup.h"
#include "Interface/Formats/Report/SvgAxis.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

/// Lengths are in points. The drawing is as wide as the page of a journal.
struct Sheet {
  static constexpr double width = 512, left = 52, top = 16, bottom = 32, gap = 10;
  static constexpr double frame_width = 448, frame_height = 110, font = 8, tick = 3;
  static constexpr std::string_view omega = R"(<tspan font-style="italic">ω</tspan>)", mode_colour = "#d97706";
};

/// [omega], a value.
using Curve = std::map<double, double>;

struct SpectrumPanel {
  std::string title;
  bool logarithmic = false;   ///< the curves then hold exponents
  std::vector<Curve> curves;  ///< one for each pass over the frequencies
};

/// With `spare_share` times the width to spare on each side.
Range range_round(const std::vector<double>& values, double spare_share) {
  constexpr double indistinct = 1e-12;
  if (values.empty()) return {};
  const auto [low, high] = std::ranges::minmax(values);
  const double size = std::max(-low, high);
  const double spare = high - low > indistinct * size ? spare_share * (high - low) : size > 0 ? size / 10 : 1;
  return {low - spare, high + spare};
}

/// A real figure is drawn as it is, and a complex one by its modulus; on a logarithmic axis if it spans many decades.
SpectrumPanel panel_of(const SpectrumTable& spectrum, const std::string& name) {
  constexpr double rounding = 1e-10, many_decades = 1e3;
  std::vector<std::pair<double, Complex>> points;
  bool complex = false;
  for (const SpectrumTable::Row& row : spectrum.rows) {
    const auto figure = row.figures.find(name);
    if (figure == row.figures.end() || !std::isfinite(std::abs(figure->second))) continue;
    points.emplace_back(row.omega(), figure->second);
    complex = complex || std::abs(figure->second.imag()) > rounding * std::abs(figure->second);
  }
  const auto shown = [&](Complex value) { return complex ? std::abs(value) : value.real(); };
  double least = std::numeric_limits<double>::infinity(), most = 0;
  for (const auto& point : points) {
    least = std::min(least, shown(point.second));
    most = std::max(most, shown(point.second));
  }
  const bool logarithmic = least > 0 && most > many_decades * least;
  SpectrumPanel panel{fmt::format("{0}{1}{0}", complex ? "|" : "", escape_markup(decode_text(name))), logarithmic};
  for (const auto& [frequency, value] : points) {
    if (panel.curves.empty() || panel.curves.back().contains(frequency)) panel.curves.emplace_back();
    panel.curves.back()[frequency] = logarithmic ? std::log10(shown(value)) : shown(value);
  }
  return panel;
}

class SpectrumFigure {
 public:
  explicit SpectrumFigure(const ReportData& data) : data_(data) {
    std::vector<double> omegas;
    for (const SpectrumTable::Row& row : data.spectrum.rows) omegas.push_back(row.omega());
    xs_ = range_round(omegas, 0);
    for (const ModeRow& row : data.table.rows) {
      const auto kind = row.more.find("kind");
      const double share = xs_.share(row.omega.real());
      if (share >= 0 && share <= 1 && (kind == row.more.end() || kind->second == ModeCell("mode")))
        modes_.push_back(&row);
    }
    count_ = data.spectrum.figures.size() + (modes_.empty() ? 0 : 1);
  }

  std::string draw() {
    const double height =
        Sheet::top + static_cast<double>(count_) * (Sheet::frame_height + Sheet::gap) + Sheet::bottom - Sheet::gap;
    svg_ = fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" class="spectrum" width="{0}pt" height="{1}pt" )"
                       R"(viewBox="0 0 {0} {1}" font-family="Helvetica, Arial, sans-serif" font-size="{2}">)"
                       "\n<title>{3}</title>\n<desc>{4}</desc>\n"
                       R"(<rect width="{0}" height="{1}" fill="#fff"/>)",
                       Sheet::width, height, Sheet::font, escape_markup(decode_text(data_.model)),
                       escape_markup(decode_text(command_line(data_))));
    for (const auto& figure : data_.spectrum.figures) draw_curves(panel_of(data_.spectrum, figure.name));
    if (!modes_.empty()) draw_plane();
    return svg_ + "</svg>\n";
  }

 private:
  [[nodiscard]] double x_of(double value) const { return Sheet::frame_width * std::clamp(xs_.share(value), 0.0, 1.0); }
  [[nodiscard]] double y_of(double value) const { return Sheet::frame_height * (1 - ys_.share(value)); }

  void open(const std::vector<double>& values) {
    constexpr double spare_share = 0.06;
    ys_ = range_round(values, spare_share);
    svg_ += fmt::format("\n<g transform=\"translate({} {})\">\n", Sheet::left,
                        Sheet::top + static_cast<double>(drawn_) * (Sheet::frame_height + Sheet::gap));
  }

  /// The panels share the axis of omega, which the last one labels.
  void close(const Axis& y_axis) {
    const bool is_last = ++drawn_ == count_;
    const auto text = [&](double x, double y, std::string_view anchor, const std::string& words,
                          std::string_view more = "") {
      svg_ +=
          fmt::format("<text x=\"{:.2f}\" y=\"{:.2f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, more, words);
    };
    const Axis x_axis = linear_axis(xs_, std::string(Sheet::omega));
    std::string lines = fmt::format("M0 0H{}V{}H0z", Sheet::frame_width, Sheet::frame_height);
    for (const Axis::Tick& tick : x_axis.ticks) {
      lines += fmt::format("M{:.2f} {}v{}", Sheet::frame_width * tick.share, Sheet::frame_height, Sheet::tick);
      if (is_last) text(Sheet::frame_width * tick.share, Sheet::frame_height + 1.5 * Sheet::font, "middle", tick.label);
    }
    for (const Axis::Tick& tick : y_axis.ticks) {
      const double y = Sheet::frame_height * (1 - tick.share);
      lines += fmt::format("M0 {:.2f}h{}", y, -Sheet::tick);
      text(-Sheet::tick - 2, y + Sheet::font / 3, "end", tick.label);
    }
    if (is_last) text(Sheet::frame_width / 2, Sheet::frame_height + 3.2 * Sheet::font, "middle", x_axis.title);
    text(-Sheet::frame_height / 2, 1.4 * Sheet::font - Sheet::left, "middle", y_axis.title,
         " transform=\"rotate(-90)\"");
    svg_ += fmt::format(R"(<path d="{}" fill="none" stroke="#000" stroke-width=".6"/></g>)", lines);
  }

  /// A line at Re omega, in a band as wide as the resonance at half its height, unless that would hide the others.
  void mark_modes() {
    for (const ModeRow* mode : modes_) {
      const double centre = mode->omega.real(), half = std::abs(mode->omega.imag());
      if (4 * half < xs_.high - xs_.low) {
        svg_ += fmt::format(R"(<rect class="width" x="{:.2f}" width="{:.2f}" height="{}" fill="{}" opacity=".13"/>)",
                            x_of(centre - half), x_of(centre + half) - x_of(centre - half), Sheet::frame_height,
                            Sheet::mode_colour);
      }
      svg_ +=
          fmt::format(R"(<line class="resonance" x1="{0:.2f}" x2="{0:.2f}" y2="{1}" stroke="{2}" stroke-width=".5"/>)",
                      x_of(centre), Sheet::frame_height, Sheet::mode_colour);
      if (drawn_ > 0) continue;
      svg_ += fmt::format("<text x=\"{:.2f}\" y=\"-4\" text-anchor=\"middle\" fill=\"{}\">{}</text>\n", x_of(centre),
                          Sheet::mode_colour, mode->mode);
    }
  }

  void draw_curves(const SpectrumPanel& panel) {
    std::vector<double> values;
    for (const Curve& curve : panel.curves) {
      for (const auto& point : curve) values.push_back(point.second);
    }
    open(values);
    mark_modes();
    for (std::size_t k = 0; k < panel.curves.size(); ++k) {
      std::string path;
      for (const auto& [x, y] : panel.curves[k])
        path += fmt::format("{}{:.2f} {:.2f}", path.empty() ? 'M' : 'L', x_of(x), y_of(y));
      const bool is_dot = panel.curves[k].size() == 1;
      svg_ += fmt::format(R"(<path class="curve" d="{}{}" fill="none" stroke="#{:06x}" stroke-width="{}" )"
                          R"(stroke-linejoin="round" stroke-linecap="round"/>)",
                          path, is_dot ? "h0" : "", sweep_palette[(2 + 2 * k) % sweep_palette.size()], is_dot ? 3 : 1);
    }
    close(panel.logarithmic ? logarithmic_axis(ys_, panel.title) : linear_axis(ys_, panel.title));
  }

  void draw_plane() {
    std::vector<double> values{0};
    for (const ModeRow* mode : modes_) values.push_back(mode->lossless ? 0 : mode->omega.imag());
    open(values);
    svg_ += fmt::format(R"(<path d="M0 {:.2f}H{}" stroke="#cbd5e1" stroke-width=".5"/>)", y_of(0), Sheet::frame_width);
    for (std::size_t k = 0; k < modes_.size(); ++k) {
      svg_ += fmt::format(
          "<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"2.2\" fill=\"{}\"><title>Mode {}: {}</title></circle>\n",
          x_of(modes_[k]->omega.real()), y_of(values[k + 1]), Sheet::mode_colour, modes_[k]->mode, text_of(*modes_[k]));
    }
    close(linear_axis(ys_, fmt::format("Im {}", Sheet::omega)));
  }

  const ReportData& data_;
  std::vector<const ModeRow*> modes_;  ///< the true ones within the range
  Range xs_, ys_;
  std::size_t count_ = 0, drawn_ = 0;  ///< of panels
  std::string svg_;
};

}  // namespace

std::string spectrum_drawing(const ReportData& data) {
  return SpectrumFigure(data).draw();
}

}  // namespace resona
