#include "Kernel/Element/Quadrature.h"

#include <algorithm>
#include <initializer_list>
#include <numbers>

#include "Kernel/Element/ClassicalRules.h"
#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

/// The Jacobi polynomial P_n^(alpha, 0) and its derivative, for n >= 1 and |x| < 1.
std::array<double, 2> jacobi(int n, int alpha, double x) {
  double previous = 1;
  double value = ((alpha + 2) * x + alpha) / 2;
  for (int k = 2; k <= n; ++k) {
    const double c = 2 * k + alpha;
    const double next =
        ((c - 1) * (c * (c - 2) * x + alpha * alpha) * value - 2 * (k + alpha - 1) * (k - 1) * c * previous) /
        (2 * k * (k + alpha) * (c - 2));
    previous = value;
    value = next;
  }
  const double c = 2 * n + alpha;
  return {value, n * ((alpha - c * x) * value + 2 * (n + alpha) * previous) / (c * (1 - x * x))};
}

/// The Gauss rule on [-1, 1] for the weight ((1 - x) / 2)^alpha, with that weight divided out again.
QuadratureRule gauss_jacobi(int n, int alpha) {
  constexpr int most_steps = 100;
  QuadratureRule rule{.degree = 2 * n - 1};
  for (int i = 0; i < n; ++i) {
    double x = -std::cos((i + 0.5) * std::numbers::pi / n);
    if (i > 0) x = (x + rule.points.back().x) / 2;
    for (int step = 0; step < most_steps; ++step) {
      double deflation = 0;  // keeps Newton's method from the roots already found
      for (const Vec3& root : rule.points) deflation += 1 / (x - root.x);
      const auto [value, slope] = jacobi(n, alpha, x);
      const double change = value / (slope - deflation * value);
      x -= change;
      if (std::abs(change) < 1e-15) break;
    }
    const double slope = jacobi(n, alpha, x)[1];
    rule.points.push_back({x, 0, 0});
    rule.weights.push_back(2 / ((1 - x * x) * slope * slope * std::pow((1 - x) / 2, alpha)));
  }
  return rule;
}

/// `base` times a rule on [-1, 1] along `axis`.
QuadratureRule product(const QuadratureRule& base, const QuadratureRule& line, int axis) {
  QuadratureRule rule{.degree = std::min(base.degree, line.degree)};
  for (std::size_t i = 0; i < base.points.size(); ++i) {
    for (std::size_t j = 0; j < line.points.size(); ++j) {
      rule.points.push_back(base.points[i]);
      rule.points.back()[axis] = line.points[j].x;
      rule.weights.push_back(base.weights[i] * line.weights[j]);
    }
  }
  return rule;
}

/// Moves a point of the square or cube [-1, 1]^d into the shape, and returns the determinant of that map.
double collapse(CellShape shape, Vec3& point) {
  if (shape == CellShape::Pyramid) {
    const double side = (1 - point.z) / 2;
    point = {side * point.x, side * point.y, 1 - side};
    return side * side / 2;
  }
  const int collapsed = shape == CellShape::Tetrahedron                             ? 3
                        : shape == CellShape::Triangle || shape == CellShape::Prism ? 2
                                                                                    : 0;
  double determinant = 1;
  double left = 1;
  for (int axis = 0; axis < collapsed; ++axis) {
    determinant *= left / 2;
    point[axis] = left * (1 + point[axis]) / 2;
    left -= point[axis];
  }
  return determinant;
}

/// The power of (1 - x) / 2 that `collapse` has in its determinant, along each axis.
std::array<int, 3> collapse_powers(CellShape shape) {
  if (shape == CellShape::Tetrahedron) return {2, 1, 0};
  if (shape == CellShape::Pyramid) return {0, 0, 2};
  return {shape == CellShape::Triangle || shape == CellShape::Prism ? 1 : 0, 0, 0};
}

/// With n points along each axis. Jacobi's points absorb the determinant of the collapse, and Legendre's do not.
QuadratureRule collapsed_rule(CellShape shape, int n, bool jacobi_points) {
  const std::array<int, 3> powers = collapse_powers(shape);
  QuadratureRule rule{{Vec3{}}, {1}, 2 * n - 1};
  for (int axis = 0; axis < dimension(shape); ++axis) {
    rule = product(rule, gauss_jacobi(n, jacobi_points ? powers[axis] : 0), axis);
  }
  for (std::size_t i = 0; i < rule.points.size(); ++i) rule.weights[i] *= collapse(shape, rule.points[i]);
  if (!jacobi_points) rule.degree -= std::max(powers[0], powers[2]);
  return rule;
}

int power(int base, int exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

int points_per_axis(CellShape shape, int point_count) {
  int n = 1;
  while (shape != CellShape::Point && power(n, dimension(shape)) < point_count) ++n;
  return n;
}

std::vector<QuadratureRule> rules_by_count(CellShape shape) {
  if (shape != CellShape::Prism) return classical_rules(shape);
  std::vector<QuadratureRule> rules;
  for (const auto& [across, along] : {std::array{3, 2}, {3, 3}, {7, 3}, {7, 6}}) {
    rules.push_back(product(gauss_rule(CellShape::Triangle, across), gauss_jacobi(along, 0), 2));
  }
  return rules;
}

}  // namespace

QuadratureRule gauss_rule(CellShape shape, int point_count) {
  const int n = points_per_axis(shape, point_count);
  const bool is_box = shape == CellShape::Quadrangle || shape == CellShape::Hexahedron;
  if (is_box && power(n, dimension(shape)) == point_count) return collapsed_rule(shape, n, true);

  int best_degree = -1;
  for (QuadratureRule& rule : rules_by_count(shape)) {
    if (std::ssize(rule.points) >= point_count) return std::move(rule);
    best_degree = rule.degree;
  }
  return collapsed_rule(shape, std::max(n, best_degree / 2 + 1), true);
}

QuadratureRule gauss_legendre_rule(CellShape shape, int point_count) {
  return collapsed_rule(shape, points_per_axis(shape, point_count), false);
}

QuadratureRule rule_of_degree(CellShape shape, int degree) {
  QuadratureRule collapsed = collapsed_rule(shape, std::max(degree, 0) / 2 + 1, true);
  if (!is_simplex(shape)) return collapsed;
  for (QuadratureRule& rule : classical_rules(shape)) {
    const bool positive = *std::min_element(rule.weights.begin(), rule.weights.end()) > 0;
    if (positive && rule.degree >= degree && rule.points.size() <= collapsed.points.size()) return std::move(rule);
  }
  return collapsed;
}

}  // namespace resona
