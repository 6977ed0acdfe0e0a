#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Kernel/Base/Error.h"

namespace resona {

/// Physical tags of the mesh, or all of them.
struct Regions {
  bool all = false;
  std::vector<int> tags;  ///< in increasing order, each once

  [[nodiscard]] bool contains(int tag) const { return all || std::binary_search(tags.begin(), tags.end(), tag); }
  [[nodiscard]] bool empty() const { return !all && tags.empty(); }
};

// clang-format off
enum class GroupKind {
  Region, Global, NodesOf, EdgesOf, FacetsOf, VolumesOf, ElementsOf, GroupsOfNodesOf, GroupsOfEdgesOf,
  GroupsOfFacetsOf, GroupsOfEdgesOnNodesOf, GroupOfRegionsOf, EdgesOfTreeIn, FacetsOfTreeIn, MovingBand2D,
};
enum class GroupQualifier {
  Not, StartingOn, OnOneSideOf, OnPositiveSideOf, OnNegativeSideOf, InSupport, ConnectedTo, DisjointOf, AlignedWith,
};
// clang-format on

struct Group;

/// `Not R` and its kin.
struct GroupClause {
  GroupQualifier qualifier;
  std::shared_ptr<const Group> group;  ///< null for AlignedWith
  std::string axis;                    ///< of AlignedWith: "Z", "Rx" or "Rz"
};

/// `MovingBand2D[regions, inner, outer, periods]`: triangles between two curves, made again as one of them turns.
struct MovingBand {
  Regions inner, outer;
  int periods = 1;
};

/// `kind[regions, clauses]`, with the regions that its names held where it was written.
struct Group {
  std::string name;  ///< empty for a group that is written in place
  GroupKind kind = GroupKind::Region;
  Regions regions;
  std::vector<GroupClause> clauses;
  std::shared_ptr<const MovingBand> band;
  SourcePosition position;
  /// Of `ElementsOf[regions, Dimension d]`, whose only other clause may be a `Not`.
  std::optional<int> dimension;

  /// Whether it may hold cells of this region and dimension. With a `dimension`, it then holds them all.
  [[nodiscard]] bool touches(int region, int cell_dimension) const {
    if (!dimension) return regions.contains(region);
    return cell_dimension == *dimension && regions.contains(region) &&
           (clauses.empty() || !clauses.front().group->regions.contains(region));
  }
};

}  // namespace resona
