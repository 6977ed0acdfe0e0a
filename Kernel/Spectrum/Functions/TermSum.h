#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Functions/RootForm.h"

namespace resona::spectral {

/// A sum of products, seen as a known part times a monic polynomial N that is never expanded. The known part has the
/// gain, the least common denominator, the zeros that all terms share and those at 0.
class TermSum {
 public:
  /// All three have a common factor, so that only their ratios have a meaning.
  struct Value {
    WideComplex value, slope;   ///< of N
    long double magnitude = 0;  ///< what the value would be if its terms did not cancel
  };

  /// What cancels to within `noise`, relative, is zero.
  TermSum(std::span<const RootForm> terms, long double noise);

  /// Its gain is 0 if the sum is.
  [[nodiscard]] RootForm known_part() const;
  [[nodiscard]] int zero_count() const { return zero_count_; }

  /// At a point other than 0.
  [[nodiscard]] Value at(WideComplex z) const;
  [[nodiscard]] Value precisely_at(WideComplex z) const;

  /// A rough place for each zero of N.
  [[nodiscard]] std::vector<WideComplex> guesses() const;

 private:
  struct Power {
    std::size_t root;
    int exponent;
  };
  struct Term {
    WideComplex gain;  ///< in the variable z / unit
    std::vector<Power> powers;
    int degree = 0;
  };
  /// coefficient * (z / unit)^order
  struct Monomial {
    WideComplex coefficient;
    int order = 0;
  };

  void index_roots(std::span<const RootForm> terms);
  [[nodiscard]] Monomial asymptote(bool at_infinity, int most_zeros, long double noise) const;
  [[nodiscard]] int zeros_within(double log_radius, std::span<const double> log_moduli) const;
  template <class Number>
  [[nodiscard]] Value evaluate(WideComplex z) const;

  std::vector<RootForm::Factor> roots_;  ///< of all terms, 0 first, each with its power in the known part
  std::vector<Term> terms_;
  long double unit_ = 1;  ///< a power of 2 among the roots, which keeps long products in range
  WideComplex gain_;
  int zero_count_ = 0;
};

}  // namespace resona::spectral
