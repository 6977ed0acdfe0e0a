#pragma once

#include <string_view>

#include "Kernel/Spectrum/SearchOptions.h"

namespace resona::spectral {

/// What one type of SLEPc's solvers finds in a run, and what it asks of the problem.
struct SlepcMethod {
  enum class Finds {
    Nearest,  ///< the eigenvalues nearest a shift
    One,      ///< one near a shift, mostly the nearest. Deflating it for a second costs more than a new shift
    Inside,   ///< those in a disc
    Lowest,   ///< the lowest of a real spectrum
    All
  };
  enum Trait : unsigned {
    Preconditioned = 1,  ///< it iterates on the problem itself, and the factors only precondition
    Hermitian = 2,       ///< it needs Hermitian matrices, one of them definite
    TwoSided = 4,        ///< it has a two-sided variant
  };

  EigenProblem::Kind family;
  std::string_view type;
  Finds finds = Finds::Nearest;
  unsigned traits = 0;
  int batch = 0;       ///< Cost: the most eigenvalues that a run is asked for
  int iterations = 0;  ///< Cost: after so many of its own steps or restarts a run ends with what it has

  [[nodiscard]] bool is(Trait trait) const { return (traits & trait) != 0; }
};

/// Throws an Error with the reason if the type is unknown, or can serve no search.
const SlepcMethod& find_slepc_method(const SlepcChoice& choice);

/// Throws the Error "<the option> cannot solve this problem: <reason>".
[[noreturn]] void refuse_slepc_method(const SlepcMethod& method, std::string_view reason);

}  // namespace resona::spectral
