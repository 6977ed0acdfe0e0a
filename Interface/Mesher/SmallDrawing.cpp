#include "SmallDrawing.h"

#include <fmt/core.h>
#include <gmsh.h>

#include <algorithm>
#include <array>

namespace resona {
namespace {

/// Gmsh lists only the groups that hold something, but it refuses to define any a second time.
bool is_defined(int dimension, int tag) {
  try {
    gmsh::model::geo::addPhysicalGroup(dimension, {}, tag);
  } catch (...) {
    return true;
  }
  gmsh::model::geo::removePhysicalGroups({{dimension, tag}});
  return false;
}

}  // namespace

bool is_small_drawing() {
  constexpr double small = 1e-3;  // 10000 times the tolerance
  gmsh::vectorpair entities;
  gmsh::model::occ::getEntities(entities);
  for (const auto& [dimension, tag] : entities) {
    std::array<double, 3> low{}, high{};
    gmsh::model::occ::getBoundingBox(dimension, tag, low[0], low[1], low[2], high[0], high[1], high[2]);
    if (std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]}) > small) return false;
  }
  if (!entities.empty()) return true;
  gmsh::model::getEntities(entities);
  return entities.empty();
}

std::string list_empty_groups() {
  constexpr std::array kinds{"Point", "Curve", "Surface", "Volume"};
  constexpr int highest_tried = 100000;  // each number takes a trial
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::vectorpair filled;
  gmsh::model::getPhysicalGroups(filled);
  const int unused = gmsh::model::geo::addPhysicalGroup(0, {});
  std::string list;
  for (int tag = 1; tag < std::min(unused, highest_tried); ++tag) {
    for (int dimension = 0; dimension < std::ssize(kinds); ++dimension) {
      if (std::find(filled.begin(), filled.end(), std::pair(dimension, tag)) != filled.end()) continue;
      if (is_defined(dimension, tag))
        list += fmt::format("{}Physical {} {}", list.empty() ? "" : ", ", kinds[dimension], tag);
    }
  }
  return list;
}

}  // namespace resona
