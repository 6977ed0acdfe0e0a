#include "Interface/Formats/Report/SpectrumPanels.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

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

SpectrumCurve curve_of(const SpectrumTable& spectrum, const std::string& name, double unit) {
  const bool complex = has_phase(spectrum, name);
  std::vector<std::map<double, double>> passes;
  std::set<double> gaps, lacking;  // rows before the first value and after the last may be of another pass
  for (const SpectrumTable::Row& row : spectrum.rows) {
    const std::optional<Complex> value = row.value(name);
    if (!value) {
      if (!passes.empty()) lacking.insert(row.omega());
      continue;
    }
    gaps.merge(lacking);
    if (passes.empty() || passes.back().contains(row.omega())) passes.emplace_back();
    passes.back()[row.omega()] = (complex ? std::abs(*value) : value->real()) / unit;
  }
  SpectrumCurve curve{complex ? "|" + name + "|" : name};
  for (const std::map<double, double>& pass : passes) {
    curve.runs.emplace_back();
    for (const auto& [omega, value] : pass) {
      if (!curve.runs.back().empty()) {
        const auto gap = gaps.upper_bound(curve.runs.back().back().omega);
        if (gap != gaps.end() && *gap < omega) curve.runs.emplace_back();
      }
      curve.runs.back().push_back({omega, value});
    }
  }
  return curve;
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
  for (const auto* figure : figures) panel.curves.push_back(curve_of(spectrum, figure->name, unit.size));
  panel.title = unit.heading(figures.size() == 1 ? panel.curves.front().label : "value");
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
    SpectrumCurve& curve = panel.curves.emplace_back(curve_of(spectrum, share->name, unit));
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

}  // namespace

std::vector<SpectrumPanel> spectrum_panels(const SpectrumTable& spectrum) {
  constexpr double vanishing = 0.01;
  std::vector<SpectrumPanel> panels;
  const auto add = [&](const SpectrumFigures& figures) {
    if (figures.size() > 1) panels.push_back(common_panel(spectrum, figures));
    for (const auto* total : figures) {
      SpectrumFigures shares;
      for (const SpectrumTable::Figure& figure : spectrum.figures) {
        if (spectrum.total_of(figure) == total && !spectrum.is_negligible(figure)) shares.push_back(&figure);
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

}  // namespace resona
