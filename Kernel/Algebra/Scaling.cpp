#include "Kernel/Algebra/Scaling.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "Kernel/Algebra/UnknownSizes.h"

namespace resona {
namespace {

/// A row or column whose largest entry is within this factor of 1 is left alone.
constexpr double tolerated_spread = 32;
/// Each pass halves the logarithm of the spread, so these cover the range of a double.
constexpr int most_passes = 12;

/// A power of two near 1 / size, or 1 for a size of 0.
double reciprocal_power(double size) {
  constexpr std::uint64_t exponent_bits = 0x7ffULL << 52;
  const auto power = std::bit_cast<double>(std::bit_cast<std::uint64_t>(size * std::sqrt(2.0)) & exponent_bits);
  return std::isnormal(power) ? 1 / power : 1;
}

/// Scales by `rows` and `columns`, and replaces them by the largest entries that result. Returns the largest row sum.
double scale_and_measure(SparseMatrix& matrix, std::vector<double>& rows, std::vector<double>& columns) {
  const Pattern& pattern = *matrix.pattern;
  std::vector<double> column_sizes(columns.size(), 0);
  double norm = 0;
  for (Index row = 0; row < matrix.size(); ++row) {
    double largest = 0, total = 0;
    for (Offset entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
      const Index column = pattern.columns[entry];
      const double factor = rows[row] * columns[column];
      matrix.real[entry] *= factor;
      if (!matrix.imag.empty()) matrix.imag[entry] *= factor;
      const double size = entry_size(matrix, entry);
      largest = std::max(largest, size);
      total += size;
      column_sizes[column] = std::max(column_sizes[column], size);
    }
    rows[row] = largest;
    norm = std::max(norm, total);
  }
  columns = std::move(column_sizes);
  return norm;
}

/// Turns largest entries into the factors of one step of Ruiz's iteration. Returns whether any is not 1.
bool to_corrections(std::vector<double>& sizes) {
  bool any = false;
  for (double& size : sizes) {
    const bool tolerated = size < tolerated_spread && size > 1 / tolerated_spread;
    size = tolerated ? 1 : reciprocal_power(std::sqrt(size));
    any = any || size != 1;
  }
  return any;
}

}  // namespace

Scaling equilibrate(SparseMatrix& matrix, const MatrixSet& layout) {
  std::vector<double> columns = unknown_sizes(matrix, layout);
  std::ranges::transform(columns, columns.begin(), reciprocal_power);
  std::vector<double> rows(columns.begin(), columns.begin() + matrix.size());

  Scaling scaling{std::vector<double>(rows.size(), 1), std::vector<double>(rows.size(), 1)};
  for (int pass = 0; pass < most_passes; ++pass) {
    for (Index row = 0; row < matrix.size(); ++row) {
      scaling.rows[row] *= rows[row];
      scaling.columns[row] *= columns[row];
    }
    const double norm = scale_and_measure(matrix, rows, columns);
    share_largest(layout, columns);
    const bool rows_change = to_corrections(rows), columns_change = to_corrections(columns);
    std::array<double, 2> outcome{norm, rows_change || columns_change ? 1.0 : 0.0};
    layout.distribution().backend().maximum(outcome);
    scaling.norm = outcome[0];
    if (outcome[1] == 0) break;
  }
  return scaling;
}

}  // namespace resona
