#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral::counting {

/// A difference of logarithms, with its imaginary part brought between -pi and pi.
Complex principal(Complex difference);

/// Thrown by a Determinant that has made as many factorisations as a count may take.
struct OutOfPatience {};

/// log g(z), where g is det T(z) over a product of powers (z - point)^order. Whatever the points are, the zeros less
/// the poles of g within a contour are those of det T less the orders of the points within it. So a good guess makes g
/// smooth, and a bad one costs only time.
class Determinant {
 public:
  struct Divisor {
    Complex point;
    double order = 1;  ///< a whole number
  };

  Determinant(const SplitForm& form, Reporter& reporter);

  /// But for a multiple of 2 pi i. There is none where T is singular or not finite.
  std::optional<Complex> log_at(Complex z);
  /// How much rounding changes `log_at` near z: measured, by rounding in other ways.
  double noise_at(Complex z);
  [[nodiscard]] int factorisations() const { return factorisations_; }

  std::vector<Divisor> divisors;

 private:
  /// log det T(z), from the factors of `multiple` T(z).
  std::optional<Complex> factorise_at(Complex z, double multiple);
  std::optional<Complex> remembered_at(Complex z);

  const SplitForm& form_;
  Factoriser factoriser_;
  std::vector<double> row_scales_;
  std::map<std::pair<double, double>, std::optional<Complex>> logs_;  ///< of det T, by the parts of z
  std::map<std::pair<double, double>, double> noises_;
  int factorisations_ = 0;
};

}  // namespace resona::spectral::counting
