#include "Kernel/Expression/FunctionBasis.h"

#include <algorithm>
#include <cmath>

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
    const bool opens = sum != opened_.end() && (power > 0 || sum->second.size() == 1);
    const Polynomial factor = opens ? sum->second : Polynomial{{{{node, 1}}, {1, 1}}};
    for (int k = 0; k < std::abs(power); ++k) {
      Polynomial next;
      for (const auto& [monomial, c] : factor) {
        add_to(next, result, power > 0 ? c.value : 1.0 / c.value, times({}, monomial, power > 0 ? 1 : -1));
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

/// Gauss-Jordan elimination with complete pivoting: each row of the result, after the monomial that it alone has, with
/// the coefficient 1. Monomials differ in their units, so each is weighed by its largest coefficient.
std::vector<std::pair<Product, FunctionBasis::Polynomial>> FunctionBasis::echelon(std::vector<Polynomial> rows) {
  std::map<Product, double> largest;
  for (const Polynomial& row : rows) {
    for (const auto& [monomial, c] : row) largest[monomial] = std::max(largest[monomial], std::abs(c.value));
  }
  std::vector<std::pair<Product, Polynomial>> done;
  while (true) {
    const Polynomial* best = nullptr;
    Product pivot;
    double best_share = 0;
    for (const Polynomial& row : rows) {
      for (const auto& [monomial, c] : row) {
        const double share = std::abs(c.value) / largest.at(monomial);
        if (best == nullptr || share > best_share)
          std::tie(best, pivot, best_share) = std::tuple(&row, monomial, share);
      }
    }
    if (best == nullptr) return done;
    Polynomial unit;
    add_to(unit, *best, 1.0 / best->at(pivot).value);
    rows.erase(rows.begin() + (best - rows.data()));
    const auto eliminate = [&](Polynomial& row) {
      if (row.contains(pivot)) add_to(row, unit, -row.at(pivot).value);
      row.erase(pivot);
    };
    for (Polynomial& row : rows) eliminate(row);
    for (auto& entry : done) eliminate(entry.second);
    done.emplace_back(std::move(pivot), std::move(unit));
  }
}

/// A row as its one monomial, or else as the model wrote it, or else as a new sum.
Multiple FunctionBasis::function_of(const Polynomial& row, std::span<const Product> functions,
                                    std::span<const Polynomial> expansions) {
  const auto& [first, leading] = *row.begin();
  if (row.size() == 1) return {leading.value, first};
  for (std::size_t f = 0; f < functions.size(); ++f) {
    if (!expansions[f].contains(first)) continue;
    const Complex ratio = leading.value / expansions[f].at(first).value;
    Polynomial difference = row;
    add_to(difference, expansions[f], -ratio);
    if (difference.empty()) return {ratio, functions[f]};
  }
  Product common = first;
  std::erase_if(common, [&](const auto& factor) {
    return std::ranges::any_of(row, [&](const auto& term) {
      return !term.first.contains(factor.first) || term.first.at(factor.first) != factor.second;
    });
  });
  Scalar sum = graph_.constant(0);
  for (const auto& [monomial, c] : row) sum = sum + c.value * value_of(times(monomial, common, -1), graph_);
  return {1, times(common, {{sum.id, 1}})};
}

FunctionBasis::Reduction FunctionBasis::reduce(std::span<const Product> functions) {
  expand_sums();
  std::vector<Polynomial> expansions;
  for (const Product& function : functions) expansions.push_back(expand(function));
  const auto rows = echelon(expansions);
  const bool are_powers =
      std::ranges::all_of(rows, [&](const auto& row) { return row.second.size() == 1 && is_polynomial(row.first); });
  Reduction reduction{.weights = std::vector(functions.size(), std::vector<Complex>(rows.size()))};
  if (rows.size() == functions.size() && !are_powers) {
    reduction.basis.assign(functions.begin(), functions.end());
    for (std::size_t f = 0; f < functions.size(); ++f) reduction.weights[f][f] = 1;
    return reduction;
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto& [pivot, row] = rows[k];
    const Multiple member = function_of(row, functions, expansions);
    reduction.basis.push_back(member.product);
    for (std::size_t f = 0; f < functions.size(); ++f) {
      if (expansions[f].contains(pivot)) reduction.weights[f][k] = member.constant * expansions[f].at(pivot).value;
    }
  }
  return reduction;
}

}  // namespace resona::symbolic
