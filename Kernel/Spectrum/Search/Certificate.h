#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/Dense.h"
#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// Answers: a certificate clears a point where the polynomial's part of the residual is below the first of these, and
/// the errors' part below the second. An eigenvalue there escapes with about the square of that as its chance.
inline constexpr double truncation_level = 1e-3, error_level = 0.1;

/// The values that a function takes on a disc lie between these.
struct Range {
  double least = 0, greatest = unlimited;
};

/// A disc of the plane of z, as it lies in that of theta = unit / (z - shift).
class InvertedDisc {
 public:
  InvertedDisc(const Disc& disc, Complex shift, double unit);

  /// A disc that reaches the shift lies outside a circle around 0.
  [[nodiscard]] bool bounded() const { return bounded_; }
  [[nodiscard]] Complex centre() const { return centre_; }
  [[nodiscard]] double radius() const { return radius_; }
  [[nodiscard]] Range distance(Complex theta) const;

 private:
  Complex centre_;
  double radius_ = 0;
  bool bounded_ = true;
};

/// The residual that Arnoldi's method leaves of (theta - Op) x = v in exact arithmetic: |p(Op) v| / |p(theta)|, where
/// the roots of p are its Ritz values.
class Truncation {
 public:
  /// `log_length` is the logarithm of |p(Op) v|.
  Truncation(Complex shift, double unit, std::vector<Complex> roots, double log_length);

  [[nodiscard]] Complex shift() const { return shift_; }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] const std::vector<Complex>& roots() const { return roots_; }
  [[nodiscard]] InvertedDisc invert(const Disc& disc) const { return {disc, shift_, unit_}; }
  /// In units of `truncation_level`.
  [[nodiscard]] Range on(const InvertedDisc& disc) const;

 private:
  Complex shift_;
  double unit_;
  std::vector<Complex> roots_;
  long double length_;
};

struct RitzValue {
  Complex theta, z;
  /// The modulus of its vector's coefficient in v: about its condition number times the root of its multiplicity.
  double weight = 0;
  double error = 0;     ///< the residual of its vector
  double keep_off = 0;  ///< nothing nearer to theta is cleared
};

/// Shows parts of the plane to hold no eigenvalue. doc/completeness.md has the argument.
///
/// The Schur vectors and Arnoldi's vectors solve (theta - Op) x = v, for a random v, with a residual that is known for
/// every theta. A left eigenvector w of theta would have |w^H v| within that residual, which is unlikely if it is
/// small.
class Certificate {
 public:
  enum class Verdict {
    Clear,    ///< there is no eigenvalue in the disc
    Unclear,  ///< nothing in it can be cleared, or too little to be worth a closer look
    Divide,   ///< parts of it may be clear
  };

  /// `values` starts with the `locked` ones and ends with the roots. Column i of `residues` is that of the errors'
  /// part at value i: its entries are errors of basis vectors times their coefficients in x.
  Certificate(Truncation truncation, std::vector<RitzValue> values, int locked, Dense residues, const Box& valid);

  [[nodiscard]] Complex shift() const { return truncation_.shift(); }
  [[nodiscard]] const std::vector<RitzValue>& values() const { return values_; }
  [[nodiscard]] int locked() const { return locked_; }
  /// The certificate says nothing outside this.
  [[nodiscard]] const Box& valid() const { return valid_; }
  /// An estimate of the error of z for a Ritz value, with its condition number.
  [[nodiscard]] double uncertainty(int value) const;

  [[nodiscard]] Verdict judge(const Disc& disc) const;
  /// Whether the errors' part is small all along the rim of the disc, and whether both parts are.
  [[nodiscard]] bool errors_spare_rim(const Disc& disc) const;
  [[nodiscard]] bool clears_rim(const Disc& disc) const;
  /// Whether the eigenvalues in the disc are as many as the locked values in it.
  [[nodiscard]] bool isolates(const Disc& disc) const;

  /// Clears nothing within `share` of a value's distance from the shift.
  void keep_off(int value, double share);

 private:
  /// The errors' part, in units of `error_level`.
  [[nodiscard]] double errors_at(Complex theta) const;
  [[nodiscard]] Range error_sum(const InvertedDisc& disc) const;
  [[nodiscard]] bool errors_spare(const InvertedDisc& disc, double size_ratio) const;
  [[nodiscard]] std::vector<InvertedDisc> cover_rim(const Disc& disc) const;
  [[nodiscard]] double size_ratio(const InvertedDisc& disc) const;

  Truncation truncation_;
  std::vector<RitzValue> values_;
  int locked_;
  Dense residues_;
  std::vector<double> residue_sizes_;
  Box valid_;
};

}  // namespace resona::spectral
