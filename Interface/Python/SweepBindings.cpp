#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include "Bindings.h"
#include "Interface/Driver/Choices.h"
#include "Interface/Driver/Sweep/Sweep.h"
#include "Interface/Driver/Sweep/SweepReport.h"
#include "Request.h"
#include "Runtime.h"
#include "Tables.h"

namespace resona::python {
namespace {

/// Hands each report to a function at once. The workers send theirs with their points, and never call it.
class Forwarder : public Reporter {
 public:
  explicit Forwarder(py::function send) : send_(std::move(send)) {}

  void warning(const Diagnostic& diagnostic) override { send_("warning", warning_of(diagnostic)); }
  void message(Verbosity level, std::string_view line) override {
    if (level <= Verbosity::Result) send_("line", readable(std::string(line)));
  }
  void progress(std::string_view /*task*/, double fraction) override { send_("progress", fraction); }

 private:
  py::function send_;
};

ModelSettings settings_of_sweep(const Request& request, const SweepRequest& sweep, const Context& context) {
  ModelSettings settings = request.settings;
  for (const double value : sweep.values) {
    try {
      const Problem problem = parse_quietly(settings.with(sweep.constant, value), context).problem;
      settings = request.settings_for(choose_resolution(problem, sweep.point.resolution, context.server),
                                      [&] { return request.sweep_folder; });
      break;
    } catch (const Error&) {
      // The sweep tells of it, when it comes to that point.
    }
  }
  // The finished points are saved even if the model writes nothing.
  if (settings.files.folder.empty()) settings.files.folder = request.sweep_folder;
  return settings;
}

/// For a process that may fork.
py::dict sweep_here(Runtime& runtime, const Request& request, py::function send) {
  request.check_report();
  Forwarder reporter(std::move(send));
  const Context context = runtime.context().with(reporter);
  const SweepRequest sweep = sweep_request(request.options);
  const SweepPlan plan(settings_of_sweep(request, sweep, context), sweep, context);
  const std::vector<PointResult> points = run_sweep(plan, context);

  const ReportData report = sweep_report(plan.request, points);
  py::dict contents = report_contents(report), failures;
  py::list clusters;
  bool complete = true;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const PointResult& point = points[k];
    if (point.failure) failures[py::int_(k)] = error_of(*point.failure);
    clusters.append(point.found.marks.clusters);
    complete = complete && !point.failure && point.found.complete;
  }
  contents["has_spectrum"] = !report.spectrum.rows.empty();
  contents["complete"] = complete;
  contents["clusters"] = clusters;
  contents["failures"] = failures;
  if (failures.size() < points.size()) request.write_report(report);
  return contents;
}

}  // namespace

void bind_sweep(py::module_& module) {
  module.def("sweep", sweep_here);
}

}  // namespace resona::python
