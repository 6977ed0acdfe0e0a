#pragma once

#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "Interface/Formats/Tables/SpectrumTable.h"
#include "Interface/Output/PostRunner.h"
#include "Kernel/Field/State.h"
#include "Kernel/Modal/FoundMode.h"

namespace resona {

/// What the Prints with a Column have given the modes and the harmonic responses of a run. It outlasts their solutions.
class FigureLog {
 public:
  explicit FigureLog(Notation notation);

  /// Follows each run of a post-operation.
  void note(std::span<const FilledCell> cells, State& state);

  /// Gives the modes their figures, in the order of the Prints. With a Unit, their wavelengths come first.
  void add_to(std::span<FoundMode> modes) const;
  /// The same for saved results, which list no modes: those with figures. Their residuals are not numbers.
  [[nodiscard]] std::vector<FoundMode> listed() const;
  /// Whether a Print has given a figure to this mode, and a figure or a column of this name to any.
  [[nodiscard]] bool has_figures(const FoundMode& mode) const;
  [[nodiscard]] bool has_figure(const std::string& name) const { return owners_.contains({true, name}); }

  [[nodiscard]] const SpectrumTable& spectrum() const { return spectrum_; }
  SpectrumTable& spectrum() { return spectrum_; }

 private:
  void note_response(const std::vector<ModeFigure>& figures, Solution& response);
  void claim_columns(const ModeFigure& figure, bool of_modes, const SourcePosition& position);

  Notation notation_;
  SpectrumTable spectrum_;
  /// A mode's step, and the parts of its omega.
  std::map<std::tuple<int, double, double>, std::vector<ModeFigure>> figures_;
  /// Whether it is of the modes, and the name of a figure or of one of its columns.
  std::map<std::pair<bool, std::string>, ModeFigure> owners_;
};

}  // namespace resona
