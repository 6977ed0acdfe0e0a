#pragma once

#include <span>

#include "Kernel/Modal/FoundMode.h"

namespace resona {

/// Follows modes from each point of a sweep to the next by the overlap of their fields.
class BandTracker {
 public:
  /// [mode], its band. A mode that resembles none of the last point starts a new one. New bands are numbered from 0,
  /// by increasing Re omega.
  std::vector<int> next(std::span<const FoundMode> modes);

 private:
  /// Where two bands cross at a point of the sweep, its modes are arbitrary mixtures of both, and only the point before
  /// tells which is which.
  struct Band {
    int number = 0;
    Signature last, before_last;
  };

  std::vector<Band> bands_;
  int band_count_ = 0;
};

}  // namespace resona
