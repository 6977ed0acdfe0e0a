#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "Kernel/Resolution/Run.h"
#include "Kernel/Resolution/SeriesSolver.h"
#include "Kernel/Spectrum/SlepcOptions.h"

namespace resona {
namespace {

constexpr Complex imaginary_unit(0, 1);

/// The sum over the modes of u (v^H b) / (lambda - lambda_n), which tends to T(lambda)^-1 b as modes are added.
Vector modal_response(std::span<const EigenPair> pairs, EigenProblem::Kind kind, double omega,
                      std::span<const Complex> rhs) {
  Vector response(rhs.size());
  for (const EigenPair& pair : pairs) {
    if (pair.left_vector.empty()) {
      throw Error(
          fmt::format("the eigenvalue omega = {:.6g}{:+.6g}i is defective, so no sum of simple modes expands a "
                      "response: leave it out with -rg_exclude",
                      pair.omega.real(), pair.omega.imag()));
    }
    Complex excitation;
    for (std::size_t i = 0; i < rhs.size(); ++i) excitation += std::conj(pair.left_vector[i]) * rhs[i];
    const Complex amplitude = -imaginary_unit * excitation * pole_term(kind, pair.omega, omega);
    if (!std::isfinite(std::abs(amplitude))) {
      throw Error(fmt::format("the response at the eigenvalue {:g} is infinite", omega));
    }
    for (std::size_t i = 0; i < rhs.size(); ++i) response[i] += amplitude * pair.vector[i];
  }
  return response;
}

/// The loads of an expansion, in the numbering of the eigenproblem.
std::vector<Equations::Load> expansion_loads(const op::EigenSolve& operation, Run& run) {
  const Equations& source = run.equations(operation.expansion->source);
  const DofMap& dofs = run.equations(operation.system).dofs();
  const std::size_t count = operation.expansion->frequencies.size();
  if (source.rhs_list.size() < count) {
    throw Error(fmt::format("there are {} frequencies, but GenerateListOfRHS has made {} right-hand side(s)", count,
                            source.rhs_list.size()));
  }
  if (source.dofs().unknown_count() != dofs.unknown_count()) {
    throw Error("the system of the sources must have the unknowns of the eigenproblem");
  }
  std::vector<Equations::Load> loads;
  for (const Equations::Load& load : std::span(source.rhs_list).first(count)) {
    loads.push_back({dofs.unknowns_from(source.dofs(), source.dofs().expand(load.rhs, {})),
                     dofs.dofs_from(source.dofs(), load.dofs)});
  }
  return loads;
}

/// Turns each load into the dofs of its sum of modes, and says how far those are from the solutions. A residual would
/// not tell: that of a point source stays large however good the sum is.
void expand_loads(std::span<Equations::Load> loads, std::span<const EigenPair> pairs, const EvaluatedProblem& problem,
                  const op::EigenSolve& operation, Run& run) {
  constexpr double far = 0.05;
  Equations& equations = run.equations(operation.system);
  SeriesSolver solver(equations, run.services.backend, run.state);
  double worst = 0, worst_omega = 0;
  std::string failure;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const double omega = operation.expansion->frequencies[k];
    const Vector response = modal_response(pairs, problem.kind(), omega, loads[k].rhs);
    try {
      Vector exact(response.size());
      solver.solve(problem.at(omega), loads[k].rhs, exact);
      const double size = norm_of(exact, op::Norm::L2);
      std::ranges::transform(exact, response, exact.begin(), std::minus<>());
      if (const double miss = norm_of(exact, op::Norm::L2); miss > worst * size) {
        worst = miss / size;
        worst_omega = omega;
      }
    } catch (const Error& error) {
      failure = fmt::format("at omega = {:g}, {}", omega, error.diagnostic().message);
    }
    loads[k] = {.dofs = equations.dofs().expand(response, loads[k].dofs)};
  }
  const std::string sum = fmt::format("sum of {} mode(s)", pairs.size());
  if (!failure.empty()) run.state.reporter.warn(run.position, "the " + sum + " could not be checked: " + failure);
  const std::string verdict = fmt::format("{} is up to {:.2g}% off the solution of the equations, at omega = {:g}", sum,
                                          100 * worst, worst_omega);
  if (worst > far) {
    run.state.reporter.warn(run.position,
                            "the " + verdict + "; FrequencySweep with ModeShare[] and Background[] keeps the rest");
  } else if (worst > 0) {
    run.tell("The " + verdict);
  }
}

/// Outside a Factor, $Omega is the frequency of the system, where a model may take it for the eigenvalue.
void warn_of_fixed_omega(const SystemState& system, State& state) {
  if (!system.frequency) return;
  for (const std::size_t formulation : system.definition->formulations) {
    for (const Term& term : state.problem.formulations[formulation].terms) {
      if (!term.trial || term.holds_eigenvalue()) continue;
      if (!(names_omega(term.left, state) || names_omega(term.right, state))) continue;
      state.reporter.warn(term.position,
                          "outside a Factor, $Omega is that of the system's Frequency, and not the eigenvalue");
    }
  }
}

void multiply_mode(EigenPair& pair, Complex scale) {
  const Complex inverse = 1.0 / std::conj(scale);
  for (Complex& value : pair.vector) value *= scale;
  for (Complex& value : pair.left_vector) value *= inverse;
}

Complex largest_of(const Vector& vector) {
  return *std::ranges::max_element(vector, {}, [](Complex value) { return std::norm(value); });
}

/// A normalised mode is fixed but for its sign. The larger part of its largest unknown becomes positive.
void choose_sign(EigenPair& pair) {
  const Complex largest = largest_of(pair.vector);
  if (largest.real() + largest.imag() < 0) multiply_mode(pair, -1);
}

/// [dof], the test function that a left vector stands for. d/d omega is i d/d lambda.
Vector partner_of(const DofMap& dofs, const Vector& left_vector) {
  Vector partner(left_vector.empty() ? 0 : dofs.dof_count());
  for (Index dof = 0; dof < std::ssize(partner); ++dof) {
    const Share share = dofs.equation_of(dof);
    if (share.index != no_index) partner[dof] = -imaginary_unit * share.weight * std::conj(left_vector[share.index]);
  }
  return partner;
}

/// A real eigenvalue omega^2 of a real system has real vectors: the real part of any of them is one.
void keep_real_part(EigenPair& pair, Run& run) {
  constexpr double real_enough = 1e-6;
  const Complex square = pair.omega * pair.omega;
  double imaginary = 0;
  for (const Complex value : pair.vector) imaginary = std::max(imaginary, std::abs(value.imag()));
  // Rounding mixes a close neighbour in, and dropping that changes the product with the partner by its square.
  if (imaginary * imaginary > real_enough) pair.left_vector.clear();
  if (imaginary > real_enough && std::abs(square.imag()) > real_enough * std::abs(square) && std::abs(square) > 0) {
    run.state.reporter.warn(run.position,
                            "the modes are complex, but a real system keeps only their real parts: give "
                            "it Type Complex");
  }
  for (Complex& value : pair.vector) value = value.real();
}

void append_solution(Run& run, Equations& equations, Complex time, bool is_mode, Vector dofs) {
  Clock& clock = run.state.clock;
  clock.time = time.real();
  clock.time_imag = time.imag();
  SystemState& system = equations.system();
  system.solutions.push_back({clock.time, clock.time_imag, clock.step++, is_mode, std::move(dofs)});
  system.current = system.solutions.size() - 1;
  system.only_generated = false;
}

/// Each mode that the filter keeps becomes a time step. The first replaces the one that GenerateSeparate opened.
std::vector<Mode> store_modes(const op::EigenSolve& operation, std::vector<EigenPair> pairs, Run& run) {
  Equations& equations = run.equations(operation.system);
  SystemState& system = equations.system();
  Clock& clock = run.state.clock;
  if (!system.solutions.empty() && !system.solutions.back().is_mode && system.solutions.back().step == clock.step) {
    system.solutions.pop_back();
    system.current = std::max<std::size_t>(system.solutions.size(), 1) - 1;
  }
  std::vector<Mode> modes;
  const Notation& notation = run.settings.search.notation;
  const std::string symbol = notation.is_frequency() ? "Omega" : notation.name;
  Parameter real{.name = "GetDP/Re(" + symbol + ")", .read_only = true};
  Parameter imaginary{.name = "GetDP/Im(" + symbol + ")", .read_only = true};
  for (EigenPair& pair : pairs) {
    Mode& mode = modes.emplace_back(
        Mode{pair.omega, pair.residual, pair.converged, pair.lossless, {}, pair.condition, pair.exceptional});
    clock.time = pair.omega.real();
    clock.time_imag = pair.omega.imag();
    clock.has_eigenvalue = true;
    if (operation.filter && run.number(operation.filter) == 0) continue;
    if (run.settings.search.normalise && !pair.left_vector.empty()) {
      choose_sign(pair);
    } else {
      multiply_mode(pair, 1.0 / largest_of(pair.vector));
      if (!system.definition->complex) keep_real_part(pair, run);
    }
    append_solution(run, equations, pair.omega, true, system.dofs->expand(std::exchange(pair.vector, {}), {}));
    system.solutions.back().partner = partner_of(*system.dofs, std::exchange(pair.left_vector, {}));
    mode.solution = system.current;
    real.numbers.push_back(pair.omega.real());
    imaginary.numbers.push_back(pair.omega.imag());
  }
  run.services.server.append(real);
  run.services.server.append(imaginary);
  return modes;
}

/// Evaluates the factors at the real frequencies of a search, so that a `ValidBetween` in one can warn.
void check_ranges_of_factors(const Parts& parts, const Spectrum& spectrum) {
  std::vector<Complex> omegas = spectrum.region_outline;
  if (omegas.empty() && spectrum.target != 0.0) omegas.push_back(spectrum.target);
  for (const EigenPair& pair : spectrum.pairs) omegas.push_back(pair.omega);
  for (const auto& part : parts) {
    if (!part->has_matrix()) continue;
    for (const auto& check : part->checks) {
      for (const Complex omega : omegas) check({0, omega.real()});
    }
  }
}

}  // namespace

void execute(const op::EigenSolve& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  const SystemDefinition& definition = *equations.system().definition;
  if (equations.separate.empty()) {
    throw Error(fmt::format("EigenSolve needs the matrices of GenerateSeparate[{}]", definition.name));
  }
  AssembledEigenProblem assembled = eigen_problem_of(equations.separate, operation, run.state.problem, definition);
  if (run.stops_at_eigen_solve && run.act == &run.acts.back()) {
    run.stop = {run.index_of(operation.system), &operation, std::move(assembled)};
    run.flow = Run::Flow::Exit;
    return;
  }
  const EigenProblem& problem = assembled.problem;
  warn_of_fixed_omega(equations.system(), run.state);
  std::vector<Equations::Load> loads;
  if (operation.expansion) loads = expansion_loads(operation, run);

  ModeSet found{run.index_of(operation.system), problem.kind};
  const Services& services = run.services;
  const SearchTask task{
      found.system,
      problem,
      {operation.count, operation.target, operation.expansion.has_value(), run.position},
      spectral::with_slepc_options(run.settings.search, services.backend, services.reporter, problem.kind)};
  std::optional<Spectrum> spectrum = run.search_substitute
                                         ? run.search_substitute(task)
                                         : services.eigen_solver.solve(problem, task.request, task.search);
  if (!spectrum) {
    run.flow = Run::Flow::Exit;
    return;
  }
  found.spectrum = std::move(*spectrum);
  check_ranges_of_factors(assembled.parts, found.spectrum);
  std::vector<EigenPair> pairs = std::exchange(found.spectrum.pairs, {});
  const auto evaluated = [&] {
    return EvaluatedProblem(assembled, spectral::settle_search(problem.kind, task.request, task.search));
  };
  if (operation.expansion) expand_loads(loads, pairs, evaluated(), operation, run);
  for (EigenPair& pair : pairs) {
    // Only the two halves of a double root at 0 together mean anything.
    if (problem.kind == EigenProblem::Kind::Linear && std::abs(pair.omega) <= found.spectrum.null_radius)
      pair.left_vector.clear();
  }
  found.modes = store_modes(operation, std::move(pairs), run);
  if (run.settings.finds_shares) {
    std::erase_if(run.expansions, [&](const ModalExpansion& earlier) { return earlier.system() == found.system; });
    ModalExpansion& expansion = run.expansions.emplace_back(found.system, evaluated());
    for (const Mode& mode : found.modes) {
      if (mode.solution) expansion.add(equations.system().solutions[*mode.solution]);
    }
  }
  run.services.host.found_modes(found, run.state);
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const double omega = operation.expansion->frequencies[k];
    append_solution(run, equations, omega, false, std::move(loads[k].dofs));
    equations.system().solutions.back().frequency = omega / (2 * std::numbers::pi);
  }
}

}  // namespace resona
