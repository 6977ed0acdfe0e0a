#include "Kernel/LinearSolver/Frontal/DenseKernels.h"

#include "Kernel/Algebra/Pack.h"
#include "Kernel/Base/Simd.h"

template <class Scalar>
using Gemm = void(const char*, const char*, const int*, const int*, const int*, const Scalar*, const Scalar*,
                  const int*, const Scalar*, const int*, const Scalar*, Scalar*, const int*, std::size_t, std::size_t);

extern "C" {
Gemm<double> dgemm_;
Gemm<resona::Complex> zgemm_;
/// Three real products for a complex one in place of four. Not every BLAS has it.
[[gnu::weak]] Gemm<resona::Complex> zgemm3m_;
}

namespace resona::frontal {
namespace {

/// The BLAS first copies its operands into order. That repays itself once A has outgrown the first caches, and is used
/// for enough columns.
constexpr Offset entries_for_blas = 8000;
constexpr Index columns_for_blas = 24, depth_for_blas = 12;
/// The BLAS knows only rectangles, so a triangle is halved down to this width, and then filled out.
constexpr Index narrowest_triangle = 48;
/// Below this size in any direction, the extra sums of zgemm3m cost more than it saves.
constexpr int size_for_three_products = 192;
/// Fewer products than this do not repay the passing of the front to another core.
constexpr double products_for_a_thread = 1e5;

/// Takes `width` columns, two packs of rows at a time. The sums fill twelve of AVX2's sixteen registers.
template <class Scalar, Index width>
void subtract_strip(Columns<Scalar> c, const Product<Scalar>& product, Index j) {
  constexpr Index half = pack_size<Scalar>;
  for (Index i = j; i < product.rows; i += 2 * half) {
    ScaledSum<Scalar> top[width], bottom[width];
    const Scalar *a = product.a.data + i, *b = product.b.data + j;
    for (Index k = 0; k < product.depth; ++k, a += product.a.stride, b += product.b.stride) {
      const Pack upper = load(a), lower = load(a + half);
#pragma GCC unroll 6
      for (Index w = 0; w < width; ++w) {
        top[w].add(upper, b[w]);
        bottom[w].add(lower, b[w]);
      }
    }
#pragma GCC unroll 6
    for (Index w = 0; w < width; ++w) {
      Scalar* target = c[j + w] + i;
      store(target, load(target) - top[w].total());
      store(target + half, load(target + half) - bottom[w].total());
    }
  }
}

template <class Scalar>
void subtract_strips(Columns<Scalar> c, const Product<Scalar> product, Index begin, Index end) {
  constexpr Index width = is_complex<Scalar> ? 3 : 6;
  Index j = begin;
  for (; j + width <= end; j += width) subtract_strip<Scalar, width>(c, product, j);
  for (; j + 2 <= end; j += 2) subtract_strip<Scalar, 2>(c, product, j);
  if (j < end) subtract_strip<Scalar, 1>(c, product, j);
}

RESONA_VECTORISED void subtract_small(Columns<double> c, const Product<double>& product, Index begin, Index end) {
  subtract_strips(c, product, begin, end);
}

RESONA_VECTORISED void subtract_small(Columns<Complex> c, const Product<Complex>& product, Index begin, Index end) {
  subtract_strips(c, product, begin, end);
}

template <class Scalar>
void subtract_rectangle(Columns<Scalar> c, const Product<Scalar>& product, Index first_row, Index end_row, Index begin,
                        Index end) {
  const int rows = end_row - first_row, columns = end - begin;
  if (rows == 0) return;
  const auto a_stride = static_cast<int>(product.a.stride), b_stride = static_cast<int>(product.b.stride);
  const auto c_stride = static_cast<int>(c.stride);
  const Scalar minus_one = -1, one = 1;
  const auto call = [&](auto gemm) {
    gemm("N", "T", &rows, &columns, &product.depth, &minus_one, product.a.data + first_row, &a_stride,
         product.b.data + begin, &b_stride, &one, c[begin] + first_row, &c_stride, 1, 1);
  };
  if constexpr (is_complex<Scalar>) {
    const bool large = std::min({rows, columns, product.depth}) >= size_for_three_products;
    call(large && zgemm3m_ != nullptr ? zgemm3m_ : zgemm_);
  } else {
    call(dgemm_);
  }
}

template <class Scalar>
void subtract_triangle(Columns<Scalar> c, const Product<Scalar>& product, Index begin, Index end) {
  if (end - begin <= narrowest_triangle) return subtract_rectangle(c, product, begin, end, begin, end);
  const Index middle = begin + (end - begin) / 2 / padding<Complex> * padding<Complex>;
  subtract_triangle(c, product, begin, middle);
  subtract_rectangle(c, product, middle, end, begin, middle);
  subtract_triangle(c, product, middle, end);
}

template <class Scalar>
void subtract_trapezoid(Columns<Scalar> c, const Product<Scalar>& product, Index begin, Index end) {
  if (end - begin < columns_for_blas || product.depth < depth_for_blas ||
      Offset{product.rows - begin} * product.depth < entries_for_blas) {
    return subtract_small(c, product, begin, end);
  }
  subtract_triangle(c, product, begin, end);
  subtract_rectangle(c, product, end, product.rows, begin, end);
}

template <class Scalar>
double subtract_from_column(Scalar* to, const Scalar* from, const Product<Scalar> product, Index j) {
  Pack largest{};
  for (Index i = j; i < product.rows; i += padding<Scalar>) {
    ScaledSum<Scalar> sums[spare_packs];
    for (Index k = 0; k < product.depth; ++k) {
#pragma GCC unroll 4
      for (Index p = 0; p < spare_packs; ++p)
        sums[p].add(load(product.a[k] + i + p * pack_size<Scalar>), product.b[k][j]);
    }
#pragma GCC unroll 4
    for (Index p = 0; p < spare_packs; ++p) {
      const Index at = i + p * pack_size<Scalar>;
      const Pack result = load(from + at) - sums[p].total();
      store(to + at, result);
      const Pack size = result > -result ? result : -result;
      largest = size > largest ? size : largest;
    }
  }
  return std::max(std::max(largest[0], largest[1]), std::max(largest[2], largest[3]));
}

template <class Scalar>
void scale(Scalar* to, const Scalar* from, Index count, Scalar factor) {
  for (Index i = 0; i < count; i += pack_size<Scalar>) {
    ScaledSum<Scalar> product;
    product.add(load(from + i), factor);
    store(to + i, product.total());
  }
}

}  // namespace

Index split_triangle(Index rows, Index begin, Index end, int part, int parts) {
  if (part == 0 || part == parts) return part == 0 ? begin : end;
  const double first = rows - begin, last = rows - end;
  const double height = std::sqrt(first * first - (first * first - last * last) * part / parts);
  return std::clamp(rows - static_cast<Index>(height), begin, end);
}

template <class Scalar>
void subtract_product(Columns<Scalar> c, const Product<Scalar>& product, Index begin, Index end, Team& team) {
  if (begin == end || product.depth == 0) return;
  team.check_interruption();
  const double products = (product.rows - 0.5 * (begin + end)) * (end - begin) * product.depth;
  const auto parts = static_cast<int>(std::min<double>(team.size(), products / products_for_a_thread));
  if (parts <= 1) return subtract_trapezoid(c, product, begin, end);
  team.for_each(parts, [&](std::size_t item, int) {
    const auto part = static_cast<int>(item);
    subtract_trapezoid(c, product, split_triangle(product.rows, begin, end, part, parts),
                       split_triangle(product.rows, begin, end, part + 1, parts));
  });
}

template void subtract_product(Columns<double>, const Product<double>&, Index, Index, Team&);
template void subtract_product(Columns<Complex>, const Product<Complex>&, Index, Index, Team&);

RESONA_VECTORISED double subtract_column(double* to, const double* from, const Product<double>& product, Index j) {
  return subtract_from_column(to, from, product, j);
}

RESONA_VECTORISED double subtract_column(Complex* to, const Complex* from, const Product<Complex>& product, Index j) {
  return subtract_from_column(to, from, product, j);
}

RESONA_VECTORISED void scale_column(double* to, const double* from, Index count, double factor) {
  scale(to, from, count, factor);
}

RESONA_VECTORISED void scale_column(Complex* to, const Complex* from, Index count, Complex factor) {
  scale(to, from, count, factor);
}

}  // namespace resona::frontal
