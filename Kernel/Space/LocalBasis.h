#pragma once

#include <memory>
#include <span>
#include <vector>

#include "Kernel/Geometry/CellBatch.h"
#include "Kernel/Space/DofMap.h"

namespace resona {

/// The number of components, 1 or 3, of a quantity of `space` under an operator. Throws, at `position`, if the
/// operator does not apply to the space.
int field_components(const FunctionSpace& space, FieldOperator op, const SourcePosition& position);

/// The basis functions of a quantity, under an operator, in the cells of a batch. Tabulates once, then only maps.
/// The system must hold the quantity's space.
class LocalBasis {
 public:
  LocalBasis(const DofMap& dofs, const Quantity& quantity, FieldOperator op, const CellBatch& batch);
  LocalBasis(LocalBasis&&) noexcept;
  ~LocalBasis();

  /// Follows `CellBatch::load`.
  void load();

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int components() const { return components_; }  ///< 1 or 3
  /// [cell][function], with `no_index` for a function that a cell lacks.
  [[nodiscard]] std::span<const Index> dofs() const { return dofs_; }
  /// [cell][function][component][point]. Those of a function without a dof are finite, but mean nothing.
  [[nodiscard]] std::span<const double> values() const { return values_; }

 private:
  class SetValues;
  struct Parts;

  LocalBasis(const SpaceLayout* space, const Quantity& quantity, FieldOperator op, const CellBatch& batch);

  int size_ = 0;
  int components_ = 1;
  std::vector<Index> dofs_;
  std::vector<double> values_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace resona
