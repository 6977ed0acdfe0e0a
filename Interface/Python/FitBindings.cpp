// `resona.fit`.
#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include "Bindings.h"
#include "HeldWarnings.h"
#include "Interface/Materials/MaterialFit.h"
#include "Interface/Materials/OpticalCurves.h"
#include "Runtime.h"

namespace resona::python {
namespace {

/// Wavelengths or frequencies, the values there, and whether those are n + ik and not eps.
using MaterialArrays = std::tuple<std::vector<double>, std::vector<Complex>, bool>;

MaterialData data_of_arrays(const MaterialArrays& arrays, const SpectralUnit& unit, Reporter& reporter) {
  using enum OpticalQuantity;
  const auto& [axis, values, is_index] = arrays;
  OpticalCurves curves;
  for (std::size_t i = 0; i < axis.size(); ++i) {
    const SourcePosition position{std::make_shared<SourceFile>(SourceFile{"data[" + std::to_string(i) + "]"})};
    curves[is_index ? N : RealEps].push_back({unit.omega_of(axis[i]), values[i].real(), position});
    curves[is_index ? K : ImagEps].push_back({unit.omega_of(axis[i]), values[i].imag(), position});
  }
  return {samples_of(std::move(curves), {}, reporter), unit};
}

py::dict fit_data(Runtime& runtime, const std::string& path, const std::optional<MaterialArrays>& arrays,
                  const std::optional<std::string>& unit, const std::vector<std::string>& columns,
                  const std::vector<std::string>& ends, std::optional<double> tolerance, std::optional<int> poles) {
  HeldWarnings reporter(runtime.reporter());
  FitRequest request{.path = path, .layout = {.columns = columns}};
  request.goal = {tolerance.value_or(request.goal.tolerance), poles};
  if (!ends.empty()) request.range = {parse_frequency(ends.at(0)), parse_frequency(ends.at(1))};
  if (unit) request.layout.unit = unit_named(*unit);
  if (arrays) request.data = data_of_arrays(*arrays, unit_named(unit.value_or("")), reporter);
  MaterialFit material;
  {
    const py::gil_scoped_release unlocked;
    const Stage stage(reporter, "fit");
    material = fit_material(request, reporter);
  }

  py::list omega, eps, oscillators;
  for (const MaterialSample& sample : material.data.samples) {
    omega.append(sample.omega);
    eps.append(sample.eps);
  }
  for (const Oscillator& term : material.fit.model.oscillators)
    oscillators.append(py::make_tuple(term.strength, term.skew, term.resonance, term.damping));
  using namespace py::literals;
  return py::dict("omega"_a = omega, "eps"_a = eps, "error"_a = material.fit.error,
                  "eps_infinity"_a = material.fit.model.eps_infinity, "oscillators"_a = oscillators,
                  "summary"_a = material.summary(), "pro"_a = pro_text(material, function_name_for("")),
                  "svg"_a = svg_text(material), "warnings"_a = reporter.for_python());
}

}  // namespace

void bind_fit(py::module_& module) {
  module.def("fit_data", fit_data);
  module.def("function_name_for", function_name_for);
}

}  // namespace resona::python
