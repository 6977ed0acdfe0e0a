#include "Interface/Driver/Accuracy/ModelError.h"

#include <fmt/core.h>

#include <algorithm>

namespace resona {

void add_model_errors(std::span<FoundMode> modes, const Resolution& resolution, const Accuracy& accuracy,
                      Reporter& reporter) {
  if (!resolution.modes || resolution.modes->model_error.empty()) return;
  const std::string& name = resolution.modes->model_error;
  constexpr double spoiled = 1e-3;  // false modes of a PML that pass for true ones have more
  const double notable = accuracy.tolerance.value_or(1e-6);
  double worst = 0;
  for (FoundMode& mode : modes) {
    if (!mode.error) continue;
    const auto figure = std::ranges::find(mode.figures, name, &ModeFigure::name);
    if (figure == mode.figures.end()) {
      throw Error(resolution.position, fmt::format("the ModelError '{}' is no column of the Figures", name));
    }
    const double error = std::abs(figure->value);
    if (!std::isfinite(error)) continue;  // a mode without a partner, which has had its warning
    if (mode.kind == ModeKind::Growing && error * std::abs(mode.omega) > std::abs(mode.omega.imag()))
      mode.kind = ModeKind::Mode;
    if (mode.kind == ModeKind::Mode && error > spoiled) mode.kind = ModeKind::Unresolved;
    if (mode.kind == ModeKind::Mode && error > *mode.error) worst = std::max(worst, error);
    *mode.error += error;
    // Nothing tells the direction of the shift, so all of it may go to the loss.
    if (mode.q_error) *mode.q_error += error * std::abs(mode.omega / mode.omega.imag());
  }
  if (worst > notable) {
    reporter.warn(fmt::format(
        "{} is up to {:.1e}, which is more than the error of the mesh: refining will not lower it", name, worst));
  }
}

}  // namespace resona
