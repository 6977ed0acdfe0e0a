#pragma once

#include <optional>
#include <span>

#include "Kernel/Fitting/PoleModel.h"

namespace resona {

struct FitGoal {
  double tolerance = 0.03;        ///< of the largest relative error of eps
  std::optional<int> pole_count;  ///< even; if given, the fit has as many as help, up to this, whatever the tolerance
};

struct PoleFit {
  PoleModel model;
  double error = 0;        ///< the largest relative one, over all samples
  double worst_omega = 0;  ///< where that is
};

/// A causal model that is proven passive, with the fewest poles that were found to reach the tolerance. If none does,
/// it has as many as lower the mean error clearly. Data whose loss is under a tenth of the tolerance get a lossless
/// model. No resonance of it hides between two samples. `samples` are in rising order, at two frequencies or more, and
/// no eps is 0.
PoleFit fit_poles(std::span<const MaterialSample> samples, const FitGoal& goal);

}  // namespace resona
