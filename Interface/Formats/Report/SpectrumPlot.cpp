#include "Interface/Formats/Report/SpectrumPlot.h"

#include <fmt/core.h>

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
  static constexpr double frame_width = 448, font = 8, tick = 3, line = 10;
  static constexpr double frame_height = 110, lone_frame_height = 200, letter = 0.56 * font;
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

struct Pen {
  std::string colour;
  double width = 1.1;
  std::string dashes;

  [[nodiscard]] std::string stroke() const {
    return fmt::format(R"(stroke="{}" stroke-width="{}"{})", colour, width,
                       dashes.empty() ? "" : fmt::format(R"( stroke-dasharray="{}")", dashes));
  }
};

/// For the curve of this rank among those of its role. Dashes tell those apart that have the same colour.
Pen pen_of(SpectrumCurve::Role role, std::size_t rank) {
  using enum SpectrumCurve::Role;
  if (role == Total) return {"#111827", 1.6};
  if (role == Rest) return {"#7f8896", 0.7, "3 2"};
  const std::size_t round = rank / band_colours.size();
  return {fmt::format("#{:06x}", band_colours[rank % band_colours.size()]), role == Share ? 0.7 : 1.1,
          round == 0 ? "" : fmt::format("{} 2", round)};
}

/// Values along an axis. A logarithmic one takes the moduli, and has no place for 0.
class Ruler {
 public:
  Ruler() = default;
  Ruler(const std::vector<double>& values, bool logarithmic, double spare_share) : logarithmic_(logarithmic) {
    std::vector<double> lengths;
    for (const double value : values) {
      if (has_place(value)) lengths.push_back(length(value));
      drops_signs_ = drops_signs_ || (logarithmic && value < 0);
    }
    range_ = range_round(lengths, spare_share);
  }

  [[nodiscard]] bool has_place(double value) const { return std::isfinite(length(value)); }
  /// From 0 to 1 within the range.
  [[nodiscard]] double share(double value) const { return range_.share(length(value)); }
  /// The same for the ends of an error bar, which come no farther out than viewers can draw.
  [[nodiscard]] double share(double value, double offset) const {
    constexpr double far = 1000;
    return std::clamp(share(logarithmic_ ? std::max(std::abs(value) + offset, 0.0) : value + offset), -far, far);
  }
  [[nodiscard]] Axis axis(const std::string& title) const {
    return (logarithmic_ ? logarithmic_axis : linear_axis)(range_, drops_signs_ ? "|" + title + "|" : title);
  }

 private:
  [[nodiscard]] double length(double value) const { return logarithmic_ ? std::log10(std::abs(value)) : value; }

  bool logarithmic_ = false, drops_signs_ = false;
  Range range_;
};

/// The peak of the largest visible share of each mode that has one, over that of its total.
std::map<int, double> visible_shares(const SpectrumTable& spectrum, const std::vector<const ModeRow*>& modes) {
  std::map<int, double> shares;
  for (const SpectrumTable::Figure& figure : spectrum.figures) {
    const SpectrumTable::Figure* total = spectrum.total_of(figure);
    if (!total || spectrum.is_negligible(figure) || spectrum.peak(*total) == 0) continue;
    for (const ModeRow* mode : modes) {
      if (figure.name != fmt::format("{}_mode_{}", total->name, mode->mode)) continue;
      shares[mode->mode] = std::max(shares[mode->mode], spectrum.peak(figure) / spectrum.peak(*total));
    }
  }
  return shares;
}

class SpectrumFigure {
 public:
  explicit SpectrumFigure(const ReportData& data)
      : data_(data),
        spectrum_(data.spectrum),
        panels_(spectrum_panels(spectrum_, data.spectrum_plots)),
        is_along_sweep_(runs_along_sweep(spectrum_)) {
    if (spectrum_.unit && std::ranges::all_of(spectrum_.rows, [](const auto& row) { return row.frequency > 0; }))
      wavelengths_ = spectrum_.wavelength_unit();
    std::vector<double> constants, places;
    for (const SpectrumTable::Point& point : spectrum_.points) constants.push_back(point.value);
    for (const SpectrumTable::Row& row : spectrum_.rows) places.push_back(spectral_place(spectrum_.common_omega(row)));
    // The panels share their abscissa, so the first plot that says anything of it decides.
    std::optional<bool> logarithmic;
    for (const ColumnPlot& plot : data.spectrum_plots) {
      if (!logarithmic) logarithmic = plot.logarithmic_x;
    }
    constants_ = Ruler(constants, data.logarithmic_sweep, 0);
    xs_ =
        Ruler(is_along_sweep_ ? constants : places, logarithmic.value_or(is_along_sweep_ && data.logarithmic_sweep), 0);
    if (!spectrum_.is_swept() && data.table.notation.is_frequency()) choose_modes();
    count_ = panels_.size() + (modes_.empty() ? 0 : 1);
    if (count_ == 1 && spectrum_.is_swept()) height_ = Sheet::lone_frame_height;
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
  using Run = std::vector<SpectrumCurve::Point>;

  /// Omega itself, or its wavelength.
  [[nodiscard]] double spectral_place(double omega) const {
    if (!wavelengths_) return omega;
    return wavelength_at(std::max(omega, 0.0) * spectrum_.unit.value()) / wavelengths_->size;
  }
  [[nodiscard]] double abscissa(double place) const { return is_along_sweep_ ? place : spectral_place(place); }
  [[nodiscard]] double x_of(double place) const {
    return Sheet::frame_width * std::clamp(xs_.share(abscissa(place)), 0.0, 1.0);
  }
  [[nodiscard]] double y_of(double value, double offset = 0) const { return height_ * (1 - ys_.share(value, offset)); }

  /// The true ones within the range. As many get their numbers as have room: first by their shares, then by their Q.
  void choose_modes() {
    for (const ModeRow& row : data_.table.rows) {
      const auto kind = row.more.find("kind");
      const double share = xs_.share(abscissa(row.omega.real()));
      if (share >= 0 && share <= 1 && (kind == row.more.end() || kind->second == ModeCell("mode")))
        modes_.push_back(&row);
    }
    std::map<int, double> shares = visible_shares(spectrum_, modes_);
    std::multimap<std::pair<double, double>, const ModeRow*, std::greater<>> ranked;
    for (const ModeRow* mode : modes_)
      ranked.emplace(std::pair(shares[mode->mode], mode->omega.real() == 0 ? 0 : mode->quality()), mode);
    const auto room = [](const ModeRow* mode) {
      return Sheet::letter * static_cast<double>(std::to_string(mode->mode).size() + 1) / 2;
    };
    for (const auto& entry : ranked) {
      const ModeRow* mode = entry.second;
      const auto collides = [&](const ModeRow* other) {
        return std::abs(x_of(mode->omega.real()) - x_of(other->omega.real())) < room(mode) + room(other);
      };
      if (std::ranges::none_of(numbered_, collides)) numbered_.push_back(mode);
    }
  }

  void text(double x, double y, std::string_view anchor, const std::string& words, std::string_view more = "") {
    svg_ += fmt::format("<text x=\"{:.2f}\" y=\"{:.2f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, more, words);
  }

  void open(const std::vector<double>& values, bool logarithmic) {
    constexpr double spare_share = 0.06;
    ys_ = Ruler(values, logarithmic, spare_share);
    if (drawn_ == 0 && !spectrum_.is_swept()) top_ += Sheet::line;  // for the numbers of the modes
    svg_ += fmt::format("\n<g class=\"panel\" transform=\"translate({} {})\">\n", Sheet::left, top_);
    top_ += height_ + Sheet::gap;
  }

  /// Along a sweep it names the frequency too, if all points have the same.
  [[nodiscard]] std::string x_title() const {
    const std::string omega = eigenvalue_markup("", {.unit = spectrum_.unit});
    if (!is_along_sweep_) return wavelengths_ ? wavelengths_->heading(wavelength_column) : omega;
    const auto shown = [&](const SpectrumTable::Row& row) {
      const double place = spectral_place(spectrum_.common_omega(row));
      return wavelengths_ ? fmt::format("{:.6g} {}", place, wavelengths_->name)
                          : fmt::format("{} = {:.6g}", omega, place);
    };
    const std::string first = shown(spectrum_.rows.front());
    const bool is_common = std::ranges::all_of(spectrum_.rows, [&](const auto& row) { return shown(row) == first; });
    return markup_of(spectrum_.sweep_column) + (is_common ? " (at " + first + ")" : "");
  }

  /// The panels share their abscissa, which the last one labels.
  void close(const std::string& y_title) {
    const bool is_last = ++drawn_ == count_;
    const Axis x_axis = xs_.axis(x_title()), y_axis = ys_.axis(y_title);
    std::string lines = fmt::format("M0 0H{}V{}H0z", Sheet::frame_width, height_);
    for (const Axis::Tick& tick : x_axis.ticks) {
      lines += fmt::format("M{:.2f} {}v{}", Sheet::frame_width * tick.share, height_, Sheet::tick);
      if (is_last) text(Sheet::frame_width * tick.share, height_ + 1.5 * Sheet::font, "middle", tick.label);
    }
    for (const Axis::Tick& tick : y_axis.ticks) {
      const double y = height_ * (1 - tick.share);
      lines += fmt::format("M0 {:.2f}h{}", y, -Sheet::tick);
      text(-Sheet::tick - 2, y + Sheet::font / 3, "end", tick.label);
    }
    if (is_last) text(Sheet::frame_width / 2, height_ + 3.2 * Sheet::font, "middle", x_axis.title);
    text(-height_ / 2, 1.4 * Sheet::font - Sheet::left, "middle", y_axis.title, " transform=\"rotate(-90)\"");
    svg_ += fmt::format(R"(<path d="{}" fill="none" stroke="#000" stroke-width=".6"/></g>)", lines);
  }

  /// A line at Re omega, in a band as wide as the resonance at half its height, unless that would hide the others.
  /// The opacity is that of a group, so it does not add up where they overlap.
  void mark_modes() {
    if (modes_.empty()) return;
    std::string bands, faint, clear;
    for (const ModeRow* mode : modes_) {
      const double centre = mode->omega.real(), half = std::abs(mode->omega.imag());
      if (std::abs(xs_.share(abscissa(centre + half)) - xs_.share(abscissa(centre - half))) < 0.5) {
        const double one = x_of(centre - half), other = x_of(centre + half);
        bands += fmt::format(R"(<rect class="width" x="{:.2f}" width="{:.2f}" height="{}"/>)", std::min(one, other),
                             std::abs(other - one), height_);
      }
      (std::ranges::count(numbered_, mode) > 0 ? clear : faint) +=
          fmt::format(R"(<line class="resonance" x1="{0:.2f}" x2="{0:.2f}" y2="{1}"/>)", x_of(centre), height_);
    }
    svg_ += fmt::format(
        R"(<g fill="{0}" opacity=".11">{1}</g><g stroke="{0}" stroke-width=".5"><g opacity=".2">{2}</g>{3}</g>)",
        Sheet::mode_colour, bands, faint, clear);
  }

  void number_modes() {
    for (const ModeRow* mode : numbered_) {
      text(x_of(mode->omega.real()), -4, "middle", std::to_string(mode->mode),
           fmt::format(R"( class="number" fill="{}")", Sheet::mode_colour));
    }
  }

  /// In lines above the panel.
  void draw_key(const SpectrumPanel& panel, const std::vector<Pen>& pens) {
    constexpr double sample = 12, space = 3;
    double x = 0;
    for (std::size_t k = 0; k < pens.size(); ++k) {
      const std::string& label = panel.curves[k].label;
      const double room = sample + 4 * space + Sheet::letter * static_cast<double>(label.size());
      if (x > 0 && x + room > Sheet::frame_width) {
        x = 0;
        top_ += Sheet::line;
      }
      svg_ += fmt::format(
          "\n<g class=\"legend\" transform=\"translate({:.1f} {})\"><path d=\"M0 0h{}\" {}/>"
          "<text x=\"{}\" y=\"{:.1f}\">{}</text></g>",
          Sheet::left + x, top_ + Sheet::font / 2, sample, pens[k].stroke(), sample + space, Sheet::font / 3,
          markup_of(label));
      x += room;
    }
    top_ += Sheet::line + 2;
  }

  /// The key to the colours of the points of a sweep, above the first panel.
  void draw_colour_bar() {
    constexpr double width = Sheet::frame_width / 2, height = 6;
    svg_ += fmt::format("\n<g class=\"colours\" transform=\"translate({} {})\"><linearGradient id=\"constant\">",
                        Sheet::left + width, top_ + Sheet::line);
    for (std::size_t k = 0; k < sweep_palette.size(); ++k) {
      svg_ += fmt::format(R"(<stop offset="{:.3f}" stop-color="#{:06x}"/>)", k / (sweep_palette.size() - 1.0),
                          sweep_palette[k]);
    }
    svg_ +=
        fmt::format(R"svg(</linearGradient><rect width="{}" height="{}" fill="url(#constant)"/>)svg", width, height);
    const Axis axis = constants_.axis(markup_of(spectrum_.sweep_column));
    for (const Axis::Tick& tick : axis.ticks) {
      svg_ += fmt::format(R"(<path d="M{:.2f} 0v-2" stroke="#000" stroke-width=".4"/>)", width * tick.share);
      text(width * tick.share, -4, "middle", tick.label);
    }
    text(-Sheet::font, height, "end", axis.title);
    svg_ += "</g>";
    top_ += 2 * Sheet::line + 2;
  }

  /// They also end at a point that has no place on a logarithmic axis.
  [[nodiscard]] std::vector<Run> runs_of(const SpectrumCurve& curve) const {
    std::vector<Run> runs;
    for (const Run& run : curve.runs) {
      runs.emplace_back();
      for (const SpectrumCurve::Point& point : run) {
        if (xs_.has_place(abscissa(point.place)) && ys_.has_place(point.value)) {
          runs.back().push_back(point);
        } else {
          runs.emplace_back();
        }
      }
    }
    std::erase_if(runs, [](const Run& run) { return run.empty(); });
    return runs;
  }

  /// Empty if the line would hide it. That of a lone point is a bar.
  [[nodiscard]] std::string error_band(const Run& run, const Pen& pen) const {
    const auto shows = [&](const auto& p) { return y_of(p.value, -p.error) - y_of(p.value, p.error) > pen.width; };
    if (std::ranges::none_of(run, shows)) return "";
    std::string upper, lower;
    for (const auto& [place, value, error] : run) {
      for (const double aside : run.size() == 1 ? std::vector{-2.0, 2.0} : std::vector{0.0}) {
        upper += fmt::format("{:.2f},{:.2f} ", x_of(place) + aside, y_of(value, error));
        lower.insert(0, fmt::format("{:.2f},{:.2f} ", x_of(place) + aside, y_of(value, -error)));
      }
    }
    return fmt::format(R"(<polygon class="error" points="{}{}" fill="{}"/>)", upper, lower, pen.colour);
  }

  /// A lone point gets a dot, and so do those of a short sweep.
  [[nodiscard]] std::string line_of(const Run& run, const Pen& pen, const std::string& label) const {
    constexpr std::size_t most_dots = 40;
    std::string path, dots;
    for (const SpectrumCurve::Point& point : run) {
      const double x = x_of(point.place), y = y_of(point.value);
      path += fmt::format("{}{:.2f} {:.2f}", path.empty() ? 'M' : 'L', x, y);
      if (run.size() == 1 || (is_along_sweep_ && spectrum_.points.size() <= most_dots))
        dots += fmt::format(R"(<circle cx="{:.2f}" cy="{:.2f}" r="1.5" fill="{}"/>)", x, y, pen.colour);
    }
    return fmt::format(
        R"(<path class="curve" d="{}" fill="none" {} stroke-linejoin="round"><title>{}</title></path>{})", path,
        pen.stroke(), markup_of(label), dots);
  }

  void draw_curves(const SpectrumPanel& panel) {
    constexpr std::size_t most_named_points = 8;
    std::vector<double> values;
    std::vector<Pen> pens;
    std::map<SpectrumCurve::Role, std::size_t> ranks;
    for (const SpectrumCurve& curve : panel.curves) {
      pens.push_back(curve.constant ? Pen{colour_at(sweep_palette, constants_.share(*curve.constant))}
                                    : pen_of(curve.role, ranks[curve.role]++));
      for (const Run& run : curve.runs) {
        for (const SpectrumCurve::Point& point : run) values.push_back(point.value);
      }
    }
    const bool is_by_point = spectrum_.is_swept() && !is_along_sweep_;
    if (is_by_point && spectrum_.points.size() > most_named_points) {
      if (drawn_ == 0) draw_colour_bar();
    } else if (is_by_point || panel.curves.size() > 1) {
      draw_key(panel, pens);
    }
    open(values, panel.logarithmic);
    mark_modes();
    if (drawn_ == 0) number_modes();
    if (ys_.share(0) > 0 && ys_.share(0) < 1) draw_zero();
    std::string bands, lines;
    for (std::size_t k = 0; k < panel.curves.size(); ++k) {
      for (const Run& run : runs_of(panel.curves[k])) {
        bands += error_band(run, pens[k]);
        lines += line_of(run, pens[k], panel.curves[k].label);
      }
    }
    if (!bands.empty()) {
      svg_ += fmt::format(R"(<clipPath id="panel-{0}"><rect width="{1}" height="{2}"/></clipPath>)"
                          R"svg(<g opacity=".18" clip-path="url(#panel-{0})"><title>error</title>{3}</g>)svg",
                          drawn_, Sheet::frame_width, height_, bands);
    }
    svg_ += lines;
    close(markup_of(panel.title));
  }

  void draw_zero() {
    svg_ += fmt::format(R"(<path d="M0 {:.2f}H{}" stroke="#cbd5e1" stroke-width=".5"/>)", y_of(0), Sheet::frame_width);
  }

  void draw_plane() {
    std::vector<double> values{0};
    for (const ModeRow* mode : modes_) values.push_back(mode->lossless ? 0 : mode->omega.imag());
    open(values, false);
    draw_zero();
    for (std::size_t k = 0; k < modes_.size(); ++k) {
      svg_ += fmt::format(
          "<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"2.2\" fill=\"{}\"><title>Mode {}: {}{}</title></circle>\n",
          x_of(modes_[k]->omega.real()), y_of(values[k + 1]), Sheet::mode_colour, modes_[k]->mode, text_of(*modes_[k]),
          wavelengths_ ? fmt::format(", at {:.5g} {}", abscissa(modes_[k]->omega.real()), wavelengths_->name) : "");
    }
    close(eigenvalue_markup("Im ", data_.table.notation));
  }

  const ReportData& data_;
  const SpectrumTable& spectrum_;
  std::vector<SpectrumPanel> panels_;
  bool is_along_sweep_;
  std::optional<ShownUnit> wavelengths_;  ///< if they stand for the frequencies
  std::vector<const ModeRow*> modes_, numbered_;
  Ruler xs_, ys_, constants_;
  double height_ = Sheet::frame_height;  ///< of a panel
  std::size_t count_ = 0, drawn_ = 0;    ///< of panels
  double top_ = Sheet::top;              ///< of what is drawn next
  std::string svg_;
};

}  // namespace

std::string spectrum_drawing(const ReportData& data) {
  return SpectrumFigure(data).draw();
}

}  // namespace resona
