#pragma once

#include <optional>
#include <vector>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/RationalFormula.h"
#include "Kernel/Spectrum/Functions/RootForm.h"

namespace resona::spectral {

struct FormulaRoots {
  RootForm ratio;  ///< without common factors; its gain is 0 if the formula is
  std::vector<Complex>
      simplified;  ///< points other than 0 at which the formula has a pole that cancels, or poles that were joined
  std::vector<Complex> faint_poles;  ///< true ones that `ratio` lacks, since rounding cannot tell a zero from each
};

/// Nothing if the degree is too high, or if the roots or the gain are out of reach of floating point. Throws at
/// `position` on a division by zero.
std::optional<FormulaRoots> find_roots(const RationalFormula& formula, const SourcePosition& position);

}  // namespace resona::spectral
