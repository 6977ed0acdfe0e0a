#include "Kernel/Expression/Rational.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace resona::symbolic {
namespace {

// In rad/s, ten pairs of poles give coefficients that span 1e320, which is more than a double holds on one side of 1.
using Wide = std::complex<long double>;
using Polynomial = std::vector<Wide>;  // from the lowest power up

/// Coefficients come from doubles, so two that are meant to be equal may differ by a few roundings.
constexpr long double rounding = 4 * std::numeric_limits<double>::epsilon();
/// Past this degree a function is left to approximation.
constexpr std::size_t max_degree = 200;

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += a[i] * b[j];
  }
  return product;
}

bool nearly_equal(Wide a, Wide b) {
  return std::abs(a - b) <= rounding * std::abs(a);
}

/// `gain` times powers, of either sign, of monic polynomials.
struct Product {
  Wide gain;
  std::map<std::size_t, int> powers;  ///< by the number of the polynomial; none is 0

  [[nodiscard]] int power(std::size_t factor) const {
    const auto found = powers.find(factor);
    return found == powers.end() ? 0 : found->second;
  }
  void raise(std::size_t factor, int by) {
    if ((powers[factor] += by) == 0) powers.erase(factor);
  }
};

/// a times b, or with `sign` -1, a over b.
Product multiply(Product a, const Product& b, int sign = 1) {
  a.gain = sign > 0 ? a.gain * b.gain : a.gain / b.gain;
  for (const auto& [factor, power] : b.powers) a.raise(factor, sign * power);
  return a.gain == Wide() ? Product() : a;
}

/// The polynomials that products refer to. The first is the variable itself.
class Factors {
 public:
  /// That of the numerator plus that of the denominator.
  [[nodiscard]] std::size_t degree(const Product& product) const {
    std::size_t sum = 0;
    for (const auto& [factor, power] : product.powers) sum += std::abs(power) * (list_[factor].size() - 1);
    return sum;
  }

  /// The factors with positive powers, or with `sign` -1 the others.
  [[nodiscard]] std::vector<Polynomial> side(const Product& product, int sign) const {
    std::vector<Polynomial> factors;
    for (const auto& [factor, power] : product.powers)
      factors.insert(factors.end(), std::max(0, sign * power), list_[factor]);
    return factors;
  }

  [[nodiscard]] Polynomial expand(const Product& product, int sign = 1) const {
    Polynomial expanded{sign > 0 ? product.gain : 1};
    for (const Polynomial& factor : side(product, sign)) expanded = expanded * factor;
    return expanded;
  }

  /// Takes out the lowest power of each factor, which leaves two polynomials over the least common denominator.
  Product add(const Product& a, const Product& b) {
    if (a.gain == Wide()) return b;
    if (b.gain == Wide()) return a;
    Product common{1};
    for (const Product* term : {&a, &b}) {
      for (const auto& entry : term->powers) {
        const int lowest = std::min(a.power(entry.first), b.power(entry.first));
        if (lowest != 0) common.powers[entry.first] = lowest;
      }
    }
    Polynomial sum = expand(multiply(a, common, -1));
    const Polynomial other = expand(multiply(b, common, -1));
    sum.resize(std::max(sum.size(), other.size()));
    for (std::size_t k = 0; k < other.size(); ++k) sum[k] = nearly_equal(sum[k], -other[k]) ? 0 : sum[k] + other[k];
    return multiply(common, product_of(std::move(sum)));
  }

 private:
  Product product_of(Polynomial polynomial) {
    while (!polynomial.empty() && polynomial.back() == Wide()) polynomial.pop_back();
    if (polynomial.empty()) return {};
    Product product{polynomial.back()};
    for (; polynomial.front() == Wide(); polynomial.erase(polynomial.begin())) product.raise(0, 1);
    if (polynomial.size() == 1) return product;
    for (Wide& coefficient : polynomial) coefficient /= product.gain;
    const auto known = std::find_if(list_.begin(), list_.end(), [&](const Polynomial& other) {
      return std::equal(other.begin(), other.end(), polynomial.begin(), polynomial.end(), nearly_equal);
    });
    product.raise(known - list_.begin(), 1);
    if (known == list_.end()) list_.push_back(std::move(polynomial));
    return product;
  }

  std::vector<Polynomial> list_{Polynomial{0, 1}};
};

std::vector<Complex> narrow(const Polynomial& polynomial, long double scale = 1) {
  std::vector<Complex> coefficients;
  for (const Wide coefficient : polynomial) coefficients.emplace_back(coefficient * scale);
  return coefficients;
}

/// With a monic denominator if the coefficients then stay moderate, and otherwise scaled to lie evenly about 1.
std::optional<FactorFunction> coefficients_of(const Product& product, const Factors& factors) {
  constexpr int moderate = 300, widest = 1000;  // binary exponents; a double ends at 1023
  const Polynomial numerator = factors.expand(product), denominator = factors.expand(product, -1);
  int lowest = 0, highest = 0;
  for (const Polynomial* polynomial : {&numerator, &denominator}) {
    for (const Wide coefficient : *polynomial) {
      if (!std::isfinite(std::abs(coefficient))) return {};
      if (coefficient == Wide()) continue;
      lowest = std::min(lowest, std::ilogb(std::abs(coefficient)));
      highest = std::max(highest, std::ilogb(std::abs(coefficient)));
    }
  }
  if (highest - lowest > 2 * widest) return {};
  const long double scale = std::max(highest, -lowest) <= moderate ? 1 : std::ldexp(1.0L, -(lowest + highest) / 2);
  FactorFunction function{narrow(numerator, scale), narrow(denominator, scale)};
  for (const Polynomial& factor : factors.side(product, -1)) function.denominator_factors.push_back(narrow(factor));
  return function;
}

/// [node] up to `value`: whether `value` is computed from it.
std::vector<bool> ancestors_of(Scalar value) {
  std::vector<bool> used(value.id + 1);
  used.back() = true;
  for (int id = value.id; id >= 0; --id) {
    for (const int operand : value.graph->nodes()[id].operands) {
      if (used[id] && operand >= 0) used[operand] = true;
    }
  }
  return used;
}

}  // namespace

std::optional<FactorFunction> recognise_rational(Scalar value, Scalar variable, const SourcePosition& position) {
  const std::vector<bool> used = ancestors_of(value);
  Factors factors;
  std::vector<Product> products(used.size());
  for (int id = 0; id <= value.id; ++id) {
    if (!used[id]) continue;
    const Node& node = value.graph->nodes()[id];
    const Product &a = products[std::max(node.operands[0], 0)], &b = products[std::max(node.operands[1], 0)];
    if (id == variable.id) {
      products[id] = {1, {{0, 1}}};
    } else if (node.op == Op::Constant) {
      if (!std::isfinite(std::abs(node.value))) throw Error(position, "a constant in this Factor is not finite");
      products[id] = {Wide(node.value)};
    } else if (node.op == Op::Add || node.op == Op::Subtract) {
      products[id] = factors.add(a, node.op == Op::Add ? b : multiply(b, {-1}));
    } else if (node.op == Op::Multiply || node.op == Op::Divide) {
      if (node.op == Op::Divide && b.gain == Wide()) throw Error(position, "this Factor has a zero denominator");
      products[id] = multiply(a, b, node.op == Op::Multiply ? 1 : -1);
    } else {
      return {};
    }
    if (factors.degree(products[id]) > 2 * max_degree) return {};
  }
  return coefficients_of(products.back(), factors);
}

}  // namespace resona::symbolic
