#include <gtest/gtest.h>

#include <map>

#include "Element/Cells.h"
#include "Kernel/Element/Quadrature.h"
#include "Kernel/Element/ReferenceBasis.h"
#include "Kernel/Element/ShapeFunctions.h"

namespace resona::testing {
namespace {

double factorial(int n) {
  return std::tgamma(n + 1);
}

/// The integral of u^i v^j w^k over a reference cell.
double moment(CellShape shape, int i, int j, int k) {
  const auto line = [](int n) { return n % 2 == 0 ? 2. / (n + 1) : 0; };
  const double triangle = factorial(i) * factorial(j) / factorial(i + j + 2);
  switch (shape) {
    case CellShape::Line:
      return line(i);
    case CellShape::Triangle:
      return triangle;
    case CellShape::Quadrangle:
      return line(i) * line(j);
    case CellShape::Tetrahedron:
      return factorial(i) * factorial(j) * factorial(k) / factorial(i + j + k + 3);
    case CellShape::Hexahedron:
      return line(i) * line(j) * line(k);
    case CellShape::Prism:
      return triangle * line(k);
    default:
      return line(i) * line(j) * factorial(k) * factorial(i + j + 2) / factorial(i + j + k + 3);
  }
}

void expect_exact(CellShape shape, const QuadratureRule& rule, int degree) {
  EXPECT_GE(rule.degree, degree);
  for (const Vec3& point : rule.points) EXPECT_LT(distance_outside(shape, point), 0);
  for (int i = 0; i <= rule.degree; ++i) {
    for (int j = 0; i + j <= rule.degree && (j == 0 || dimension(shape) > 1); ++j) {
      for (int k = 0; i + j + k <= rule.degree && (k == 0 || dimension(shape) > 2); ++k) {
        double sum = 0;
        for (std::size_t n = 0; n < rule.points.size(); ++n) {
          const auto [u, v, w] = rule.points[n];
          sum += rule.weights[n] * std::pow(u, i) * std::pow(v, j) * std::pow(w, k);
        }
        ASSERT_NEAR(sum, moment(shape, i, j, k), 4e-15 * reference_cell(shape).measure)
            << reference_cell(shape).name << ", " << rule.points.size() << " points, monomial " << i << j << k;
      }
    }
  }
}

TEST(Quadrature, ClassicalRulesHaveTheirCountsAndDegrees) {
  const std::map<CellShape, std::map<int, int>> degrees = {
      {CellShape::Line, {{1, 1}, {2, 3}, {5, 9}, {20, 39}, {100, 199}}},
      {CellShape::Triangle, {{1, 1}, {3, 2}, {4, 3}, {6, 4}, {7, 5}, {12, 6}, {13, 7}, {16, 8}}},
      {CellShape::Quadrangle, {{1, 1}, {3, 2}, {4, 3}, {7, 5}, {9, 5}}},
      {CellShape::Tetrahedron, {{1, 1}, {4, 2}, {5, 3}, {15, 5}, {16, 4}, {17, 5}, {29, 6}}},
      {CellShape::Hexahedron, {{6, 3}, {8, 3}, {14, 5}, {34, 7}, {77, 9}}},
      {CellShape::Prism, {{6, 2}, {9, 2}, {21, 5}, {42, 5}}},
      {CellShape::Pyramid, {{8, 3}, {27, 5}}}};
  for (const auto& [shape, rules] : degrees) {
    for (const auto& [count, degree] : rules) {
      const QuadratureRule rule = gauss_rule(shape, count);
      EXPECT_EQ(rule.points.size(), count);
      expect_exact(shape, rule, degree);
    }
  }
}

TEST(Quadrature, OtherCountsTakeTheNextBetterRule) {
  EXPECT_EQ(gauss_rule(CellShape::Triangle, 5).points.size(), 6);
  EXPECT_EQ(gauss_rule(CellShape::Tetrahedron, 11).points.size(), 15);
  expect_exact(CellShape::Triangle, gauss_rule(CellShape::Triangle, 17), 9);
  expect_exact(CellShape::Tetrahedron, gauss_rule(CellShape::Tetrahedron, 30), 7);
  expect_exact(CellShape::Hexahedron, gauss_rule(CellShape::Hexahedron, 78), 9);
  expect_exact(CellShape::Prism, gauss_rule(CellShape::Prism, 43), 7);
}

TEST(Quadrature, ProductRulesAreExact) {
  for (const CellShape shape : all_shapes) {
    const int count = static_cast<int>(std::pow(4, dimension(shape)));
    EXPECT_EQ(gauss_legendre_rule(shape, count).points.size(), count);
    expect_exact(shape, gauss_legendre_rule(shape, count), 5);
    for (int degree = 0; degree <= 10; ++degree) expect_exact(shape, rule_of_degree(shape, degree), degree);
  }
}

TEST(ShapeFunctions, AreOneAtTheirNodeAndZeroAtTheOthers) {
  for (const CellType type : all_types()) {
    const std::vector<Vec3> nodes = reference_nodes(type);
    const std::vector<Dual> table = tabulate_shape_functions(type, nodes);
    for (std::size_t i = 0; i < table.size(); ++i) {
      ASSERT_NEAR(table[i].value, i / nodes.size() == i % nodes.size() ? 1 : 0, 1e-13) << name_of(type);
    }
  }
}

TEST(ShapeFunctions, ReproducePolynomialsAndTheirGradients) {
  const Vec3 slope{0.3, -0.5, 0.4};
  for (const CellType type : all_types()) {
    const std::vector<Vec3> nodes = reference_nodes(type);
    for (int degree = 0; degree <= (type.serendipity ? 2 : type.order); ++degree) {
      const auto power = [&](const Vec3& x, int n) { return std::pow(2 + dot(slope, x), n); };
      for (const Vec3& point : rule_of_degree(type.shape, 3).points) {
        const std::vector<Dual> shapes = tabulate_shape_functions(type, {&point, 1});
        Dual sum;
        for (std::size_t node = 0; node < nodes.size(); ++node) sum = sum + power(nodes[node], degree) * shapes[node];
        ASSERT_NEAR(sum.value, power(point, degree), 1e-12) << name_of(type);
        for (int axis = 0; axis < dimension(type.shape); ++axis) {
          ASSERT_NEAR(sum.gradient[axis], degree * power(point, degree - 1) * slope[axis], 1e-11) << name_of(type);
        }
      }
    }
  }
}

Vec3 derivative_by_differences(Family family, CellShape shape, const Vec3& point, int entity, bool in_solid) {
  constexpr double step = 1e-5;
  Vec3 result;
  for (int axis = 0; axis < dimension(shape); ++axis) {
    Vec3 unit;
    unit[axis] = 1;
    const auto value = [&](double offset) {
      return evaluate_family(family, {shape, point + offset * unit}, entity, 1, in_solid).value;
    };
    const Vec3 slope = (value(step) - value(-step)) / (2 * step);
    result += form_degree(family) == 0   ? slope.x * unit
              : form_degree(family) == 1 ? cross(unit, slope)
                                         : Vec3{slope[axis]};
  }
  return result;
}

TEST(ReferenceBasis, DerivativesAreThoseOfTheValues) {
  for (const CellShape shape : all_shapes) {
    const Vec3 point = rule_of_degree(shape, 3).points[0];
    for (int index = 0; index <= static_cast<int>(Family::Facet); ++index) {
      const auto family = static_cast<Family>(index);
      for (const int entity : carrying_entities(family, {shape})) {
        for (const bool in_solid : {false, true}) {
          const Vec3 derivative = evaluate_family(family, {shape, point}, entity, 1, in_solid).derivative;
          EXPECT_LT(length(derivative - derivative_by_differences(family, shape, point, entity, in_solid)), 1e-8)
              << reference_cell(shape).name << ", family " << index;
        }
      }
    }
  }
}

TEST(ReferenceBasis, TheLowestOrdersFormAnExactSequence) {
  for (const CellShape shape : all_shapes) {
    const ReferenceCell& cell = reference_cell(shape);
    const CellCoordinates at(shape, rule_of_degree(shape, 3).points[0]);
    // The derivative of each function is the signed sum of the functions on the entities that its own bounds.
    std::vector<Vec3> gradients(cell.vertices.size());
    for (int edge = 0; edge < std::ssize(cell.edges); ++edge) {
      const auto [from, to] = cell.edges[edge];
      const FormValue whitney = evaluate_family(Family::Edge, at, edge, 0, true);
      gradients[from] -= whitney.value;
      gradients[to] += whitney.value;
      Vec3 curl;
      for (int face = 0; face < std::ssize(cell.faces); ++face) {
        const ReferenceFace& corners = cell.faces[face];
        for (int i = 0; i < corners.size(); ++i) {
          const std::array side{corners.corners[i], corners.corners[(i + 1) % corners.size()]};
          const int sign = side == std::array{from, to} ? 1 : side == std::array{to, from} ? -1 : 0;
          curl += sign * evaluate_family(Family::Facet, at, face, 0, true).value;
        }
      }
      EXPECT_LT(length(curl - whitney.derivative), 1e-14) << cell.name << ", edge " << edge;
    }
    for (int vertex = 0; vertex < std::ssize(gradients); ++vertex) {
      EXPECT_LT(length(gradients[vertex] - at.vertex(vertex).gradient), 1e-14) << cell.name;
    }
  }
}

TEST(ReferenceBasis, HasTheScalingsOfGetDP) {
  const CellCoordinates at(CellShape::Triangle, {0.2, 0.3});
  const auto expect_value = [&](Family family, int entity, Orientation orientation, const Vec3& expected) {
    EXPECT_LT(length(evaluate_family(family, at, entity, orientation, false).value - expected), 1e-15);
  };
  expect_value(Family::Node2E, 2, 0, {0.06});
  expect_value(Family::Node3E, 2, 0, {-0.006});
  expect_value(Family::Edge, 2, 0, {-0.3, 0.2});
  expect_value(Family::Edge2E, 2, 1, {0.3, 0.2});
  expect_value(Family::Edge4E, 2, 0, {0.03, -0.08});
  expect_value(Family::Edge3Fa, 0, 0, {-0.06, -0.06});
  expect_value(Family::Edge3Fb, 0, 1, {0, 0.1});
  expect_value(Family::Volume, 0, 0, {2});
}

TEST(BasisNames, DeriveFromTheirParents) {
  const auto named = [](const char* name) { return find_basis_function(name).value(); };
  EXPECT_EQ(named("BF_Node_1N"), named("BF_Node"));
  EXPECT_EQ(first_derivative(named("BF_Edge_1E")), named("BF_CurlEdge"));
  EXPECT_EQ(second_derivative(named("BF_GradNode_2E")), named("BF_Node_2E"));
  EXPECT_EQ(first_derivative(named("BF_NodeY_2E")), named("BF_NodeY_D1_2E"));
  EXPECT_EQ(second_derivative(named("BF_GroupOfNodesZ")), named("BF_GroupOfNodesZ_D2"));
  EXPECT_EQ(first_derivative(named("BF_GradNode")).layout, BasisFunction::Layout::Zero);
  EXPECT_EQ(component_count(named("BF_DivPerpendicularFacet_3F_a")), 1);
  EXPECT_FALSE(find_basis_function("BF_Edge_5E"));
}

}  // namespace
}  // namespace resona::testing
