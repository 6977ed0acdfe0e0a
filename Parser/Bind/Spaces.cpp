#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Suggestion.h"
#include "Kernel/Problem/Degree.h"
#include "Parser/Bind/Declarations.h"
#include "Parser/Script/Groups.h"

namespace resona {
namespace {

using syntax::Block;
using syntax::Entry;
using syntax::Node;

constexpr Word<std::optional<FormType>> form_types[] = {
    {"Form0", FormType::Form0},
    {"Form1", FormType::Form1},
    {"Form2", FormType::Form2},
    {"Form3", FormType::Form3},
    {"Form1P", FormType::Form1P},
    {"Form2P", FormType::Form2P},
    {"Scalar", FormType::Scalar},
    {"Vector", FormType::Vector},
    {"VectorP", FormType::Vector},
    // clang-format off
    {"Form0P", {}}, {"Form3P", {}}, {"Form0S", {}}, {"Form1S", {}}, {"Form2S", {}}, {"Form3S", {}},
    {"Tensor", {}}, {"TensorSym", {}}, {"TensorDiag", {}},
    // clang-format on
};

Fields space_fields(const Block& block) {
  return {block, "a FunctionSpace", {"Name", "Type", "BasisFunction", "SubSpace", "GlobalQuantity", "Constraint"}};
}

Fields basis_fields(const Block& block) {
  return {
      block,
      "a BasisFunction",
      {"Name", "NameOfCoef", "Function", "dFunction", "Degree", "Support", "Entity", "SubFunction", "SubdFunction"}};
}

/// None for 1, which is the function as it is without a Degree.
std::optional<int> bind_degree(Binder& binder, const Node& value) {
  const double degree = binder.number(value);
  if (!(degree >= 1 && degree <= highest_degree) || degree != std::floor(degree)) {
    throw Error(start_of(value),
                fmt::format("a Degree is a whole number from 1 to {}, not {:g}", highest_degree, degree));
  }
  return degree > 1 ? std::optional(static_cast<int>(degree)) : std::nullopt;
}

BasisFunctionSet bind_basis_set(Binder& binder, const Block& block) {
  const Fields fields = basis_fields(block);
  fields.refuse({"SubFunction", "SubdFunction"});
  BasisFunctionSet set;
  set.name = Binder::name(fields.require("Name").value());
  set.coefficient = Binder::name(fields.require("NameOfCoef").value());
  const Entry& function = fields.require("Function");
  const bool has_options = function.blocks.size() == 1 && function.values.size() == 1;
  const Node& name = has_options ? function.values.front() : function.value();
  set.function = Binder::name(name);
  set.position = name.position;
  if (const Entry* derivatives = fields.find("dFunction")) {
    for (const Node* derivative : Binder::names(derivatives->value())) set.derivatives.push_back(derivative->text);
  }
  if (const Entry* degree = fields.find("Degree")) set.degree = bind_degree(binder, degree->value());
  set.support = binder.cells(fields.require("Support").value());
  set.entity = binder.group(fields.require("Entity").value());
  return set;
}

/// The sets whose `member` is the name. There are several where a function is defined piece by piece.
std::vector<std::size_t> sets_named(const FunctionSpace& space, std::string BasisFunctionSet::*member,
                                    const Node& name) {
  std::vector<std::size_t> sets;
  for (std::size_t i = 0; i < space.basis_sets.size(); ++i) {
    if (space.basis_sets[i].*member == Binder::name(name)) sets.push_back(i);
  }
  if (!sets.empty()) return sets;
  std::vector<std::string> known;
  for (const BasisFunctionSet& set : space.basis_sets) known.push_back(set.*member);
  if (member == &BasisFunctionSet::name) throw_unknown(name.position, "basis function", Binder::name(name), known);
  for (const GlobalQuantity& quantity : space.global_quantities) known.push_back(quantity.name);
  throw_unknown(name.position, "coefficient", Binder::name(name), known);
}

SubSpace bind_sub_space(const Block& block, const FunctionSpace& space) {
  const Fields fields(block, "a SubSpace", {"Name", "NameOfBasisFunction", "NameOfCoef"});
  SubSpace sub_space{Binder::name(fields.require("Name").value()), {}};
  for (const Entry& entry : block.entries) {
    if (entry.key == "Name") continue;
    const auto member = entry.key == "NameOfCoef" ? &BasisFunctionSet::coefficient : &BasisFunctionSet::name;
    for (const Node* name : Binder::names(entry.value())) {
      for (const std::size_t set : sets_named(space, member, *name)) sub_space.basis_sets.push_back(set);
    }
  }
  std::vector<std::size_t>& sets = sub_space.basis_sets;
  std::sort(sets.begin(), sets.end());
  sets.erase(std::unique(sets.begin(), sets.end()), sets.end());
  return sub_space;
}

GlobalQuantity bind_global_quantity(const Block& block, const FunctionSpace& space) {
  constexpr Word<bool> is_associated[] = {{"AliasOf", false}, {"AssociatedWith", true}};
  const Fields fields(block, "a GlobalQuantity", {"Name", "Type", "NameOfCoef"});
  const Entry* type = fields.find("Type");
  return {Binder::name(fields.require("Name").value()),
          type && Binder::choice(is_associated, type->value(), "type of global quantity"),
          sets_named(space, &BasisFunctionSet::coefficient, fields.require("NameOfCoef").value()).front()};
}

/// Libraries name constraints that their users need not define, so an unknown one is no error.
std::optional<std::size_t> find_constraint(Binder& binder, const Node& name) {
  const Declarations& declarations = binder.declarations();
  Script& script = binder.evaluator().script();
  const std::optional<std::size_t> constraint = binder.find_object(ObjectKind::Constraint, Binder::name(name));
  if (declarations.comes_too_late(name)) {
    script.warn(name.position, fmt::format("the constraint '{}' is defined only further on, so, as in GetDP, it does "
                                           "not apply here",
                                           name.text));
    return {};
  }
  if (constraint) {
    require_supported(binder.problem().constraints[*constraint].unsupported);
    return constraint;
  }
  constexpr std::size_t most_searched = 1000;  // a model with more is generated, and the search would be quadratic
  if (binder.problem().constraints.size() > most_searched) return {};
  if (const std::string hint = did_you_mean(name.text, declarations.unused_constraints()); !hint.empty()) {
    script.warn(name.position, fmt::format("there is no constraint '{}', so nothing is imposed{}", name.text, hint));
  }
  return {};
}

void bind_space_constraint(Binder& binder, const Block& block, FunctionSpace& space) {
  const Fields fields(block, "a Constraint of a FunctionSpace",
                      {"NameOfCoef", "EntityType", "EntitySubType", "NameOfConstraint"});
  SpaceConstraint use;
  use.position = block.position;
  const Node& coefficient = fields.require("NameOfCoef").value();
  const auto& globals = space.global_quantities;
  const auto global =
      std::find_if(globals.begin(), globals.end(), [&](const auto& q) { return coefficient.is_name(q.name); });
  if (global != globals.end()) use.global_quantity = static_cast<std::size_t>(global - globals.begin());
  const std::vector<std::size_t> sets = use.global_quantity
                                            ? std::vector{global->basis_set}
                                            : sets_named(space, &BasisFunctionSet::coefficient, coefficient);
  if (const Entry* type = fields.find("EntityType"); type && !type->value().is_name("Auto")) {
    use.entity_type = group_kind(Binder::name(type->value()), type->value().position);
  }
  if (const Entry* sub_type = fields.find("EntitySubType")) {
    use.entity_sub_type = group_qualifier(Binder::name(sub_type->value()), sub_type->value().position);
  }
  const std::optional<std::size_t> constraint = find_constraint(binder, fields.require("NameOfConstraint").value());
  if (!constraint) return;
  use.constraint = *constraint;
  for (const std::size_t set : sets) {
    use.basis_set = set;
    space.constraints.push_back(use);
  }
}

/// The objects that `name{count}` stands for, one for each of the `count` regions.
std::vector<std::size_t> object_array(Binder& binder, ObjectKind kind, const Node& node, std::size_t count) {
  std::vector<std::size_t> objects;
  Node each;
  each.kind = syntax::Kind::Name;
  each.position = node.position;
  for (const std::string& name : binder.evaluator().declared_names(node)) {
    each.text = name;
    objects.push_back(binder.object(kind, each));
  }
  if (objects.size() == count) return objects;
  throw Error(node.position, fmt::format("the Group has {} regions, and this names {} objects", count, objects.size()));
}

std::vector<GlobalFunction> bind_sources(Binder& binder, const Block& block) {
  const Fields fields(block, "a BF_Global", {"Quantity", "Formulation", "Group", "Resolution"});
  const std::vector<int> regions = binder.group(fields.require("Group").value()).regions.tags;
  if (regions.empty()) return {};
  const auto formulations =
      object_array(binder, ObjectKind::Formulation, fields.require("Formulation").value(), regions.size());
  const auto resolutions =
      object_array(binder, ObjectKind::Resolution, fields.require("Resolution").value(), regions.size());
  const Node& name = fields.require("Quantity").value();
  std::vector<GlobalFunction> functions;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const Formulation& formulation = binder.problem().formulations[formulations[i]];
    require_supported(formulation.unsupported);
    const Quantity& quantity = look_up(formulation.quantities, Binder::name(name), name.position, "quantity");
    const auto place = static_cast<std::size_t>(&quantity - formulation.quantities.data());
    functions.push_back({regions[i], formulations[i], place, resolutions[i]});
  }
  return functions;
}

}  // namespace

FunctionSpace bind_function_space(Binder& binder, const Block& block) {
  const Fields fields = space_fields(block);
  FunctionSpace space;
  if (const Entry* type = fields.find("Type")) {
    const Node& name = type->value();
    const std::optional<FormType> form = Binder::choice(form_types, name, "type of space");
    if (!form) throw Unsupported(name.position, fmt::format("spaces of Type {} are not supported", name.text));
    space.type = *form;
  }
  for (const Block* record : fields.records("BasisFunction"))
    space.basis_sets.push_back(bind_basis_set(binder, *record));
  for (const Block* record : fields.records("SubSpace")) space.sub_spaces.push_back(bind_sub_space(*record, space));
  for (const Block* record : fields.records("GlobalQuantity")) {
    space.global_quantities.push_back(bind_global_quantity(*record, space));
  }
  for (const Block* record : fields.records("Constraint")) bind_space_constraint(binder, *record, space);
  return space;
}

void bind_global_functions(Binder& binder, const Block& block, FunctionSpace& space) {
  if (space.unsupported) return;
  const std::vector<const Block*> records = space_fields(block).records("BasisFunction");
  space.unsupported = binder.try_part([&] {
    for (std::size_t i = 0; i < records.size(); ++i) {
      const Fields fields = basis_fields(*records[i]);
      const Entry& function = fields.require("Function");
      if (!function.blocks.empty())
        space.basis_sets[i].global_functions = bind_sources(binder, function.blocks.front());
    }
  });
}

}  // namespace resona
