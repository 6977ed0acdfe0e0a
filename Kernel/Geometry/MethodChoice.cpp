#include "Kernel/Geometry/MethodChoice.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Element/BasisFunction.h"
#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Geometry/Jacobian.h"

namespace resona {
namespace {

QuadratureRule make_rule(const IntegrationMethod::Case& choice) {
  // Far beyond what double precision can use, and a slip of the keyboard should not fill the memory.
  constexpr int most_points_per_axis = 100;
  const double most = std::pow(most_points_per_axis, std::max(dimension(choice.cell.shape), 1));
  if (choice.point_count < 1 || choice.point_count > most) {
    throw Error(choice.position, fmt::format("the number of points on a {} must be from 1 to {:.0f}, not {}",
                                             reference_cell(choice.cell.shape).name, most, choice.point_count));
  }
  return (choice.tensor_product ? gauss_legendre_rule : gauss_rule)(choice.cell.shape, choice.point_count);
}

}  // namespace

const JacobianKind& jacobian_for(const JacobianMethod& method, int region, const SourcePosition& use) {
  for (const JacobianMethod::Case& choice : method.cases) {
    if (choice.regions.contains(region)) return choice.kind;
  }
  throw Error(Diagnostic{use,
                         fmt::format("the Jacobian '{}' has no case for region {}", method.name, region),
                         {{"the Jacobian is defined here", method.position}}});
}

QuadratureRule rule_for(const IntegrationMethod& method, CellType type, const SourcePosition& use) {
  const IntegrationMethod::Case* same_shape = nullptr;
  for (const IntegrationMethod::Case& choice : method.cases) {
    if (choice.cell == type) return make_rule(choice);
    const bool richer = same_shape == nullptr || choice.point_count > same_shape->point_count;
    if (choice.cell.shape == type.shape && richer) same_shape = &choice;
  }
  if (same_shape != nullptr) return make_rule(*same_shape);
  if (type.shape == CellShape::Point) return gauss_rule(type.shape, 1);

  std::string shape(reference_cell(type.shape).name);
  shape[0] = static_cast<char>(shape[0] - 'a' + 'A');
  throw Error(Diagnostic{use,
                         fmt::format("the Integration '{}' has no case for 'GeoElement {}'", method.name, shape),
                         {{"the Integration is defined here", method.position}}});
}

int degree_of(const BasisFunctionSet& set) {
  if (set.degree) return *set.degree;
  const std::optional<BasisFunction> function = find_basis_function(set.function);
  if (!function) return 1;
  // The gradients among the edge functions count as their potentials do.
  const Family family = function->family;
  const bool is_gradient = family == Family::Edge2E || family == Family::Edge4E || family == Family::Edge4F;
  return std::max(1, polynomial_degree(family) + (is_gradient ? 1 : 0));
}

int field_degree(const Problem& problem, const Formulation& formulation, const CellBlock& block) {
  int highest = 1;
  for (const Quantity& quantity : formulation.quantities) {
    for (const BasisFunctionSet& set : problem.spaces[quantity.space].basis_sets) {
      if (!set.support.touches(block.region, dimension(block.type.shape)) || set.entity.regions.empty()) continue;
      const std::optional<BasisFunction> function = find_basis_function(set.function);
      const bool is_lagrange = !set.degree && function && function->family == Family::Node;
      highest =
          std::max(highest, is_lagrange ? block.type.order : degree_of(set) + (set.degree ? block.added_degree : 0));
    }
  }
  return highest;
}

const JacobianKind* TermMethods::jacobian_in(const CellBlock& block) const {
  return jacobian ? &jacobian_for(problem.jacobians[*jacobian], block.region, position) : nullptr;
}

QuadratureRule TermMethods::rule_in(const CellBlock& block) const {
  const IntegrationMethod* method = integration ? &problem.integrations[*integration] : nullptr;
  if (method && !method->follows_degree) return rule_for(*method, block.type, position);
  // Exact for two fields and a quadratic coefficient. A curved cell needs less than its order suggests, since the high
  // terms of its map are small.
  const int degree = field_degree(problem, formulation, block);
  const int sufficient = 2 * degree + (block.type.order > degree ? 3 : 2);
  const auto suits = [&](const IntegrationMethod::Case& choice) { return choice.cell.shape == block.type.shape; };
  if (method && std::ranges::any_of(method->cases, suits)) {
    if (QuadratureRule own = rule_for(*method, block.type, position); own.degree >= sufficient) return own;
  }
  return rule_of_degree(block.type.shape, sufficient);
}

std::optional<Diagnostic> weak_rule_warning(const TermMethods& methods, const CellBlock& block) {
  const Problem& problem = methods.problem;
  const auto has_degree = [&](const Quantity& quantity) {
    return std::ranges::any_of(problem.spaces[quantity.space].basis_sets,
                               [](const auto& set) { return set.degree.has_value(); });
  };
  if (!methods.integration || block.type.shape == CellShape::Point) return {};
  if (std::ranges::none_of(methods.formulation.quantities, has_degree)) return {};
  const int degree = field_degree(problem, methods.formulation, block), exact = methods.rule_in(block).degree;
  if (exact >= 2 * degree) return {};
  return Diagnostic{
      methods.position,
      fmt::format("the Integration '{}' is exact up to degree {} on a {}, and two fields of degree {} need "
                  "{}; leave it out of the term to get a sufficient rule",
                  problem.integrations[*methods.integration].name, exact, reference_cell(block.type.shape).name, degree,
                  2 * degree)};
}

std::optional<Diagnostic> projection_warning(const Mesh& mesh, Index block, const JacobianKind& kind) {
  constexpr double least_slope = 1e-6;
  const CellBlock& cells = mesh.blocks[block];
  const int seen = Jacobian(&kind, cells.type.shape, mesh.dimension()).coordinate_count();
  for (Index cell = 0; seen < 3 && cell < cells.size(); ++cell) {
    const std::span<const Index> nodes = cells.nodes_of(cell);
    for (const Index node : nodes) {
      const Vec3 offset = mesh.nodes[node] - mesh.nodes[nodes[0]];
      if (std::abs(offset.z) + (seen < 2 ? std::abs(offset.y) : 0) <= least_slope * length(offset)) continue;
      const bool in_space = dimension(cells.type.shape) == 1 && mesh.dimension() == 3;
      return Diagnostic{
          kind.position,
          fmt::format("this Jacobian sees only the projection onto the {} of the {}; use '{}' to integrate "
                      "over the cell itself",
                      seen == 1 ? "x axis" : "plane xy", describe_cell(mesh, {block, cell}),
                      in_space || kind.codimension > 0 ? "Lin" : "Sur"),
          {}};
    }
  }
  return std::nullopt;
}

}  // namespace resona
