// The parts of the extension `resona._core`. Only the package calls it, and checks the arguments first.
#pragma once

#include <pybind11/pybind11.h>

namespace resona::python {

namespace py = pybind11;

void bind_runtime(py::module_& module);

}  // namespace resona::python
