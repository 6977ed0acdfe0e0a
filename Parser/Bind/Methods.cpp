#include <fmt/core.h>

#include "Parser/Bind/Declarations.h"
#include "Parser/Script/ConstantEvaluator.h"

namespace resona {
namespace {

using syntax::Block;
using syntax::Entry;
using syntax::Node;
using Symmetry = JacobianKind::Symmetry;
using Shell = JacobianKind::Shell;

struct JacobianName {
  std::string_view name;
  int codimension;
  Symmetry symmetry = Symmetry::None;
  Shell shell = Shell::None;
};

constexpr JacobianName jacobians[] = {
    {"Vol", 0},
    {"VolSphShell", 0, Symmetry::None, Shell::Spherical},
    {"VolCylShell", 0, Symmetry::None, Shell::Cylindrical},
    {"VolRectShell", 0, Symmetry::None, Shell::Rectangular},
    {"VolUniDirShell", 0, Symmetry::None, Shell::Unidirectional},
    {"VolPlpdX", 0, Symmetry::PlpdX},
    {"VolAxi", 0, Symmetry::Axi},
    {"VolAxiSphShell", 0, Symmetry::Axi, Shell::Spherical},
    {"VolAxiRectShell", 0, Symmetry::Axi, Shell::Rectangular},
    {"VolAxiPlpdX", 0, Symmetry::Axi, Shell::Unidirectional},
    {"VolAxiSqu", 0, Symmetry::AxiSqu},
    {"VolAxiSquSphShell", 0, Symmetry::AxiSqu, Shell::Spherical},
    {"VolAxiSquRectShell", 0, Symmetry::AxiSqu, Shell::Rectangular},
    {"Sur", 1},
    {"SurSphShell", 1, Symmetry::None, Shell::Spherical},
    {"SurRectShell", 1, Symmetry::None, Shell::Rectangular},
    {"SurAxi", 1, Symmetry::Axi},
    {"Lin", 2},
};

JacobianKind bind_jacobian_kind(Binder& binder, const Entry& entry) {
  const Node& value = entry.value();
  const bool has_parameters = value.kind == syntax::Kind::Braced;
  const Node& name = has_parameters ? value.head() : value;
  const JacobianName& found = look_up(jacobians, Binder::name(name), name.position, "kind of Jacobian");
  return {found.codimension, found.symmetry, found.shell,
          has_parameters ? binder.numbers(value.children.back()) : std::vector<double>{}, name.position};
}

std::vector<Fields> jacobian_cases(const Block& block) {
  std::vector<Fields> cases;
  for (const Block* record : Fields(block, "a Jacobian", {"Name", "Case"}).records("Case")) {
    cases.push_back(Fields(*record, "a case of a Jacobian", {"Region", "Jacobian", "Coefficient"}));
  }
  return cases;
}

/// A shape's name, then perhaps the degree of its geometry, and for a serendipity cell its count of nodes.
std::vector<std::pair<std::string, CellType>> cell_names() {
  struct Shape {
    std::string_view name;
    CellShape shape;
    int serendipity_nodes = 0;
  };
  constexpr Shape shapes[] = {{"Line", CellShape::Line},
                              {"Triangle", CellShape::Triangle},
                              {"Quadrangle", CellShape::Quadrangle, 8},
                              {"Tetrahedron", CellShape::Tetrahedron},
                              {"Hexahedron", CellShape::Hexahedron, 20},
                              {"Prism", CellShape::Prism, 15},
                              {"Pyramid", CellShape::Pyramid, 13}};
  constexpr std::uint8_t highest_degree = 4;
  std::vector<std::pair<std::string, CellType>> names{{"Point", {}}};
  for (const Shape& each : shapes) {
    names.emplace_back(each.name, CellType{each.shape});
    for (std::uint8_t order = 2; order <= highest_degree; ++order) {
      names.emplace_back(fmt::format("{}{}", each.name, int{order}), CellType{each.shape, order});
    }
    if (each.serendipity_nodes == 0) continue;
    names.emplace_back(fmt::format("{}2_{}N", each.name, each.serendipity_nodes), CellType{each.shape, 2, true});
  }
  return names;
}

void bind_rules(Binder& binder, const Block& block, std::span<const Word<CellType>> cells, IntegrationMethod& method) {
  enum class Family { Gauss, GaussLegendre, Other };
  constexpr Word<Family> families[] = {{"Gauss", Family::Gauss},
                                       {"GaussLegendre", Family::GaussLegendre},
                                       {"Analytic", Family::Other},
                                       {"Collocation", Family::Other}};
  constexpr Word<bool> is_standard[] = {{"Standard", true}, {"Singular", false}, {"Adaptative", false}};
  const auto refuse = [](const Node& name) {
    return Unsupported(name.position, fmt::format("{} integration is not supported", name.text));
  };
  const Fields fields(block, "a case of an Integration", {"Type", "SubType", "Case"});
  const Entry* type = fields.find("Type");
  const Family family = type ? Binder::choice(families, type->value(), "type of integration") : Family::Gauss;
  if (family == Family::Other) throw refuse(type->value());
  if (const Entry* sub_type = fields.find("SubType")) {
    if (!Binder::choice(is_standard, sub_type->value(), "sub-type of integration")) throw refuse(sub_type->value());
  }
  for (const Block* record : fields.records("Case")) {
    // The last four keys steer adaptive integration alone.
    const Fields rule(*record, "a quadrature rule",
                      {"GeoElement", "NumberOfPoints", "MaxNumberOfPoints", "NumberOfDivisions", "MaxNumberOfDivisions",
                       "StoppingCriterion"});
    const Node& count = rule.require("NumberOfPoints").value();
    method.cases.push_back({Binder::choice(cells, rule.require("GeoElement").value(), "kind of element"),
                            binder.integer(count, 1), family == Family::GaussLegendre, start_of(count)});
  }
}

}  // namespace

JacobianMethod bind_jacobian(Binder& binder, const Block& block) {
  JacobianMethod method;
  for (const Fields& fields : jacobian_cases(block)) {
    const Entry* region = fields.find("Region");
    method.cases.push_back({region ? binder.group(region->value()).regions : Regions{true, {}},
                            bind_jacobian_kind(binder, fields.require("Jacobian"))});
  }
  return method;
}

std::vector<Expr> bind_jacobian_coefficients(Binder& binder, std::size_t jacobian) {
  std::vector<Expr> coefficients;
  for (const Fields& fields : jacobian_cases(binder.declarations().of(ObjectKind::Jacobian)[jacobian].block)) {
    const Entry* coefficient = fields.find("Coefficient");
    coefficients.push_back(coefficient ? binder.expression(coefficient->value()) : nullptr);
  }
  return coefficients;
}

IntegrationMethod bind_integration(Binder& binder, const Block& block) {
  const auto names = cell_names();
  std::vector<Word<CellType>> cells;
  for (const auto& [name, cell] : names) cells.push_back({name, cell});
  const Fields fields(block, "an Integration", {"Name", "Case", "Criterion"});
  std::vector<const Block*> cases = fields.records("Case");
  if (const Entry* criterion = fields.find("Criterion")) {
    const Expr choice = binder.expression(criterion->value());
    const auto* constant = std::get_if<expr::Number>(&choice->kind);
    if (!constant) throw Unsupported(criterion->position, "a Criterion that is not a constant is not supported");
    cases = {cases[binder.evaluator().index(constant->value, cases.size(), choice->position)]};
  }
  IntegrationMethod method;
  for (const Block* record : cases) bind_rules(binder, *record, cells, method);
  return method;
}

}  // namespace resona
