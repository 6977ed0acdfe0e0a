#pragma once

#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Functions/Precision.h"
#include "Kernel/Spectrum/Functions/RationalFunction.h"

namespace resona::spectral {

/// A rational function while it is being worked out: gain * product of (z - root)^power, in extended precision.
struct RootForm {
  struct Factor {
    WideComplex root;
    int power = 1;
    long double uncertainty = 0;  ///< how far the rounding of the user's constants may have moved the root

    [[nodiscard]] bool coincides(const Factor& other) const;
  };
  WideComplex gain;
  std::vector<Factor> factors;  ///< no two coincide, and no power is 0

  static RootForm of(const RationalFunction& function);
  [[nodiscard]] RationalFunction rounded() const;

  /// Returns whether a zero and a pole have met.
  bool multiply(const Factor& factor);
  /// The zeros less the poles.
  [[nodiscard]] int degree() const;
};

/// Both are relative.
struct SumTolerances {
  /// Of the terms. What cancels to within it is zero, and roots that it may have split from a multiple one are joined.
  long double noise = 4 * std::numeric_limits<double>::epsilon();
  long double accuracy = 4e-18L;  ///< wanted of the zeros
};

/// For terms that are our own results, and so are meant as they stand.
inline constexpr SumTolerances exact_terms{.noise = 1e-18L};

/// The sum over the least common denominator. Its zeros are found on the terms as they stand, and not on expanded
/// coefficients, whose rounding would move them far. Nothing if they do not converge.
std::optional<RootForm> sum_of(std::span<const RootForm> terms, const SumTolerances& tolerances = {});

}  // namespace resona::spectral
