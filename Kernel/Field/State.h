#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "Kernel/Base/Reporter.h"
#include "Kernel/Expression/Value.h"
#include "Kernel/Space/DofMap.h"

namespace resona {

/// One time step of a system, or one of its modes.
struct Solution {
  double time = 0, time_imag = 0;  ///< of a mode, the parts of omega
  int step = 0;
  bool is_mode = false;
  std::vector<Complex> dofs;  ///< all of them, fixed and linked ones too
};

struct SystemState {
  const SystemDefinition* definition = nullptr;
  std::optional<double> frequency;
  std::unique_ptr<DofMap> dofs;
  std::vector<Solution> solutions;
  std::size_t current = 0;  ///< the solution that `{u}` reads; `{u}[1]` reads the one before
};

/// All that an expression can see during a run.
struct State {
  const Problem& problem;
  Mesh& mesh;
  const Topology& topology;
  Reporter& reporter;
  std::vector<SystemState> systems;  ///< those of the resolution first, in its order; then those of pre-resolutions
};

}  // namespace resona
