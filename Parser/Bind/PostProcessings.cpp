#include <fmt/core.h>

#include <unordered_set>

#include "Parser/Bind/Binder.h"

namespace resona {
namespace {

using syntax::Block;
using syntax::Entry;
using syntax::Node;

void refuse_unknowns(const Expr& node) {
  if (const auto* field = std::get_if<expr::Field>(&node->kind); field && field->role == expr::Field::Role::Dof) {
    throw Error(node->position, "Dof{} belongs in a Formulation; here the solution is written {u}");
  }
  for (const Expr& operand : node->operands) refuse_unknowns(operand);
}

PostTerm bind_post_term(Binder& binder, const Entry& entry, const Formulation& formulation) {
  constexpr Word<bool> is_global[] = {
      {"Local", false}, {"LocalQuantity", false}, {"Global", true}, {"GlobalQuantity", true}, {"Integral", false}};
  const Fields fields(entry.block(), "a term of a post quantity",
                      {"|Dt|DtDt|NeverDt", "Type", "In", "SubRegion", "Jacobian", "Integration"});
  PostTerm term;
  term.position = entry.position;
  term.integral = entry.key == "Integral" || entry.key == "Galerkin";
  const Entry& value = fields.require("");
  term.value = binder.expression(value.expect_arguments(1, 1).front(), &formulation);
  refuse_unknowns(term.value);
  for (int order = value.key == "DtDt" ? 2 : value.key == "Dt" ? 1 : 0; order > 0; --order) {
    term.value = std::make_shared<const ExprNode>(ExprNode{expr::TimeDerivative{}, {term.value}, value.position});
  }
  if (const Entry* type = fields.find("Type")) term.global = Binder::choice(is_global, type->value(), "type of term");
  if (const Entry* domain = fields.find("In")) {
    term.domain = binder.cells(domain->value());
  } else {
    term.domain.regions.all = true;
    term.domain.position = entry.position;
  }
  if (const Entry* sub_region = fields.find("SubRegion")) term.sub_region = binder.group(sub_region->value());
  if (const Entry* jacobian = fields.find("Jacobian")) {
    term.jacobian = binder.object(ObjectKind::Jacobian, jacobian->value());
    require_supported(binder.problem().jacobians[*term.jacobian].unsupported);
  }
  if (const Entry* integration = fields.find("Integration")) {
    term.integration = binder.object(ObjectKind::Integration, integration->value());
    if (term.integral) require_supported(binder.problem().integrations[*term.integration].unsupported);
  }
  return term;
}

PostQuantity bind_post_quantity(Binder& binder, const Block& block, const Formulation& formulation) {
  const Fields fields(block, "a post quantity", {"Name", "Value"});
  const Node& name = fields.require("Name").value();
  PostQuantity quantity{Binder::name(name), {}, name.position, formulation.unsupported};
  if (quantity.unsupported) return quantity;
  quantity.unsupported = binder.try_part([&] {
    for (const Entry* value : fields.all("Value")) {
      const Fields terms(value->block(), "a Value", {"Local|Term", "Integral|Galerkin"});
      for (const Entry& term : value->block().entries)
        quantity.terms.push_back(bind_post_term(binder, term, formulation));
    }
  });
  return quantity;
}

}  // namespace

PostProcessing bind_post_processing(Binder& binder, const Block& block) {
  const Fields fields(block, "a PostProcessing",
                      {"Name", "NameOfFormulation", "NameOfSystem", "Quantity|PostQuantity"});
  PostProcessing post;
  post.formulation = binder.object(ObjectKind::Formulation, fields.require("NameOfFormulation").value());
  const Formulation& formulation = binder.problem().formulations[post.formulation];
  post.unsupported = formulation.unsupported;
  if (const Entry* system = fields.find("NameOfSystem")) post.system = Binder::name(system->value());
  std::unordered_set<std::string> names;
  for (const Block* record : fields.records("Quantity")) {
    PostQuantity quantity = bind_post_quantity(binder, *record, formulation);
    if (!names.insert(quantity.name).second) {
      throw Error(quantity.position,
                  fmt::format("the quantity '{}' is already defined; 'Append;' adds terms to it", quantity.name));
    }
    post.quantities.push_back(std::move(quantity));
  }
  return post;
}

}  // namespace resona
