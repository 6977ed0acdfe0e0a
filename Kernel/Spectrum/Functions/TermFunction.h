#pragma once

#include <functional>
#include <vector>

#include "Kernel/Spectrum/Functions/Approximation.h"
#include "Kernel/Spectrum/SearchOptions.h"

namespace resona::spectral {

/// The function of a term, in the plane of the search. Its *model* is a sum of rational functions: the function
/// itself without its common factors, or else an approximation on the region.
class TermFunction {
 public:
  /// Throws an Error if the denominator is zero, or if there is no region on which to approximate.
  TermFunction(const SpectralFunction& function, EigenProblem::Kind kind, const SearchOptions& options);

  [[nodiscard]] bool approximated() const { return static_cast<bool>(general_); }
  /// Empty if the function is zero.
  [[nodiscard]] const std::vector<RationalFunction>& pieces() const { return model_.pieces; }
  /// Of the whole function, without common factors. A multiple one is repeated, bit for bit. None if `approximated`.
  [[nodiscard]] const std::vector<Complex>& poles() const { return ratio_.poles; }
  [[nodiscard]] const std::vector<Complex>& zeros() const { return ratio_.zeros; }
  [[nodiscard]] const std::vector<Disc>& failures() const { return model_.failures; }
  [[nodiscard]] const SourcePosition& position() const { return position_; }

  /// The function as the user stated it.
  [[nodiscard]] Complex stated(Complex z) const;
  [[nodiscard]] Complex model(Complex z) const;
  [[nodiscard]] Complex derivative(Complex z) const;

 private:
  std::vector<Complex> numerator_, denominator_;
  std::vector<Complex> common_roots_;
  std::function<Complex(Complex)> general_, as_written_;
  RationalFunction ratio_;
  Approximation model_;
  SourcePosition position_;
};

}  // namespace resona::spectral
