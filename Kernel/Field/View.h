#pragma once

#include <memory>
#include <span>
#include <vector>

#include "Kernel/Base/CellShape.h"
#include "Kernel/Expression/Value.h"

namespace resona {

/// A Gmsh view: real values at the nodes of its own cells, for some steps. A complex field takes two steps, its real
/// and its imaginary part. Fill it first; sampling is then safe from several threads.
class View {
 public:
  /// Of the cells that hold `point`, one that also holds `near` is preferred.
  struct Place {
    Vec3 point, near = point;
  };

  View();
  ~View();

  /// `values` is [step][node][component], and so gives the number of steps.
  void add_cell(CellType type, std::span<const Vec3> nodes, Shape shape, std::span<const double> values);

  [[nodiscard]] int step_count() const;
  [[nodiscard]] bool holds(Shape shape) const;

  /// Writes [component] at a point, or with `gradient` [component][axis]. False if no cell of that shape holds it.
  bool sample(const Place& place, Shape shape, int step, bool gradient, std::span<double> result) const;

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace resona
