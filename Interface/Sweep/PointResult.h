#pragma once

#include <optional>

#include "Interface/Report/ReportData.h"
#include "Kernel/Base/Error.h"

namespace resona {

enum class ModeKind : std::uint8_t { Mode, Null, Material, Pml, Unstable };

/// A short unit vector whose products with others approximate the overlaps of the fields, on whatever meshes.
using Signature = std::vector<std::complex<float>>;

/// What is kept of a mode once its field is gone.
struct FoundMode {
  int step = 0;
  Complex omega;
  double residual = 0;
  bool converged = true;
  ModeKind kind = ModeKind::Mode;
  std::optional<double> pml_share, drift;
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
};

/// For another process of this program, or a later run of it.
std::string encode(PointResult result);
/// Nothing if the bytes are damaged, or of another version.
std::optional<PointResult> decode(std::string_view bytes);

/// Adds the marks that `into` lacks.
void merge_marks(SpectrumMarks& into, const SpectrumMarks& more);

}  // namespace resona
