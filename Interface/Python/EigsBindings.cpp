// `resona.eigs`. The caller's variable is the solver's omega, in which results and messages are given.
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <limits>

#include "Bindings.h"
#include "HeldWarnings.h"
#include "Kernel/Spectrum/EigenSolver.h"
#include "Runtime.h"

namespace resona::python {
namespace {

constexpr auto nonlinear = EigenProblem::Kind::Nonlinear;
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

template <class T>
std::vector<T> items_of(const py::handle& array) {
  const auto typed = array.cast<py::array_t<T, py::array::c_style | py::array::forcecast>>();
  return {typed.data(), typed.data() + typed.size()};
}

SparseMatrix matrix_of_term(const py::handle& term) {
  const py::object entries = term.attr("entries");
  SparseMatrix matrix{std::make_shared<Pattern>(
                          Pattern{items_of<Offset>(term.attr("row_starts")), items_of<Index>(term.attr("columns"))}),
                      items_of<double>(entries.attr("real"))};
  if (entries.cast<py::array>().dtype().kind() == 'c') matrix.imag = items_of<double>(entries.attr("imag"));
  return matrix;
}

/// The caller's formula as one of lambda, with omega = -i lambda for its variable.
RationalFormula formula_in_lambda(const py::handle& steps) {
  using Op = RationalFormula::Op;
  RationalFormula formula;
  const int lambda = formula.add({.op = Op::Variable});
  const int factor = formula.add({.constant = Complex(0, -1)});
  const int first = factor + 1;
  for (const auto& [op, left, right, constant] : steps.cast<std::vector<std::tuple<int, int, int, Complex>>>()) {
    formula.add(static_cast<Op>(op) == Op::Variable
                    ? RationalFormula::Step{Op::Multiply, factor, lambda}
                    : RationalFormula::Step{static_cast<Op>(op), first + left, first + right, constant});
  }
  return formula;
}

/// It borrows from `term`, so that it can be copied and destroyed without the interpreter's lock.
SpectralFunction function_of_term(const py::handle& term, const Team& team) {
  SpectralFunction function{
      .position = {std::make_shared<SourceFile>(SourceFile{term.attr("name").cast<std::string>()})}};
  if (const py::object steps = term.attr("formula"); !steps.is_none()) {
    function.formula = formula_in_lambda(steps);
    return function;
  }
  function.general = [values = py::handle(term.attr("values").ptr()), &team](Complex lambda) {
    team.check_interruption();
    const py::gil_scoped_acquire locked;
    return values(omega_at(nonlinear, lambda)).cast<Complex>();
  };
  return function;
}

SearchRequest request_of_search(const py::handle& search) {
  const auto [re_min, re_max, im_min, im_max] = search.attr("region").cast<std::array<double, 4>>();
  SearchRequest request{.omega_target = search.attr("target").cast<Complex>(),
                        .omega_region = spectral::Box{re_min, re_max, im_min, im_max},
                        .count = search.attr("count").cast<std::optional<int>>(),
                        .all = search.attr("count").is_none(),
                        .tolerance = search.attr("tolerance").cast<std::optional<double>>(),
                        .max_copies = search.attr("max_copies").cast<std::optional<int>>(),
                        .verify = search.attr("verify").cast<bool>(),
                        .left_vectors = search.attr("left").cast<bool>(),
                        .notation = {"z"}};
  for (const auto& [centre, radius] : search.attr("exclude").cast<std::vector<std::pair<Complex, double>>>())
    request.excluded.push_back({target_at(nonlinear, centre), radius});
  return request;
}

const char* cluster_word(Cluster::Kind kind) {
  switch (kind) {
    case Cluster::Kind::NullSpace:
      return "null space";
    case Cluster::Kind::Zero:
    case Cluster::Kind::Multiple:
      return "multiple";
    case Cluster::Kind::Pole:
      return "pole";
    case Cluster::Kind::NearZero:
      return "zero";
    case Cluster::Kind::PoleAccumulation:
    case Cluster::Kind::Accumulation:
      break;
  }
  return "accumulation";
}

/// A row for each pair, with NaN for a vector that it lacks.
py::array_t<Complex> stacked(const Spectrum& spectrum, std::vector<Complex> EigenPair::*member, py::ssize_t size) {
  py::array_t<Complex> rows({std::ssize(spectrum.pairs), size});
  Complex* row = rows.mutable_data();
  for (const EigenPair& pair : spectrum.pairs) {
    const std::vector<Complex>& vector = pair.*member;
    row = vector.empty() ? std::fill_n(row, size, Complex(not_a_number)) : std::copy_n(vector.begin(), size, row);
  }
  return rows;
}

py::dict search_terms(Runtime& runtime, const py::list& terms, const py::object& search) {
  std::vector<SparseMatrix> matrices;
  for (const py::handle term : terms) matrices.push_back(matrix_of_term(term));
  EigenProblem problem;
  for (std::size_t k = 0; k < matrices.size(); ++k)
    problem.terms.push_back({function_of_term(terms[k], runtime.backend().team()), &matrices[k]});
  const SearchRequest request = request_of_search(search);

  HeldWarnings reporter(runtime.reporter());
  Spectrum spectrum;
  {
    const py::gil_scoped_release unlocked;
    spectrum = EigenSolver(runtime.backend(), reporter).solve(problem, {}, request);
  }

  py::list values, residuals, conditions, clusters;
  for (EigenPair& pair : spectrum.pairs) {
    values.append(pair.omega);
    residuals.append(pair.residual);
    conditions.append(pair.condition.value_or(not_a_number));
    // The solver's derivative is in lambda.
    for (Complex& entry : pair.left_vector) entry *= Complex(0, 1);
  }
  for (const Cluster& cluster : spectrum.clusters) {
    clusters.append(py::make_tuple(cluster_word(cluster.kind), cluster.omega, cluster.radius, cluster.multiplicity));
    // Plots of modes mark such a point as a pole.
    if (cluster.kind == Cluster::Kind::Accumulation) std::erase(spectrum.poles, cluster.omega);
  }
  const Index size = matrices.front().size();
  using namespace py::literals;
  return py::dict("values"_a = values, "vectors"_a = stacked(spectrum, &EigenPair::vector, size),
                  "left_vectors"_a = stacked(spectrum, &EigenPair::left_vector, request.left_vectors ? size : 0),
                  "residuals"_a = residuals, "conditions"_a = conditions, "clusters"_a = clusters,
                  "complete"_a = spectrum.complete, "poles"_a = spectrum.poles, "warnings"_a = reporter.for_python());
}

}  // namespace

void bind_eigs(py::module_& module) {
  module.def("search_terms", search_terms);
}

}  // namespace resona::python
