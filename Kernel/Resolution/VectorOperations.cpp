// The operations that make, copy and measure solutions and other vectors.
#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "Kernel/Resolution/Run.h"

namespace resona {
namespace {

const Vector& stored_vector(const Run& run, const std::string& name) {
  const auto found = run.vectors.find(name);
  if (found == run.vectors.end()) throw Error(fmt::format("no vector has been stored as '{}'", name));
  return found->second;
}

/// A list holds a complex vector as pairs of numbers.
Vector vector_of_list(const Run& run, const std::string& name, bool complex) {
  const auto changed = run.lists.find(name);
  const auto constant = run.state.problem.numbers.find(name);
  if (changed == run.lists.end() && constant == run.state.problem.numbers.end()) {
    throw Error(fmt::format("unknown list '{}'", name));
  }
  const std::vector<double>& list = changed != run.lists.end() ? changed->second : constant->second;
  if (!complex) return {list.begin(), list.end()};
  Vector values;
  for (std::size_t i = 0; i + 1 < list.size(); i += 2) values.emplace_back(list[i], list[i + 1]);
  return values;
}

std::vector<double> list_of_vector(const Vector& values, bool complex) {
  std::vector<double> list;
  for (const Complex value : values) {
    list.push_back(value.real());
    if (complex) list.push_back(value.imag());
  }
  return list;
}

Vector& own_vector(Equations& equations, op::VectorRef::Kind kind) {
  using enum op::VectorRef::Kind;
  Vector& vector = kind == RightHandSide ? equations.rhs : kind == Residual ? equations.residual : equations.increment;
  vector.resize(equations.dofs().unknown_count());
  return vector;
}

Vector read(const op::VectorRef& from, Equations& equations, const Run& run) {
  using enum op::VectorRef::Kind;
  if (from.kind == Solution) return {equations.unknowns().begin(), equations.unknowns().end()};
  if (from.kind != Stored && from.kind != List) return own_vector(equations, from.kind);
  Vector values = from.kind == Stored ? stored_vector(run, from.name)
                                      : vector_of_list(run, from.name, equations.system().definition->complex);
  if (values.size() != equations.dofs().unknown_count()) {
    throw Error(fmt::format("'{}' has {} values, and the system {} unknowns", from.name, values.size(),
                            equations.dofs().unknown_count()));
  }
  return equations.from_list(values);
}

void write(const op::VectorRef& to, Vector values, Equations& equations, Run& run) {
  using enum op::VectorRef::Kind;
  if (to.kind == Solution) {
    equations.set_unknowns(values);
  } else if (to.kind == Stored) {
    run.vectors[to.name] = equations.to_list(values);
  } else if (to.kind == List) {
    run.lists[to.name] = list_of_vector(equations.to_list(values), equations.system().definition->complex);
  } else {
    own_vector(equations, to.kind) = std::move(values);
  }
}

}  // namespace

double norm_of(std::span<const Complex> values, op::Norm norm) {
  using enum op::Norm;
  double total = 0;
  for (const Complex value : values) {
    const double size = value.imag() == 0 ? std::abs(value.real()) : std::abs(value);
    if (std::isnan(size)) return size;
    total = norm == Max ? std::max(total, size) : total + (norm == L2 || norm == MeanL2 ? size * size : size);
  }
  if ((norm == MeanL1 || norm == MeanL2) && !values.empty()) total /= static_cast<double>(values.size());
  return norm == L2 || norm == MeanL2 ? std::sqrt(total) : total;
}

void execute(const op::InitSolution& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  const std::vector<Solution>& solutions = equations.system().solutions;
  if (run.resuming && !solutions.empty()) return;
  Vector start = solutions.empty() ? Vector() : solutions.back().dofs;
  start.resize(equations.dofs().unknown_count());
  if (!equations.initialised) equations.dofs().apply_initial_values(start, operation.first_value ? 0 : 1);
  equations.initialised |= !operation.first_value;
  equations.add_solution(start);
}

void execute(const op::CreateSolution& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  const std::vector<Solution>& solutions = equations.system().solutions;
  if (operation.copy_of && *operation.copy_of >= solutions.size()) {
    throw Error(fmt::format("there is no solution {} to copy", *operation.copy_of));
  }
  Vector start = operation.copy_of ? solutions[*operation.copy_of].dofs : Vector();
  start.resize(equations.dofs().unknown_count());
  equations.add_solution(start);
}

void execute(const op::RemoveLastSolution& operation, Run& run) {
  SystemState& system = run.equations(operation.system).system();
  if (!system.solutions.empty()) system.solutions.pop_back();
  system.current = std::max<std::size_t>(system.solutions.size(), 1) - 1;
}

void execute(const op::TransferSolution& operation, Run& run) {
  const Equations& source = run.equations(operation.system);
  const std::string& name = source.system().definition->destination;
  const auto is_destination = [&](std::size_t system) { return run.state.systems[system].definition->name == name; };
  // In a pre-resolution, the destination is a system of the resolution that waits.
  for (const Act& act : run.acts) {
    if (&act == run.act) continue;
    for (std::size_t system = act.first_system; system < act.first_system + act.resolution->systems.size(); ++system) {
      if (!is_destination(system) || !std::ranges::count(run.act->served, system)) continue;
      return run.state.systems[system].dofs->take_solution(source.dofs(), source.earlier(0).dofs);
    }
  }
  for (std::size_t system = 0; system < run.act->resolution->systems.size(); ++system) {
    if (!is_destination(run.index_of(system))) continue;
    Equations& destination = run.equations(system);
    return destination.add_solution(destination.dofs().unknowns_from(source.dofs(), source.earlier(0).dofs));
  }
  if (run.act == &run.acts.back()) {
    run.state.reporter.warn(run.position, fmt::format("nothing is transferred: this resolution has no system '{}', and "
                                                      "no constraint waits on it",
                                                      name));
  }
}

void execute(const op::CopyVector& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  Vector values = read(operation.from, equations, run);
  if (operation.swap) write(operation.from, read(operation.to, equations, run), equations, run);
  write(operation.to, std::move(values), equations, run);
  if (operation.send_to_server.empty()) return;
  run.services.server.set({.name = operation.send_to_server, .numbers = run.lists[operation.to.name]});
}

void execute(const op::AddVector& operation, Run& run) {
  const Complex a = evaluate(run.state, operation.a, run.scope()).components[0];
  const Complex b = evaluate(run.state, operation.b, run.scope()).components[0];
  Vector sum = stored_vector(run, operation.x);
  const Vector& y = stored_vector(run, operation.y);
  if (sum.size() != y.size()) throw Error(fmt::format("'{}' and '{}' differ in length", operation.x, operation.y));
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = a * sum[i] + b * y[i];
  run.vectors[operation.sum] = std::move(sum);
}

void execute(const op::ClearVectors& operation, Run& run) {
  if (operation.names.empty()) run.vectors.clear();
  for (const std::string& name : operation.names) run.vectors.erase(name);
}

void execute(const op::Apply& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  equations.set_unknowns(equations.product(equations.unknowns()));
}

void execute(const op::MultiplySolution& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  Vector values = read({}, equations, run);
  for (Complex& value : values) value *= operation.factor;
  equations.set_unknowns(values);
}

void execute(const op::GetNorm& operation, Run& run) {
  Equations& equations = run.equations(operation.system);
  if (operation.update_residual) equations.update_residual();
  const double norm = norm_of(read(operation.vector, equations, run), operation.norm);
  run.state.variables[operation.variable] = Value::scalar(norm);
  if (operation.update_residual) run.publish("Residual", norm);
}

void execute(const op::FourierTransform& operation, Run& run) {
  const Equations& source = run.equations(operation.system);
  SystemState& transform = run.equations(operation.destination).system();
  const Vector values = transform.dofs->dofs_from(source.dofs(), source.earlier(0).dofs);
  const Clock& clock = run.state.clock;
  for (std::size_t k = 0; k < operation.frequencies.size(); ++k) {
    const double frequency = operation.frequencies[k];
    if (k == transform.solutions.size()) {
      transform.solutions.push_back({.time = frequency, .step = static_cast<int>(k)});
    }
    Vector sum = std::move(transform.solutions[k].dofs);
    sum.resize(values.size());
    const Complex weight = clock.time_increment * std::polar(1.0, -2 * std::numbers::pi * frequency * clock.time);
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += weight * values[i];
    transform.solutions[k].dofs = transform.dofs->expand(std::span(sum).first(transform.dofs->unknown_count()), sum);
    transform.current = k;
  }
}

}  // namespace resona
