#pragma once

#include <span>
#include <vector>

#include "Kernel/Base/Types.h"
#include "Kernel/Problem/Expr.h"

namespace resona {

/// What a space needs from the rest of a run to give its constraints their values.
class ConstraintEvaluator {
 public:
  virtual ~ConstraintEvaluator() = default;
  /// `expression` in `region`, at each position, as [position][component]. `nodes` is empty unless they are nodes.
  virtual std::vector<Complex> evaluate(const Expr& expression, int region, std::span<const Vec3> positions,
                                        std::span<const Index> nodes, int components) = 0;
};

}  // namespace resona
