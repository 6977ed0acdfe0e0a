#include <pybind11/stl.h>

#include "Bindings.h"
#include "Interface/Driver/Failure.h"
#include "Runtime.h"

namespace resona::python {
namespace {

/// As an instance of the class `kind` of the package.
py::object to_python(const Diagnostic& diagnostic, const char* kind, const std::string& severity) {
  const SourcePosition& at = diagnostic.position;
  const auto known = [](int number) { return number > 0 ? std::optional(number) : std::nullopt; };
  // The name of the class tells the severity.
  std::string text = render(diagnostic, severity);
  text.erase(text.find(severity + ": "), severity.size() + 2);
  return py::module_::import("resona._errors")
      .attr(kind)(readable(text), readable(diagnostic.message),
                  at.file ? py::object(readable(at.file->name)) : py::none(), known(at.line), known(at.column));
}

void translate(std::exception_ptr exception) {  // NOLINT(performance-unnecessary-value-param): pybind11's signature
  try {
    if (exception) std::rethrow_exception(exception);
  } catch (const Interrupted&) {
    PyErr_SetNone(PyExc_KeyboardInterrupt);
  } catch (const Error& error) {
    const py::object raised = error_of(error.diagnostic());
    PyErr_SetObject(raised.get_type().ptr(), raised.ptr());
  } catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, current_failure().message.c_str());
  }
}

py::tuple take_reports(Runtime& runtime) {
  const Inbox::Content content = runtime.reporter().take();
  py::list warnings, lines;
  for (const Diagnostic& warning : content.warnings) warnings.append(warning_of(warning));
  for (const auto& [level, line] : content.lines) lines.append(py::make_tuple(level, readable(line)));
  return py::make_tuple(warnings, lines, content.tasks, content.stages);
}

}  // namespace

py::str readable(const std::string& text) {
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

py::object error_of(const Diagnostic& diagnostic) {
  return to_python(diagnostic, "Error", "error");
}

py::object warning_of(const Diagnostic& diagnostic) {
  return to_python(diagnostic, "ModelWarning", "warning");
}

void bind_runtime(py::module_& module) {
  py::register_local_exception_translator(translate);
  py::class_<Runtime, std::shared_ptr<Runtime>>(module, "Runtime", py::module_local())
      .def(py::init([](const std::string& mesher, const std::vector<std::string>& include_folders, int processes) {
        return std::make_shared<Runtime>(Installation{mesher, include_folders}, processes);
      }))
      .def("cores", &Runtime::cores)
      .def("begin", &Runtime::begin)
      .def("end", &Runtime::end)
      .def("interrupt", [](Runtime& runtime, bool on) { runtime.backend().team().interrupt(on); })
      .def("unused_options", [](Runtime& runtime) { return runtime.backend().unused_options(); })
      .def("take_reports", take_reports);
}

}  // namespace resona::python
