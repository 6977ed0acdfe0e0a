#include "Kernel/Spectrum/Functions/RationalFunction.h"

#include <algorithm>

#include "Kernel/Spectrum/Functions/Precision.h"

namespace resona::spectral {

// Zeros and poles take turns in the products, which so stay in range at any degree.

Complex RationalFunction::operator()(Complex z) const {
  WideComplex value = gain;
  for (std::size_t k = 0; k < std::max(zeros.size(), poles.size()); ++k) {
    if (k < zeros.size()) value *= WideComplex(z - zeros[k]);
    if (k < poles.size()) value *= reciprocal(WideComplex(z - poles[k]));
  }
  return Complex(value);
}

Complex RationalFunction::derivative(Complex z) const {
  WideComplex value = gain, slope = 0;
  for (std::size_t k = 0; k < std::max(zeros.size(), poles.size()); ++k) {
    if (k < zeros.size()) {
      slope = slope * WideComplex(z - zeros[k]) + value;
      value *= WideComplex(z - zeros[k]);
    }
    if (k < poles.size()) {
      const WideComplex inverse = reciprocal(WideComplex(z - poles[k]));
      value *= inverse;
      slope = (slope - value) * inverse;
    }
  }
  return Complex(slope);
}

std::vector<Complex> polynomial_with_roots(std::span<const Complex> roots) {
  std::vector<Complex> coefficients{1.0};
  for (const Complex root : roots) {
    coefficients.insert(coefficients.begin(), 0.0);
    for (std::size_t k = 0; k + 1 < coefficients.size(); ++k) coefficients[k] -= root * coefficients[k + 1];
  }
  return coefficients;
}

}  // namespace resona::spectral
