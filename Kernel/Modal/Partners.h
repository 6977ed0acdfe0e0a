#pragma once

#include <span>

#include "Kernel/Modal/FoundMode.h"

namespace resona {

struct SketchedMode {
  Complex omega;
  Signature sketch;
};

/// [mode of `before`], the mode of `after` that it has become, if that is among them. No two share a partner. Modes
/// whose eigenvalues are within `degenerate` (relative) of each other may be any mixtures, and are compared as the
/// subspace that they span.
std::vector<std::optional<std::size_t>> find_partners(std::span<const SketchedMode> before,
                                                      std::span<const SketchedMode> after, double degenerate);

}  // namespace resona
