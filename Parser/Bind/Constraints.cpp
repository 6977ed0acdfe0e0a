#include <fmt/core.h>

#include "Parser/Bind/Binder.h"

namespace resona {
namespace {

using syntax::Block;
using syntax::Entry;
using syntax::Node;

constexpr Word<ConstraintType> constraint_types[] = {
    {"Assign", ConstraintType::Assign},
    {"Init", ConstraintType::Init},
    {"AssignFromResolution", ConstraintType::AssignFromResolution},
    {"InitFromResolution", ConstraintType::InitFromResolution},
    {"Link", ConstraintType::Link},
    {"LinkCplx", ConstraintType::LinkCplx},
    {"Network", ConstraintType::Network},
};

class CaseBinder {
 public:
  CaseBinder(Binder& binder, const Block& block, const std::string& constraint)
      : binder_(binder),
        constraint_(constraint),
        fields_(block, "a case of a Constraint",
                {"Type", "Region", "SubRegion", "SubRegion2", "Value", "TimeFunction", "NameOfResolution", "RegionRef",
                 "SubRegionRef", "Coefficient", "Function", "FunctionRef", "Filter", "ToleranceFactor", "Branch"}) {
    case_.position = block.position;
  }

  ConstraintCase bind(ConstraintType usual_type) {
    const Entry* type = fields_.find("Type");
    case_.type = type ? Binder::choice(constraint_types, type->value(), "type of constraint") : usual_type;
    const bool link = case_.type == ConstraintType::Link || case_.type == ConstraintType::LinkCplx;
    const bool given = case_.type == ConstraintType::Assign || case_.type == ConstraintType::Init;
    const bool network = case_.type == ConstraintType::Network;
    allow_only_if(given, {"Value"});
    allow_only_if(!link && !given && !network, {"NameOfResolution"});
    allow_only_if(network, {"Branch"});
    allow_only_if(link, {"RegionRef", "SubRegionRef", "Coefficient", "Function", "FunctionRef", "Filter"});

    case_.region = given ? binder_.cells(needed("Region").value()) : binder_.group(needed("Region").value());
    case_.sub_region = group("SubRegion");
    case_.sub_region2 = group("SubRegion2");
    case_.time_function = expression("TimeFunction");
    if (link) {
      bind_link();
    } else if (given) {
      bind_value(needed("Value"));
    } else if (network) {
      bind_branch(needed("Branch").value());
    } else {
      case_.resolution = Binder::name(needed("NameOfResolution").value());
    }
    return std::move(case_);
  }

 private:
  [[nodiscard]] std::string_view type_name() const {
    return constraint_types[static_cast<std::size_t>(case_.type)].name;
  }

  void allow_only_if(bool allowed, std::initializer_list<std::string_view> keys) const {
    for (const std::string_view key : keys) {
      const Entry* entry = fields_.find(key);
      if (!entry || allowed) continue;
      throw Error(entry->position, fmt::format("'{}' has no meaning in a constraint of Type {}", key, type_name()));
    }
  }

  [[nodiscard]] const Entry& needed(std::string_view key) const {
    if (const Entry* entry = fields_.find(key)) return *entry;
    throw Error(case_.position, fmt::format("this case of the constraint '{}' is of Type {}, and needs '{}'",
                                            constraint_, type_name(), key));
  }

  std::optional<Group> group(std::string_view key) {
    const Entry* entry = fields_.find(key);
    return entry ? std::optional(binder_.group(entry->value())) : std::nullopt;
  }

  Expr expression(std::string_view key) {
    const Entry* entry = fields_.find(key);
    if (entry && entry->arguments && key != "TimeFunction") {
      throw Unsupported(entry->position,
                        fmt::format("a link in two parts, {} [a, b], is not supported; write each part "
                                    "as a case of its own",
                                    key));
    }
    return entry ? binder_.expression(entry->value()) : nullptr;
  }

  void bind_value(const Entry& entry) {
    case_.value = binder_.expression(entry.arguments ? entry.expect_arguments(2, 2)[0] : entry.value());
    if (entry.arguments) case_.second_value = binder_.expression(entry.arguments->back());
  }

  void bind_link() {
    case_.region_ref = binder_.group(needed("RegionRef").value());
    case_.sub_region_ref = group("SubRegionRef");
    case_.coefficient = expression("Coefficient");
    if (!case_.coefficient) case_.coefficient = make_number(1, case_.position);
    case_.function = expression(needed("Function").key);
    case_.function_ref = expression("FunctionRef");
    case_.filter = expression("Filter");
    if (const Entry* tolerance = fields_.find("ToleranceFactor")) {
      case_.tolerance_factor = binder_.number(tolerance->value());
    }
  }

  void bind_branch(const Node& list) {
    const std::vector<const Node*> nodes = syntax::without_phrases(list_items(list));
    if (nodes.size() != 2) throw Error(list.position, "a Branch joins two nodes, as in {1, 2}");
    case_.from_node = binder_.integer(*nodes[0]);
    case_.to_node = binder_.integer(*nodes[1]);
  }

  Binder& binder_;
  const std::string& constraint_;
  Fields fields_;
  ConstraintCase case_;
};

}  // namespace

Constraint bind_constraint(Binder& binder, const Block& block) {
  const Fields fields(block, "a Constraint", {"Name", "Type", "Case"});
  const std::string& name = Binder::name(fields.require("Name").value());
  Constraint constraint;
  ConstraintType type = ConstraintType::Assign;  // holds for the cases after it
  for (const Entry& entry : block.entries) {
    if (entry.key == "Type") type = Binder::choice(constraint_types, entry.value(), "type of constraint");
    if (entry.key != "Case") continue;
    const bool names_circuit = entry.values.size() == 1 && entry.blocks.size() == 1 && !entry.arguments;
    const std::vector<const Block*> records = names_circuit ? records_in(entry.blocks.front(), entry) : entry.records();
    for (const Block* record : records) {
      if (record->entries.empty()) continue;
      constraint.cases.push_back(CaseBinder(binder, *record, name).bind(type));
      if (names_circuit) constraint.cases.back().circuit = Binder::name(entry.values.front());
    }
  }
  return constraint;
}

}  // namespace resona
