#pragma once

#include "Kernel/Base/Team.h"
#include "Kernel/Base/Types.h"

namespace resona::frontal {

/// A matrix by columns: `m[j][i]` is in row i and column j. Each column ends in `padding` zeros.
template <class Scalar>
struct Columns {
  Scalar* operator[](Index column) const { return data + column * stride; }
  [[nodiscard]] Columns from(Index column) const { return {(*this)[column], stride}; }

  Scalar* data = nullptr;
  Offset stride = 0;
};

/// The product A B^T of two matrices of `rows` rows and `depth` columns.
template <class Scalar>
struct Product {
  Columns<Scalar> a, b;
  Index rows = 0, depth = 0;
};

/// C -= A B^T in the columns from `begin` up to `end`, on and below the diagonal. Entries above it may be spoilt.
template <class Scalar>
void subtract_product(Columns<Scalar> c, const Product<Scalar>& product, Index begin, Index end, Team& team);

/// to = from - column j of A B^T, from row j down. Returns the largest `size_of` in it.
double subtract_column(double* to, const double* from, const Product<double>& product, Index j);
double subtract_column(Complex* to, const Complex* from, const Product<Complex>& product, Index j);

/// to = factor from, for `count` entries and the rest of their last pack.
void scale_column(double* to, const double* from, Index count, double factor);
void scale_column(Complex* to, const Complex* from, Index count, Complex factor);

/// Cuts the columns from `begin` up to `end` of a lower triangle of `rows` rows into `parts` of equal area, and returns
/// where part number `part` starts.
Index split_triangle(Index rows, Index begin, Index end, int part, int parts);

}  // namespace resona::frontal
