#include "Kernel/Assembly/GlobalTerms.h"

#include <fmt/core.h>

#include <cmath>

#include "Kernel/Assembly/TermCoefficient.h"

namespace resona {

CellDofs global_dofs(const AssemblyContext& context, const Task& task) {
  const Term& term = *task.term;
  const auto dof_of = [&](FieldRef field) {
    return context.dofs().global_dof(task.formulation->quantities[field.quantity], task.region);
  };
  const Index test = dof_of(term.test);
  const Index trial = term.trial ? dof_of(*term.trial) : no_index;
  if (test == no_index || (term.trial && trial == no_index)) return {};
  CellDofs dofs{.test_dofs = {test}};
  if (term.trial) dofs.trial_dofs = {trial};
  return dofs;
}

GlobalEntry global_term(const AssemblyContext& context, const Task& task) {
  const Term& term = *task.term;
  CellDofs dofs = global_dofs(context, task);
  if (dofs.cell_count() == 0) return {};

  TermCoefficient coefficient(context, task, 1, 1, nullptr);
  Complex value;
  const double measure = 1;
  for (const CoefficientEntry& entry : coefficient.evaluate({&measure, 1}, 1, 1)) {
    value = {entry.real[0], entry.imag.empty() ? 0 : entry.imag[0]};
  }
  if (!std::isfinite(std::abs(value))) {
    throw Error(term.left->position, fmt::format("this term is not finite in region {}", task.region));
  }
  return {{std::move(dofs), {value.real()}, {value.imag()}}, coefficient.dependence().steady()};
}

std::vector<CellMatrices> network_rows(const DofMap& dofs, const Formulation& formulation) {
  std::vector<CellMatrices> rows;
  for (const GlobalEquation& network : formulation.global_equations) {
    for (const DofEquation& equation : dofs.network_equations(formulation, network)) {
      if (equation.terms.empty()) continue;
      CellMatrices& row = rows.emplace_back();
      row.columns = static_cast<int>(equation.terms.size());
      row.test_dofs = {equation.dof};
      for (const Share& term : equation.terms) {
        row.trial_dofs.push_back(term.index);
        row.real.push_back(term.weight.real());
        row.imag.push_back(term.weight.imag());
      }
    }
  }
  return rows;
}

}  // namespace resona
