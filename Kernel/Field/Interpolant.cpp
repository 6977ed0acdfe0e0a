#include "Kernel/Field/Interpolant.h"

#include <algorithm>

namespace resona {

void interpolate(const LocalBasis& basis, const CellBatch& batch, std::span<const Complex> dofs,
                 std::span<const symbolic::Column> result) {
  const std::size_t points = batch.reference_points().size(), size = basis.size();
  for (const symbolic::Column& column : result) {
    std::fill_n(column.real, batch.size(), 0.0);
    if (column.imag != nullptr) std::fill_n(column.imag, batch.size(), 0.0);
  }
  for (std::size_t cell = 0; cell < batch.cells().size(); ++cell) {
    for (std::size_t function = cell * size; function < (cell + 1) * size; ++function) {
      const Index dof = basis.dofs()[function];
      if (dof == no_index) continue;
      const Complex weight = dofs[dof];
      const double* values = basis.values().data() + function * result.size() * points;
      for (const symbolic::Column& column : result) {
        for (std::size_t p = 0; p < points; ++p) column.real[cell * points + p] += weight.real() * values[p];
        if (column.imag != nullptr) {
          for (std::size_t p = 0; p < points; ++p) column.imag[cell * points + p] += weight.imag() * values[p];
        }
        values += points;
      }
    }
  }
}

}  // namespace resona
