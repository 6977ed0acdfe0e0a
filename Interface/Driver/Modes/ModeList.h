// What is kept of modes once their fields are gone, and its way into tables and reports.
#pragma once

#include "Interface/Driver/SolveRequest.h"
#include "Interface/Formats/Report/ReportData.h"

namespace resona {

struct ModeList {
  std::vector<FoundMode> modes;
  ModeTable head;  ///< their table, without its rows and its figures
  SpectrumMarks marks;
  std::string sought;    ///< by the first search, in words
  bool complete = true;  ///< false if a search may have missed a mode
};

/// Adds the marks that `into` lacks.
void merge_marks(SpectrumMarks& into, const SpectrumMarks& more);

/// The name of the figure that holds d omega over d constant.
inline std::string slope_figure(const std::string& constant) {
  return "d_" + constant;
}

/// The table with the columns that the request adds, and a mode's row with them.
ModeTable table_head(const SolveRequest& request);
/// The same for saved results, which have none of those columns.
ModeTable saved_table_head(const SolveRequest& request);
ModeRow row_of(const FoundMode& mode);
/// Adds that row, with the columns that the table lacks for the mode's condition number and its figures.
void add_row(const FoundMode& mode, ModeTable& table);

/// Adds the columns, rows, pictures and marks. `where`, such as " at k = 1", goes into the note of a list that is not
/// complete.
void add_to_report(const ModeList& list, ReportData& report, const std::string& where = {});

}  // namespace resona
