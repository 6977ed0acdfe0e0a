#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <set>
#include <utility>

#include "Interface/Formats/Markup/Markup.h"
#include "Interface/Formats/Report/Report.h"
#include "Interface/Formats/Report/SpectrumPlot.h"
#include "Interface/Formats/Report/SvgAxis.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

// Lengths are in points. A panel is as wide as the column of a journal, and its text is printed at 8 points.
constexpr double panel_width = 256, panel_height = 226, font_size = 8;
constexpr double frame_left = 40, frame_top = 24, frame_width = 170, frame_height = 170;
constexpr double tick_length = 3, bar_gap = 6, bar_width = 6, mark_radius = 2.8;
constexpr double letter_width = 0.54 * font_size;  // on average

constexpr std::string_view bar_stroke = R"(fill="none" stroke="#374151" stroke-width=".45")";
constexpr std::string_view region_stroke = R"(fill="none" stroke="#475569" stroke-width=".6" stroke-dasharray="3 2")";

std::string text_of(const std::string& user_text) {
  return escape_markup(decode_text(user_text));
}

/// The title of a column's axis.
std::string title_of(const Series& series, const Notation& notation) {
  const std::string& name = series.name;
  std::string title = name == "omega_re"   ? eigenvalue_markup("Re ", notation)
                      : name == "omega_im" ? eigenvalue_markup("Im ", notation)
                      : name == "q"        ? R"(<tspan font-style="italic">Q</tspan>)"
                                           : text_of(series.heading);
  return series.drops_signs ? "|" + title + "|" : title;
}

Axis axis_of(const Series& series, const Notation& notation) {
  return (series.logarithmic ? logarithmic_axis : linear_axis)(series.range, title_of(series, notation));
}

class Figure {
 public:
  explicit Figure(const ReportData& data)
      : data_(data), diagram_(data), swept_(!data.sweep_column.empty()), radius_(dot_radius(diagram_.dots.size())) {}

  std::string draw() {
    const std::vector<ColumnPlot>& plots = data_.column_plots;
    const std::size_t panels = !plots.empty() ? plots.size() : swept_ ? 2 : 1, rows = (panels + 1) / 2;
    const double width = panel_width * (panels > 1 ? 2 : 1), height = panel_height * static_cast<double>(rows);
    put("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    put(R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{0}pt" )"
        R"(height="{1}pt" viewBox="0 0 {0} {1}" font-family="Helvetica, Arial, sans-serif" font-size="{2}">)",
        width, height, font_size);
    put("<title>{}</title>\n<desc>{}</desc>", text_of(data_.model), text_of(command_line(data_)));
    definitions();
    put(R"(<rect width="{}" height="{}" fill="#fff"/>)", width, height);
    if (plots.empty()) complex_plane();
    if (plots.empty() && swept_) column_diagram({"omega_re"}, "bands", 1);
    for (std::size_t k = 0; k < plots.size(); ++k) column_diagram(plots[k], fmt::format("column-{}", k + 1), k);
    legend(width);
    put("</svg>");
    return std::move(svg_);
  }

 private:
  using Dot = Diagram::Dot;

  [[nodiscard]] const Notation& notation() const { return data_.table.notation; }

  static double dot_radius(std::size_t count) { return count > 5000 ? 0.7 : count > 300 ? 1.1 : 1.9; }

  template <class... Arguments>
  void put(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    fmt::format_to(std::back_inserter(svg_), format, std::forward<Arguments>(arguments)...);
    if (svg_.back() != '\n') svg_ += '\n';
  }

  /// Of a row: its shares of the axes, after so many steps along its bars.
  using Placing = std::function<std::pair<double, double>(std::size_t row, double steps)>;
  using Colouring = std::function<std::string(std::size_t row)>;

  /// In the frame of a panel. What is far outside it comes nearer, where viewers keep their precision.
  static std::pair<double, double> in_frame(const std::pair<double, double>& shares) {
    constexpr double far = 1000;
    return {frame_width * std::clamp(shares.first, -far, far), frame_height * std::clamp(1 - shares.second, -far, far)};
  }

  static bool is_inside(const std::pair<double, double>& shares) {
    constexpr double half = 0.5 + 1e-9;
    return std::abs(shares.first - 0.5) <= half && std::abs(shares.second - 0.5) <= half;
  }

  [[nodiscard]] std::pair<double, double> shares_of(const Complex& point) const {
    return {diagram_.real.share(point.real()), diagram_.imaginary.share(point.imag())};
  }
  [[nodiscard]] std::pair<double, double> place(const Complex& point) const { return in_frame(shares_of(point)); }
  [[nodiscard]] bool is_shown(const Complex& point) const { return is_inside(shares_of(point)); }

  void definitions() {
    put(R"(<defs><clipPath id="frame"><rect width="{}" height="{}"/></clipPath>)", frame_width, frame_height);
    for (const KindStyle& kind : kind_styles) {
      put(R"svg(<path id="{}" d="{}" transform="scale({})"/>)svg", kind.name, kind.outline, radius_);
    }
    for (const MarkStyle& mark : mark_styles) {
      put(R"svg(<path id="{}" d="{}" transform="scale({})" fill="none" stroke="{}" stroke-width=".3"/>)svg", mark.name,
          mark.outline, mark_radius, mark.colour);
    }
    for (const auto& [name, palette] : {std::pair("loss", loss_palette), std::pair("sweep", sweep_palette)}) {
      put(R"(<linearGradient id="{}" x1="0" y1="1" x2="0" y2="0">)", name);
      for (std::size_t k = 0; k < palette.size(); ++k) {
        put(R"(<stop offset="{:.3f}" stop-color="#{:06x}"/>)", k / (palette.size() - 1.0), palette[k]);
      }
      put("</linearGradient>");
    }
    put("</defs>");
  }

  /// Two to a row.
  void open_panel(std::string_view name, std::size_t index) {
    const std::size_t column = index % 2, row = index / 2;
    put(R"svg(<g id="{}" transform="translate({} {})">)svg", name, frame_left + column * panel_width,
        frame_top + row * panel_height);
  }

  void close_panel(const Axis& x_axis, const Axis& y_axis) {
    const auto length = [](const Axis::Tick& tick) { return tick.label.empty() ? tick_length / 2 : tick_length; };
    std::string lines = fmt::format("M0 0H{}V{}H0z", frame_width, frame_height);
    for (const Axis::Tick& tick : x_axis.ticks) {
      const double x = frame_width * tick.share;
      lines += fmt::format("M{:.2f} {}v{}", x, frame_height, length(tick));
      if (tick.label.empty()) continue;
      put(R"(<text x="{:.2f}" y="{}" text-anchor="middle">{}</text>)", x, frame_height + 1.5 * font_size, tick.label);
    }
    for (const Axis::Tick& tick : y_axis.ticks) {
      const double y = frame_height * (1 - tick.share);
      lines += fmt::format("M0 {:.2f}h{}", y, -length(tick));
      if (tick.label.empty()) continue;
      put(R"(<text x="{}" y="{:.2f}" text-anchor="end">{}</text>)", -tick_length - 2, y + font_size / 3, tick.label);
    }
    put(R"(<path d="{}" fill="none" stroke="#000" stroke-width=".6"/>)", lines);
    put(R"(<text x="{}" y="{}" text-anchor="middle">{}</text>)", frame_width / 2, frame_height + 3.2 * font_size,
        x_axis.title);
    put(R"svg(<text transform="rotate(-90)" x="{}" y="{}" text-anchor="middle">{}</text>)svg", -frame_height / 2,
        0.9 * font_size - frame_left, y_axis.title);
    put("</g>");
  }

  void colour_bar(std::string_view gradient, const Axis& axis) {
    const double left = frame_width + bar_gap, right = left + bar_width;
    put(R"svg(<rect x="{}" width="{}" height="{}" fill="url(#{})" stroke="#000" stroke-width=".4"/>)svg", left,
        bar_width, frame_height, gradient);
    for (const Axis::Tick& tick : axis.ticks) {
      if (tick.label.empty()) continue;
      const double y = frame_height * (1 - tick.share);
      put(R"(<path d="M{} {:.2f}h2" stroke="#000" stroke-width=".4"/>)", right, y);
      put(R"(<text x="{}" y="{:.2f}">{}</text>)", right + tick_length, y + font_size / 3, tick.label);
    }
    put(R"(<text x="{}" y="{}" text-anchor="middle">{}</text>)", right + tick_length, frame_height + 3.2 * font_size,
        axis.title);
  }

  /// Those that reach out of their dots.
  void bars(const Placing& at) {
    put(R"svg(<g class="bars" {} clip-path="url(#frame)">)svg", bar_stroke);
    for (std::size_t row = 0; row < diagram_.dots.size(); ++row) {
      if (!kind_styles[diagram_.dots[row].kind].has_bars || !is_inside(at(row, 0))) continue;
      const auto [x, y] = in_frame(at(row, 0));
      const auto [left, bottom] = in_frame(at(row, -1));
      const auto [right, top] = in_frame(at(row, 1));
      std::string path;
      if (right - left > 2 * radius_) {
        path += fmt::format("M{0:.2f} {2:.2f}H{1:.2f}m0 {3}v{4}M{0:.2f} {2:.2f}m0 {3}v{4}", left, right, y, -radius_,
                            2 * radius_);
      }
      if (bottom - top > 2 * radius_) {
        path += fmt::format("M{2:.2f} {0:.2f}V{1:.2f}m{3} 0h{4}M{2:.2f} {0:.2f}m{3} 0h{4}", bottom, top, x, -radius_,
                            2 * radius_);
      }
      if (!path.empty()) put(R"(<path d="{}"/>)", path);
      shows_bars_ = shows_bars_ || !path.empty();
    }
    put("</g>");
  }

  /// True modes come last, on top of the others.
  void dots(const Placing& at, const Colouring& colour_of) {
    for (std::size_t kind = kind_styles.size(); kind-- > 0;) {
      put(R"(<g class="{}" fill="{}">)", kind_styles[kind].name, kind_styles[kind].colour);
      for (std::size_t row = 0; row < diagram_.dots.size(); ++row) {
        if (diagram_.dots[row].kind != kind || !is_inside(at(row, 0))) continue;
        const auto [x, y] = in_frame(at(row, 0));
        shown_kinds_.insert(kind);
        if (kind == 0) {
          put(R"(<circle cx="{:.2f}" cy="{:.2f}" r="{}" fill="{}"/>)", x, y, radius_, colour_of(row));
        } else {
          put(R"(<use xlink:href="#{}" x="{:.2f}" y="{:.2f}"/>)", kind_styles[kind].name, x, y);
        }
      }
      put("</g>");
    }
  }

  [[nodiscard]] std::string loss_colour(std::size_t row) const {
    return colour_at(loss_palette, diagram_.loss_share(diagram_.dots[row]));
  }

  static std::string band_colour(std::size_t rank) {
    return fmt::format("#{:06x}", band_colours[rank % band_colours.size()]);
  }

  void loss_bar() {
    if (diagram_.losses)
      colour_bar("loss", power_axis(*diagram_.losses, eigenvalue_markup("|Im ", {notation().name}) + "|"));
  }

  /// Only while no two bands share a colour.
  void band_key() {
    if (diagram_.bands.size() > band_colours.size()) return;
    for (std::size_t rank = 0; rank < diagram_.bands.size(); ++rank) {
      put(R"(<text x="{}" y="{}" fill="{}">band {}</text>)", frame_width + bar_gap, font_size * (1 + 1.25 * rank),
          band_colour(rank), diagram_.bands[rank]);
    }
  }

  void complex_plane() {
    open_panel("plane", 0);
    put(R"(<path d="M0 {:.2f}H{}" stroke="#cbd5e1" stroke-width=".5"/>)", place(0).second, frame_width);
    std::string outline;
    for (const Complex& point : data_.marks.region_outline) {
      if (std::isnan(std::abs(point))) continue;
      outline += fmt::format("{:.2f},{:.2f} ", place(point).first, place(point).second);
    }
    if (!outline.empty()) put(R"svg(<polygon points="{}" {} clip-path="url(#frame)"/>)svg", outline, region_stroke);
    const auto at = [&](std::size_t row, double steps) {
      const Dot& dot = diagram_.dots[row];
      return shares_of(dot.omega + steps * Complex(dot.bars.real, dot.bars.imaginary));
    };
    const Series parameter = diagram_.abscissa(data_);
    bars(at);
    dots(at,
         [&](std::size_t row) { return swept_ ? colour_at(sweep_palette, parameter.share(row)) : loss_colour(row); });
    for (const MarkStyle& mark : mark_styles) {
      for (const Complex& point : data_.marks.*mark.points) {
        if (!is_shown(point)) continue;
        put(R"(<use xlink:href="#{}" x="{:.2f}" y="{:.2f}"/>)", mark.name, place(point).first, place(point).second);
      }
    }
    if (swept_) {
      colour_bar("sweep", axis_of(parameter, notation()));
    } else {
      loss_bar();
    }
    close_panel(linear_axis(diagram_.real, eigenvalue_markup("Re ", notation())),
                linear_axis(diagram_.imaginary, eigenvalue_markup("Im ", notation())));
  }

  void band_lines(const Series& xs, const Series& ys, const Placing& at, const Colouring& colour_of) {
    put(R"(<g class="band" stroke-width=".7">)");
    for (std::size_t row = 0; row < diagram_.dots.size(); ++row) {
      const Dot& dot = diagram_.dots[row];
      if (dot.kind != 0 || !dot.previous || diagram_.dots[*dot.previous].kind != 0) continue;
      if (!is_inside(at(*dot.previous, 0)) || !is_inside(at(row, 0))) continue;
      const auto [x1, y1] = in_frame(at(*dot.previous, 0));
      const auto [x2, y2] = in_frame(at(row, 0));
      if (const auto bend = diagram_.bend(row, xs, ys)) {
        put(R"svg(<path d="M{:.2f} {:.2f}C{:.2f} {:.2f} {:.2f} {:.2f} {:.2f} {:.2f}" stroke="{}" fill="none" )svg"
            R"svg(clip-path="url(#frame)"/>)svg",
            x1, y1, (2 * x1 + x2) / 3, in_frame({0, bend->front()}).second, (x1 + 2 * x2) / 3,
            in_frame({0, bend->back()}).second, x2, y2, colour_of(row));
      } else {
        put(R"(<path d="M{:.2f} {:.2f}L{:.2f} {:.2f}" stroke="{}"/>)", x1, y1, x2, y2, colour_of(row));
      }
    }
    put("</g>");
  }

  /// The band diagram shows the loss by its colours, and any other the bands.
  void column_diagram(const ColumnPlot& plot, std::string_view name, std::size_t index) {
    const Series xs = diagram_.abscissa(data_, plot.logarithmic_x),
                 ys = diagram_.ordinate(data_, plot.column, plot.logarithmic_y);
    const auto at = [&](std::size_t row, double steps) {
      return std::pair(xs.share(row, steps), ys.share(row, steps));
    };
    const bool by_band = swept_ && ys.name != "omega_re";
    const auto colour_of = [&](std::size_t row) {
      return by_band ? band_colour(diagram_.dots[row].band_rank) : loss_colour(row);
    };
    open_panel(name, index);
    band_lines(xs, ys, at, colour_of);
    bars(at);
    dots(at, colour_of);
    if (by_band) {
      band_key();
    } else {
      loss_bar();
    }
    std::size_t left_out = 0;
    for (std::size_t row = 0; row < diagram_.dots.size(); ++row) {
      if (diagram_.dots[row].kind == 0 && !is_inside(at(row, 0))) ++left_out;
    }
    if (left_out > 0) {
      put(R"(<text class="note" y="{}" font-size="6" fill="#5b6472">{} off the axes</text>)",
          frame_height + 3.2 * font_size, left_out);
    }
    close_panel(axis_of(xs, notation()), axis_of(ys, notation()));
  }

  /// One or two lines above the panels, with only what the figure shows.
  void legend(double width) {
    constexpr double symbol_width = 9, gap = 7, key_radius = 2.2;
    double x = frame_left, y = width > panel_width ? 2 * font_size : font_size;
    const auto entry = [&](std::string_view name, const std::string& symbol) {
      const double room = symbol_width + letter_width * static_cast<double>(name.size()) + gap;
      if (x + room > width) {
        x = frame_left;
        y += 1.25 * font_size;
      }
      put(R"svg(<g transform="translate({:.1f} {})">{}<text x="{}" y="{:.1f}">{}</text></g>)svg", x + mark_radius,
          y - font_size / 4, symbol, symbol_width - mark_radius, font_size / 3, name);
      x += room;
    };
    for (std::size_t kind = 0; kind < kind_styles.size(); ++kind) {
      const KindStyle& style = kind_styles[kind];
      if (!shown_kinds_.contains(kind)) continue;
      entry(style.name, fmt::format(R"svg(<path d="{}" transform="scale({})" fill="{}"/>)svg", style.outline,
                                    key_radius, style.colour));
    }
    if (shows_bars_) entry("error", fmt::format(R"(<path d="M-3 0H3m0-2v4M-3-2v4" {}/>)", bar_stroke));
    if (!data_.column_plots.empty()) return;
    for (const MarkStyle& mark : mark_styles) {
      const std::vector<Complex>& points = data_.marks.*mark.points;
      if (std::any_of(points.begin(), points.end(), [&](const Complex& point) { return is_shown(point); })) {
        entry(mark.name, fmt::format(R"(<use xlink:href="#{}"/>)", mark.name));
      }
    }
    if (!data_.marks.region_outline.empty()) entry("region", fmt::format(R"(<path d="M-4 0H4" {}/>)", region_stroke));
  }

  const ReportData& data_;
  Diagram diagram_;
  bool swept_;
  double radius_;
  std::set<std::size_t> shown_kinds_;
  bool shows_bars_ = false;
  std::string svg_;
};

}  // namespace

std::string svg_plot(const ReportData& data) {
  if (!data.spectrum_plots.empty() && !data.column_plots.empty()) {
    throw Error(
        fmt::format("-plot_column: one figure cannot hold both '{}' of the spectrum and '{}' of the modes; -report can",
                    data.spectrum_plots.front().column, data.column_plots.front().column));
  }
  if (!data.spectrum.rows.empty() && data.column_plots.empty()) {
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + spectrum_drawing(data);
  }
  return Figure(data).draw();
}

}  // namespace resona
