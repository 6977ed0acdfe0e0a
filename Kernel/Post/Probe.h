#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Geometry/PointLocator.h"
#include "Kernel/Post/QuantityEvaluator.h"

namespace resona {

/// Keeps search trees from one print to the next, for as long as the mesh stays as it is.
class Locators {
 public:
  /// For the cells of `dimension`, or of any dimension but 0.
  const PointLocator& get(const Mesh& mesh, std::optional<int> dimension);

 private:
  const Mesh* mesh_ = nullptr;
  std::vector<Vec3> nodes_;
  std::vector<Index> last_block_;  ///< its nodes: a moving band changes them
  std::map<std::optional<int>, PointLocator> locators_;
};

/// A quantity at any points of space.
struct Probed {
  struct Point {
    CellRef cell;            ///< no block outside the mesh
    std::size_t source = 0;  ///< in `sources`
    std::size_t place = 0;   ///< among the points of that source
  };
  std::vector<Point> points;
  std::vector<Samples> sources;

  [[nodiscard]] const ResultShape& shape_at(std::size_t point) const { return sources[points[point].source].shape; }
  /// The values at some of the points, in the widest of their shapes.
  [[nodiscard]] Samples gather(std::span<const std::size_t> chosen) const;
  [[nodiscard]] Samples gather(std::size_t first, std::size_t count) const;
};

/// Points that fall into one cell are evaluated together.
Probed probe(QuantityEvaluator& quantity, std::span<const std::optional<Location>> locations);
Probed probe(QuantityEvaluator& quantity, const PointLocator& locator, std::span<const Vec3> positions);

}  // namespace resona
