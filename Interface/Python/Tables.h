// Tables go to the package as the text of their files, so that both have the same columns.
#pragma once

#include "Bindings.h"
#include "Interface/Formats/Report/ReportData.h"

namespace resona::python {

/// With the keys text, units and eigenvalue.
py::dict table_contents(const std::string& csv, const std::map<std::string, std::string>& units = {},
                        std::string_view eigenvalue = "omega");

/// With the keys marks and tables. Those are "modes" and "spectrum".
py::dict report_contents(const ReportData& report);

}  // namespace resona::python
