#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "Kernel/Base/CellShape.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Element/Dual.h"
#include "Kernel/Expression/Value.h"

namespace resona {

/// The functions of the reference coordinates that the values of a cell multiply, in place of those of its nodes.
struct ViewBasis {
  std::vector<std::array<int, 3>> exponents;  ///< [monomial][axis], none negative
  std::vector<double> coefficients;           ///< [function][monomial]

  [[nodiscard]] std::size_t size() const { return coefficients.size() / exponents.size(); }
  /// [function]. In a pyramid, Gmsh's monomial u^i v^j w^k is also divided by (1 - w)^min(i, j).
  [[nodiscard]] std::vector<Dual> at(CellShape shape, const Vec3& point) const;
};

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

  /// `values` is [step][node or function of `basis`][component], and so gives the number of steps.
  void add_cell(CellType type, std::span<const Vec3> nodes, Shape shape, std::span<const double> values,
                const std::shared_ptr<const ViewBasis>& basis = {});
  /// Makes every use of the view an error. A run that leaves it alone goes on.
  void refuse(const Error& error);

  [[nodiscard]] int step_count() const;
  [[nodiscard]] bool holds(Shape shape) const;

  /// Writes [component] at a point, or with `gradient` [component][axis]. False if no cell of that shape holds it.
  bool sample(const Place& place, Shape shape, int step, bool gradient, std::span<double> result) const;

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace resona
