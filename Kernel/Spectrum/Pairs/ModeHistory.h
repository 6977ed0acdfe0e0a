#pragma once

#include <deque>
#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {

/// Follows modes from one problem to the next, and extrapolates them as if a parameter took equal steps. A forecast
/// only chooses where a search starts, so a wrong one costs time and nothing else.
class ModeHistory {
 public:
  /// Nothing if the unknowns have changed.
  [[nodiscard]] std::vector<Mode> forecast(const SplitForm& form);
  /// Continues the track that each mode overlaps most, or starts one.
  void record(const SplitForm& form, std::vector<Mode> modes);

 private:
  struct Point {
    Complex z;
    std::vector<Complex> unknowns;  ///< not scaled, since the scaling changes with the problem
  };
  using Track = std::deque<Point>;  ///< the latest first

  std::vector<Track> tracks_;
  std::vector<Index> rows_;  ///< this rank's, when the tracks were made
};

}  // namespace resona::spectral
