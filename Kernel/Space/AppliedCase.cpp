#include "Kernel/Space/AppliedCase.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "Kernel/Space/Trees.h"

namespace resona {
namespace {

bool is_from_resolution(const ConstraintCase& definition) {
  return definition.type == ConstraintType::AssignFromResolution ||
         definition.type == ConstraintType::InitFromResolution;
}

/// Whether it falls to this system, as part of a pre-resolution, to compute what a case waits for.
bool computes(const Problem& problem, const SystemDefinition& system, const ConstraintCase& definition) {
  if (!is_from_resolution(definition)) return false;
  for (const Resolution& resolution : problem.resolutions) {
    bool is_own = false, holds_destination = system.destination.empty();
    for (const SystemDefinition& other : resolution.systems) {
      is_own = is_own || &other == &system;
      holds_destination = holds_destination || other.name == system.destination;
    }
    if (is_own) return resolution.name == definition.resolution || !holds_destination;
  }
  return false;
}

std::vector<Index> tree_keys(const Entities& entities, EntityKind kind, const ConstraintCase& definition) {
  TreeRequest request{definition.region};
  if (definition.sub_region) request.start = definition.sub_region->regions;
  if (definition.sub_region2) {
    const GroupClause* alignment = find_clause(*definition.sub_region2, GroupQualifier::AlignedWith);
    if (!alignment && !definition.sub_region2->regions.empty()) {
      throw Error(definition.position, "the SubRegion2 of a tree must be a group with an AlignedWith clause");
    }
    request.sliding = definition.sub_region2->regions;
    if (alignment) request.axis = alignment->axis;
  }
  return kind == EntityKind::Edge ? edge_tree(entities, request) : face_tree(entities, request);
}

/// The keys that a case names. Only a tree needs its EntityType: otherwise the coefficient tells what they are.
std::vector<Index> named_keys(const Entities& entities, const DofFamily& family, const SpaceConstraint& use,
                              GroupKind entity_type, const ConstraintCase& definition) {
  if (entity_type == GroupKind::EdgesOfTreeIn || entity_type == GroupKind::FacetsOfTreeIn) {
    const EntityKind kind = entity_type == GroupKind::EdgesOfTreeIn ? EntityKind::Edge : EntityKind::Face;
    if (family.entity != kind) {
      throw Error(use.position, fmt::format("a tree of {0}s cannot constrain '{1}', which does not belong to {0}s",
                                            name_of(kind), family.coefficient));
    }
    return tree_keys(entities, kind, definition);
  }
  if (!family.entity) {
    std::vector<Index> keys;
    for (const int region : definition.region.regions.all ? family.regions : definition.region.regions.tags) {
      if (const Index key = family.key_of(region); key != no_index) keys.push_back(key);
    }
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    return keys;
  }
  Group group{.regions = definition.region.regions, .position = use.position};
  if (definition.sub_region) {
    const bool connected = use.entity_sub_type == GroupQualifier::ConnectedTo;
    group.clauses.push_back({connected ? GroupQualifier::ConnectedTo : GroupQualifier::Not,
                             std::make_shared<Group>(*definition.sub_region)});
  }
  return entities.list(*family.entity, group);
}

/// `expression` for each member, in its region.
std::vector<Complex> values_of(const AppliedCase& applied, const Expr& expression, ConstraintEvaluator& evaluator) {
  std::vector<Complex> values(applied.keys.size());
  if (!expression) return values;
  const std::optional<EntityKind> kind = applied.family().entity;
  std::map<int, std::vector<std::size_t>> by_region;
  for (std::size_t member = 0; member < values.size(); ++member) by_region[applied.regions[member]].push_back(member);
  for (const auto& [region, members] : by_region) {
    std::vector<Vec3> positions;
    std::vector<Index> nodes, cells;
    for (const std::size_t member : members) {
      positions.push_back(kind ? applied.layout->entities.centre(*kind, applied.keys[member]) : Vec3());
      if (kind == EntityKind::Node) nodes.push_back(applied.keys[member]);
      if (kind == EntityKind::Cell) cells.push_back(applied.keys[member]);
    }
    const std::vector<Complex> part = cells.empty() ? evaluator.evaluate(expression, region, positions, nodes, 1)
                                                    : evaluator.evaluate_in_cells(expression, region, positions, cells);
    for (std::size_t k = 0; k < members.size(); ++k) values[members[k]] = part[k];
  }
  return values;
}

std::vector<Partner> partners_of(const AppliedCase& applied, ConstraintEvaluator& evaluator) {
  const ConstraintCase& link = *applied.definition;
  const std::string& name = applied.constraint->name;
  if (!link.region_ref) throw Error(link.position, fmt::format("link '{}' has no RegionRef", name));
  if (const std::optional<EntityKind> kind = applied.family().entity) {
    return find_partners(applied.layout->entities, *kind, applied.keys, link, name, applied.regions.front(), evaluator);
  }
  const std::vector<int>& targets = link.region_ref->regions.tags;
  const Index target = targets.size() == 1 ? applied.family().key_of(targets.front()) : no_index;
  if (target == no_index) {
    throw Error(link.position, fmt::format("the RegionRef of link '{}' must be a single region that has a '{}'", name,
                                           applied.family().coefficient));
  }
  std::vector<Partner> partners;
  const Vec3 nowhere;
  for (const int region : applied.regions) {
    partners.push_back(
        {target, {}, link.coefficient ? evaluator.link_coefficients(link, region, {&nowhere, 1}, {}).front() : 1});
  }
  return partners;
}

/// As in GetDP, a function that is given by region is that of the first cell of a term that has the dof. Where it
/// has no piece for that region, its piece for the region that the case names serves.
void evaluate_first(AppliedCase& applied, bool complex, ConstraintEvaluator& evaluator) {
  try {
    applied.evaluate(complex, evaluator);
  } catch (const Error& first) {
    const Entities& entities = applied.layout->entities;
    if (!applied.family().entity) throw;
    std::vector<int> named(applied.family().dofs.size());
    for (const int region : region_tags(applied.definition->region.regions, entities.mesh)) {
      for (const Index key : entities.list(*applied.family().entity, Regions{.tags = {region}})) named[key] = region;
    }
    for (std::size_t member = 0; member < applied.keys.size(); ++member) {
      applied.regions[member] = named[applied.keys[member]];
    }
    try {
      applied.evaluate(complex, evaluator);
    } catch (const Error&) {
      throw Error(first);
    }
  }
}

/// A link has no hold where its filter is false, nor where it only says that a dof equals itself.
void drop_idle_links(AppliedCase& link) {
  std::vector<bool> idle(link.keys.size());
  for (std::size_t member = 0; member < idle.size(); ++member) {
    const Index partner = link.partners[member].entity;
    idle[member] = partner == no_index || (partner == link.keys[member] && is_unit_weight(link.link_weight(member)));
  }
  link.drop(idle);
}

template <class Item>
void drop_items(std::vector<Item>& items, const std::vector<bool>& dropped) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (!dropped[k]) items[kept++] = items[k];
  }
  items.resize(kept);
}

/// Applies the constraints of one space.
struct SpaceConstrainer {
  const Problem& problem;
  const SystemDefinition& system;
  std::size_t index;
  const SpaceLayout& space;
  std::vector<FamilyUsage>& usage;
  ConstraintEvaluator& evaluator;

  void run(std::vector<AppliedCase>& cases) const {
    std::vector<std::vector<bool>> taken;
    for (const DofFamily& family : space.families) taken.emplace_back(family.dofs.size());
    for (const SpaceConstraint& use : space.definition.constraints) {
      const Constraint& constraint = problem.constraints[use.constraint];
      const std::size_t family =
          use.global_quantity ? space.family_of_global(*use.global_quantity) : space.sets[use.basis_set].family;
      for (const ConstraintCase& definition : constraint.cases) {
        AppliedCase applied{&constraint, &definition, &space, index, family};
        collect(applied, use, taken[family]);
        if (applied.keys.empty()) continue;
        evaluate_first(applied, system.complex, evaluator);
        if (applied.is_link()) drop_idle_links(applied);
        const bool is_ours = computes(problem, system, definition);
        for (const Index key : applied.keys) {
          taken[family][key] = true;
          usage[family].uses[key] = is_ours || applied.is_initial() ? Use::Unknown : Use::Bound;
        }
        if (is_from_resolution(definition)) applied.waiting.assign(applied.keys.size(), true);
        if (!is_ours && !applied.keys.empty()) cases.push_back(std::move(applied));
      }
    }
  }

  void collect(AppliedCase& applied, const SpaceConstraint& use, const std::vector<bool>& taken) const {
    if (applied.definition->type == ConstraintType::Network) {
      throw Error(use.position, fmt::format("the network '{}' belongs in a GlobalEquation", applied.constraint->name));
    }
    const DofFamily& family = applied.family();
    const FamilyUsage& used = usage[applied.family_index];
    const GroupKind entity_type = use.entity_type.value_or(space.definition.basis_sets[use.basis_set].entity.kind);
    for (const Index key : named_keys(space.entities, family, use, entity_type, *applied.definition)) {
      if (used.uses[key] == Use::None || taken[key]) continue;
      applied.keys.push_back(key);
      applied.regions.push_back(family.entity ? space.entities.mesh.blocks[used.first_blocks[key]].region
                                              : family.regions[key]);
    }
  }
};

}  // namespace

bool AppliedCase::is_link() const {
  return definition->type == ConstraintType::Link || definition->type == ConstraintType::LinkCplx;
}

bool AppliedCase::is_initial() const {
  return definition->type == ConstraintType::Init || definition->type == ConstraintType::InitFromResolution;
}

Complex AppliedCase::link_weight(std::size_t member) const {
  const Partner& partner = partners[member];
  return family().odd && partner.image[0] != 0 ? -partner.coefficient : partner.coefficient;
}

void AppliedCase::evaluate(bool complex, ConstraintEvaluator& evaluator) {
  if (keys.empty()) return;
  const auto check = [&](std::size_t member, Complex value) {
    if (std::isfinite(std::abs(value))) return;
    throw Error(definition->position, fmt::format("constraint '{}' is not finite for {}", constraint->name,
                                                  describe_key(layout->entities, family(), keys[member])));
  };
  if (is_from_resolution(*definition)) {
    values.resize(keys.size());
  } else if (is_link()) {
    partners = partners_of(*this, evaluator);
    for (std::size_t member = 0; member < keys.size(); ++member) check(member, partners[member].coefficient);
  } else {
    values = values_of(*this, definition->value, evaluator);
    if (definition->second_value) second_values = values_of(*this, definition->second_value, evaluator);
    const Complex phase = is_initial() && complex ? time_factor(evaluator) : 1;
    for (std::size_t member = 0; member < keys.size(); ++member) check(member, values[member] *= phase);
  }
}

Complex AppliedCase::time_factor(ConstraintEvaluator& evaluator) const {
  if (!definition->time_function) return 1;
  const Vec3 nowhere;
  return evaluator.evaluate(definition->time_function, regions.front(), {&nowhere, 1}, {}, 1).front();
}

void AppliedCase::drop(const std::vector<bool>& dropped) {
  drop_items(keys, dropped);
  drop_items(regions, dropped);
  drop_items(partners, dropped);
}

std::vector<AppliedCase> apply_constraints(const Problem& problem, const SystemDefinition& system,
                                           const SpaceLayouts& spaces, DofUsage& usage,
                                           ConstraintEvaluator& evaluator) {
  std::vector<AppliedCase> cases;
  for (const auto& [index, space] : spaces) {
    SpaceConstrainer{problem, system, index, space, usage.spaces[index], evaluator}.run(cases);
  }
  return cases;
}

std::string describe_key(const Entities& entities, const DofFamily& family, Index key) {
  if (!family.entity) return fmt::format("region {}", family.regions[key]);
  return fmt::format("the {} at {}", name_of(*family.entity), to_text(entities.centre(*family.entity, key)));
}

bool is_unit_weight(Complex weight) {
  constexpr double rounding = 1e-10;  // of a product of a few phases
  return std::abs(weight - 1.) < rounding;
}

}  // namespace resona
