// The parts of the extension `resona._core`. Only the package calls it, and checks the arguments first.
#pragma once

#include <pybind11/pybind11.h>

#include "Kernel/Base/Error.h"

namespace resona::python {

namespace py = pybind11;

/// A message may quote bytes of a file that are no UTF-8.
py::str readable(const std::string& text);
/// As a `resona.Error`, and as a `resona.ModelWarning`.
py::object error_of(const Diagnostic& diagnostic);
py::object warning_of(const Diagnostic& diagnostic);

void bind_eigs(py::module_& module);
void bind_fit(py::module_& module);
void bind_runtime(py::module_& module);
void bind_results(py::module_& module);
void bind_model(py::module_& module);
void bind_sweep(py::module_& module);

}  // namespace resona::python
