#pragma once

#include <functional>
#include <vector>

#include "Kernel/Spectrum/Functions/RationalFunction.h"
#include "Kernel/Spectrum/SearchOptions.h"

namespace resona::spectral {

/// The function of a term, in the plane of the search. doc/factors.md tells how it is represented.
class TermFunction {
 public:
  /// Throws an Error if the denominator is zero, or if there is no region on which to approximate.
  TermFunction(const SpectralFunction& function, EigenProblem::Kind kind, const SearchOptions& options);

  /// It is not rational, so that a `Tiling` must stand for it.
  [[nodiscard]] bool approximated() const { return static_cast<bool>(general_); }
  /// A polynomial and partial fractions whose sum is the function. A polynomial is one piece. None if it is 0 or
  /// `approximated`.
  [[nodiscard]] const std::vector<RationalFunction>& pieces() const { return pieces_; }
  /// The whole function as one ratio, without common factors. Its gain is 0 if it is zero or `approximated`.
  [[nodiscard]] const RationalFunction& ratio() const { return ratio_; }
  /// Those of `ratio`. A multiple one is repeated, bit for bit.
  [[nodiscard]] const std::vector<Complex>& poles() const { return ratio_.poles; }
  [[nodiscard]] const std::vector<Complex>& zeros() const { return ratio_.zeros; }
  /// Poles so weak that `ratio` lacks them. Only within rounding of one does the function differ from `ratio`.
  [[nodiscard]] const std::vector<Complex>& faint_poles() const { return faint_poles_; }
  [[nodiscard]] const SourcePosition& position() const { return position_; }

  /// The function as the user stated it.
  [[nodiscard]] Complex stated(Complex z) const;

  [[nodiscard]] Complex derivative(Complex z) const;

 private:
  [[nodiscard]] Complex sum_of_pieces(Complex z) const;

  std::function<Complex(Complex)> general_, rational_;  ///< one of them, as stated
  RationalFunction ratio_;
  std::vector<Complex> simplified_;  ///< where `ratio_` has cancelled or joined roots of the stated function
  std::vector<Complex> faint_poles_;
  std::vector<RationalFunction> pieces_;
  double region_size_;
  SourcePosition position_;
};

}  // namespace resona::spectral
