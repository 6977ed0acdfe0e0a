#include "Kernel/Resolution/Criteria.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

namespace resona {

Vector watched_values(const op::Criterion& criterion, Run& run) {
  if (criterion.post_operation) {
    const std::vector<double> numbers =
        run.services.host.measure(*run.state.problem.post_operations[*criterion.post_operation], run.state);
    return {numbers.begin(), numbers.end()};
  }
  const Equations& equations = run.equations(criterion.system);
  if (equations.system().solutions.empty()) return {};
  return {equations.unknowns().begin(), equations.unknowns().end()};
}

double error_ratio(const op::Criterion& criterion, Vector errors, std::span<const Complex> values) {
  if (criterion.post_operation && values.empty()) {
    throw Error(criterion.position, "this post-operation prints no value of a quantity, so it cannot steer the loop");
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (errors[i] != 0.0) errors[i] /= criterion.absolute + criterion.relative * std::abs(values[i]);
  }
  return norm_of(errors, criterion.norm);
}

double worst_ratio(std::span<const op::Criterion> criteria, std::vector<Vector>& watched, Run& run) {
  using Of = op::Criterion::Of;
  double worst = 0;
  for (std::size_t c = 0; c < criteria.size(); ++c) {
    const op::Criterion& criterion = criteria[c];
    double ratio = 0;
    if (criterion.of == Of::Solution) {
      if (!criterion.post_operation) static_cast<void>(run.equations(criterion.system).unknowns());  // or throws
      Vector change = std::exchange(watched[c], watched_values(criterion, run));
      change.resize(watched[c].size());
      for (std::size_t i = 0; i < change.size(); ++i) change[i] -= watched[c][i];
      ratio = error_ratio(criterion, std::move(change), watched[c]);
    } else {
      Equations& equations = run.equations(criterion.system);
      if (criterion.of == Of::NewResidual) {
        execute(op::Generate{.system = criterion.system}, run);
        equations.update_residual();
      }
      if (equations.residual.size() != equations.rhs.size()) {
        throw Error(
            fmt::format("the criterion Residual needs SolveJac[{0}] in the loop; after Solve[{0}], use RecalcResidual",
                        equations.system().definition->name));
      }
      ratio = error_ratio(criterion, equations.residual, equations.rhs);
    }
    if (std::isnan(ratio) || ratio > worst) worst = ratio;
  }
  run.state.clock.residual_n = worst;
  return worst;
}

}  // namespace resona
