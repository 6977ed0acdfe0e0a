#pragma once

#include <functional>
#include <optional>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/RationalFormula.h"
#include "Kernel/Expression/Value.h"

namespace resona {

/// A scalar function of lambda = i omega.
struct FactorFunction {
  /// The expression itself, rational or not. Safe from several threads, while the state lives.
  std::function<Complex(Complex)> as_written;
  std::optional<RationalFormula> formula;  ///< if it is rational
  std::optional<SourcePosition> table;     ///< of an interpolation that it looks the eigenvalue up in
  /// Equal for two regions in which the factor is the same expression, so that they can share a matrix.
  std::uint64_t fingerprint = 0;
  Dependence dependence;
  SourcePosition position;   ///< of the Factor, or of the term that it was found in
  std::optional<int> power;  ///< if it was found in a term or a tensor, and is just this power of lambda
};

/// A Factor that is a scalar, or one of the functions of one that is a tensor.
struct FactorPiece {
  FactorFunction function;
  std::optional<Value> tensor;  ///< the constant that it multiplies
};

}  // namespace resona
