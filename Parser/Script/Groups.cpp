#include "Parser/Script/Groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Parser/Bind/Keys.h"

namespace resona {
namespace {

using syntax::Kind;
using syntax::Node;

constexpr Word<GroupKind> kinds[] = {
    {"Region", GroupKind::Region},
    {"Global", GroupKind::Global},
    {"NodesOf", GroupKind::NodesOf},
    {"EdgesOf", GroupKind::EdgesOf},
    {"FacetsOf", GroupKind::FacetsOf},
    {"VolumesOf", GroupKind::VolumesOf},
    {"ElementsOf", GroupKind::ElementsOf},
    {"GroupsOfNodesOf", GroupKind::GroupsOfNodesOf},
    {"GroupsOfEdgesOf", GroupKind::GroupsOfEdgesOf},
    {"GroupsOfFacetsOf", GroupKind::GroupsOfFacetsOf},
    {"GroupsOfEdgesOnNodesOf", GroupKind::GroupsOfEdgesOnNodesOf},
    {"GroupOfRegionsOf", GroupKind::GroupOfRegionsOf},
    {"EdgesOfTreeIn", GroupKind::EdgesOfTreeIn},
    {"FacetsOfTreeIn", GroupKind::FacetsOfTreeIn},
    {"MovingBand2D", GroupKind::MovingBand2D},
};

constexpr Word<GroupQualifier> qualifiers[] = {
    {"Not", GroupQualifier::Not},
    {"StartingOn", GroupQualifier::StartingOn},
    {"OnOneSideOf", GroupQualifier::OnOneSideOf},
    {"OnPositiveSideOf", GroupQualifier::OnPositiveSideOf},
    {"OnNegativeSideOf", GroupQualifier::OnNegativeSideOf},
    {"InSupport", GroupQualifier::InSupport},
    {"ConnectedTo", GroupQualifier::ConnectedTo},
    {"DisjointOf", GroupQualifier::DisjointOf},
    {"AlignedWith", GroupQualifier::AlignedWith},
};

bool is_of_dual_mesh(std::string_view name) {
  return (name.starts_with("Dual") || name.starts_with("BoundaryOfDual")) && name.ends_with("sOf");
}

bool is_negation(const Node& node) {
  return node.kind == Kind::Operation && node.op == expr::Operator::Negate;
}

/// Whether a node is `a - b - c` of plain items. With a product or the like in it, as in `2 * i - 1`, it is arithmetic.
bool is_removal(const Node& node) {
  const auto computes = [](const Node& term) {
    return (is_negation(term) ? term.head() : term).kind == Kind::Operation;
  };
  return node.kind == Kind::Sum && std::all_of(node.children.begin() + 1, node.children.end(), is_negation) &&
         std::none_of(node.children.begin(), node.children.end(), computes);
}

/// Gathers the regions of a list, in which `-a` takes a out of what stands before it.
class RegionList {
 public:
  explicit RegionList(ConstantEvaluator& evaluator) : evaluator_(evaluator) {}

  void read(const Node& node, bool add = true) {
    if (node.kind == Kind::List) {
      for (const Node* item : syntax::without_phrases(node.children)) read(*item, add);
    } else if (is_negation(node) && add) {
      read(node.head(), false);
    } else if (is_removal(node)) {
      read_differences(node, add);
    } else if (node.kind == Kind::Range && is_negation(node.head()) && add) {
      Node range = node;
      range.children.front() = node.head().head();
      read(range, false);
    } else {
      change(regions_of(node), add, node);
    }
  }

  Regions regions() const { return gathered_.group().regions; }

 private:
  /// Commas are optional, so `a - b` is a without b, even for numbers.
  void read_differences(const Node& node, bool add) {
    const Node& first = node.head();
    if (ConstantEvaluator::is_name(first) && !evaluator_.meaning(first)->group && node.children.size() == 2) {
      const std::shared_ptr<const Constant> constant = evaluator_.find_constant(first);
      if (constant && !constant->is_list && node.children[1].head().kind == Kind::Number) {
        evaluator_.script().warn(node.position, "in a list of regions '-' removes; put a difference in round brackets");
      }
    }
    for (const Node& term : node.children) read(term, add);
  }

  Regions regions_of(const Node& node) {
    if (node.is_name("All") || is_group_expression(node)) return evaluate_group(evaluator_, node).regions;
    if (ConstantEvaluator::is_name(node)) {
      const std::shared_ptr<const Meaning> meaning = evaluator_.meaning(node);
      if (meaning->group || !(meaning->constant || meaning->structure_tag)) {
        const std::shared_ptr<const GroupValue> named = named_group(evaluator_, node);
        refuse_dimension(named->group(), node.position);
        return named->group().regions;
      }
    }
    Regions regions;  // in any order, as they only pass through `change`
    try {
      for (const double tag : evaluator_.numbers(node)) {
        if (std::isfinite(tag) && std::abs(tag) > INT32_MAX) {
          // Models print global values on such a dummy, so it must stay a region.
          evaluator_.script().warn(start_of(node),
                                   fmt::format("no mesh has a region {}; {} takes its place", tag, INT32_MAX));
          regions.tags.push_back(INT32_MAX);
        } else {
          regions.tags.push_back(evaluator_.to_integer(tag, start_of(node)));
        }
      }
    } catch (const OutsideList& fault) {
      evaluator_.script().warn(fault.diagnostic().position, fault.diagnostic().message + "; this item names no region");
    }
    return regions;
  }

  void change(const Regions& regions, bool add, const Node& node) {
    if (!add && gathered_.holds_all() && !regions.all && !regions.empty()) {
      throw Error(start_of(node), "regions cannot be taken out of All; list those that are meant");
    }
    const auto added = static_cast<double>(regions.tags.size());
    count_ += added;
    evaluator_.script().budget.grow_list(count_, added, start_of(node));
    gathered_.change(regions, add);
  }

  ConstantEvaluator& evaluator_;
  GroupValue gathered_;
  double count_ = 0;
};

Regions evaluate_regions(ConstantEvaluator& evaluator, const Node& node) {
  RegionList list(evaluator);
  list.read(node);
  return list.regions();
}

/// The group that the node names, if that is a group of elements. Other named groups give just their regions.
std::shared_ptr<const Group> named_elements(ConstantEvaluator& evaluator, const Node& node) {
  const Node& name = node.kind == Kind::List && node.children.size() == 1 ? node.head() : node;
  if (!ConstantEvaluator::is_name(name)) return {};
  const std::shared_ptr<const GroupValue> named = evaluator.meaning(name)->group;
  if (!named || named->group().kind != GroupKind::ElementsOf) return {};
  return std::make_shared<const Group>(named->group());
}

GroupClause read_clause(ConstantEvaluator& evaluator, GroupKind owner, const syntax::Entry& entry) {
  const GroupQualifier qualifier = group_qualifier(entry.key, entry.position);
  const Node& value = entry.value();
  if (qualifier == GroupQualifier::AlignedWith) {
    constexpr Word<bool> axes[] = {{"Z", true}, {"Rx", true}, {"Rz", true}};
    return {qualifier, nullptr, std::string(look_up(axes, evaluator.name(value), value.position, "axis").name)};
  }
  Group group;
  group.position = start_of(value);
  if (ConstantEvaluator::is_name(value)) group.name = evaluator.name(value);
  group.regions = evaluate_regions(evaluator, value);
  // A group of elements holds no other, so groups do not chain.
  const bool takes_elements = qualifier == GroupQualifier::InSupport || qualifier == GroupQualifier::StartingOn;
  if (takes_elements && owner != GroupKind::ElementsOf) {
    if (auto elements = named_elements(evaluator, value)) return {qualifier, std::move(elements)};
  }
  return {qualifier, std::make_shared<const Group>(std::move(group))};
}

void read_moving_band(ConstantEvaluator& evaluator, const Node& node, Group& group) {
  const std::vector<Node>& items = node.items();
  syntax::check_count("MovingBand2D", node.position, items.size(), 4, 4);
  group.regions = evaluate_regions(evaluator, items[0]);
  if (group.regions.tags.size() != 1) throw Error(start_of(items[0]), "a moving band is one region");
  group.band = std::make_shared<const MovingBand>(MovingBand{
      evaluate_regions(evaluator, items[1]), evaluate_regions(evaluator, items[2]), evaluator.integer(items[3])});
}

void read_dimension(ConstantEvaluator& evaluator, const syntax::Entry& entry, Group& group) {
  if (group.kind != GroupKind::ElementsOf) throw Error(entry.position, "only ElementsOf takes a Dimension");
  if (group.dimension) throw Error(entry.position, "this group already has a Dimension");
  const double dimension = evaluator.number(entry.value());
  if (dimension != 0 && dimension != 1 && dimension != 2 && dimension != 3) {
    throw Error(start_of(entry.value()), "a Dimension is 0, 1, 2 or 3");
  }
  group.dimension = static_cast<int>(dimension);
}

void read_regions_and_clauses(ConstantEvaluator& evaluator, const Node& node, Group& group) {
  const std::vector<const Node*> parts = syntax::without_phrases(node.items());
  syntax::check_count(node.head().text, node.position, parts.size(), 1, syntax::any_count);
  group.regions = evaluate_regions(evaluator, *parts[0]);
  for (std::size_t i = 1; i < parts.size(); ++i) {
    std::optional<syntax::Entry> clause = syntax::as_option(*parts[i]);
    const bool is_region = !clause || (ConstantEvaluator::is_name(*parts[i]) && !find_word(qualifiers, clause->key) &&
                                       (group.kind == GroupKind::Region || i + 1 == parts.size()));
    if (is_region) {
      throw Error(start_of(*parts[i]),
                  fmt::format("several regions take braces, as in {}[{{a, b}}]", node.head().text));
    }
    if (clause->values.empty() && i + 1 < parts.size()) clause->values.push_back(*parts[++i]);
    if (clause->key == "Dimension") {
      read_dimension(evaluator, *clause, group);
    } else {
      group.clauses.push_back(read_clause(evaluator, group.kind, *clause));
    }
  }
  if (group.dimension && !group.clauses.empty() &&
      (group.clauses.size() > 1 || group.clauses.front().qualifier != GroupQualifier::Not)) {
    throw Error(node.position, "beside a Dimension, ElementsOf takes only one Not");
  }
  if (group.kind != GroupKind::EdgesOfTreeIn) return;
  if (auto elements = named_elements(evaluator, *parts[0])) {
    group.clauses.push_back({GroupQualifier::InSupport, std::move(elements)});
  }
}

}  // namespace

bool is_group_expression(const Node& node) {
  if (node.kind == Kind::Hash) return node.head().kind != Kind::Subscript;
  if (node.kind != Kind::Call || node.head().kind != Kind::Name) return false;
  return find_word(kinds, node.head().text) || is_of_dual_mesh(node.head().text);
}

std::vector<std::string> group_function_names() {
  std::vector<std::string> names;
  for (const auto& kind : kinds) names.emplace_back(kind.name);
  return names;
}

GroupKind group_kind(const std::string& name, const SourcePosition& position) {
  if (is_of_dual_mesh(name))
    throw Unsupported(position, fmt::format("{} is not supported: there is no dual mesh", name));
  return look_up(kinds, name, position, "kind of group").value;
}

GroupQualifier group_qualifier(const std::string& name, const SourcePosition& position) {
  return look_up(qualifiers, name, position, "qualifier").value;
}

std::shared_ptr<const GroupValue> named_group(ConstantEvaluator& evaluator, const Node& node) {
  std::shared_ptr<const GroupValue> named = evaluator.meaning(node)->group;
  if (named) {
    require_supported(named->unsupported);
    return named;
  }
  const std::string name = evaluator.name(node);
  const Symbols& symbols = evaluator.script().symbols;
  if (symbols.find(name)->group) {
    throw Error(node.position, fmt::format("unknown group '{}'; it is defined only further on", name));
  }
  if (evaluator.meaning(node)->constant) {
    throw Error(node.position, fmt::format("'{0}' is a constant and no group; write Region[{0}]", name));
  }
  throw_unknown(node.position, "group", name, symbols.group_names());
}

void refuse_dimension(const Group& group, const SourcePosition& position) {
  if (!group.dimension) return;
  throw Error(position,
              "regions are needed here, and those of a group with a Dimension are not known before the mesh is read");
}

Group evaluate_group(ConstantEvaluator& evaluator, const Node& node) {
  Group group = evaluate_cells(evaluator, node);
  refuse_dimension(group, node.position);
  return group;
}

Group evaluate_cells(ConstantEvaluator& evaluator, const Node& node) {
  Group group;
  if (node.is_name("All")) {
    group.regions.all = true;
  } else if (ConstantEvaluator::is_name(node)) {
    group = named_group(evaluator, node)->group();
    evaluator.script().budget.make_list(static_cast<double>(group.regions.tags.size()), node.position);
  } else if (node.kind == Kind::Hash) {
    group.regions = evaluate_regions(evaluator, node.head());
  } else if (node.kind == Kind::Call && node.head().kind == Kind::Name) {
    group.kind = group_kind(node.head().text, node.position);
    (group.kind == GroupKind::MovingBand2D ? read_moving_band : read_regions_and_clauses)(evaluator, node, group);
  } else {
    throw_expected("a group, such as a name or Region[{1, 2}]", node);
  }
  group.position = node.position;
  return group;
}

}  // namespace resona
