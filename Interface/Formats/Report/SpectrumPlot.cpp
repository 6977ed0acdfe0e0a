#include "Interface/Formats/Report/SpectrumPlot.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "Interface/Formats/Markup/Markup.h"
#include "Interface/Formats/Report/SpectrumPanels.h"
#include "Interface/Formats/Report/SvgAxis.h"
#include "Kernel/Base/SpectralUnit.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

/// Lengths are in points. The drawing is as wide as the page of a journal.
struct Sheet {
  static constexpr double width = 512, left = 52, top = 6, bottom = 32, gap = 10;
  static constexpr double frame_width = 448, frame_height = 110, font = 8, tick = 3, line = 10;
  static constexpr std::string_view mode_colour = "#d97706";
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

std::string markup_of(const std::string& user_text) {
  return escape_markup(decode_text(user_text));
}

/// For the curve of this rank among those of its role. Dashes tell those apart that have the same colour.
std::string stroke_of(SpectrumCurve::Role role, std::size_t rank) {
  using enum SpectrumCurve::Role;
  if (role == Total) return R"(stroke="#111827" stroke-width="1.6")";
  if (role == Rest) return R"(stroke="#7f8896" stroke-width=".7" stroke-dasharray="3 2")";
  const std::size_t round = rank / band_colours.size();
  return fmt::format(R"(stroke="#{:06x}" stroke-width="{}"{})", band_colours[rank % band_colours.size()],
                     role == Share ? 0.7 : 1.1, round == 0 ? "" : fmt::format(R"( stroke-dasharray="{} 2")", round));
}

class SpectrumFigure {
 public:
  explicit SpectrumFigure(const ReportData& data) : data_(data), panels_(spectrum_panels(data.spectrum)) {
    const SpectrumTable& spectrum = data.spectrum;
    if (spectrum.unit && std::ranges::all_of(spectrum.rows, [](const auto& row) { return row.frequency > 0; }))
      wavelengths_ = spectrum.wavelength_unit();
    std::vector<double> places;
    for (const SpectrumTable::Row& row : spectrum.rows) places.push_back(abscissa(row.omega()));
    xs_ = range_round(places, 0);
    for (const ModeRow& row : data.table.rows) {
      const auto kind = row.more.find("kind");
      const double share = xs_.share(abscissa(row.omega.real()));
      const bool is_true = kind == row.more.end() || kind->second == ModeCell("mode");
      if (share >= 0 && share <= 1 && is_true && data.table.notation.is_frequency()) modes_.push_back(&row);
    }
    count_ = panels_.size() + (modes_.empty() ? 0 : 1);
  }

  std::string draw() {
    for (const SpectrumPanel& panel : panels_) draw_curves(panel);
    if (!modes_.empty()) draw_plane();
    return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" class="spectrum" width="{0}pt" height="{1}pt" )"
                       R"(viewBox="0 0 {0} {1}" font-family="Helvetica, Arial, sans-serif" font-size="{2}">)"
                       "\n<title>{3}</title>\n<desc>{4}</desc>\n"
                       R"(<rect width="{0}" height="{1}" fill="#fff"/>)"
                       "{5}</svg>\n",
                       Sheet::width, top_ + Sheet::bottom - Sheet::gap, Sheet::font, markup_of(data_.model),
                       markup_of(command_line(data_)), svg_);
  }

 private:
  /// Omega itself, or its wavelength.
  [[nodiscard]] double abscissa(double frequency) const {
    if (!wavelengths_) return frequency;
    return wavelength_at(std::max(frequency, 0.0) * data_.spectrum.unit.value()) / wavelengths_->size;
  }
  [[nodiscard]] double x_of(double frequency) const {
    return Sheet::frame_width * std::clamp(xs_.share(abscissa(frequency)), 0.0, 1.0);
  }
  [[nodiscard]] double y_of(double value) const { return Sheet::frame_height * (1 - ys_.share(value)); }

  void open(const std::vector<double>& values) {
    constexpr double spare_share = 0.06;
    ys_ = range_round(values, spare_share);
    if (drawn_ == 0) top_ += Sheet::line;  // for the numbers of the modes
    svg_ += fmt::format("\n<g class=\"panel\" transform=\"translate({} {})\">\n", Sheet::left, top_);
    top_ += Sheet::frame_height + Sheet::gap;
  }

  /// The panels share their abscissa, which the last one labels.
  void close(const Axis& y_axis) {
    const bool is_last = ++drawn_ == count_;
    const auto text = [&](double x, double y, std::string_view anchor, const std::string& words,
                          std::string_view more = "") {
      svg_ +=
          fmt::format("<text x=\"{:.2f}\" y=\"{:.2f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, more, words);
    };
    const Axis x_axis = linear_axis(xs_, wavelengths_ ? wavelengths_->heading(wavelength_column)
                                                      : eigenvalue_markup("", {.unit = data_.spectrum.unit}));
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
      if (2 * std::abs(abscissa(centre + half) - abscissa(centre - half)) < xs_.high - xs_.low) {
        const double one = x_of(centre - half), other = x_of(centre + half);
        svg_ += fmt::format(R"(<rect class="width" x="{:.2f}" width="{:.2f}" height="{}" fill="{}" opacity=".13"/>)",
                            std::min(one, other), std::abs(other - one), Sheet::frame_height, Sheet::mode_colour);
      }
      svg_ +=
          fmt::format(R"(<line class="resonance" x1="{0:.2f}" x2="{0:.2f}" y2="{1}" stroke="{2}" stroke-width=".5"/>)",
                      x_of(centre), Sheet::frame_height, Sheet::mode_colour);
    }
  }

  /// Modes that lie close together have one label.
  void number_modes() {
    std::multimap<double, int> numbers;
    for (const ModeRow* mode : modes_) numbers.emplace(x_of(mode->omega.real()), mode->mode);
    for (auto next = numbers.begin(); next != numbers.end();) {
      const double x = next->first;
      std::vector<int> close;
      for (; next != numbers.end() && next->first < x + Sheet::font; ++next) close.push_back(next->second);
      std::ranges::sort(close);
      svg_ += fmt::format("<text x=\"{:.2f}\" y=\"-4\" text-anchor=\"middle\" fill=\"{}\">{}</text>\n", x,
                          Sheet::mode_colour,
                          close.size() > 2 ? fmt::format("{},…", close[0]) : fmt::format("{}", fmt::join(close, ",")));
    }
  }

  /// In lines above the panel.
  void draw_key(const SpectrumPanel& panel, const std::vector<std::string>& strokes) {
    constexpr double sample = 12, space = 3, letter = 0.56 * Sheet::font;
    double x = 0;
    for (std::size_t k = 0; k < strokes.size(); ++k) {
      const std::string& label = panel.curves[k].label;
      const double room = sample + 4 * space + letter * static_cast<double>(label.size());
      if (x > 0 && x + room > Sheet::frame_width) {
        x = 0;
        top_ += Sheet::line;
      }
      svg_ += fmt::format(
          "\n<g class=\"legend\" transform=\"translate({:.1f} {})\"><path d=\"M0 0h{}\" {}/>"
          "<text x=\"{}\" y=\"{:.1f}\">{}</text></g>",
          Sheet::left + x, top_ + Sheet::font / 2, sample, strokes[k], sample + space, Sheet::font / 3,
          markup_of(label));
      x += room;
    }
    top_ += Sheet::line + 2;
  }

  void draw_curves(const SpectrumPanel& panel) {
    const auto height = [&](double value) { return panel.logarithmic ? std::log10(value) : value; };
    std::vector<double> values;
    std::vector<std::string> strokes;
    std::map<SpectrumCurve::Role, std::size_t> ranks;
    for (const SpectrumCurve& curve : panel.curves) {
      strokes.push_back(stroke_of(curve.role, ranks[curve.role]++));
      for (const auto& run : curve.runs) {
        for (const SpectrumCurve::Point& point : run) values.push_back(height(point.value));
      }
    }
    if (panel.curves.size() > 1) draw_key(panel, strokes);
    open(values);
    mark_modes();
    if (drawn_ == 0) number_modes();
    if (!panel.logarithmic && ys_.low < 0 && ys_.high > 0) draw_zero();
    for (std::size_t k = 0; k < panel.curves.size(); ++k) {
      for (const auto& run : panel.curves[k].runs) {
        std::string path;
        for (const auto& [x, y] : run)
          path += fmt::format("{}{:.2f} {:.2f}", path.empty() ? 'M' : 'L', x_of(x), y_of(height(y)));
        if (run.size() == 1) path += "m-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0";
        svg_ +=
            fmt::format(R"(<path class="curve" d="{}" fill="none" {} stroke-linejoin="round"><title>{}</title></path>)",
                        path, strokes[k], markup_of(panel.curves[k].label));
      }
    }
    close((panel.logarithmic ? logarithmic_axis : linear_axis)(ys_, markup_of(panel.title)));
  }

  void draw_zero() {
    svg_ += fmt::format(R"(<path d="M0 {:.2f}H{}" stroke="#cbd5e1" stroke-width=".5"/>)", y_of(0), Sheet::frame_width);
  }

  void draw_plane() {
    std::vector<double> values{0};
    for (const ModeRow* mode : modes_) values.push_back(mode->lossless ? 0 : mode->omega.imag());
    open(values);
    draw_zero();
    for (std::size_t k = 0; k < modes_.size(); ++k) {
      svg_ += fmt::format(
          "<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"2.2\" fill=\"{}\"><title>Mode {}: {}{}</title></circle>\n",
          x_of(modes_[k]->omega.real()), y_of(values[k + 1]), Sheet::mode_colour, modes_[k]->mode, text_of(*modes_[k]),
          wavelengths_ ? fmt::format(", at {:.5g} {}", abscissa(modes_[k]->omega.real()), wavelengths_->name) : "");
    }
    close(linear_axis(ys_, eigenvalue_markup("Im ", data_.table.notation)));
  }

  const ReportData& data_;
  std::vector<SpectrumPanel> panels_;
  std::optional<ShownUnit> wavelengths_;  ///< if they are along the axis
  std::vector<const ModeRow*> modes_;     ///< the true ones within the range
  Range xs_, ys_;
  std::size_t count_ = 0, drawn_ = 0;  ///< of panels
  double top_ = Sheet::top;            ///< of what is drawn next
  std::string svg_;
};

}  // namespace

std::string spectrum_drawing(const ReportData& data) {
  return SpectrumFigure(data).draw();
}

}  // namespace resona
