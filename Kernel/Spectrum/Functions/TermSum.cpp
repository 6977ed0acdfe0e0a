#include "Kernel/Spectrum/Functions/TermSum.h"

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

template <class Number>
Number raised(Number base, int exponent) {
  if (exponent == 1) return base;
  const Number half = raised(base * base, exponent / 2);
  return exponent % 2 == 0 ? half : half * base;
}

long double taxicab_length(WideComplex z) {
  return std::abs(z.real()) + std::abs(z.imag());
}

/// Multiplies a truncated power series by (1 + a x)^exponent.
template <class Number>
void multiply_series(std::vector<Number>& series, Number a, int exponent) {
  for (int n = 0; n < exponent; ++n) {
    for (std::size_t k = series.size() - 1; k > 0; --k) series[k] += a * series[k - 1];
  }
  for (int n = 0; n < -exponent; ++n) {
    for (std::size_t k = 1; k < series.size(); ++k) series[k] -= a * series[k - 1];
  }
}

}  // namespace

TermSum::TermSum(std::span<const RootForm> terms, long double noise) : roots_{{0, 0}} {
  index_roots(terms);
  if (terms_.empty()) return;
  int known_degree = 0;
  for (const RootForm::Factor& root : roots_) known_degree += root.power;
  const int most_zeros = std::ranges::max_element(terms_, {}, &Term::degree)->degree - known_degree;
  const Monomial highest = asymptote(true, most_zeros, noise), lowest = asymptote(false, most_zeros, noise);
  zero_count_ = highest.order - known_degree - (lowest.order - roots_.front().power);
  if (highest.coefficient == 0.0L || lowest.coefficient == 0.0L || zero_count_ < 0) {
    zero_count_ = 0;
    return;
  }
  roots_.front().power = lowest.order;
  gain_ = highest.coefficient / std::pow(unit_, highest.order);
}

void TermSum::index_roots(std::span<const RootForm> terms) {
  for (const RootForm& form : terms) {
    if (form.gain == 0.0L) continue;
    Term& term = terms_.emplace_back(Term{form.gain, {}, form.degree()});
    for (const RootForm::Factor& factor : form.factors) {
      const auto same = std::ranges::find_if(roots_, [&](const auto& root) { return root.coincides(factor); });
      term.powers.push_back({static_cast<std::size_t>(same - roots_.begin()), factor.power});
      if (same == roots_.end()) roots_.push_back(factor);
    }
  }
  for (const Term& term : terms_) {
    std::vector<int> exponents(roots_.size());
    for (const Power& power : term.powers) exponents[power.root] += power.exponent;
    for (std::size_t i = 0; i < roots_.size(); ++i) {
      roots_[i].power = &term == &terms_.front() ? exponents[i] : std::min(roots_[i].power, exponents[i]);
    }
  }
  int exponents = 0;
  for (std::size_t i = 1; i < roots_.size(); ++i) exponents += std::ilogb(taxicab_length(roots_[i].root));
  if (roots_.size() > 1) unit_ = std::ldexp(1.0L, exponents / static_cast<int>(roots_.size() - 1));
  for (Term& term : terms_) term.gain *= std::pow(unit_, term.degree);
}

/// The first term that does not cancel in the sum's series in x, which is unit / z at infinity and z / unit at 0.
TermSum::Monomial TermSum::asymptote(bool at_infinity, int most_zeros, long double noise) const {
  const int first = at_infinity ? -std::ranges::max_element(terms_, {}, &Term::degree)->degree : roots_.front().power;
  for (int length = 1; length <= 2 * most_zeros + 1; length *= 2) {
    std::vector<WideComplex> sum(length);
    std::vector<long double> magnitudes(length);
    for (const Term& term : terms_) {
      std::vector<WideComplex> series(length);
      std::vector<long double> bound(length);
      series[0] = bound[0] = 1;
      WideComplex gain = term.gain;
      int order = at_infinity ? -term.degree : 0;
      for (const auto [root, exponent] : term.powers) {
        if (root == 0) {
          order += at_infinity ? 0 : exponent;
          continue;
        }
        const WideComplex constant = -roots_[root].root / unit_, a = at_infinity ? constant : reciprocal(constant);
        if (!at_infinity) gain *= raised(exponent > 0 ? constant : a, std::abs(exponent));
        multiply_series(series, a, exponent);
        multiply_series(bound, exponent > 0 ? taxicab_length(a) : -taxicab_length(a), exponent);
      }
      for (int k = order - first; k < length; ++k) {
        sum[k] += gain * series[k - order + first];
        magnitudes[k] += taxicab_length(gain) * bound[k - order + first];
      }
    }
    for (int k = 0; k < length; ++k) {
      if (!(taxicab_length(sum[k]) <= noise * magnitudes[k])) return {sum[k], at_infinity ? -first - k : first + k};
    }
  }
  return {};
}

RootForm TermSum::known_part() const {
  RootForm part{gain_};
  if (gain_ == 0.0L) return part;
  std::ranges::copy_if(roots_, std::back_inserter(part.factors), [](const auto& root) { return root.power != 0; });
  return part;
}

template <class Number>
TermSum::Value TermSum::evaluate(WideComplex z) const {
  // Stands for a distance of 0 from a root, which would leave 0 / 0.
  constexpr long double hair = 1e-40L;
  const long double per_unit = 1 / unit_;
  const auto times = [](int n, const Number& x) { return n == 1 ? x : Number(WideComplex(n)) * x; };
  std::vector<std::pair<Number, Number>> distances;  // each with its reciprocal
  distances.reserve(roots_.size());
  Number known_slope{}, sum{}, slope{};
  for (const RootForm::Factor& root : roots_) {
    const Number distance =
        z == root.root ? Number(hair * per_unit * z) : Number(z * per_unit) - Number(root.root * per_unit);
    distances.emplace_back(distance, reciprocal(distance));
    if (root.power != 0) known_slope = known_slope + times(root.power, distances.back().second);
  }
  long double magnitude = 0;
  for (const Term& term : terms_) {
    Number value(term.gain), logarithmic_slope = Number() - known_slope;
    for (const auto [root, exponent] : term.powers) {
      const auto& [distance, inverse] = distances[root];
      value = value * raised(exponent > 0 ? distance : inverse, std::abs(exponent));
      logarithmic_slope = logarithmic_slope + times(exponent, inverse);
    }
    sum = sum + value;
    slope = slope + value * logarithmic_slope;
    magnitude += taxicab_length(WideComplex(value));
  }
  return {WideComplex(sum), WideComplex(slope) * per_unit, magnitude};
}

TermSum::Value TermSum::at(WideComplex z) const {
  return evaluate<WideComplex>(z);
}

TermSum::Value TermSum::precisely_at(WideComplex z) const {
  return evaluate<QuadComplex>(z);
}

/// As Rouche's theorem would have it if the largest term ruled on the circle, with |z - root| taken as the larger of
/// the two moduli. This is the Newton polygon, without the coefficients.
int TermSum::zeros_within(double log_radius, std::span<const double> log_moduli) const {
  double largest = -std::numeric_limits<double>::infinity();
  int count = 0;
  for (const Term& term : terms_) {
    double size = std::log(2.0) * std::ilogb(taxicab_length(term.gain));
    int inside = 0;
    for (const auto [root, exponent] : term.powers) {
      size += exponent * std::max(log_radius, log_moduli[root]);
      if (log_moduli[root] < log_radius) inside += exponent;
    }
    if (size > largest) std::tie(largest, count) = std::pair(size, inside);
  }
  for (std::size_t i = 0; i < roots_.size(); ++i) count -= log_moduli[i] < log_radius ? roots_[i].power : 0;
  return std::clamp(count, 0, zero_count_);
}

/// After Bini, "Numerical computation of polynomial zeros by means of Aberth's method", Numer. Algorithms 13 (1996).
/// Where a circle of the polygon passes through a root of a term, the zero is likely to be beside that root.
std::vector<WideComplex> TermSum::guesses() const {
  // Cost: the range of the logarithms of the radii, how finely they are told apart, and the distance from a root.
  constexpr double widest = 1500, finest = 1e-2, beside = 1e-3;
  constexpr double golden_angle = 2.399963229728653;  // which no symmetry of the zeros shares
  std::vector<double> log_moduli;
  for (const auto& root : roots_) log_moduli.push_back(std::log(static_cast<double>(std::abs(root.root) / unit_)));
  std::vector<WideComplex> points;
  const auto place = [&](auto& self, double low, double high, int count) -> void {
    if (std::ssize(points) >= count) return;
    const double middle = (low + high) / 2;
    if (high - low > finest) {
      self(self, low, middle, std::min(count, zeros_within(middle, log_moduli)));
      return self(self, middle, high, count);
    }
    const auto turn = [&] { return WideComplex(std::polar(1.0, 0.7 + golden_angle * std::ssize(points))); };
    for (const bool poles : {true, false}) {
      for (std::size_t i = 0; i < roots_.size() && std::ssize(points) < count; ++i) {
        if ((roots_[i].power < 0) != poles || log_moduli[i] < low || log_moduli[i] >= high) continue;
        points.push_back(roots_[i].root * (1.0L + static_cast<long double>(beside) * turn()));
      }
    }
    while (std::ssize(points) < count) points.push_back(unit_ * std::exp(static_cast<long double>(middle)) * turn());
  };
  place(place, -widest, widest, zero_count_);
  return points;
}

}  // namespace resona::spectral
