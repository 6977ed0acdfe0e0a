#include "Kernel/Resolution/EigenAssembly.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Base/Assert.h"

namespace resona {
namespace {

std::vector<Complex> lowest_power_first(const op::EigenSolve::Polynomial& polynomial) {
  return {polynomial.coefficients.rbegin(), polynomial.coefficients.rend()};
}

SpectralFunction function_of(const Part& part, const op::EigenSolve& operation) {
  const int index = part.role.index;
  if (part.role.kind == Role::Kind::Factor) {
    const FactorFunction& f = part.factor;
    if (f.table) {
      throw Error(Diagnostic{*f.table,
                             "a table has no values at a complex frequency, so it cannot give modes: fit the data with "
                             "poles, by solver -fit FILE, and Include the .pro file that it writes",
                             {{part.term->factor ? "in this Factor" : "in this term", f.position}}});
    }
    return {.general = f.formula ? nullptr : f.as_written, .position = f.position, .formula = f.formula};
  }
  if (part.role.kind == Role::Kind::Rational) {
    RESONA_ASSERT(index >= 1 && index <= operation.numerators.size());
    return {lowest_power_first(operation.numerators[index - 1]), lowest_power_first(operation.denominators[index - 1]),
            nullptr, operation.numerators[index - 1].position};
  }
  SpectralFunction power{.numerator = std::vector<Complex>(index + 1),
                         .position = part.term ? part.term->position : SourcePosition{}};
  power.numerator.back() = 1;
  return power;
}

bool depends_on_eigenvalue(const SpectralTerm& term) {
  const SpectralFunction& f = term.function;
  const auto is_variable = [](const RationalFormula::Step& step) { return step.op == RationalFormula::Op::Variable; };
  if (f.formula) return std::ranges::any_of(f.formula->steps, is_variable);
  return f.general || f.numerator.size() > 1 || f.denominator.size() > 1;
}

/// The kind follows from the text, and not from the terms that have cells, so that the meaning of the target does not
/// change with the mesh. The exception is GetDP's: first derivatives on no cell leave a problem linear in omega^2.
EigenProblem::Kind kind_of(const Problem& problem, const SystemDefinition& system, const Parts& parts) {
  for (const std::size_t formulation : system.formulations) {
    for (const Term& term : problem.formulations[formulation].terms) {
      if (term.rational || term.factor || term.holds_eigenvalue()) return EigenProblem::Kind::Nonlinear;
    }
  }
  const bool linear = std::ranges::all_of(
      parts, [](const auto& part) { return !part->has_matrix() || part->role.index == 0 || part->role.index == 2; });
  return linear ? EigenProblem::Kind::Linear : EigenProblem::Kind::Polynomial;
}

}  // namespace

void check_eigen_solve(const op::EigenSolve& operation, const Problem& problem, const SystemDefinition& system,
                       const SourcePosition& position) {
  for (const auto& denominator : operation.denominators) {
    if (std::ranges::all_of(denominator.coefficients, [](double c) { return c == 0; })) {
      throw Error(denominator.position, "this denominator is zero");
    }
  }
  for (const std::size_t formulation : system.formulations) {
    for (const Term& term : problem.formulations[formulation].terms) {
      if (!term.rational || *term.rational <= operation.numerators.size()) continue;
      throw Error(Diagnostic{term.position,
                             fmt::format("Rational {} has no function", *term.rational),
                             {{fmt::format("this EigenSolve lists {}", operation.numerators.size()), position}}});
    }
  }
}

Parts assemble_separately(Assembler& assembler) {
  Parts parts = assembler.assemble(
      Regions{true}, [](const Role&) { return true; }, Splitting::Eigenvalue);
  for (const auto& part : parts) {
    if (part->role.kind != Role::Kind::Jacobian) continue;
    throw Error(part->term->position, "a JacNL term needs GenerateJac, and cannot go into GenerateSeparate");
  }
  return parts;
}

AssembledEigenProblem eigen_problem_of(Parts parts, const op::EigenSolve& operation, const Problem& problem,
                                       const SystemDefinition& system) {
  EigenProblem terms{kind_of(problem, system, parts)};
  for (const auto& part : parts) {
    if (part->has_matrix()) terms.terms.push_back({function_of(*part, operation), &part->matrix});
  }
  if (std::ranges::none_of(terms.terms, depends_on_eigenvalue)) {
    throw Error("no term depends on the eigenvalue: one with Eig, DtDof or DtDtDof must have cells in the mesh");
  }
  return {std::move(terms), std::move(parts)};
}

AssembledEigenProblem assemble_eigen_problem(State& state, std::size_t system, const op::EigenSolve& operation,
                                             const WorkShare& share) {
  RESONA_ASSERT(system < state.systems.size() && state.systems[system].dofs);
  const SystemDefinition& definition = *state.systems[system].definition;
  check_eigen_solve(operation, state.problem, definition, {});
  Assembler assembler(state, system, share);
  return eigen_problem_of(assemble_separately(assembler), operation, state.problem, definition);
}

}  // namespace resona
