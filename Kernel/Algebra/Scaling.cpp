#include "Kernel/Algebra/Scaling.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "Kernel/Algebra/Patterns.h"

namespace resona {
namespace {

/// An entry conflicts with the diagonal if it is this many times the geometric mean of its two diagonal entries.
constexpr double conflict_ratio = 4;
/// A row or column whose largest entry is within this factor of 1 is left alone.
constexpr double tolerated_spread = 32;
/// Each pass halves the logarithm of the spread, so these cover the range of a double.
constexpr int most_passes = 12;

double size_of(const SparseMatrix& matrix, Offset entry) {
  const double real = std::abs(matrix.real[entry]);
  return matrix.imag.empty() ? real : std::max(real, std::abs(matrix.imag[entry]));
}

/// A power of two near 1 / size, or 1 for a size of 0.
double reciprocal_power(double size) {
  constexpr std::uint64_t exponent_bits = 0x7ffULL << 52;
  const auto power = std::bit_cast<double>(std::bit_cast<std::uint64_t>(size * std::sqrt(2.0)) & exponent_bits);
  return std::isnormal(power) ? 1 / power : 1;
}

/// Gives each column, ghosts included, the largest of the values that the ranks have for it.
void share_largest(const MatrixSet& layout, std::vector<double>& by_column) {
  const std::span<const Index> places = layout.column_places();
  if (layout.distribution().backend().rank_count() == 1) return;
  std::vector<double> whole(layout.distribution().size(), 0);
  for (std::size_t column = 0; column < places.size(); ++column) whole[places[column]] = by_column[column];
  layout.distribution().backend().maximum(whole);
  for (std::size_t column = 0; column < places.size(); ++column) by_column[column] = whole[places[column]];
}

/// sqrt(|a_ij| |a_ji|), which the units of the equations do not skew.
double coupling(const SparseMatrix& matrix, Index row, Offset entry) {
  const Index column = matrix.pattern->columns[entry];
  if (column >= matrix.size()) return size_of(matrix, entry);
  const Offset mirror = find_entry(*matrix.pattern, column, row);
  return mirror < 0 ? 0 : std::sqrt(size_of(matrix, entry)) * std::sqrt(size_of(matrix, mirror));
}

/// How unfit each row's diagonal is as a measure of it: the share of its entries in conflict, and more if it is zero.
std::vector<double> weaknesses(const SparseMatrix& matrix, const std::vector<double>& sizes) {
  const Pattern& pattern = *matrix.pattern;
  std::vector<double> result(sizes.size(), 0);
  for (Index row = 0; row < matrix.size(); ++row) {
    double conflicts = 0;
    const Offset begin = pattern.row_starts[row], end = pattern.row_starts[row + 1];
    for (Offset entry = begin; entry < end; ++entry) {
      const double limit = conflict_ratio * sizes[row] * sizes[pattern.columns[entry]];
      if (size_of(matrix, entry) > limit && coupling(matrix, row, entry) > limit) ++conflicts;
    }
    result[row] = sizes[row] == 0 ? 2 : conflicts / static_cast<double>(end - begin);
  }
  return result;
}

/// The size s_i of each unknown, such that |a_ij| is at most about s_i s_j. It is sqrt(|a_ii|) where that serves. The
/// other rows, such as those of multipliers, take it from their couplings to rows that are less weak.
std::vector<double> unknown_sizes(const SparseMatrix& matrix, const MatrixSet& layout) {
  const Pattern& pattern = *matrix.pattern;
  std::vector<double> sizes(std::max<std::size_t>(matrix.size(), layout.column_places().size()), 0);
  for (Index row = 0; row < matrix.size(); ++row) {
    if (const Offset entry = find_entry(pattern, row, row); entry >= 0) sizes[row] = std::sqrt(size_of(matrix, entry));
  }
  share_largest(layout, sizes);
  std::vector<double> weakness = weaknesses(matrix, sizes);
  share_largest(layout, weakness);

  std::vector<Index> weak;
  for (Index row = 0; row < matrix.size(); ++row) {
    if (weakness[row] > 0) weak.push_back(row);
  }
  std::ranges::stable_sort(weak, {}, [&](Index row) { return weakness[row]; });
  for (const Index row : weak) {
    double largest = 0;
    for (Offset entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
      const Index column = pattern.columns[entry];
      largest = std::max(largest, size_of(matrix, entry));
      if (weakness[column] < weakness[row] && sizes[column] > 0) {
        sizes[row] = std::max(sizes[row], coupling(matrix, row, entry) / sizes[column]);
      }
    }
    if (sizes[row] == 0) sizes[row] = std::sqrt(largest);
    weakness[row] = 0;
  }
  std::fill(sizes.begin() + matrix.size(), sizes.end(), 0);
  share_largest(layout, sizes);
  return sizes;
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
      const double size = size_of(matrix, entry);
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
