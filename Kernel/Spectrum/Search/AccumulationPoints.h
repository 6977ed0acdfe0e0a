#pragma once

#include <optional>
#include <vector>

#include "Kernel/Spectrum/Search/Ledger.h"

namespace resona::spectral {

/// The points at which eigenvalues may accumulate: the poles, and what the diagonal entries give away of those that a
/// polynomial formulation hides. The open area near one is searched from the outside in, until it is all known or until
/// it proves to be a crowd that grows denser towards the point.
class AccumulationPoints {
 public:
  /// A connected piece of the open area near such a point.
  struct Front {
    ClusterDisc cluster;     ///< around the point, and holding the piece
    Complex outermost;       ///< the open point to search next
    std::vector<Box> boxes;  ///< of the piece
    /// Outside it the eigenvalues are many and grow denser inwards, and it reaches well towards the point.
    bool crowded = false;
  };

  AccumulationPoints(const SplitForm& form, const SearchOptions& options, const Ledger& ledger);

  /// The piece that holds the open point `gap`, if that is near an accumulation point of the `goal`.
  [[nodiscard]] std::optional<Front> front(Complex gap, const Disc& goal) const;

 private:
  void add(ClusterDisc point, double merged_share, double scale);
  [[nodiscard]] bool crowded(const Front& front, double neighbourhood) const;

  const SearchOptions& options_;
  const Ledger& ledger_;
  std::vector<ClusterDisc> neighbourhoods_;
};

}  // namespace resona::spectral
