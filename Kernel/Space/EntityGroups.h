#pragma once

#include <span>
#include <vector>

#include "Kernel/Space/Entities.h"

namespace resona {

/// The entities whose functions a GroupsOf... adds up into one function for each region, or for each node.
class EntityGroups {
 public:
  struct Member {
    Index entity;
    int owner;   ///< the tag of the region, or the node
    int weight;  ///< with a sign where the entity runs against the group; a cut may pass it several times
  };

  EntityGroups(const Entities& entities, const Group& group);

  /// The groups that hold `entity`, which may be `no_index`.
  [[nodiscard]] std::span<const Member> of(Index entity) const {
    return entity != no_index && is_member_[entity] ? search(entity) : std::span<const Member>();
  }
  /// The most groups that hold one entity.
  [[nodiscard]] int overlap() const { return overlap_; }

 private:
  [[nodiscard]] std::span<const Member> search(Index entity) const;

  std::vector<Member> members_;  ///< by entity, then by owner
  std::vector<bool> is_member_;  ///< [entity]
  int overlap_ = 0;
};

}  // namespace resona
