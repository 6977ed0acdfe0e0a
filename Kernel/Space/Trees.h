#pragma once

#include <string>
#include <vector>

#include "Kernel/Space/Entities.h"

namespace resona {

struct TreeRequest {
  Group domain;
  Regions start;     ///< the tree is complete on these curves and surfaces before it enters the domain
  Regions sliding;   ///< a surface whose edges along `axis` are all in the tree, so that it looks alike as it turns
  std::string axis;  ///< "Z", or "Rx" or "Rz" for the edges in a half-plane through that axis
};

/// A largest set of edges that holds no loop, on which a gauge fixes a vector potential. Cells offer their edges in
/// the order of their tags, which gives the tree that GetDP builds, and so the same potential.
std::vector<Index> edge_tree(const Entities& entities, const TreeRequest& request);

/// A largest set of faces that encloses no volume.
std::vector<Index> face_tree(const Entities& entities, const TreeRequest& request);

}  // namespace resona
