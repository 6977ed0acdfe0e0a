#include "Kernel/Space/AppliedCase.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "Kernel/Space/Degrees.h"
#include "Kernel/Space/Projection.h"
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

/// The keys of those functions of the entities that `is_wanted`.
template <class Filter>
std::vector<Index> keys_on(const Entities& entities, const DofFamily& family, const std::vector<Index>& members,
                           const Filter& is_wanted) {
  std::vector<Index> keys;
  FamilyTraits traits(entities, family);
  for (const Index entity : members) {
    const std::vector<FunctionTraits>& functions = traits.on(entity);
    for (int index = 0; index < std::min<int>(family.width, std::ssize(functions)); ++index) {
      if (is_wanted(functions[index])) keys.push_back(family.key_on(entity, index));
    }
  }
  return keys;
}

/// A gauge takes away the gradients, or the curls: those of the first degree by a tree, and the others one by one.
std::vector<Index> gauge_keys(const Entities& entities, const DofFamily& family, const SpaceConstraint& use,
                              EntityKind kind, const ConstraintCase& definition) {
  const bool has_degree = family.functions.degree > 0 && family.entity;
  if ((has_degree ? entity_kind(family.functions.family) : family.entity) != kind) {
    throw Error(use.position, fmt::format("a tree of {0}s cannot constrain '{1}', which does not belong to {0}s",
                                          name_of(kind), family.coefficient));
  }
  std::vector<Index> keys = family.entity == kind ? tree_keys(entities, kind, definition) : std::vector<Index>();
  if (!has_degree) return keys;
  for (Index& key : keys) key = family.key_on(key, 0);
  const std::vector<Index> exact = keys_on(entities, family, entities.list(*family.entity, definition.region.regions),
                                           [](const FunctionTraits& function) { return function.exact; });
  keys.insert(keys.end(), exact.begin(), exact.end());
  return keys;
}

/// Keeps those of `members` that are on the cells of a group.
void keep_on_cells(std::vector<Index>& members, const Entities& entities, EntityKind kind, const Group& group) {
  const CellSet cells(group, entities.mesh, entities.topology);
  std::vector<bool> is_on(entities.count(kind));
  for (Index block = 0; block < std::ssize(entities.mesh.blocks); ++block) {
    const CellEntities table = entities.of_block(kind, block);
    for (const Index cell : cells.cells_of(block)) {
      for (int place = 0; place < table.per_cell(); ++place) {
        if (const Index entity = table.at(cell, place); entity != no_index) is_on[entity] = true;
      }
    }
  }
  std::erase_if(members, [&](Index entity) { return !is_on[entity]; });
}

/// The keys that a case names. Only a tree needs its EntityType: otherwise the coefficient tells what they are.
std::vector<Index> named_keys(const Entities& entities, const DofFamily& family, const SpaceConstraint& use,
                              GroupKind entity_type, const ConstraintCase& definition) {
  const bool is_gauge = entity_type == GroupKind::EdgesOfTreeIn || entity_type == GroupKind::FacetsOfTreeIn;
  if (definition.region.dimension && (is_gauge || !family.entity)) {
    throw Error(definition.region.position,
                "a group with a Dimension cannot be the Region of a gauge, nor of a constraint on global values");
  }
  if (is_gauge) {
    const EntityKind kind = entity_type == GroupKind::EdgesOfTreeIn ? EntityKind::Edge : EntityKind::Face;
    return gauge_keys(entities, family, use, kind, definition);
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
    if (connected && family.functions.degree > 1) {
      throw Error(use.position,
                  fmt::format("'{}' has a degree, so it cannot take EntitySubType ConnectedTo", family.coefficient));
    }
    group.clauses.push_back({connected ? GroupQualifier::ConnectedTo : GroupQualifier::Not,
                             std::make_shared<Group>(*definition.sub_region)});
  }
  std::vector<Index> members = entities.list(*family.entity, group);
  if (definition.region.dimension) keep_on_cells(members, entities, *family.entity, definition.region);
  if (family.width == 1) return members;
  return keys_on(entities, family, members, [](const FunctionTraits&) { return true; });
}

/// `expression` for each member, in its region.
std::vector<Complex> values_of(const AppliedCase& applied, const Expr& expression, ConstraintEvaluator& evaluator) {
  std::vector<Complex> values(applied.keys.size());
  if (!expression) return values;
  const DofFamily& family = applied.family();
  std::map<int, std::vector<std::size_t>> by_region;
  for (std::size_t member = 0; member < values.size(); ++member) by_region[applied.regions[member]].push_back(member);
  for (const auto& [region, members] : by_region) {
    std::vector<Index> keys;
    for (const std::size_t member : members) keys.push_back(applied.keys[member]);
    const std::vector<Complex> part = coefficients_of(expression, region, *applied.layout, family, keys, evaluator);
    for (std::size_t k = 0; k < members.size(); ++k) values[members[k]] = part[k];
  }
  return values;
}

/// The functions of an entity share its partner.
std::vector<Partner> partners_on_entities(const AppliedCase& applied, ConstraintEvaluator& evaluator) {
  const DofFamily& family = applied.family();
  const ConstraintCase& link = *applied.definition;
  if (family.functions.degree > 1 && family.entity == EntityKind::Cell) {
    throw Error(link.position,
                fmt::format("link '{}' cannot tie the insides of cells, where '{}' has functions of a degree above 1",
                            applied.constraint->name, family.coefficient));
  }
  std::vector<Index> members;
  std::vector<std::size_t> places;  // [key], among them
  for (const Index key : applied.keys) {
    if (members.empty() || members.back() != family.entity_of(key)) members.push_back(family.entity_of(key));
    places.push_back(members.size() - 1);
  }
  const Entities& entities = applied.layout->entities;
  const int region = applied.regions.front();
  const std::vector<Partner> found =
      find_partners(entities, *family.entity, members, link, applied.constraint->name, region, evaluator);
  if (family.functions.degree > 1 && !has_even_coefficient(entities, *family.entity, found, link, region, evaluator)) {
    throw Error(
        link.position,
        fmt::format("the Coefficient of link '{}' varies within a cell, so it cannot tie functions of a degree above 1",
                    applied.constraint->name));
  }
  std::vector<Partner> partners;
  for (const std::size_t place : places) partners.push_back(found[place]);
  return partners;
}

std::vector<Partner> partners_of(const AppliedCase& applied, ConstraintEvaluator& evaluator) {
  const ConstraintCase& link = *applied.definition;
  const std::string& name = applied.constraint->name;
  if (!link.region_ref) throw Error(link.position, fmt::format("link '{}' has no RegionRef", name));
  if (applied.family().entity) return partners_on_entities(applied, evaluator);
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
    std::vector<int> named(entities.count(*applied.family().entity));
    for (const int region : region_tags(applied.definition->region.regions, entities.mesh)) {
      for (const Index entity : entities.list(*applied.family().entity, Regions{.tags = {region}}))
        named[entity] = region;
    }
    for (std::size_t member = 0; member < applied.keys.size(); ++member) {
      applied.regions[member] = named[applied.family().entity_of(applied.keys[member])];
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
    const Index partner = link.partner_key(member);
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
      if (use.global_quantity) {
        const std::size_t family = space.family_of_global(*use.global_quantity);
        apply(use, family, taken[family], cases);
        continue;
      }
      for (const BasisSet& set : space.sets) {
        if (set.definition == &space.definition.basis_sets[use.basis_set])
          apply(use, set.family, taken[set.family], cases);
      }
    }
  }

  void apply(const SpaceConstraint& use, std::size_t family, std::vector<bool>& taken,
             std::vector<AppliedCase>& cases) const {
    const Constraint& constraint = problem.constraints[use.constraint];
    for (const ConstraintCase& definition : constraint.cases) {
      AppliedCase applied{&constraint, &definition, &space, index, family};
      collect(applied, use, taken);
      if (applied.keys.empty()) continue;
      evaluate_first(applied, system.complex, evaluator);
      if (applied.is_link()) drop_idle_links(applied);
      const bool is_ours = computes(problem, system, definition);
      for (const Index key : applied.keys) {
        taken[key] = true;
        usage[family].uses[key] = is_ours || applied.is_initial() ? Use::Unknown : Use::Bound;
      }
      if (is_from_resolution(definition)) applied.waiting.assign(applied.keys.size(), true);
      if (!is_ours && !applied.keys.empty()) cases.push_back(std::move(applied));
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
  const bool odd = family().entity == EntityKind::Edge && is_odd(family().functions, family().index_of(keys[member]));
  return odd && partner.image[0] != 0 ? -partner.coefficient : partner.coefficient;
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
  return fmt::format("the {} at {}", name_of(*family.entity),
                     to_text(entities.centre(*family.entity, family.entity_of(key))));
}

bool is_unit_weight(Complex weight) {
  constexpr double rounding = 1e-10;  // of a product of a few phases
  return std::abs(weight - 1.) < rounding;
}

}  // namespace resona
