#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Search/Admission.h"
#include "Kernel/Spectrum/Search/MultipleEigenvalues.h"

namespace resona::spectral {

/// One search, with one factorisation. Nothing here but the tile bears on what is true, only on the cost.
struct ShiftTask {
  enum class Plan {
    Converge,   ///< converge the nearest eigenvalues, then test for more
    TestFirst,  ///< converge only if a test shows an eigenvalue that is sought
    TestOnly,   ///< run the longest test
  };

  const Tile* tile = nullptr;
  Complex shift;
  double unit = 1;  ///< about the distance at which eigenvalues are expected
  Plan plan = Plan::Converge;
  int count = 1;                  ///< how many eigenvalues to look for, if one search can
  bool concentric = false;        ///< the job is a count around this shift, so other shifts would serve it worse
  bool precise = false;           ///< converge as far as rounding allows
  bool nearest_possible = false;  ///< rounding has blurred searches from nearer
  /// The disc that the job must cover, if these eigenvalues are found next.
  std::function<Disc(std::span<const Complex>)> goal;
  /// Pairs from elsewhere, which need not converge again if they prove exact.
  std::vector<const Mode*> known;
  /// Approximate pairs, which make the start vector.
  std::vector<Mode> guesses;
  /// If set, receives the new pairs near the goal, as guesses for a nearby problem.
  std::function<void(std::vector<Mode>)> remember;
};

struct ShiftOutcome {
  std::optional<Certificate> certificate;  ///< none if the shift is an eigenvalue
  Admission admission;
  double noise = 0;
};

/// Finds eigenvalues near a shift with a bounded effort, and certifies what it can around them.
ShiftOutcome search_at_shift(const ShiftTask& task, SplitForm& form, const SearchOptions& options, Ledger& ledger,
                             MultipleEigenvalues& multiples);

}  // namespace resona::spectral
