#pragma once

#include <optional>

#include "Interface/Driver/Modes/ModeList.h"
#include "Kernel/Base/Error.h"

namespace resona {

/// What one point of a sweep gave.
struct PointResult {
  ModeList found;
  SpectrumTable spectrum;
  std::vector<Diagnostic> warnings;
  std::vector<std::string> log;
  std::vector<std::string> unused_options;
  std::optional<Diagnostic> failure;
  /// Read from format 1: its modes have no `pml_reach` or `q_drift`, and their kinds and drifts are those of its time.
  bool is_format_1 = false;
};

/// For another process of this program, or a later run of it.
std::string encode(PointResult result);
/// Nothing if the bytes are damaged, or of a later format.
std::optional<PointResult> decode(std::string_view bytes);

}  // namespace resona
