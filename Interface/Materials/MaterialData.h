#pragma once

#include <memory>

#include "Kernel/Base/Reporter.h"
#include "Kernel/Base/SpectralUnit.h"
#include "Kernel/Fitting/PoleModel.h"

namespace resona {

/// Frequencies between which a formula has no real n, as beside a pole.
struct FormulaGap {
  double from = 0, to = 0;
  SourcePosition position;
};

/// Measured permittivities.
struct MaterialData {
  std::vector<MaterialSample> samples;  ///< in rising order of frequency
  SpectralUnit unit;                    ///< the file's own, for messages and plots
  std::vector<std::string> source;      ///< its titles or references, a line each
  std::vector<FormulaGap> gaps;
};

/// What a table's heading does not say, or says wrongly.
struct TableLayout {
  std::optional<SpectralUnit> unit;
  std::vector<std::string> columns;  ///< those after the first: n, k, eps1, eps2, wl or skip
};

// These throw an Error for what is wrong or ambiguous, and report what they assume.

/// A table as people save it. See doc/materials.md.
MaterialData read_material_table(const std::shared_ptr<const SourceFile>& file, const TableLayout& layout,
                                 Reporter& reporter);

/// A file of the database of refractiveindex.info.
MaterialData read_material_yaml(const std::shared_ptr<const SourceFile>& file, Reporter& reporter);

}  // namespace resona
