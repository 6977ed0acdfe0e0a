#pragma once

#include <span>
#include <vector>

#include "Kernel/Element/BasisFunction.h"
#include "Kernel/Element/Orientation.h"
#include "Kernel/Geometry/CellBatch.h"
#include "Kernel/Problem/Expr.h"
#include "Kernel/Problem/FunctionSpace.h"

namespace resona {

/// Basis functions, and the form by which their values are carried from the reference cell.
struct MappedBasis {
  BasisFunction function;
  FormType form = FormType::Form0;
};

/// The form of `{op u}` for u in a space of type `form`. Throws an Error without a position if there is none.
FormType form_under(FormType form, FieldOperator op);

constexpr int component_count(FormType form) {
  return form == FormType::Form0 || form == FormType::Form3 || form == FormType::Scalar ? 1 : 3;
}

/// What `{op u}` evaluates for one set of a space of type `form`, its `dFunction` considered. Throws, at the set's
/// position, on an unknown name (with a suggestion) and on functions that do not suit the form.
MappedBasis select_basis(const BasisFunctionSet& set, FormType form, FieldOperator op);

/// The values of one family of functions in the cells of a batch. Tabulates once for each orientation, then only maps.
class BasisValues {
 public:
  /// `batch` must outlive this object.
  BasisValues(const CellBatch& batch, const MappedBasis& basis);

  /// How many functions a cell has. May be 0.
  [[nodiscard]] int size() const { return static_cast<int>(entities_.size()); }
  [[nodiscard]] int components() const { return component_count(basis_.form); }
  /// [function], its node, edge or face in the reference cell: `carrying_entities`.
  [[nodiscard]] std::span<const int> entities() const { return entities_; }

  /// Writes [function][component][point] for each loaded cell, the cell `i` of the batch at `values + i * cell_stride`.
  /// `orientations` is [cell of the batch][function]; if it is empty, entities are oriented by their node numbers, as
  /// in `Topology`. Does not allocate.
  void evaluate(std::span<const Orientation> orientations, double* values, std::size_t cell_stride);

 private:
  void find_rows(std::size_t cell, std::span<const Orientation> orientations);
  void load_matrices(std::size_t cell, std::size_t points);

  const CellBatch* batch_;
  MappedBasis basis_;
  std::vector<int> entities_;
  int orientation_count_ = 1;
  std::size_t row_size_ = 0;
  std::vector<double> table_;        ///< [function][orientation][component][point], in the reference cell
  std::vector<const double*> rows_;  ///< [function], its part of the table for the cell at hand
  std::vector<double> matrices_;     ///< [row][column][point, unless the batch is affine], for the cell at hand
};

}  // namespace resona
