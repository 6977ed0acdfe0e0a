#include "Tables.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

namespace resona::python {

py::dict table_contents(const std::string& csv, const std::map<std::string, std::string>& units,
                        std::string_view eigenvalue) {
  return py::dict(py::arg("text") = readable(csv), py::arg("units") = units, py::arg("eigenvalue") = eigenvalue,
                  py::arg("places") = py::list());
}

py::dict report_contents(const ReportData& report) {
  std::map<std::string, std::string> units;
  if (report.spectrum.unit) units[wavelength_column] = "m";
  for (const SpectrumTable::Figure& figure : report.spectrum.figures) {
    units[figure.name] = units[figure.name + "_error"] = figure.units;
  }
  const ModeTable& modes = report.table;
  const py::dict tables(
      py::arg("modes") = table_contents(format_table(modes, TableFormat::Csv), modes.units, modes.notation.symbol()),
      py::arg("spectrum") = table_contents(format_table(report.spectrum, TableFormat::Csv), units));
  const SpectrumMarks& marks = report.marks;
  return py::dict(py::arg("tables") = tables,
                  py::arg("marks") = std::vector{marks.targets, marks.region_outline, marks.poles, marks.zeros});
}

}  // namespace resona::python
