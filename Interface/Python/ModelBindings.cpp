#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "Bindings.h"
#include "Session.h"

namespace resona::python {
namespace {

/// The function of one term, in omega.
struct ModelFunction {
  std::shared_ptr<const Assembly> assembly;
  const SpectralFunction* function;

  [[nodiscard]] Complex at(Complex omega) const {
    const Complex lambda(-omega.imag(), omega.real());
    if (function->formula) return function->formula->values_at(lambda).back();
    if (function->general) return function->general(lambda);
    const auto polynomial = [&](const std::vector<Complex>& coefficients) {
      Complex sum;
      for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * lambda + coefficients[k];
      return sum;
    };
    return polynomial(function->numerator) / polynomial(function->denominator);
  }

  /// The same arithmetic on a Python object, by which `resona.eigs` traces the exact formula.
  [[nodiscard]] py::object at_symbol(const py::object& omega) const {
    const py::object lambda = omega * py::cast(Complex(0, 1));
    const auto polynomial = [&](const std::vector<Complex>& coefficients) {
      py::object sum = py::cast(Complex());
      for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * lambda + py::cast(coefficients[k]);
      return sum;
    };
    if (!function->formula) return polynomial(function->numerator) / polynomial(function->denominator);
    using enum RationalFormula::Op;
    std::vector<py::object> values;
    for (const auto& [op, left, right, constant] : function->formula->steps) {
      values.push_back(op == Constant   ? py::cast(constant)
                       : op == Variable ? lambda
                       : op == Add      ? values[left] + values[right]
                       : op == Subtract ? values[left] - values[right]
                       : op == Multiply ? values[left] * values[right]
                                        : values[left] / values[right]);
    }
    return values.back();
  }

  [[nodiscard]] py::object operator()(const py::object& omega) const {
    if (!function->general && py::hasattr(omega, "_tape")) return at_symbol(omega);
    return py::vectorize([this](Complex one) { return at(one); })(omega);
  }
};

template <class T>
py::array_t<T> copied_array(const std::vector<T>& items) {
  return py::array_t<T>(std::ssize(items), items.data());
}

py::array entries_of(const SparseMatrix& matrix) {
  if (matrix.imag.empty()) return copied_array(matrix.real);
  py::array_t<Complex> values(std::ssize(matrix.real));
  Complex* entries = values.mutable_data();
  for (Offset entry = 0; entry < std::ssize(matrix.real); ++entry) entries[entry] = matrix.value(entry);
  return values;
}

py::list terms_of_model(Session& session, const Request& request) {
  std::shared_ptr<const Assembly> assembly;
  {
    const py::gil_scoped_release released;
    assembly = session.assemble(request);
  }
  py::list terms;
  for (const SpectralTerm& term : assembly->problem().terms) {
    const Pattern& pattern = *term.matrix->pattern;
    terms.append(py::make_tuple(ModelFunction{assembly, &term.function}, entries_of(*term.matrix),
                                copied_array(pattern.columns), copied_array(pattern.row_starts)));
  }
  return terms;
}

auto constants_of(Session& session, const Request& request) {
  const Problem& problem = session.problem(request);
  return std::pair(problem.numbers, problem.strings);
}

std::vector<std::string> resolutions_of(Session& session, const Request& request) {
  std::vector<std::string> names;
  for (const Resolution& resolution : session.problem(request).resolutions) {
    if (!resolution.hidden) names.push_back(resolution.name);
  }
  return names;
}

}  // namespace

void bind_model(py::module_& module) {
  py::class_<Request>(module, "Request", py::module_local())
      .def(py::init<std::vector<std::string>, std::map<std::string, std::vector<double>>,
                    std::map<std::string, std::string>, const std::optional<Request::Swept>&>(),
           py::arg("words"), py::arg("numbers"), py::arg("strings"), py::arg("sweep") = py::none())
      .def_property_readonly("backend_options", [](const Request& request) { return request.options.backend; })
      .def_property_readonly("threads", [](const Request& request) { return request.options.threads; });
  py::class_<ModelFunction>(module, "TermFunction", py::module_local()).def("__call__", &ModelFunction::operator());
  const py::call_guard<py::gil_scoped_release> released;
  py::class_<Session, std::shared_ptr<Session>>(module, "Model", py::module_local())
      .def(py::init([](Runtime& runtime) { return runtime.make<Session>(runtime); }))
      .def("constants", constants_of, released)
      .def("resolutions", resolutions_of, released)
      .def("solve", &Session::solve, released)
      .def("terms", terms_of_model);
}

}  // namespace resona::python
