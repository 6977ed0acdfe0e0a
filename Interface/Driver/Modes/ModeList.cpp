#include "Interface/Driver/Modes/ModeList.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace resona {
namespace {

void add_new(std::vector<Complex>& into, const std::vector<Complex>& more) {
  constexpr double indistinct = 1e-4;  // relative; far below what a diagram resolves
  for (const Complex point : more) {
    const auto is_same = [&](Complex known) { return std::abs(known - point) <= indistinct * std::abs(point); };
    if (std::none_of(into.begin(), into.end(), is_same)) into.push_back(point);
  }
}

/// The points of a sweep may each have their own declarations.
void merge_head(ModeTable& table, const ModeTable& head) {
  if (table.rows.empty()) {
    table.notation = head.notation;
    table.unprinted = head.unprinted;
  } else if (table.notation.unit != head.notation.unit) {
    table.notation.unit.reset();
  }
  for (const std::string& column : head.more_columns) {
    if (std::ranges::count(table.more_columns, column) == 0) table.more_columns.push_back(column);
  }
}

}  // namespace

void merge_marks(SpectrumMarks& into, const SpectrumMarks& more) {
  if (into.region_outline.empty()) into.region_outline = more.region_outline;
  add_new(into.targets, more.targets);
  add_new(into.poles, more.poles);
  add_new(into.zeros, more.zeros);
  add_new(into.clusters, more.clusters);
}

ModeTable saved_table_head(const SolveRequest& request) {
  ModeTable table{.notation = request.search.notation};
  const Declared declared = request.declared.value_or(Declared());
  table.unprinted = declared.unprinted;
  if (declared.pml && !request.sorting.pml_threshold)
    table.unprinted.insert(table.unprinted.end(), {"pml_share", "pml_reach"});
  if (declared.figures) table.unprinted.emplace_back("residual");
  if (declared.figures && !request.search.left_vectors && !request.search.normalise)
    table.unprinted.emplace_back("condition");
  return table;
}

ModeTable table_head(const SolveRequest& request) {
  const Sorting& sorting = request.sorting;
  ModeTable table = saved_table_head(request);
  std::vector<std::string>& columns = table.more_columns;
  columns = {"kind"};
  if (!sorting.pml_group.empty()) columns.emplace_back("pml_share");
  if (!sorting.stability.name.empty()) columns.emplace_back("drift");
  if (!sorting.pml_group.empty()) columns.emplace_back("pml_reach");
  if (!sorting.stability.name.empty()) columns.emplace_back("q_drift");
  if (request.accuracy.has_errors()) columns.insert(columns.end(), {"error", "q_error"});
  for (const std::string& name : request.derivatives.names) {
    columns.insert(columns.end(), {slope_figure(name) + "_re", slope_figure(name) + "_im"});
  }
  if (!table.notation.is_frequency())
    std::erase_if(columns, [](const std::string& column) { return column.starts_with("q_"); });
  return table;
}

ModeRow row_of(const FoundMode& mode) {
  constexpr std::array kind_names{"mode",     "null",    "material",   "pml",
                                  "unstable", "growing", "unresolved", "exceptional"};
  ModeRow row{mode.step, mode.omega, mode.residual, mode.converged, mode.lossless};
  row.more["kind"] = kind_names.at(static_cast<std::size_t>(mode.kind));
  if (mode.pml_share) row.more["pml_share"] = *mode.pml_share;
  if (mode.drift) row.more["drift"] = *mode.drift;
  if (mode.pml_reach) row.more["pml_reach"] = *mode.pml_reach;
  if (mode.q_drift) row.more["q_drift"] = *mode.q_drift;
  if (mode.error) row.more["error"] = *mode.error;
  if (mode.q_error) row.more["q_error"] = *mode.q_error;
  return row;
}

void add_row(const FoundMode& mode, ModeTable& table) {
  ModeRow& row = table.rows.emplace_back(row_of(mode));
  const auto add = [&](const std::string& column, ModeCell cell) {
    if (std::ranges::count(table.more_columns, column) == 0) table.more_columns.push_back(column);
    row.more[column] = std::move(cell);
  };
  if (mode.condition) add("condition", *mode.condition);
  for (const ModeFigure& figure : mode.figures) {
    const auto add_part = [&](const char* suffix, ModeCell cell) {
      add(figure.name + suffix, std::move(cell));
      table.units.try_emplace(figure.name + suffix, figure.units);
    };
    const bool is_finite = std::isfinite(std::abs(figure.value));
    if (figure.is_real) {
      add_part("", real_cell(figure.value.real()));
    } else {
      add_part("_re", is_finite ? figure.value.real() : ModeCell());
      add_part("_im", is_finite ? figure.value.imag() : ModeCell());
    }
  }
}

void add_to_report(const ModeList& list, ReportData& report, const std::string& where) {
  if (!list.complete) report.notes.push_back("Modes may be missing" + where + ".");
  merge_marks(report.marks, list.marks);
  merge_head(report.table, list.head);
  for (const FoundMode& mode : list.modes) {
    if (!mode.pictures.empty()) report.pictures[report.table.rows.size()] = mode.pictures;
    add_row(mode, report.table);
  }
}

}  // namespace resona
