#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "Kernel/Expression/Traversal.h"
#include "Parser/Bind/Declarations.h"
#include "Parser/Script/Groups.h"

namespace resona {
namespace {

using syntax::Block;
using syntax::Entry;
using syntax::Kind;
using syntax::Node;

/// Far above any material's, and low enough for the powers of an eigenvalue to be listed.
constexpr int highest_order = 1000;

struct OperatorName {
  std::string_view name;
  TermOperator op;
  int order = 0;  ///< of those that are an Eig with an Order
};

constexpr OperatorName term_operators[] = {
    {"", TermOperator::None},
    {"NeverDt", TermOperator::NeverDt},
    {"Dt", TermOperator::Dt},
    {"DtDof", TermOperator::DtDof},
    {"DtDt", TermOperator::DtDt},
    {"DtDtDof", TermOperator::DtDtDof},
    {"DtDtDtDof", TermOperator::Eig, 3},
    {"DtDtDtDtDof", TermOperator::Eig, 4},
    {"DtDtDtDtDtDof", TermOperator::Eig, 5},
    {"JacNL", TermOperator::JacNL},
    {"DtDofJacNL", TermOperator::DtDofJacNL},
    {"Eig", TermOperator::Eig},
};

constexpr std::string_view operator_keys =
    "|NeverDt|Dt|DtDof|DtDt|DtDtDof|DtDtDtDof|DtDtDtDtDof|DtDtDtDtDtDof|JacNL|DtDofJacNL|Eig";

/// Finds the one field of `role` in an expression, which may hold it more than once.
void find_field(const Expr& node, expr::Field::Role role, std::optional<FieldRef>& found, std::string_view conflict) {
  if (const auto* field = std::get_if<expr::Field>(&node->kind); field && field->role == role) {
    if (found && *found != field->field) throw Error(node->position, std::string(conflict));
    found = field->field;
  }
  for (const Expr& operand : node->operands) find_field(operand, role, found, conflict);
}

void refuse_within_integrand(const ExprNode& node, const std::string& name) {
  if (const auto* field = std::get_if<expr::Field>(&node.kind); field && field->role == expr::Field::Role::Dof) {
    throw Unsupported(node.position, fmt::format("'{}' is a quantity of Type Integral with a Dof{{}} in it: boundary "
                                                 "elements are not supported. A known field is written {{u}}",
                                                 name));
  }
  if (std::holds_alternative<expr::Integral>(node.kind)) {
    throw Unsupported(node.position, "a quantity of Type Integral within another is not supported");
  }
  for (const Expr& operand : node.operands) refuse_within_integrand(*operand, name);
}

class FormulationBinder {
 public:
  explicit FormulationBinder(Binder& binder) : binder_(binder), problem_(binder.problem()) {}

  Formulation bind(const Block& block) {
    constexpr Word<bool> is_supported[] = {{"FemEquation", true}, {"GlobalEquation", true}, {"BemEquation", false}};
    const Fields fields(block, "a Formulation", {"Name", "Type", "Quantity", "Equation"});
    if (const Entry* type = fields.find("Type")) {
      if (!Binder::choice(is_supported, type->value(), "type of formulation")) {
        throw Unsupported(type->value().position, "boundary elements (BemEquation) are not supported");
      }
    }
    for (const Block* record : fields.records("Quantity")) bind_quantity(*record);
    bind_integral_quantities();
    for (const Entry* equation : fields.all("Equation")) {
      Fields(equation->block(), "an Equation", {"Galerkin|Integral", "GlobalTerm", "GlobalEquation", "deRham"})
          .refuse({"deRham"});
      for (const Entry& entry : equation->block().entries) {
        if (entry.key == "GlobalEquation") {
          formulation_.global_equations.push_back(bind_global_equation(entry));
        } else if (entry.key == "GlobalTerm") {
          formulation_.terms.push_back(bind_global_term(entry));
        } else {
          add_scaled(bind_local_term(entry));
        }
      }
    }
    return std::move(formulation_);
  }

 private:
  void bind_quantity(const Block& block) {
    enum class Type { Local, Global, Integral };
    constexpr Word<Type> types[] = {{"Local", Type::Local},       {"LocalQuantity", Type::Local},
                                    {"Global", Type::Global},     {"GlobalQuantity", Type::Global},
                                    {"Integral", Type::Integral}, {"IntegralQuantity", Type::Integral}};
    const Fields fields(block, "a Quantity",
                        {"Name", "Type", "NameOfSpace", "IndexOfSystem", "FrequencySpectrum|DummyFrequencies", "", "In",
                         "Jacobian", "Integration", "Symmetry"});
    const Node& name = fields.require("Name").value();
    const Entry* type_entry = fields.find("Type");
    const Type type = type_entry ? Binder::choice(types, type_entry->value(), "type of quantity") : Type::Local;
    if (type == Type::Integral) return integrals_.push_back(fields);
    fields.refuse({"FrequencySpectrum", "Symmetry"});

    Quantity quantity{Binder::name(name)};
    quantity.position = name.position;
    const Node& space_name = fields.require("NameOfSpace").value();
    const bool has_part = space_name.kind == Kind::Call;
    quantity.space = binder_.object(ObjectKind::FunctionSpace, has_part ? space_name.head() : space_name);
    const FunctionSpace& space = problem_.spaces[quantity.space];
    require_supported(space.unsupported);
    if (has_part) {
      syntax::check_count(space.name, space_name.position, space_name.items().size(), 1, 1);
      const Node& part = space_name.items().front();
      if (type == Type::Global) {
        quantity.global_quantity = place_of(space.global_quantities, part, "global quantity");
      } else {
        quantity.sub_spaces = {place_of(space.sub_spaces, part, "sub-space")};
      }
    } else if (type == Type::Global) {
      throw Error(space_name.position,
                  fmt::format("a quantity of Type Global names a GlobalQuantity of its space: {}[name]", space.name));
    }
    if (const Entry* index = fields.find("IndexOfSystem"))
      quantity.index_of_system = binder_.integer(index->value(), 0);
    formulation_.quantities.push_back(std::move(quantity));
  }

  void bind_integral_quantity(const Fields& fields, IntegralQuantity& quantity) {
    if (const Entry* symmetry = fields.find("Symmetry"); symmetry && binder_.number(symmetry->value()) != 0) {
      fields.refuse({"Symmetry"});
    }
    quantity.integrand = binder_.expression(fields.require("").expect_arguments(1, 1).front(), &formulation_);
    refuse_within_integrand(*quantity.integrand, quantity.name);
    quantity.domain = binder_.cells(fields.require("In").value());
    quantity.integration = binder_.object(ObjectKind::Integration, fields.require("Integration").value());
    require_supported(problem_.integrations[quantity.integration].unsupported);
    quantity.jacobian = binder_.object(ObjectKind::Jacobian, fields.require("Jacobian").value());
    require_supported(problem_.jacobians[quantity.jacobian].unsupported);
  }

  /// They follow the other quantities, any of which they may read.
  void bind_integral_quantities() {
    for (const Fields& fields : integrals_) {
      const Node& name = fields.require("Name").value();
      IntegralQuantity quantity{.name = Binder::name(name), .position = name.position};
      try {
        bind_integral_quantity(fields, quantity);
      } catch (const Error& error) {
        quantity.unsupported = error.diagnostic();
      }
      formulation_.integral_quantities.push_back(std::make_shared<const IntegralQuantity>(std::move(quantity)));
    }
  }

  template <class Part>
  static std::size_t place_of(const std::vector<Part>& parts, const Node& name, std::string_view what) {
    return static_cast<std::size_t>(&look_up(parts, Binder::name(name), name.position, what) - parts.data());
  }

  /// What local and global terms share: `operator[left, right]` and `In`.
  Term bind_term(const Entry& entry, const Fields& fields) {
    const Entry& product = fields.require("");
    if (const auto products = fields.all(""); products.size() > 1) {
      throw Error(products[1]->position, "a term has one expression; give this one a term of its own");
    }
    if (!product.arguments || product.arguments->size() != 2) {
      throw Error(product.position, "a term is [ expression, test function ], as in [ Dof{d u}, {d u} ]");
    }
    const std::vector<Node>& sides = product.expect_arguments(2, 2);
    const OperatorName& op = *find_word(term_operators, product.key);
    Term term;
    term.position = entry.position;
    term.op = op.op;
    if (op.order > 0) term.order = op.order;
    term.left = binder_.expression(sides[0], &formulation_);
    term.right = binder_.expression(sides[1], &formulation_);
    find_field(term.left, expr::Field::Role::Dof, term.trial, "a term has one Dof{}; give this one a term of its own");
    std::optional<FieldRef> test, misplaced;
    find_field(term.right, expr::Field::Role::Dof, misplaced, "Dof{} belongs before the comma");
    if (misplaced) throw Error(start_of(sides[1]), "Dof{} belongs before the comma; the test function is written {u}");
    find_field(term.right, expr::Field::Role::Value, test, "a term has one test function, and this is a second");
    if (!test) throw Error(start_of(sides[1]), "expected a test function, such as {u}, after the comma");
    term.test = *test;
    term.domain = binder_.cells(fields.require("In").value());
    return term;
  }

  /// Reads Order, Rational or Factor.
  void bind_eigenvalue_function(const Fields& fields, Term& term) {
    const Entry* stated = nullptr;
    for (const std::string_view key : {"Order", "Rational", "Factor"}) {
      const Entry* entry = fields.find(key);
      if (!entry) continue;
      if (fields.require("").key != "Eig") {
        throw Error(entry->position, fmt::format("'{}' goes with a term that is written Eig[ ... ]", key));
      }
      if (stated) throw Error(entry->position, fmt::format("a term cannot have both '{}' and '{}'", stated->key, key));
      stated = entry;
    }
    if (!stated) {
      if (term.op != TermOperator::Eig || term.order) return;
      if (names_eigenvalue(problem_, term.left) || names_eigenvalue(problem_, term.right)) return;
      throw Error(fields.require("").position, "an Eig term needs 'Order', 'Rational' or 'Factor'");
    }
    const Node& value = stated->value();
    if (stated->key == "Factor") {
      term.factor = binder_.expression(value, &formulation_);
      return;
    }
    const int count = binder_.integer(value, stated->key == "Order" ? 0 : 1);
    if (count != binder_.number(value)) {
      throw Error(start_of(value), fmt::format("'{}' takes a whole number; 'Factor' takes any function", stated->key));
    }
    if (stated->key == "Order" && count > highest_order) {
      throw Error(start_of(value), fmt::format("Order {} passes the limit of {}", count, highest_order));
    }
    (stated->key == "Order" ? term.order : term.rational) = count;
  }

  Term bind_local_term(const Entry& entry) {
    const Fields fields(entry.block(), "a term",
                        {operator_keys, "In", "SubRegion", "Jacobian", "Integration", "Order", "Rational", "Factor",
                         "OnPoint", "DtNL", "Full_Matrix", "MetricTensor"});
    fields.refuse({"DtNL", "Full_Matrix", "MetricTensor"});
    Term term = bind_term(entry, fields);
    if (const Entry* sub_region = fields.find("SubRegion")) term.sub_region = binder_.group(sub_region->value());
    if (const Entry* named = fields.find("Jacobian"))
      term.jacobian = binder_.object(ObjectKind::Jacobian, named->value());
    if (const Entry* named = fields.find("Integration")) {
      term.integration = binder_.object(ObjectKind::Integration, named->value());
    }
    if (const Entry* point = fields.find("OnPoint")) {
      const std::vector<double> xyz = binder_.numbers(point->value());
      if (xyz.size() != 3) throw Error(point->position, "OnPoint takes three coordinates, as in OnPoint {x, y, z}");
      term.point = {xyz[0], xyz[1], xyz[2]};
    }
    bind_eigenvalue_function(fields, term);
    if (!term.domain.regions.empty()) {
      if (term.jacobian) require_supported(problem_.jacobians[*term.jacobian].unsupported);
      if (term.integration) require_supported(problem_.integrations[*term.integration].unsupported);
    }
    return term;
  }

  /// Adds the term, in one part for each case of its Jacobian if any of those has a Coefficient.
  void add_scaled(Term term) {
    if (!term.jacobian || term.point) return formulation_.terms.push_back(std::move(term));
    const auto [known, is_new] = coefficients_.try_emplace(*term.jacobian);
    const JacobianMethod& method = problem_.jacobians[*term.jacobian];
    if (is_new && !method.unsupported) known->second = bind_jacobian_coefficients(binder_, *term.jacobian);
    const std::vector<Expr>& coefficients = known->second;
    std::vector<int>& tags = term.domain.regions.tags;
    bool split = false;
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      if (!coefficients[i]) continue;
      if (term.domain.regions.all) {
        throw Unsupported(term.position, "a term In All cannot have a Jacobian with a Coefficient; list its regions");
      }
      const auto elsewhere = [&](int tag) {
        const auto holds = [&](const JacobianMethod::Case& each) { return each.regions.contains(tag); };
        return std::find_if(method.cases.begin(), method.cases.end(), holds) !=
               method.cases.begin() + std::ptrdiff_t(i);
      };
      const auto first_here = std::stable_partition(tags.begin(), tags.end(), elsewhere);
      if (first_here == tags.end()) continue;
      Term& part = formulation_.terms.emplace_back(term);
      part.domain.regions.tags.assign(first_here, tags.end());
      part.left = std::make_shared<const ExprNode>(
          ExprNode{expr::Apply{expr::Operator::Multiply}, {coefficients[i], term.left}, coefficients[i]->position});
      tags.erase(first_here, tags.end());
      split = true;
    }
    if (!split || !tags.empty()) formulation_.terms.push_back(std::move(term));
  }

  Term bind_global_term(const Entry& entry) {
    constexpr Word<bool> is_self[] = {
        {"Self", true}, {"Mutual", false}, {"SelfAndMutual", false}, {"MutualAndSelf", false}};
    const Fields fields(entry.block(), "a GlobalTerm",
                        {operator_keys, "In", "SubType", "Order", "Rational", "Factor", "DtNL"});
    fields.refuse({"DtNL"});
    Term term = bind_term(entry, fields);
    term.global = true;
    refuse_dimension(term.domain, term.domain.position);
    bind_eigenvalue_function(fields, term);
    const Entry* sub_type = fields.find("SubType");
    if (sub_type && !Binder::choice(is_self, sub_type->value(), "sub-type of a GlobalTerm") &&
        !term.domain.regions.empty()) {
      throw Unsupported(sub_type->position, fmt::format("SubType {} is not supported", sub_type->value().text));
    }
    return term;
  }

  std::size_t quantity_in(const Entry& entry) {
    const Expr field = binder_.expression(entry.value(), &formulation_);
    if (const auto* found = std::get_if<expr::Field>(&field->kind)) return found->field.quantity;
    throw_expected("a quantity in braces", entry.value());
  }

  GlobalEquation bind_global_equation(const Entry& entry) {
    constexpr Word<bool> types[] = {{"Network", true}};
    const Fields fields(entry.block(), "a GlobalEquation", {"Type", "NameOfConstraint", ""});
    if (const Entry* type = fields.find("Type")) Binder::choice(types, type->value(), "type of global equation");
    GlobalEquation equation;
    equation.position = entry.position;
    equation.constraint = binder_.object(ObjectKind::Constraint, fields.require("NameOfConstraint").value());
    require_supported(problem_.constraints[equation.constraint].unsupported);
    for (const Entry* record : fields.all("")) {
      const Fields part(record->block(), "a part of a GlobalEquation", {"Node", "Loop", "Equation", "In"});
      equation.branches.push_back({quantity_in(part.require("Node")), quantity_in(part.require("Loop")),
                                   quantity_in(part.require("Equation")), binder_.group(part.require("In").value())});
    }
    return equation;
  }

  Binder& binder_;
  const Problem& problem_;
  Formulation formulation_;
  std::vector<Fields> integrals_;                          ///< of the quantities of Type Integral
  std::map<std::size_t, std::vector<Expr>> coefficients_;  ///< by Jacobian
};

}  // namespace

Formulation bind_formulation(Binder& binder, const Block& block) {
  return FormulationBinder(binder).bind(block);
}

}  // namespace resona
