#include "Kernel/Spectrum/Functions/RationalFunction.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Spectrum/Operator/Dense.h"

namespace resona::spectral {
namespace {

using Wide = std::complex<long double>;

/// Roots are joined or cancelled if that changes the function by less than this, relative.
constexpr double negligible = 1e-12;

std::span<const Complex> without_leading_zeros(std::span<const Complex> coefficients) {
  while (!coefficients.empty() && coefficients.back() == 0.0)
    coefficients = coefficients.first(coefficients.size() - 1);
  return coefficients;
}

struct ValueAndSlope {
  Wide value, slope;
};

ValueAndSlope horner(std::span<const Complex> coefficients, Complex z) {
  ValueAndSlope result;
  for (std::size_t k = coefficients.size(); k-- > 0;) {
    result.slope = result.slope * Wide(z) + result.value;
    result.value = result.value * Wide(z) + Wide(coefficients[k]);
  }
  return result;
}

/// The eigenvalues of the companion matrix, in a variable scaled by the geometric mean of the roots.
std::vector<Complex> companion_roots(std::span<const Complex> coefficients) {
  const int degree = static_cast<int>(coefficients.size()) - 1;
  const Wide leading = coefficients.back();
  const long double unit = std::pow(std::abs(Wide(coefficients.front()) / leading), 1.0L / degree);
  Dense companion(degree, degree);
  for (int k = 0; k < degree; ++k) {
    companion(0, degree - 1 - k) = Complex(-Wide(coefficients[k]) / (leading * std::pow(unit, degree - k)));
    if (k > 0) companion(k, k - 1) = 1;
  }
  std::vector<Complex> roots = eigenvalues(std::move(companion));
  for (Complex& root : roots) root *= static_cast<double>(unit);
  return roots;
}

/// Replaces the roots by their mean if they are those of (z - mean)^m, but for rounding.
bool join(std::span<Complex> roots) {
  Complex mean = 0;
  for (const Complex root : roots) mean += root / static_cast<double>(roots.size());
  std::vector<Complex> offsets;
  for (const Complex root : roots) offsets.push_back(root / mean - 1.0);
  const std::vector<Complex> coefficients = polynomial_with_roots(offsets);
  const auto small = [](Complex c) { return std::abs(c) <= negligible; };
  if (!std::all_of(coefficients.begin(), coefficients.end() - 1, small)) return false;
  std::fill(roots.begin(), roots.end(), mean);
  return true;
}

void join_multiple_roots(std::span<Complex> roots) {
  while (!roots.empty()) {
    const Complex first = roots.front();
    std::sort(roots.begin(), roots.end(),
              [&](Complex a, Complex b) { return std::norm(a - first) < std::norm(b - first); });
    std::size_t count = roots.size();
    while (count > 1 && !join(roots.first(count))) --count;
    roots = roots.subspan(count);
  }
}

/// The errors of close roots offset each other, so only those that stand alone take Newton steps.
void polish_simple_roots(std::span<const Complex> coefficients, std::span<Complex> roots) {
  constexpr double apart = 1e-2;
  constexpr int steps = 2;
  for (Complex& root : roots) {
    const auto near = [&](Complex other) { return std::abs(other - root) <= apart * std::abs(root); };
    if (std::count_if(roots.begin(), roots.end(), near) > 1) continue;
    for (int step = 0; step < steps; ++step) {
      const ValueAndSlope at = horner(coefficients, root);
      if (at.slope != 0.0L) root -= Complex(at.value / at.slope);
    }
  }
}

}  // namespace

std::vector<Complex> polynomial_roots(std::span<const Complex> coefficients) {
  coefficients = without_leading_zeros(coefficients);
  std::size_t at_origin = 0;
  while (at_origin < coefficients.size() && coefficients[at_origin] == 0.0) ++at_origin;
  coefficients = coefficients.subspan(at_origin);
  std::vector<Complex> roots;
  if (coefficients.size() > 1) {
    roots = companion_roots(coefficients);
    join_multiple_roots(roots);
    polish_simple_roots(coefficients, roots);
  }
  roots.insert(roots.end(), at_origin, 0.0);
  return roots;
}

std::vector<Complex> polynomial_with_roots(std::span<const Complex> roots) {
  std::vector<Complex> coefficients{1.0};
  for (const Complex root : roots) {
    coefficients.insert(coefficients.begin(), 0.0);
    for (std::size_t k = 0; k + 1 < coefficients.size(); ++k) coefficients[k] -= root * coefficients[k + 1];
  }
  return coefficients;
}

Complex evaluate_ratio(std::span<const Complex> numerator, std::span<const Complex> denominator, Complex z) {
  return Complex(horner(numerator, z).value / horner(denominator, z).value);
}

RationalFunction RationalFunction::from_coefficients(std::span<const Complex> numerator,
                                                     std::span<const Complex> denominator) {
  return {without_leading_zeros(numerator).back() / without_leading_zeros(denominator).back(),
          polynomial_roots(numerator), polynomial_roots(denominator)};
}

void RationalFunction::fit_zeros(const std::function<Complex(Complex)>& exact) {
  constexpr int max_sweeps = 200;
  constexpr Complex beside{1.0006, 0.0008};
  const auto misfit = [&](const RationalFunction& f) {
    double worst = 0;
    for (const Complex pole : poles) {
      if (pole != 0.0) worst = std::max(worst, std::abs(f(pole * beside) / exact(pole * beside) - 1.0));
    }
    return worst;
  };
  const double before = misfit(*this);
  if (!(before > negligible)) return;
  // Weierstrass's iteration: the step of a zero is the function there, over the ratio without that zero.
  RationalFunction fitted = *this;
  for (int sweep = 0; sweep < max_sweeps; ++sweep) {
    double largest = 0;
    for (std::size_t i = 0; i < zeros.size(); ++i) {
      Complex& zero = fitted.zeros[i];
      const Complex step = zero == 0.0 ? 0.0 : exact(zero) / fitted.derivative(zero);
      if (!std::isnormal(std::abs(step))) continue;
      zero -= step;
      largest = std::max(largest, std::abs(step / zero));
    }
    if (largest < negligible) break;
  }
  if (misfit(fitted) < before) zeros = std::move(fitted.zeros);
}

std::vector<Complex> RationalFunction::cancel() {
  std::vector<Complex> common, kept;
  for (const Complex pole : poles) {
    const auto same = [&](Complex zero) { return std::abs(zero - pole) <= negligible * std::abs(pole); };
    const auto zero = std::find_if(zeros.begin(), zeros.end(), same);
    (zero == zeros.end() ? kept : common).push_back(pole);
    if (zero != zeros.end()) zeros.erase(zero);
  }
  poles = std::move(kept);
  return common;
}

Complex RationalFunction::operator()(Complex z) const {
  Wide value = gain;
  for (const Complex zero : zeros) value *= Wide(z - zero);
  for (const Complex pole : poles) value /= Wide(z - pole);
  return Complex(value);
}

Complex RationalFunction::derivative(Complex z) const {
  Wide value = gain, slope = 0;
  for (const Complex zero : zeros) {
    slope = slope * Wide(z - zero) + value;
    value *= Wide(z - zero);
  }
  for (const Complex pole : poles) {
    value /= Wide(z - pole);
    slope = (slope - value) / Wide(z - pole);
  }
  return Complex(slope);
}

}  // namespace resona::spectral
