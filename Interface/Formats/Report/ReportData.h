#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "Interface/Formats/Tables/ModeTable.h"
#include "Interface/Formats/Tables/SpectrumTable.h"
#include "Kernel/Modal/FoundMode.h"

namespace resona {

/// Where the modes were sought, and what the materials do there. All are values of omega, each listed once.
struct SpectrumMarks {
  std::vector<Complex> targets, region_outline, poles, zeros;
  std::vector<Complex> clusters;  ///< points with eigenvalues too many to list
};

/// A column of the table against the swept constant, or without a sweep against Re omega.
struct ColumnPlot {
  std::string column;
  std::optional<bool> logarithmic_x, logarithmic_y;  ///< if not given, the sweep and the values decide
};

/// What `-report` and `-plot` show.
struct ReportData {
  std::string model;
  std::vector<std::string> command;  ///< its words, without the program's name
  /// The further columns are `kind` (one of `kind_styles`), in a sweep also `sweep_column`, `point` and `band`, and on
  /// request those of `-pml` and `-stability`.
  ModeTable table;
  std::string sweep_column;  ///< empty without a sweep
  std::string slope_column;  ///< that of d Re omega over d constant, if it was asked for
  bool logarithmic_sweep = false;
  std::vector<ColumnPlot> column_plots;  ///< the figure shows these in place of its usual diagrams
  SpectrumMarks marks;
  std::map<std::size_t, std::vector<FieldPicture>> pictures;  ///< by row of the table; for a few hundred rows at most
  std::vector<std::string> notes;                             ///< such as the points that failed
  SpectrumTable spectrum;
  std::vector<ColumnPlot> spectrum_plots;  ///< of its `figure_columns`; its drawing then shows only these
};

}  // namespace resona
