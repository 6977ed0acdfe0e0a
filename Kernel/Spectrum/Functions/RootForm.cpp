#include "Kernel/Spectrum/Functions/RootForm.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Spectrum/Functions/SumZeros.h"

namespace resona::spectral {

bool RootForm::Factor::coincides(const Factor& other) const {
  const long double reach = std::max(uncertainty, other.uncertainty);
  return std::norm(root - other.root) <= reach * reach;
}

RootForm RootForm::of(const RationalFunction& function) {
  RootForm form{function.gain};
  for (const Complex zero : function.zeros) form.multiply({zero, 1});
  for (const Complex pole : function.poles) form.multiply({pole, -1});
  return form;
}

RationalFunction RootForm::rounded() const {
  RationalFunction function{Complex(gain)};
  for (const Factor& factor : factors) {
    std::vector<Complex>& roots = factor.power > 0 ? function.zeros : function.poles;
    roots.insert(roots.end(), std::abs(factor.power), Complex(factor.root));
  }
  return function;
}

bool RootForm::multiply(const Factor& factor) {
  if (factor.power == 0) return false;
  const auto same = std::ranges::find_if(factors, [&](const Factor& other) { return other.coincides(factor); });
  if (same == factors.end()) {
    factors.push_back(factor);
    return false;
  }
  const bool opposite = (same->power > 0) != (factor.power > 0);
  const int power = same->power + factor.power;
  if (factor.uncertainty < same->uncertainty) *same = factor;
  same->power = power;
  if (power == 0) factors.erase(same);
  return opposite;
}

int RootForm::degree() const {
  int sum = 0;
  for (const Factor& factor : factors) sum += factor.power;
  return sum;
}

std::optional<RootForm> sum_of(std::span<const RootForm> terms, const SumTolerances& tolerances) {
  if (terms.size() == 1) return terms.front();
  const TermSum sum(terms, tolerances.noise);
  RootForm result = sum.known_part();
  const std::optional<std::vector<RootForm::Factor>> zeros = find_zeros(sum, tolerances);
  if (!zeros) return {};
  for (const RootForm::Factor& zero : *zeros) result.multiply(zero);
  return result;
}

}  // namespace resona::spectral
