#include "Kernel/Expression/FunctionBasis.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace resona::symbolic {
namespace {

/// Answers: a sum of constants is 0 if it is this small beside its terms.
constexpr double cancelled = 2e-14;
/// Cost: a product or a polynomial that would be longer stays as it is written.
constexpr int most_factors = 64, most_monomials = 512;

/// Whether the constant can leave its product, and neither overflows.
bool is_moderate(Complex constant) {
  constexpr double largest = 1e100;
  return std::abs(constant) < largest && std::abs(constant) > 1 / largest;
}

bool is_sum(const Node& node) {
  return node.op == Op::Add || node.op == Op::Subtract;
}

/// Their common factors stay outside the sum.
Product sum_of(std::span<const Multiple> terms, Graph& graph) {
  Product common = terms.front().product;
  std::erase_if(common, [&](const auto& factor) {
    return std::ranges::any_of(terms, [&](const Multiple& term) {
      return !term.product.contains(factor.first) || term.product.at(factor.first) != factor.second;
    });
  });
  Scalar sum = graph.constant(0);
  for (const auto& [constant, product] : terms) sum = sum + constant * value_of(times(product, common, -1), graph);
  return times(common, {{sum.id, 1}});
}

}  // namespace

Product times(Product a, const Product& b, int exponent) {
  for (const auto& [node, power] : b) {
    if ((a[node] += exponent * power) == 0) a.erase(node);
  }
  return a;
}

Scalar value_of(const Product& product, Graph& graph) {
  Scalar value = graph.constant(1);
  for (const auto& [node, power] : product) {
    const Scalar factor{&graph, node};
    for (int k = 0; k < std::abs(power); ++k) value = power > 0 ? value * factor : value / factor;
  }
  return value;
}

Multiple FunctionBasis::multiple_of(int id) const {
  if (const std::optional<Complex> constant = Scalar{&graph_, id}.constant()) return {*constant};
  const auto known = multiples_.find(id);
  return known == multiples_.end() ? Multiple{1, {{id, 1}}} : known->second;
}

Multiple FunctionBasis::factorise(int id) const {
  const Node& node = graph_.nodes()[id];
  Multiple whole{1, {{id, 1}}};
  if (!is_sum(node) && node.op != Op::Multiply && node.op != Op::Divide) return whole;
  Multiple a = multiple_of(node.operands[0]), b = multiple_of(node.operands[1]);
  if (node.op == Op::Subtract) b.constant = -b.constant;
  if (node.op == Op::Multiply) {
    if (a.constant == 0.0 || b.constant == 0.0) return {0};
    a = {a.constant * b.constant, times(a.product, b.product)};
  } else if (node.op == Op::Divide) {
    a = {a.constant / b.constant, times(a.product, b.product, -1)};
  } else if (a.constant == 0.0 || b.constant == 0.0) {
    return a.constant == 0.0 ? b : a;
  } else if (a.product == b.product) {
    if (std::abs(a.constant + b.constant) < cancelled * std::abs(a.constant)) return {0};
    a.constant += b.constant;
  } else {
    return whole;
  }
  int count = 0;
  for (const auto& factor : a.product) count += std::abs(factor.second);
  return is_moderate(a.constant) && count <= most_factors ? a : whole;
}

bool FunctionBasis::is_polynomial(const Product& product) const {
  return std::ranges::all_of(product, [&](const auto& factor) {
    return factor.second > 0 && (factor.first == variable_ || polynomials_.contains(factor.first));
  });
}

void FunctionBasis::add(int id, bool is_function) {
  const Node& node = graph_.nodes()[id];
  if (is_function) multiples_[id] = factorise(id);
  bool of_polynomials = is_function && is_sum(node);
  for (const int operand : node.operands) {
    if (!multiples_.contains(operand)) continue;
    const Product& used = multiples_.at(operand).product;
    if (!is_function || used != multiples_.at(id).product) ++uses_[used];
    of_polynomials = of_polynomials && is_polynomial(used);
  }
  if (of_polynomials) polynomials_.insert(id);
}

bool FunctionBasis::is_shared(const Product& product) const {
  const auto has_users = [&](const Product& used) {
    const auto count = uses_.find(used);
    return count != uses_.end() && count->second > 1 && !is_polynomial(used);
  };
  return has_users(product) || std::ranges::any_of(product, [&](const auto& factor) {
           return (opened_.contains(factor.first) && !polynomials_.contains(factor.first)) ||
                  has_users({{factor.first, 1}});
         });
}

void FunctionBasis::add_to(Polynomial& sum, const Polynomial& other, Complex weight, const Product& factor) {
  for (const auto& [monomial, coefficient] : other) {
    const auto entry = sum.try_emplace(times(monomial, factor)).first;
    Coefficient& total = entry->second;
    total = {total.value + weight * coefficient.value, total.size + std::abs(weight) * coefficient.size};
    if (total.value == 0.0 || std::abs(total.value) < cancelled * total.size) sum.erase(entry);
  }
}

FunctionBasis::Polynomial FunctionBasis::expand(const Product& product) const {
  const auto is_sound = [](const auto& term) { return is_moderate(std::sqrt(term.second.size)); };
  Polynomial result{{{}, {1, 1}}};
  for (const auto& [node, power] : product) {
    const auto sum = opened_.find(node);
    // A cofactor needs the square of a sum. The terms of a higher power would cancel near its root.
    const bool opens = sum != opened_.end() && (power == 1 || power == 2 || sum->second.size() == 1);
    const Polynomial factor = opens ? sum->second : Polynomial{{{{node, 1}}, {1, 1}}};
    for (int k = 0; k < std::abs(power); ++k) {
      Polynomial next;
      for (const auto& [monomial, c] : factor) {
        add_to(next, result, power > 0 ? c.value : 1.0 / c.value, times({}, monomial, power > 0 ? 1 : -1));
        if (next.size() > most_monomials) break;
      }
      if (next.size() > most_monomials || !std::ranges::all_of(next, is_sound)) return {{product, {1, 1}}};
      result = std::move(next);
    }
  }
  return result;
}

/// A material is a sum of lines that nothing else uses, and stays whole. A component of a rotated tensor is a sum of
/// what the other components use too, and is multiplied out.
void FunctionBasis::expand_sums() {
  opened_.clear();
  for (const auto& [id, multiple] : multiples_) {
    const Node& node = graph_.nodes()[id];
    if (!is_sum(node) || !multiple.product.contains(id)) continue;
    const Multiple a = multiple_of(node.operands[0]), b = multiple_of(node.operands[1]);
    if (!polynomials_.contains(id) && !is_shared(a.product) && !is_shared(b.product)) continue;
    if (!is_moderate(a.constant) || !is_moderate(b.constant)) continue;
    Polynomial sum;
    add_to(sum, expand(a.product), a.constant);
    add_to(sum, expand(b.product), node.op == Op::Add ? b.constant : -b.constant);
    if (sum.size() <= most_monomials) opened_[id] = std::move(sum);
  }
}

/// Gauss-Jordan elimination with complete pivoting. Monomials differ in their units, so each is weighed by its largest
/// coefficient.
std::vector<FunctionBasis::Row> FunctionBasis::echelon(std::span<const Polynomial> expansions) {
  std::map<Product, double> largest;
  std::vector<Row> rows;
  for (const Polynomial& terms : expansions) {
    for (const auto& [monomial, c] : terms) largest[monomial] = std::max(largest[monomial], std::abs(c.value));
    rows.push_back({terms, std::vector<Complex>(expansions.size())});
    rows.back().shares[rows.size() - 1] = 1;
  }
  const auto add_row = [](Row& sum, const Row& other, Complex weight) {
    add_to(sum.terms, other.terms, weight);
    for (std::size_t f = 0; f < sum.shares.size(); ++f) sum.shares[f] += weight * other.shares[f];
  };
  for (std::size_t rank = 0;; ++rank) {
    Row unit{.shares = std::vector<Complex>(rows.size())};
    std::optional<std::size_t> best;
    double best_size = 0;
    for (std::size_t r = rank; r < rows.size(); ++r) {
      for (const auto& [monomial, c] : rows[r].terms) {
        const double size = std::abs(c.value) / largest.at(monomial);
        if (!best || size > best_size) std::tie(best, unit.pivot, best_size) = std::tie(r, monomial, size);
      }
    }
    if (!best) return {rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(rank)};
    std::swap(rows[rank], rows[*best]);
    add_row(unit, rows[rank], 1.0 / rows[rank].terms.at(unit.pivot).value);
    for (Row& row : rows) {
      if (row.terms.contains(unit.pivot)) add_row(row, unit, -row.terms.at(unit.pivot).value);
      row.terms.erase(unit.pivot);
    }
    rows[rank] = std::move(unit);
  }
}

/// A row as its one monomial, or else as the model wrote it, or else as a new sum.
Multiple FunctionBasis::function_of(const Row& row, std::span<const Product> functions,
                                    std::span<const Polynomial> expansions) {
  if (row.terms.size() == 1) return {1, row.pivot};
  for (std::size_t f = 0; f < functions.size(); ++f) {
    if (!expansions[f].contains(row.pivot)) continue;
    const Complex ratio = 1.0 / expansions[f].at(row.pivot).value;
    Polynomial difference = row.terms;
    add_to(difference, expansions[f], -ratio);
    if (difference.empty()) return {ratio, functions[f]};
  }
  // Answers: more monomials may cancel, as those of a power of a detuning do, where the written functions do not.
  constexpr std::size_t few = 3;
  std::vector<Multiple> terms;
  if (row.terms.size() <= few) {
    for (const auto& [monomial, c] : row.terms) terms.push_back({c.value, monomial});
  } else {
    for (std::size_t f = 0; f < functions.size(); ++f) {
      if (row.shares[f] != 0.0) terms.push_back({row.shares[f], functions[f]});
    }
  }
  return terms.size() == 1 ? terms[0] : Multiple{1, sum_of(terms, graph_)};
}

FunctionBasis::Reduction FunctionBasis::reduce(std::span<const Product> functions) {
  const auto is_power = [&](const Product& product) { return product.size() == product.count(variable_); };
  if (!std::ranges::all_of(functions, is_power)) expand_sums();
  std::vector<Polynomial> expansions;
  for (const Product& function : functions) expansions.push_back(expand(function));
  const std::vector<Row> rows = echelon(expansions);
  const bool are_powers =
      std::ranges::all_of(rows, [&](const Row& row) { return row.terms.size() == 1 && is_power(row.pivot); });
  Reduction reduction{.weights = std::vector(functions.size(), std::vector<Complex>(rows.size()))};
  if (rows.size() == functions.size() && !are_powers) {
    reduction.basis.assign(functions.begin(), functions.end());
    for (std::size_t f = 0; f < functions.size(); ++f) reduction.weights[f][f] = 1;
    return reduction;
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Multiple member = function_of(rows[k], functions, expansions);
    reduction.basis.push_back(member.product);
    for (std::size_t f = 0; f < functions.size(); ++f) {
      const auto entry = expansions[f].find(rows[k].pivot);
      if (entry != expansions[f].end()) reduction.weights[f][k] = member.constant * entry->second.value;
    }
  }
  return reduction;
}

}  // namespace resona::symbolic
