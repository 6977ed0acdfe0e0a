#include "Kernel/Assembly/CellKernel.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Simd.h"

namespace resona {
namespace {

constexpr int lanes = 4;
using Pack = double __attribute__((vector_size(lanes * sizeof(double))));

/// The product of a cell's test functions, [row][depth], and its weighted trial functions, [depth][width].
struct Product {
  const double* test;
  std::size_t row_stride;
  std::span<const int> offsets;  ///< [depth], within a test function
  const double* weighted;
  std::size_t width;  ///< a multiple of `lanes`
  double* result;     ///< [row][width]

  /// Keeps `Rows` packs in registers, so that each load of the trial side serves that many rows.
  template <int Rows>
  void rows_from(std::size_t first) const {
    const double* left = test + first * row_stride;
    for (std::size_t j = 0; j < width; j += lanes) {
      Pack sums[Rows] = {};
      const double* right = weighted + j;
      for (const int offset : offsets) {
        Pack pack;
        std::memcpy(&pack, right, sizeof pack);
        right += width;
        for (int i = 0; i < Rows; ++i) sums[i] += left[i * row_stride + offset] * pack;
      }
      for (int i = 0; i < Rows; ++i) std::memcpy(result + (first + i) * width + j, &sums[i], sizeof(Pack));
    }
  }

  void all_rows(std::size_t count) const {
    std::size_t row = 0;
    for (; row + 6 <= count; row += 6) rows_from<6>(row);
    for (; row + 4 <= count; row += 4) rows_from<4>(row);
    for (; row + 2 <= count; row += 2) rows_from<2>(row);
    if (row < count) rows_from<1>(row);
  }
};

/// weighted[point][j] += coefficient[point] trial[j][point]
void weigh(const double* coefficient, const double* trial, std::size_t trial_stride, std::size_t size,
           std::size_t points, double* weighted, std::size_t width) {
  for (std::size_t q = 0; q < points; ++q) {
    const double c = coefficient[q];
#pragma GCC unroll 2
    for (std::size_t j = 0; j < size; ++j) weighted[q * width + j] += c * trial[j * trial_stride + q];
  }
}

void add_rows(const double* from, std::size_t width, std::size_t rows, std::size_t columns, double* to) {
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) to[i * columns + j] += from[i * width + j];
  }
}

}  // namespace

RESONA_VECTORISED
void CellKernel::integrate(const BasisTable& test, const BasisTable& trial,
                           std::span<const CoefficientEntry> coefficient, int points, std::span<double> real,
                           std::span<double> imag) {
  RESONA_ASSERT(test.components <= 3 && (imag.empty() || imag.size() == real.size()));
  // The depth of the product runs over the points of the test components that some entry reaches.
  std::array<int, 3> depth_of{-1, -1, -1};
  offsets_.clear();
  for (const CoefficientEntry& entry : coefficient) {
    if (depth_of[entry.test] >= 0) continue;
    depth_of[entry.test] = static_cast<int>(offsets_.size());
    for (int q = 0; q < points; ++q) offsets_.push_back(entry.test * points + q);
  }
  // Imaginary parts are further columns of one real product.
  const std::size_t rows = test.size, columns = trial.size, point_count = points;
  const std::size_t width = ((imag.empty() ? columns : 2 * columns) + lanes - 1) / lanes * lanes;
  const std::size_t test_stride = test.components * point_count, trial_stride = trial.components * point_count;
  weighted_.resize(offsets_.size() * width);
  product_.resize(rows * width);

  for (std::size_t cell = 0; cell < real.size() / (rows * columns); ++cell) {
    std::fill(weighted_.begin(), weighted_.end(), 0.0);
    for (const CoefficientEntry& entry : coefficient) {
      const double* values = &trial.values[cell * columns * trial_stride + entry.trial * point_count];
      double* weighted = &weighted_[depth_of[entry.test] * width];
      weigh(&entry.real[cell * point_count], values, trial_stride, columns, point_count, weighted, width);
      if (entry.imag.empty()) continue;
      weigh(&entry.imag[cell * point_count], values, trial_stride, columns, point_count, weighted + columns, width);
    }
    Product{&test.values[cell * rows * test_stride], test_stride, offsets_, weighted_.data(), width, product_.data()}
        .all_rows(rows);
    add_rows(product_.data(), width, rows, columns, &real[cell * rows * columns]);
    if (!imag.empty()) add_rows(product_.data() + columns, width, rows, columns, &imag[cell * rows * columns]);
  }
}

unsigned active_components(const BasisTable& basis, int points) {
  unsigned active = 0;
  const std::size_t stride = static_cast<std::size_t>(basis.components) * points;
  for (int c = 0; c < basis.components; ++c) {
    bool found = false;
    for (std::size_t at = static_cast<std::size_t>(c) * points; at < basis.values.size() && !found; at += stride) {
      for (int q = 0; q < points; ++q) found |= basis.values[at + q] != 0;
    }
    active |= static_cast<unsigned>(found) << c;
  }
  return active;
}

}  // namespace resona
