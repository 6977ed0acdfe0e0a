#include "Kernel/Algebra/SparseMatrix.h"

#include "Kernel/Algebra/Pack.h"
#include "Kernel/Algebra/Patterns.h"
#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Simd.h"

namespace resona {
namespace {

template <bool has_imag>
void add_row_products(const SparseMatrix& matrix, Complex factor, const Complex* x, Complex* y, Index begin,
                      Index end) {
  const Offset* starts = matrix.pattern->row_starts.data();
  const Index* columns = matrix.pattern->columns.data();
  const double *real = matrix.real.data(), *imag = matrix.imag.data();
  const auto* pairs = reinterpret_cast<const Pair*>(x);
  for (Index row = begin; row < end; ++row) {
    if (starts[row] == starts[row + 1]) continue;
    Pair by_real{}, by_imag{};
    for (Offset entry = starts[row]; entry < starts[row + 1]; ++entry) {
      by_real += pairs[columns[entry]] * real[entry];
      if constexpr (has_imag) by_imag += pairs[columns[entry]] * imag[entry];
    }
    y[row] += factor * Complex(by_real[0] - by_imag[1], by_real[1] + by_imag[0]);
  }
}

void add_adjoint_product(const SparseMatrix& matrix, Complex factor, const Complex* x, Complex* y) {
  const Pattern& pattern = *matrix.pattern;
  for (Index row = 0; row < pattern.size(); ++row) {
    const Complex scaled = factor * x[row];
    for (Offset entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
      y[pattern.columns[entry]] += std::conj(matrix.value(entry)) * scaled;
    }
  }
}

}  // namespace

SparseMatrix combine(std::span<const ScaledMatrix> terms) {
  if (terms.empty()) return {std::make_shared<Pattern>(), {}, {}};
  std::vector<std::shared_ptr<const Pattern>> patterns;
  for (const ScaledMatrix& term : terms) patterns.push_back(term.matrix->pattern);
  return combine_on(unite(patterns), terms);
}

RESONA_VECTORISED void multiply_add_rows(const SparseMatrix& matrix, Complex factor, std::span<const Complex> x,
                                         std::span<Complex> y, Index begin, Index end) {
  if (matrix.imag.empty()) {
    add_row_products<false>(matrix, factor, x.data(), y.data(), begin, end);
  } else {
    add_row_products<true>(matrix, factor, x.data(), y.data(), begin, end);
  }
}

void multiply_add(const SparseMatrix& matrix, Complex factor, std::span<const Complex> x, std::span<Complex> y,
                  Apply apply) {
  RESONA_ASSERT((apply == Apply::Plain ? y : x).size() >= matrix.size());
  if (apply == Apply::Plain) {
    multiply_add_rows(matrix, factor, x, y, 0, matrix.size());
  } else {
    add_adjoint_product(matrix, factor, x.data(), y.data());
  }
}

}  // namespace resona
