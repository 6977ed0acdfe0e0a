#pragma once

#include <complex>

#include "Kernel/Base/Types.h"

namespace resona::spectral {

/// Three digits more than a double, and a range that holds high powers of SI magnitudes.
using WideComplex = std::complex<long double>;

/// A complex number of 34 digits, for sums that cancel. Its arithmetic is done in software, and is slow.
class QuadComplex {
 public:
  QuadComplex() = default;
  explicit QuadComplex(WideComplex z) : re_(z.real()), im_(z.imag()) {}
  explicit operator WideComplex() const { return {static_cast<long double>(re_), static_cast<long double>(im_)}; }

  friend QuadComplex operator+(const QuadComplex& a, const QuadComplex& b) { return {a.re_ + b.re_, a.im_ + b.im_}; }
  friend QuadComplex operator-(const QuadComplex& a, const QuadComplex& b) { return {a.re_ - b.re_, a.im_ - b.im_}; }
  friend QuadComplex operator*(const QuadComplex& a, const QuadComplex& b) {
    return {a.re_ * b.re_ - a.im_ * b.im_, a.re_ * b.im_ + a.im_ * b.re_};
  }
  friend QuadComplex operator/(const QuadComplex& a, const QuadComplex& b) { return a * reciprocal(b); }
  friend QuadComplex reciprocal(const QuadComplex& a) {
    const Real scale = 1 / (a.re_ * a.re_ + a.im_ * a.im_);
    return {a.re_ * scale, -a.im_ * scale};
  }

 private:
#ifdef __SIZEOF_FLOAT128__
  using Real = __float128;
#else
  using Real = long double;  // which has these digits on 64-bit ARM
#endif
  QuadComplex(Real re, Real im) : re_(re), im_(im) {}

  Real re_ = 0, im_ = 0;
};

/// Faster than a division, whose care for overflow the range makes needless.
inline WideComplex reciprocal(WideComplex z) {
  return std::conj(z) * (1 / std::norm(z));
}

}  // namespace resona::spectral
