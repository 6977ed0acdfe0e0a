#pragma once

#include <map>
#include <vector>

#include "Kernel/Problem/Problem.h"
#include "Kernel/Space/SpaceLayout.h"

namespace resona {

/// The spaces of a system, by their places in the problem.
using SpaceLayouts = std::map<std::size_t, SpaceLayout>;

enum class Use : std::uint8_t {
  None,
  Untested,  ///< without an equation, it gets a dof only through a constraint
  Unknown,
  Bound,  ///< fixed or linked
};

/// What the terms of a system ask of the keys of one family.
struct FamilyUsage {
  std::vector<Use> uses;            ///< [key]
  std::vector<Index> first_blocks;  ///< [key], the first block that has a use for it; for entities of the mesh only
};

/// An associated global quantity in a region where a global term has it as its trial function.
struct Association {
  std::size_t space, family, alias_family;
  Index key;
};

struct DofUsage {
  std::map<std::size_t, std::vector<FamilyUsage>> spaces;  ///< [space][family]
  std::vector<Association> associations;
};

/// Whether a term of the system is integrated over cells of this block.
bool has_term_in(const CellBlock& block, const Problem& problem, const SystemDefinition& system);

/// Lays out the spaces that a system tests or solves for. One that it only reads is another system's.
SpaceLayouts lay_out_spaces(const Problem& problem, const SystemDefinition& system, const Entities& entities);

/// Passes over the cells and regions of the system's terms and networks.
DofUsage find_usage(const Problem& problem, const SystemDefinition& system, const SpaceLayouts& spaces,
                    const Entities& entities);

/// Numbers the unknowns, and then the bound dofs. Unknowns that are near in space get near numbers, and global ones
/// follow the rest. Returns the counts of unknowns and of all dofs.
std::pair<Index, Index> number_dofs(SpaceLayouts& spaces, const DofUsage& usage, const Entities& entities);

}  // namespace resona
