#include "Interface/Driver/Sweep/SweepReport.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "Kernel/Modal/Bands.h"

namespace resona {
namespace {

/// The constant's name, unless a column has it.
std::string sweep_column(const std::string& constant, const std::vector<std::string>& columns) {
  constexpr std::string_view taken[] = {"mode",      "omega_re",  "omega_im", "q",        "residual",
                                        "converged", "point",     "band",     "kind",     "pml_share",
                                        "drift",     "pml_reach", "q_drift",  "condition"};
  const bool clashes = std::ranges::count(taken, constant) + std::ranges::count(columns, constant) > 0;
  return (clashes ? "sweep_" : "") + constant;
}

/// [point][mode]. Values in no order are followed from the least up.
std::vector<std::vector<int>> bands_by_point(const std::vector<double>& values, std::span<const PointResult> points) {
  std::vector<std::size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::is_sorted(values.rbegin(), values.rend())) {
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return values[a] < values[b]; });
  }
  BandTracker tracker;
  std::vector<std::vector<int>> bands(points.size());
  for (const std::size_t point : order) {
    if (!points[point].failure) bands[point] = tracker.next(points[point].found.modes);
  }
  return bands;
}

/// A new figure goes after the one that it follows at its own point. Where the points disagree about a figure, it is
/// complex, or has no Units.
void merge_figures(std::vector<SpectrumTable::Figure>& known, const std::vector<SpectrumTable::Figure>& more) {
  auto place = known.end();
  for (const SpectrumTable::Figure& figure : more) {
    auto same = std::ranges::find(known, figure.name, &SpectrumTable::Figure::name);
    if (same == known.end()) same = known.insert(place, figure);
    same->is_real = same->is_real && figure.is_real;
    if (same->units != figure.units) same->units.clear();
    place = same + 1;
  }
}

/// It has a unit if all points do, which is that of the first.
SpectrumTable swept_spectrum(const SweepRequest& sweep, std::span<const PointResult> points) {
  SpectrumTable table;
  const auto lacks_unit = [](const PointResult& own) { return !own.spectrum.rows.empty() && !own.spectrum.unit; };
  const bool has_units = std::ranges::none_of(points, lacks_unit);
  for (std::size_t point = 0; point < points.size(); ++point) {
    const SpectrumTable& own = points[point].spectrum;
    table.points.push_back({sweep.values[point]});
    if (own.rows.empty()) continue;
    if (has_units) {
      if (!table.unit) table.unit = own.unit;
      table.points.back().scale = own.unit.value() / table.unit.value();
    }
    merge_figures(table.figures, own.figures);
    for (const SpectrumTable::Row& row : own.rows) table.rows.emplace_back(row).point = point;
  }
  const bool clashes = std::ranges::count(column_names(table), sweep.constant) > 0;
  table.sweep_column = (clashes ? "sweep_" : "") + sweep.constant;
  return table;
}

}  // namespace

ReportData sweep_report(const SweepRequest& sweep, std::span<const PointResult> points) {
  ReportData report{.spectrum = swept_spectrum(sweep, points)};
  // The points of a later format know their columns.
  if (std::ranges::any_of(points, &PointResult::is_format_1)) report.table = table_head(sweep.point);
  for (std::size_t point = 0; point < points.size(); ++point) {
    const std::string where = fmt::format(" at {} = {}", sweep.constant, sweep.values[point]);
    if (const std::optional<Diagnostic>& failure = points[point].failure) {
      report.notes.push_back(fmt::format("Failed{}: {}", where, failure->message));
    } else {
      add_to_report(points[point].found, report, where);
    }
  }

  std::vector<std::string>& columns = report.table.more_columns;
  report.sweep_column = sweep_column(sweep.constant, column_names(report.table));
  report.slope_column = slope_figure(sweep.constant) + "_re";
  if (std::ranges::count(sweep.point.derivatives.names, sweep.constant) == 0) report.slope_column.clear();
  // Saved results have nothing to follow the modes by.
  if (sweep.solves) columns.insert(columns.begin(), "band");
  columns.insert(columns.begin(), {report.sweep_column, "point"});
  const std::vector<std::vector<int>> bands = bands_by_point(sweep.values, points);
  for (std::size_t point = 0, row = 0; point < points.size(); ++point) {
    for (const int band : bands[point]) {
      std::map<std::string, ModeCell>& cells = report.table.rows[row++].more;
      cells[report.sweep_column] = sweep.values[point];
      cells["point"] = static_cast<double>(point);
      cells["band"] = static_cast<double>(band);
    }
  }
  return report;
}

void throw_failures(const SweepRequest& sweep, std::span<const PointResult> points) {
  constexpr std::size_t most_listed = 10;
  std::optional<Diagnostic> first;
  std::size_t count = 0;
  std::string values;
  for (std::size_t point = 0; point < points.size(); ++point) {
    if (!points[point].failure) continue;
    if (!first) first = points[point].failure;
    if (count < most_listed) values += fmt::format("{}{:.8g}", count ? ", " : "", sweep.values[point]);
    if (count++ == most_listed) values += ", ...";
  }
  if (!first) return;
  first->notes.push_back(
      {fmt::format("{} of {} points failed, at {} = {}{}", count, points.size(), sweep.constant, values,
                   count < points.size() ? "; the others are kept, and -resume tries these again" : "")});
  throw Error(std::move(*first));
}

}  // namespace resona
