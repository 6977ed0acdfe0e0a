#include "Kernel/Resolution/ModalExpansion.h"

#include <fmt/core.h>

#include <numbers>

#include "Kernel/Spectrum/Operator/Dense.h"

namespace resona {
namespace {

/// The sine of the angle between two vectors, or 0 if one vanishes.
double sine_between(std::span<const Complex> a, std::span<const Complex> b) {
  const double norms = spectral::short_norm(a) * spectral::short_norm(b);
  if (norms == 0) return 0;
  Complex product;
  for (std::size_t i = 0; i < a.size(); ++i) product += std::conj(a[i]) * b[i];
  return std::sqrt(std::max(0.0, 1 - std::norm(product / norms)));
}

/// This rank's share of what moves the action of the fixed `dofs` on a mode from omega to the mode's own. At omega they
/// act through the cells beside them; at the eigenvalue through the flux of the partner, whatever the mesh.
Complex shift_of_fixed_values(const WeightedParts& at_omega, const WeightedParts& at_mode, const Solution& mode,
                              std::span<const Complex> dofs) {
  Complex shift;
  for (std::size_t k = 0; k < at_omega.summands.size(); ++k) {
    const auto& [part, weight] = at_omega.summands[k];
    Complex action;
    for (const Coupling& c : part->couplings) action += mode.partner[c.equation] * c.value * dofs[c.dof];
    if (action != 0.0) shift += action * (weight - at_mode.summands[k].factor);
  }
  return shift;
}

}  // namespace

EvaluatedProblem::EvaluatedProblem(const AssembledEigenProblem& assembled, const spectral::SearchOptions& options)
    : kind_(assembled.problem.kind) {
  for (const auto& part : assembled.parts) {
    if (!part->has_matrix()) continue;
    functions_.emplace_back(assembled.problem.terms[parts_.size()].function, kind_, options);
    parts_.push_back(part);
  }
}

WeightedParts EvaluatedProblem::at(Complex omega) const {
  WeightedParts sum;
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    sum.summands.push_back({parts_[k], functions_[k].stated(target_at(kind_, omega))});
  }
  return sum;
}

Complex pole_term(EigenProblem::Kind kind, Complex eigenvalue, double omega) {
  const Complex both_poles = kind == EigenProblem::Kind::Linear ? 2.0 * eigenvalue / (omega + eigenvalue) : 1.0;
  return both_poles / (omega - eigenvalue);
}

void ModalExpansion::add(const Solution& mode) {
  if (!mode.partner.empty()) modes_.push_back(mode);
}

bool ModalExpansion::suits(const State& state, std::size_t driven) const {
  for (std::size_t space = 0; space < state.problem.spaces.size(); ++space) {
    if (state.systems[system_].dofs->holds(space) != state.systems[driven].dofs->holds(space)) return false;
  }
  return true;
}

/// The source is taken as T x, with the T of the modes. So it does not matter by what the two formulations were
/// multiplied, and fixed values count too.
ModeShares ModalExpansion::shares_of(const Equations& driven, State& state, Backend& backend,
                                     const SourcePosition& position) {
  constexpr double same_equations = 1e-3;
  const DofMap &own = *state.systems[system_].dofs, &theirs = driven.dofs();
  auto& fields = renumbered_[&theirs];
  if (!fields) {
    std::map<int, Vector> all;
    for (const Solution& mode : modes_) all[mode.step] = theirs.dofs_from(own, mode.dofs);
    fields = std::make_shared<const std::map<int, Vector>>(std::move(all));
  }

  const double omega = 2 * std::numbers::pi * driven.system().frequency.value();
  const Vector x = own.unknowns_from(theirs, driven.earlier(0).dofs),
               dofs = own.dofs_from(theirs, driven.earlier(0).dofs);
  Vector source(x.size());
  const WeightedParts at_omega = problem_.at(omega);
  for (const auto& [part, weight] : at_omega.summands) multiply_add(part->matrix, weight, x, source);
  backend.sum(source);
  if (!warned_ && sine_between(source, own.unknowns_from(theirs, theirs.expand(driven.rhs, {}))) > same_equations) {
    warned_ = true;
    state.reporter.warn(position,
                        fmt::format("the equations of system '{}' are not those whose modes system '{}' has: the "
                                    "shares and the background add up, but the background keeps the resonances",
                                    driven.system().definition->name, state.systems[system_].definition->name));
  }

  Vector shifts;
  for (const Solution& mode : modes_) {
    shifts.push_back(shift_of_fixed_values(at_omega, problem_.at({mode.time, mode.time_imag}), mode, dofs));
  }
  backend.sum(shifts);
  ModeShares shares{fields};
  for (std::size_t n = 0; n < modes_.size(); ++n) {
    const Solution& mode = modes_[n];
    Complex excitation = shifts[n];
    for (std::size_t i = 0; i < source.size(); ++i) excitation += mode.partner[i] * source[i];
    shares.amplitudes[mode.step] = excitation * pole_term(problem_.kind(), {mode.time, mode.time_imag}, omega);
  }
  return shares;
}

}  // namespace resona
