// The points are the orbits of a few generators under the symmetries of the cell. Those without a closed form solve the
// moment equations to double precision. Sources: Stroud, "Approximate calculation of multiple integrals" (1971);
// Dunavant, Int. J. Numer. Meth. Eng. 21 (1985); Keast, Comput. Methods Appl. Mech. Eng. 55 (1986).
#include "Kernel/Element/ClassicalRules.h"

#include <algorithm>
#include <initializer_list>

namespace resona {
namespace {

struct Orbit {
  std::vector<double> generator;
  double weight;
};

/// Generators are barycentric coordinates, and their orbits are their distinct permutations.
QuadratureRule simplex_rule(int degree, std::initializer_list<Orbit> orbits) {
  QuadratureRule rule{.degree = degree};
  for (const Orbit& orbit : orbits) {
    std::vector<double> point = orbit.generator;
    std::sort(point.begin(), point.end());
    do {
      rule.points.push_back({point[1], point[2], point.size() > 3 ? point[3] : 0});
      rule.weights.push_back(orbit.weight);
    } while (std::next_permutation(point.begin(), point.end()));
  }
  return rule;
}

/// Adds the distinct mirror images of a point in the planes of the axes.
void add_reflections(QuadratureRule& rule, const Vec3& point, double weight) {
  for (int signs = 0; signs < 8; ++signs) {
    Vec3 image = point;
    bool distinct = true;
    for (int axis = 0; axis < 3; ++axis) {
      if ((signs >> axis) % 2 == 0) continue;
      distinct = distinct && point[axis] != 0;
      image[axis] = -point[axis];
    }
    if (!distinct) continue;
    rule.points.push_back(image);
    rule.weights.push_back(weight);
  }
}

QuadratureRule cube_rule(int degree, std::initializer_list<Orbit> orbits) {
  QuadratureRule rule{.degree = degree};
  for (const Orbit& orbit : orbits) {
    std::vector<double> point = orbit.generator;
    std::sort(point.begin(), point.end());
    do {
      add_reflections(rule, {point[0], point[1], point[2]}, orbit.weight);
    } while (std::next_permutation(point.begin(), point.end()));
  }
  return rule;
}

std::vector<QuadratureRule> triangle_rules() {
  const auto centre = [](double weight) { return Orbit{{1. / 3, 1. / 3, 1. / 3}, weight}; };
  const auto three = [](double a, double weight) { return Orbit{{a, a, 1 - 2 * a}, weight}; };
  const auto six = [](double a, double b, double weight) { return Orbit{{a, b, 1 - a - b}, weight}; };
  const double root = std::sqrt(15.);
  // clang-format off
  return {
      simplex_rule(1, {centre(1. / 2)}),
      simplex_rule(2, {three(1. / 6, 1. / 6)}),
      simplex_rule(3, {centre(-27. / 96), three(1. / 5, 25. / 96)}),
      simplex_rule(4, {three(0.09157621350977074, 0.054975871827660935),
                       three(0.4459484909159649, 0.11169079483900574)}),
      simplex_rule(5, {centre(9. / 80),
                       three((6 - root) / 21, (155 - root) / 2400),
                       three((6 + root) / 21, (155 + root) / 2400)}),
      simplex_rule(6, {three(0.06308901449150223, 0.02542245318510341),
                       three(0.24928674517091043, 0.058393137863189684),
                       six(0.3103524510337844, 0.053145049844816945, 0.041425537809186785)}),
      simplex_rule(7, {centre(-0.07478502223384417),
                       three(0.2603459660790401, 0.08780762871660526),
                       three(0.06513010290221594, 0.026673617804419326),
                       six(0.04869031542531614, 0.31286549600487407, 0.0385568804451284)}),
      simplex_rule(8, {centre(0.0721578038388934),
                       three(0.4592925882927231, 0.04754581713364208),
                       three(0.17056930775176077, 0.05160868526735897),
                       three(0.05054722831703122, 0.016229248811599185),
                       six(0.008394777409958105, 0.2631128296346386, 0.01361515708721765)}),
  };
  // clang-format on
}

std::vector<QuadratureRule> tetrahedron_rules() {
  const auto centre = [](double weight) { return Orbit{{.25, .25, .25, .25}, weight}; };
  const auto four = [](double a, double weight) { return Orbit{{a, a, a, 1 - 3 * a}, weight}; };
  const auto six = [](double a, double weight) { return Orbit{{a, a, .5 - a, .5 - a}, weight}; };
  const auto twelve = [](double a, double b, double weight) { return Orbit{{a, a, b, 1 - 2 * a - b}, weight}; };
  const double root = std::sqrt(15.);
  // clang-format off
  return {
      simplex_rule(1, {centre(1. / 6)}),
      simplex_rule(2, {four((5 - std::sqrt(5.)) / 20, 1. / 24)}),
      simplex_rule(3, {centre(-2. / 15), four(1. / 6, 3. / 40)}),
      simplex_rule(5, {centre(8. / 405),
                       four((7 - root) / 34, (2665 + 14 * root) / 226800),
                       four((7 + root) / 34, (2665 - 14 * root) / 226800),
                       six((5 - root) / 20, 5. / 567)}),
      simplex_rule(4, {four(0.07611903264425432, 0.00839563235002047),
                       twelve(0.4042339134672644, 0.11970052779780192, 0.0110903447722154)}),
      simplex_rule(5, {centre(0.031403092789423576),
                       four(0.08945436401412744, 0.011173097287673812),
                       twelve(0.4214394310662522, 0.1325810999384657, 0.0075475987272123225)}),
      simplex_rule(6, {centre(0.01506688174335804),
                       four(0.05742691731735656, 0.0031866390464985028),
                       twelve(0.23129854365191457, 0.05135188412556327, 0.007269156401110937),
                       twelve(0.047569098814722946, 0.2967538129690257, 0.00430194599366528)}),
  };
  // clang-format on
}

std::vector<QuadratureRule> quadrangle_rules() {
  const double radius = std::sqrt(2. / 3);
  const double height = std::sqrt(1. / 2);
  const QuadratureRule three{{{radius, 0}, {-radius / 2, height}, {-radius / 2, -height}}, {4. / 3, 4. / 3, 4. / 3}, 2};

  QuadratureRule four{.degree = 3};
  add_reflections(four, {std::sqrt(1. / 3), std::sqrt(1. / 3)}, 1);

  QuadratureRule radon{.degree = 5};
  add_reflections(radon, {}, 8. / 7);
  add_reflections(radon, {0, std::sqrt(14. / 15)}, 20. / 63);
  add_reflections(radon, {std::sqrt(3. / 5), std::sqrt(1. / 3)}, 5. / 9);
  return {three, four, radon};
}

/// The vertices of an octahedron that is turned so as to fit inside the cube.
QuadratureRule six_point_cube_rule() {
  const double a = std::sqrt(1. / 6);
  const double b = std::sqrt(1. / 2);
  const double c = std::sqrt(1. / 3);
  return {
      {{a, b, -c}, {a, -b, -c}, {-a, b, c}, {-a, -b, c}, {-2 * a, 0, -c}, {2 * a, 0, c}}, std::vector(6, 4. / 3), 3};
}

std::vector<QuadratureRule> hexahedron_rules() {
  const auto faces = [](double a, double weight) { return Orbit{{a, 0, 0}, weight}; };
  const auto edges = [](double a, double weight) { return Orbit{{a, a, 0}, weight}; };
  const auto corners = [](double a, double weight) { return Orbit{{a, a, a}, weight}; };
  // The rule of degree 9 takes its coordinates from the five Gauss-Legendre points.
  const double inner = std::sqrt(5 - 2 * std::sqrt(10. / 7)) / 3;
  const double outer = std::sqrt(5 + 2 * std::sqrt(10. / 7)) / 3;
  // clang-format off
  return {
      six_point_cube_rule(),
      cube_rule(5, {faces(std::sqrt(19. / 30), 320. / 361), corners(std::sqrt(19. / 33), 121. / 361)}),
      cube_rule(7, {faces(0.9317380000021557, 0.28465447168642133),
                    edges(0.9167441779114538, 0.09983142158256193),
                    corners(0.40860037999970844, 0.42294183931848467),
                    corners(0.7398529499481596, 0.2138201745428564)}),
      cube_rule(9, {{{0, 0, 0}, -2.2577865569272975},
                    faces(inner, 1.7049335039596178), faces(outer, -0.2524056575947345),
                    edges(inner, -0.8069802194290583), edges(outer, 0.03418790118488815),
                    {{inner, outer, 0}, 0.2268},
                    corners(inner, 0.6325755139385203), corners(outer, 0.03904039826998456)}),
  };
  // clang-format on
}

}  // namespace

std::vector<QuadratureRule> classical_rules(CellShape shape) {
  switch (shape) {
    case CellShape::Triangle:
      return triangle_rules();
    case CellShape::Quadrangle:
      return quadrangle_rules();
    case CellShape::Tetrahedron:
      return tetrahedron_rules();
    case CellShape::Hexahedron:
      return hexahedron_rules();
    default:
      return {};
  }
}

}  // namespace resona
