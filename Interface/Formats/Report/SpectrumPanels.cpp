#include "Interface/Formats/Report/SpectrumPanels.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "Kernel/Base/Assert.h"

namespace resona {
namespace {

using SpectrumFigures = std::vector<const SpectrumTable::Figure*>;

bool has_phase(const SpectrumTable& spectrum, const std::string& name) {
  constexpr double rounding = 1e-10;
  return std::ranges::any_of(spectrum.rows, [&](const SpectrumTable::Row& row) {
    const Complex value = row.value(name).value_or(0);
    return std::abs(value.imag()) > rounding * std::abs(value);
  });
}

/// What a curve shows of a figure.
struct Reading {
  enum class Part { Real, Imaginary, Modulus };
  const SpectrumTable::Figure* figure;
  Part part;
  std::string label;
};

Reading whole_reading(const SpectrumTable& spectrum, const SpectrumTable::Figure& figure) {
  if (has_phase(spectrum, figure.name)) return {&figure, Reading::Part::Modulus, "|" + figure.name + "|"};
  return {&figure, Reading::Part::Real, figure.name};
}

/// Of one of the `figure_columns`.
Reading column_reading(const SpectrumTable& spectrum, const std::string& column) {
  const auto has_it = [&](const SpectrumTable::Figure& figure) {
    return figure.is_real ? column == figure.name : column == figure.name + "_re" || column == figure.name + "_im";
  };
  const auto figure = std::ranges::find_if(spectrum.figures, has_it);
  RESONA_ASSERT(figure != spectrum.figures.end());
  return {&*figure, column == figure->name + "_im" ? Reading::Part::Imaginary : Reading::Part::Real, column};
}

struct PlacedRow {
  double place;
  const SpectrumTable::Row* row;  ///< null for a point of the sweep that has none
};

/// Those of one point, against omega.
std::vector<PlacedRow> rows_at(const SpectrumTable& spectrum, std::size_t point) {
  std::vector<PlacedRow> rows;
  for (const SpectrumTable::Row& row : spectrum.rows) {
    if (row.point == point) rows.push_back({spectrum.common_omega(row), &row});
  }
  return rows;
}

/// Against the constant: first the first row of each point, then the second of those that have one.
std::vector<PlacedRow> rows_along_sweep(const SpectrumTable& spectrum) {
  std::map<std::pair<std::size_t, double>, const SpectrumTable::Row*> sorted;
  for (const SpectrumTable::Point& point : spectrum.points) sorted[{0, point.value}] = nullptr;
  std::vector<std::size_t> counts(spectrum.points.size());
  for (const SpectrumTable::Row& row : spectrum.rows)
    sorted[{counts[row.point]++, spectrum.points[row.point].value}] = &row;
  std::vector<PlacedRow> rows;
  rows.reserve(sorted.size());
  for (const auto& [key, row] : sorted) rows.push_back({key.second, row});
  return rows;
}

SpectrumCurve curve_through(const std::vector<PlacedRow>& rows, const Reading& reading, double unit) {
  using enum Reading::Part;
  const std::string& name = reading.figure->name;
  std::vector<std::map<double, SpectrumCurve::Point>> passes;
  std::set<double> gaps, lacking;  // rows before the first value and after the last may be of another pass
  for (const auto& [place, row] : rows) {
    const std::optional<Complex> value = row ? row->value(name) : std::nullopt;
    if (!value) {
      if (!passes.empty()) lacking.insert(place);
      continue;
    }
    gaps.merge(lacking);
    if (passes.empty() || passes.back().contains(place)) passes.emplace_back();
    const double number = reading.part == Modulus ? std::abs(*value)
                          : reading.part == Real  ? value->real()
                                                  : value->imag();
    const auto error = row->errors.find(name);
    passes.back()[place] = {place, number / unit, error == row->errors.end() ? 0 : error->second / unit};
  }
  SpectrumCurve curve{reading.label};
  for (const auto& pass : passes) {
    curve.runs.emplace_back();
    for (const auto& [place, point] : pass) {
      if (!curve.runs.back().empty()) {
        const auto gap = gaps.upper_bound(curve.runs.back().back().place);
        if (gap != gaps.end() && *gap < place) curve.runs.emplace_back();
      }
      curve.runs.back().push_back(point);
    }
  }
  return curve;
}

/// Of a single spectrum, or of one that runs along its sweep.
SpectrumCurve curve_of(const SpectrumTable& spectrum, const Reading& reading, double unit) {
  return curve_through(spectrum.is_swept() ? rows_along_sweep(spectrum) : rows_at(spectrum, 0), reading, unit);
}

bool spans_decades(const SpectrumCurve& curve) {
  constexpr double many_decades = 1e3;
  double least = std::numeric_limits<double>::infinity(), most = 0;
  for (const auto& run : curve.runs) {
    for (const SpectrumCurve::Point& point : run) {
      least = std::min(least, point.value);
      most = std::max(most, point.value);
    }
  }
  return least > 0 && most > many_decades * least;
}

SpectrumPanel common_panel(const SpectrumTable& spectrum, const SpectrumFigures& figures) {
  const ShownUnit unit = spectrum.shown_unit_of(*figures.front());
  SpectrumPanel panel;
  for (const auto* figure : figures)
    panel.curves.push_back(curve_of(spectrum, whole_reading(spectrum, *figure), unit.size));
  panel.title = unit.heading(figures.size() == 1 ? panel.curves.front().label : "value");
  panel.logarithmic = std::ranges::all_of(panel.curves, spans_decades);
  return panel;
}

SpectrumPanel lone_panel(const SpectrumTable& spectrum, const Reading& reading) {
  const ShownUnit unit = spectrum.shown_unit_of(*reading.figure);
  SpectrumPanel panel{unit.heading(reading.label)};
  if (!spectrum.is_swept() || runs_along_sweep(spectrum)) {
    panel.curves.push_back(curve_of(spectrum, reading, unit.size));
  } else {
    for (std::size_t point = 0; point < spectrum.points.size(); ++point) {
      SpectrumCurve curve = curve_through(rows_at(spectrum, point), reading, unit.size);
      curve.constant = spectrum.points[point].value;
      curve.label = fmt::format("{} = {:.6g}", spectrum.sweep_column, *curve.constant);
      if (!curve.runs.empty()) panel.curves.push_back(std::move(curve));
    }
    std::ranges::sort(panel.curves, {}, &SpectrumCurve::constant);
  }
  panel.logarithmic = std::ranges::all_of(panel.curves, spans_decades);
  return panel;
}

SpectrumPanel panel_of_shares(const SpectrumTable& spectrum, const SpectrumTable::Figure& total,
                              const SpectrumFigures& shares) {
  using enum SpectrumCurve::Role;
  SpectrumPanel panel = common_panel(spectrum, {&total});
  panel.logarithmic = false;
  panel.curves.front().role = Total;
  const double unit = spectrum.shown_unit_of(total).size;
  for (const auto* share : shares) {
    SpectrumCurve& curve = panel.curves.emplace_back(curve_of(spectrum, whole_reading(spectrum, *share), unit));
    curve.role = share->name.ends_with("_rest") ? Rest : Share;
    curve.label.erase(curve.label.find(total.name), total.name.size() + 1);
    std::ranges::replace(curve.label, '_', ' ');
  }
  return panel;
}

/// In the order of their first figures.
std::vector<SpectrumFigures> groups_of(const SpectrumTable& spectrum) {
  const auto is_alone = [](const SpectrumTable::Figure& figure) { return !figure.is_real && figure.units.empty(); };
  std::vector<SpectrumFigures> groups;
  for (const SpectrumTable::Figure& figure : spectrum.figures) {
    if (spectrum.total_of(figure) || (spectrum.unit && figure.name == wavelength_column)) continue;
    const auto group = std::ranges::find_if(groups, [&](const SpectrumFigures& others) {
      return !is_alone(figure) && !is_alone(*others.front()) && others.front()->units == figure.units;
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&figure);
  }
  return groups;
}

std::vector<SpectrumPanel> panels_of_all(const SpectrumTable& spectrum) {
  constexpr double vanishing = 0.01;
  std::vector<SpectrumPanel> panels;
  const auto add = [&](const SpectrumFigures& figures) {
    if (figures.size() > 1) panels.push_back(common_panel(spectrum, figures));
    for (const auto* total : figures) {
      SpectrumFigures shares;
      for (const SpectrumTable::Figure& figure : spectrum.figures) {
        if (!spectrum.is_swept() && spectrum.total_of(figure) == total && !spectrum.is_negligible(figure))
          shares.push_back(&figure);
      }
      if (!shares.empty()) {
        panels.push_back(panel_of_shares(spectrum, *total, shares));
      } else if (figures.size() == 1) {
        panels.push_back(common_panel(spectrum, figures));
      }
    }
  };
  for (const SpectrumFigures& group : groups_of(spectrum)) {
    double top = 0;
    for (const auto* figure : group) top = std::max(top, spectrum.peak(*figure));
    SpectrumFigures large, small;
    for (const auto* figure : group) {
      const double peak = spectrum.peak(*figure);
      (peak > 0 && peak < vanishing * top ? small : large).push_back(figure);
    }
    add(large);
    add(small);
  }
  return panels;
}

}  // namespace

bool runs_along_sweep(const SpectrumTable& spectrum) {
  const auto moves_on = [](const SpectrumTable::Row& row, const SpectrumTable::Row& next) {
    return row.point == next.point && row.frequency != next.frequency;
  };
  return spectrum.is_swept() && std::ranges::adjacent_find(spectrum.rows, moves_on) == spectrum.rows.end();
}

std::vector<SpectrumPanel> spectrum_panels(const SpectrumTable& spectrum, const std::vector<ColumnPlot>& plots) {
  std::vector<SpectrumPanel> panels;
  for (const ColumnPlot& plot : plots) {
    SpectrumPanel& panel = panels.emplace_back(lone_panel(spectrum, column_reading(spectrum, plot.column)));
    panel.logarithmic = plot.logarithmic_y.value_or(panel.logarithmic);
  }
  if (!plots.empty()) return panels;
  if (!spectrum.is_swept() || runs_along_sweep(spectrum)) return panels_of_all(spectrum);
  const std::vector<SpectrumFigures> groups = groups_of(spectrum);
  if (!groups.empty()) panels.push_back(lone_panel(spectrum, whole_reading(spectrum, *groups.front().front())));
  return panels;
}

}  // namespace resona
