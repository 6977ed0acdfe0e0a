#include "Kernel/Space/DofUsage.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "Kernel/Space/Network.h"

namespace resona {
namespace {

class UsageFinder {
 public:
  UsageFinder(const SpaceLayouts& spaces, const Entities& entities) : spaces_(spaces), entities_(entities) {
    for (const auto& [index, space] : spaces) {
      for (const DofFamily& family : space.families) {
        usage.spaces[index].push_back(
            {std::vector(family.dofs.size(), Use::None),
             std::vector(family.entity ? family.dofs.size() : 0, std::numeric_limits<Index>::max())});
      }
    }
  }

  void add_local_term(const Formulation& formulation, const Term& term) {
    const CellSet domain(term.domain, entities_.mesh, entities_.topology);
    for (Index block = 0; block < entities_.mesh.blocks.size(); ++block) {
      if (!domain.touches(block)) continue;
      mark_cells(formulation.quantities[term.test.quantity], domain, block, Use::Unknown);
      if (term.trial) mark_cells(formulation.quantities[term.trial->quantity], domain, block, Use::Untested);
    }
  }

  void add_global_term(const Formulation& formulation, const Term& term) {
    for (const int region : region_tags(term.domain.regions, entities_.mesh)) {
      mark_global(formulation.quantities[term.test.quantity], region, Use::Unknown, term.position);
      if (!term.trial) continue;
      const Quantity& trial = formulation.quantities[term.trial->quantity];
      const SpaceLayout& space = spaces_.at(trial.space);
      const GlobalQuantity& global = space.definition.global_quantities[global_index(trial, term.position)];
      const Index key = mark_global(trial, region, global.associated ? Use::Untested : Use::Unknown, term.position);
      if (global.associated && key != no_index) {
        usage.associations.push_back(
            {trial.space, space.family_of_global(*trial.global_quantity), space.sets[global.basis_set].family, key});
      }
    }
  }

  void add_network(const Formulation& formulation, const GlobalEquation& equation, const Constraint& network) {
    for (const int region : branch_regions(network)) {
      for (const GlobalEquation::Branches& branches : equation.branches) {
        if (!branches.domain.regions.contains(region)) continue;
        for (const std::size_t quantity : {branches.node, branches.loop, branches.equation}) {
          mark_global(formulation.quantities[quantity], region, Use::Unknown, equation.position);
        }
      }
    }
  }

  DofUsage usage;

 private:
  static std::size_t global_index(const Quantity& quantity, const SourcePosition& position) {
    if (!quantity.global_quantity) {
      throw Error(position, fmt::format("'{}' is a local quantity, and a global one is needed here", quantity.name));
    }
    return *quantity.global_quantity;
  }

  Index mark_global(const Quantity& quantity, int region, Use use, const SourcePosition& position) {
    const SpaceLayout& space = spaces_.at(quantity.space);
    const std::size_t global = global_index(quantity, position);
    const Index key = space.key_of_global(global, region);
    if (key == no_index) return key;
    Use& mark = usage.spaces[quantity.space][space.family_of_global(global)].uses[key];
    mark = std::max(mark, use);
    return key;
  }

  void mark_cells(const Quantity& quantity, const CellSet& domain, Index block, Use use) {
    if (quantity.global_quantity) {
      throw Error(quantity.position,
                  fmt::format("the global quantity '{}' has no basis functions to integrate: use it in a GlobalTerm",
                              quantity.name));
    }
    for (const CellFunctions& part : functions_of(spaces_.at(quantity.space), quantity, block)) {
      Use& done = whole_blocks_[{&part.set(), block}];
      if (done >= use) continue;
      if (domain.is_whole()) done = use;
      FamilyUsage& family = usage.spaces[quantity.space][part.set().family];
      std::vector<Index> keys(part.size());
      for (const Index cell : domain.cells_of(block)) {
        part.keys(cell, true, keys.data());
        for (const Index key : keys) {
          if (key == no_index) continue;
          family.uses[key] = std::max(family.uses[key], use);
          if (part.family().entity) family.first_blocks[key] = std::min(family.first_blocks[key], block);
        }
      }
    }
  }

  const SpaceLayouts& spaces_;
  const Entities& entities_;
  std::map<std::pair<const BasisSet*, Index>, Use> whole_blocks_;  ///< what has been marked on all the cells of a block
};

/// [node], its place along Morton's curve through the bounding box.
std::vector<Index> curve_places(const Entities& entities) {
  constexpr int bits = 16;  // of each coordinate
  const MeshBounds box = entities.bounding_box();
  const Vec3 size = box.high - box.low;
  const double scale =
      ((1 << bits) - 1) / std::max({size.x, size.y, size.z, std::numeric_limits<double>::min() * (1 << bits)});
  std::vector<std::pair<std::uint64_t, Index>> codes;
  codes.reserve(entities.mesh.nodes.size());
  for (const Vec3& node : entities.mesh.nodes) {
    std::uint64_t code = 0;
    for (int axis = 0; axis < 3; ++axis) {
      // Each step halves the runs of bits and spreads them, until two zeros part each bit from the next.
      auto word = static_cast<std::uint64_t>(std::llround((node[axis] - box.low[axis]) * scale));
      word = (word | word << 16U) & 0x0000FF0000FFU;
      word = (word | word << 8U) & 0x00F00F00F00FU;
      word = (word | word << 4U) & 0x0C30C30C30C3U;
      word = (word | word << 2U) & 0x249249249249U;
      code |= word << axis;
    }
    codes.emplace_back(code, static_cast<Index>(codes.size()));
  }
  std::sort(codes.begin(), codes.end());
  std::vector<Index> places(codes.size());
  for (Index place = 0; place < codes.size(); ++place) places[codes[place].second] = place;
  return places;
}

template <class Visit>
void visit_keys(SpaceLayouts& spaces, const DofUsage& usage, Use use, Visit visit) {
  for (auto& [index, space] : spaces) {
    for (std::size_t family = 0; family < space.families.size(); ++family) {
      const std::vector<Use>& uses = usage.spaces.at(index)[family].uses;
      for (Index key = 0; key < uses.size(); ++key) {
        if (uses[key] == use) visit(space.families[family], key);
      }
    }
  }
}

}  // namespace

bool has_term_in(const CellBlock& block, const Problem& problem, const SystemDefinition& system) {
  for (const std::size_t formulation : system.formulations) {
    for (const Term& term : problem.formulations[formulation].terms) {
      if (!term.global && touches(term.domain, block)) return true;
    }
  }
  return false;
}

SpaceLayouts lay_out_spaces(const Problem& problem, const SystemDefinition& system, const Entities& entities) {
  SpaceLayouts spaces;
  for (const std::size_t index : system.formulations) {
    const Formulation& formulation = problem.formulations[index];
    const auto hold = [&](std::size_t quantity) {
      const std::size_t space = formulation.quantities[quantity].space;
      spaces.try_emplace(space, problem.spaces[space], entities);
    };
    for (const Term& term : formulation.terms) {
      hold(term.test.quantity);
      if (term.trial) hold(term.trial->quantity);
    }
    for (const GlobalEquation& equation : formulation.global_equations) {
      for (const GlobalEquation::Branches& branches : equation.branches) {
        for (const std::size_t quantity : {branches.node, branches.loop, branches.equation}) hold(quantity);
      }
    }
  }
  return spaces;
}

DofUsage find_usage(const Problem& problem, const SystemDefinition& system, const SpaceLayouts& spaces,
                    const Entities& entities) {
  UsageFinder finder(spaces, entities);
  for (const std::size_t index : system.formulations) {
    const Formulation& formulation = problem.formulations[index];
    for (const Term& term : formulation.terms) {
      if (term.global) {
        finder.add_global_term(formulation, term);
      } else {
        finder.add_local_term(formulation, term);
      }
    }
    for (const GlobalEquation& equation : formulation.global_equations) {
      finder.add_network(formulation, equation, problem.constraints[equation.constraint]);
    }
  }
  return std::move(finder.usage);
}

// A counting sort by the first corner on the curve, during which each dof holds that corner's place.
std::pair<Index, Index> number_dofs(SpaceLayouts& spaces, const DofUsage& usage, const Entities& entities) {
  const std::vector<Index> places = curve_places(entities);
  const auto beyond = static_cast<Index>(places.size());
  std::vector<Index> starts(places.size() + 2);
  Offset total = 0;
  visit_keys(spaces, usage, Use::Unknown, [&](DofFamily& family, Index key) {
    const Corners corners = family.entity ? entities.corners(*family.entity, family.entity_of(key)) : Corners();
    Index place = beyond;
    for (int k = 0; k < corners.count; ++k) place = std::min(place, places[corners.nodes[k]]);
    family.dofs[key] = place;
    ++starts[place + 1];
    ++total;
  });
  const Offset unknown_count = total;
  visit_keys(spaces, usage, Use::Bound,
             [&](DofFamily& family, Index key) { family.dofs[key] = static_cast<Index>(total++); });
  if (total > std::numeric_limits<Index>::max()) {
    throw Error(fmt::format("the system has {} dofs, and the limit is {}", total, std::numeric_limits<Index>::max()));
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  visit_keys(spaces, usage, Use::Unknown,
             [&](DofFamily& family, Index key) { family.dofs[key] = starts[family.dofs[key]]++; });
  return {static_cast<Index>(unknown_count), static_cast<Index>(total)};
}

}  // namespace resona
