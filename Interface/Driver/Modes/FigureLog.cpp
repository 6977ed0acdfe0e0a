#include "Interface/Driver/Modes/FigureLog.h"

#include <algorithm>
#include <limits>
#include <set>

#include "Kernel/Base/SpectralUnit.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona {
namespace {

/// Each component of a vector or a tensor is a figure of its own, such as `e_x`.
std::vector<ModeFigure> figures_in(const FilledCell& cell) {
  const PrintOptions& options = cell.action->options;
  const Shape shape = cell.value.shape;
  std::vector<ModeFigure> figures;
  for (int c = 0; c < component_count(shape); ++c) {
    std::string name = options.column;
    if (shape != Shape::Scalar) name += '_';
    if (shape == Shape::Tensor) name += "xyz"[c / 3];
    if (shape != Shape::Scalar) name += "xyz"[c % 3];
    figures.push_back({name, cell.value.components[c], options.real_column, options.units});
  }
  return figures;
}

void set_figure(const ModeFigure& figure, std::vector<ModeFigure>& figures) {
  const auto known = std::ranges::find(figures, figure.name, &ModeFigure::name);
  (known != figures.end() ? *known : figures.emplace_back()) = figure;
}

}  // namespace

FigureLog::FigureLog(Notation notation) : notation_(std::move(notation)), spectrum_{.unit = notation_.unit} {}

/// Responses that follow one another at one frequency, as those of two polarisations, share a row while their columns
/// differ. A column that earlier rows lack goes after the last of those that its row has so far.
void FigureLog::note_response(const std::vector<ModeFigure>& figures, Solution& response) {
  std::vector<SpectrumTable::Row>& rows = spectrum_.rows;
  if (!response.spectrum_row) {
    const double frequency = response.frequency.value();
    if (rows.empty() || rows.back().frequency != frequency || rows.back().figures.contains(figures.front().name))
      rows.push_back({frequency});
    response.spectrum_row = rows.size() - 1;
  }
  std::map<std::string, Complex>& cells = rows[*response.spectrum_row].figures;
  std::vector<SpectrumTable::Figure>& known = spectrum_.figures;
  for (const ModeFigure& figure : figures) {
    if (std::ranges::count(known, figure.name, &SpectrumTable::Figure::name) == 0) {
      const auto last =
          std::find_if(known.rbegin(), known.rend(), [&](const auto& f) { return cells.contains(f.name); });
      known.insert(last == known.rend() ? known.end() : last.base(), {figure.name, figure.is_real, figure.units});
    }
    cells[figure.name] = figure.value;
  }
}

/// A table has one heading for a column, so all Prints that fill it must mean the same.
void FigureLog::claim_columns(const ModeFigure& figure, bool of_modes, const SourcePosition& position) {
  if (of_modes && (figure.is_real ? figure.name == notation_.name + "_re" || figure.name == notation_.name + "_im"
                                  : figure.name == notation_.name)) {
    throw Error(position, "the table of modes has the column " + figure.name + " already, for its Eigenvalue");
  }
  const auto claim = [&](const std::string& key) {
    const ModeFigure& owner = owners_.try_emplace({of_modes, key}, figure).first->second;
    if (owner.name == figure.name && owner.is_real == figure.is_real && owner.units == figure.units) return;
    throw Error(position,
                "an earlier Print has filled the column " + key + " with other Units, or as another kind of column");
  };
  claim(figure.name);
  if (figure.is_real) return;
  claim(figure.name + "_re");
  claim(figure.name + "_im");
}

void FigureLog::note(std::span<const FilledCell> cells, State& state) {
  std::map<std::pair<const Solution*, std::string>, const PostAction*> fillers;
  std::set<const PostAction*> warned;
  for (const FilledCell& cell : cells) {
    if (cell.action->options.hidden) continue;
    Solution& solution = state.systems[cell.system].solutions[cell.solution];
    const std::vector<ModeFigure> figures = figures_in(cell);
    for (const ModeFigure& figure : figures) {
      claim_columns(figure, solution.is_mode, cell.action->position);
      if (fillers.try_emplace({&solution, figure.name}, cell.action).first->second != cell.action &&
          warned.insert(cell.action).second) {
        state.reporter.warn(cell.action->position, "this Print overwrites a column that an earlier one has filled");
      }
      if (solution.is_mode) set_figure(figure, figures_[{solution.step, solution.time, solution.time_imag}]);
    }
    if (!solution.is_mode) note_response(figures, solution);
  }
}

void FigureLog::add_to(std::span<FoundMode> modes) const {
  for (FoundMode& mode : modes) {
    if (notation_.unit && !has_figure(wavelength_column)) {
      const double wavelength = wavelength_at(std::abs(mode.omega.real()) * *notation_.unit);
      set_figure({wavelength_column, wavelength, true, "m"}, mode.figures);
    }
    const auto found = figures_.find({mode.step, mode.omega.real(), mode.omega.imag()});
    if (found == figures_.end()) continue;
    for (const ModeFigure& figure : found->second) set_figure(figure, mode.figures);
  }
}

std::vector<FoundMode> FigureLog::listed() const {
  std::vector<FoundMode> modes;
  for (const auto& entry : figures_) {
    const auto [step, real, imaginary] = entry.first;
    modes.push_back({step, {real, imaginary}, std::numeric_limits<double>::quiet_NaN()});
  }
  add_to(modes);
  return modes;
}

bool FigureLog::has_figures(const FoundMode& mode) const {
  return figures_.contains({mode.step, mode.omega.real(), mode.omega.imag()});
}

}  // namespace resona
