#pragma once

#include <optional>

#include "Interface/Report/ReportData.h"
#include "Kernel/Base/Error.h"

namespace resona {

/// Saved points hold these numbers.
enum class ModeKind : std::uint8_t { Mode, Null, Material, Pml, Unstable, Growing };

/// A short unit vector whose products with others approximate the overlaps of the fields, on whatever meshes.
using Signature = std::vector<std::complex<float>>;

/// What is kept of a mode once its field is gone.
struct FoundMode {
  int step = 0;
  Complex omega;
  double residual = 0;
  bool converged = true;
  ModeKind kind = ModeKind::Mode;
  std::optional<double> pml_share, drift, pml_reach, q_drift;
  Signature signature;
  FieldPicture picture;
};

/// What one run of the model gave.
struct PointResult {
  std::vector<FoundMode> modes;
  SpectrumMarks marks;
  bool complete = true;  ///< false if the search may have missed a mode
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

/// Adds the marks that `into` lacks.
void merge_marks(SpectrumMarks& into, const SpectrumMarks& more);

}  // namespace resona
