#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>

#include "Bindings.h"
#include "Kernel/Base/Assert.h"
#include "Kernel/Modal/ModeFields.h"
#include "Session.h"
#include "Tables.h"

namespace resona::python {
namespace {

using Places = std::vector<std::optional<SolutionPlace>>;
using PointArray = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// [row]. A resolution may have dropped a solution since it found it.
Places places_of_modes(const Results& results) {
  Places places;
  for (const ModeSet& found : results.searches()) {
    const std::vector<Solution>& solutions = results.state().systems[found.system].solutions;
    for (const Mode& mode : found.modes) {
      if (!mode.solution) continue;
      const int step = results.modes().modes.at(places.size()).step;
      const auto own = std::ranges::find_if(solutions, [&](const Solution& s) {
        return s.is_mode && s.step == step && Complex(s.time, s.time_imag) == mode.omega;
      });
      places.emplace_back();
      if (own != solutions.end()) places.back() = SolutionPlace(found.system, own - solutions.begin());
    }
  }
  return places;
}

/// [row]. One that several responses have filled has no field of its own.
Places places_of_responses(const Results& results) {
  Places places(results.spectrum().rows.size());
  std::vector<int> counts(places.size());
  const std::vector<SystemState>& systems = results.state().systems;
  for (std::size_t system = 0; system < systems.size(); ++system) {
    for (std::size_t k = 0; k < systems[system].solutions.size(); ++k) {
      const std::optional<std::size_t> row = systems[system].solutions[k].spectrum_row;
      if (row) places.at(*row) = ++counts.at(*row) == 1 ? std::optional(SolutionPlace(system, k)) : std::nullopt;
    }
  }
  return places;
}

/// Those that are no modes, of the system that has most of them, or the last such.
py::dict table_of_solutions(const State& state) {
  Places places;
  for (std::size_t system = 0; system < state.systems.size(); ++system) {
    const SystemState& own = state.systems[system];
    Places found;
    for (std::size_t k = 0; k < own.solutions.size() && !own.only_generated; ++k) {
      if (!own.solutions[k].is_mode) found.emplace_back(SolutionPlace(system, k));
    }
    if (found.size() >= places.size()) places = std::move(found);
  }
  std::vector<std::string> names{"step", "time"};
  std::vector<std::vector<ModeCell>> rows;
  for (const std::optional<SolutionPlace>& place : places) {
    const SystemState& system = state.systems[place.value().first];
    const Solution& solution = system.solutions[place.value().second];
    rows.push_back({static_cast<double>(solution.step), solution.time});
    if (!system.frequency || !system.definition->complex) continue;
    const double frequency = solution.frequency.value_or(*system.frequency);
    names = {"step", "omega", "frequency"};
    rows.back() = {static_cast<double>(solution.step), 2 * std::numbers::pi * frequency, frequency};
  }
  py::dict table = table_contents(format_cells(names, rows, TableFormat::Csv));
  table["places"] = places;
  return table;
}

py::list clusters_of(const Results& results) {
  constexpr std::array kinds{"null space", "multiple", "multiple", "pole", "zero", "accumulation", "accumulation"};
  py::list clusters;
  for (const ModeSet& found : results.searches()) {
    for (const Cluster& c : found.spectrum.clusters) {
      clusters.append(py::make_tuple(kinds.at(static_cast<std::size_t>(c.kind)), c.omega, c.radius, c.multiplicity));
    }
  }
  return clusters;
}

py::dict contents_of(const Solved& solved) {
  const Results& results = solved.results;
  ReportData report{.spectrum = results.spectrum()};
  add_to_report(results.modes(), report);
  py::dict contents = report_contents(report);
  const py::dict tables = contents["tables"];
  tables["modes"]["places"] = places_of_modes(results);
  tables["spectrum"]["places"] = places_of_responses(results);
  tables["solutions"] = table_of_solutions(results.state());
  contents["kind"] = !report.spectrum.rows.empty() ? "spectrum" : results.searches().empty() ? "solutions" : "modes";
  contents["complete"] = results.modes().complete;
  contents["clusters"] = clusters_of(results);
  const auto [low, high] = bounding_box(results.state().mesh);
  contents["bounds"] = std::vector<std::vector<double>>{{low.x, low.y, low.z}, {high.x, high.y, high.z}};
  return contents;
}

std::vector<Vec3> points_of(const PointArray& array) {
  std::vector<Vec3> points(array.size() / 3);
  const double* next = array.data();
  for (Vec3& point : points) {
    point = {next[0], next[1], next[2]};
    next += 3;
  }
  return points;
}

/// As [point][place][component], and whether the system is complex.
py::tuple evaluate_results(Solved& solved, const std::string& name, const std::string& post_processing,
                           const std::vector<SolutionPlace>& places, const std::optional<PointArray>& array) {
  const std::vector<Vec3> points = array ? points_of(*array) : std::vector<Vec3>(1);
  FieldValues field;
  if (!places.empty()) {
    const py::gil_scoped_release released;
    field = array ? solved.results.evaluate(name, points, post_processing, places)
                  : solved.results.evaluate_globally(name, post_processing, places);
  }
  const std::vector<py::ssize_t> shape{std::ssize(points), std::ssize(places), field.values.shape.components()};
  py::array_t<Complex> values(shape);
  RESONA_ASSERT(values.size() == std::ssize(field.values.data));
  std::ranges::copy(field.values.data, values.mutable_data());
  const auto has_imaginary_part = [](Complex value) { return std::abs(value.imag()) > 0; };
  return py::make_tuple(values, field.is_complex || std::ranges::any_of(field.values.data, has_imaginary_part));
}

py::array_t<Complex> unknowns_of(const Solved& solved, const SolutionPlace& place) {
  const SystemState& system = solved.results.state().systems.at(place.first);
  const std::vector<Complex>& dofs = system.solutions.at(place.second).dofs;
  RESONA_ASSERT(std::ssize(dofs) >= system.dofs->unknown_count());
  return py::array_t<Complex>(system.dofs->unknown_count(), dofs.data());
}

std::vector<int> regions_of(Solved& solved, const PointArray& array) {
  const std::vector<Vec3> points = points_of(array);
  const py::gil_scoped_release released;
  std::vector<int> regions;
  for (const std::optional<int> region : solved.results.regions_at(points)) regions.push_back(region.value_or(-1));
  return regions;
}

}  // namespace

void bind_results(py::module_& module) {
  py::class_<Solved, std::shared_ptr<Solved>>(module, "Results", py::module_local())
      .def("contents", contents_of)
      .def("evaluate", evaluate_results)
      .def("vector", unknowns_of)
      .def("regions", regions_of)
      .def("post", &Solved::post, py::call_guard<py::gil_scoped_release>());
}

}  // namespace resona::python
