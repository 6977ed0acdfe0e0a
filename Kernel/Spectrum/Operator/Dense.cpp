#include "Kernel/Spectrum/Operator/Dense.h"

#include <slepcsys.h>
// This header needs the one above to come first.
#include <slepcblaslapack.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Runtime/Exchange.h"

// A complex PETSc declares no real dot product.
extern "C" double ddot_(const PetscBLASInt*, const double*, const PetscBLASInt*, const double*, const PetscBLASInt*);

namespace resona::spectral {
namespace {

constexpr Complex blas_one = 1, blas_zero = 0;
constexpr PetscBLASInt unit_stride = 1;
/// Entries of workspace for each row or column, enough for LAPACK's blocked algorithms.
constexpr int work_per_row = 66;

PetscBLASInt rows_of(const Dense& a) {
  return static_cast<PetscBLASInt>(a.rows());
}

/// BLAS wants a positive stride even from a rank that has no rows.
PetscBLASInt stride_of(const Dense& a) {
  return std::max(rows_of(a), 1);
}

void require_finite(const Dense& a) {
  const auto finite = [](Complex z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); };
  if (!std::all_of(a.entries().begin(), a.entries().end(), finite)) {
    throw Error("the eigensolver met a number that is not finite: look at the scale of the target and of the terms");
  }
}

void require_success(PetscBLASInt info, const char* routine) {
  if (info != 0) throw Error(std::string("LAPACK's ") + routine + " failed with status " + std::to_string(info));
}

Dense multiply(const char* transpose, const Dense& a, const Dense& b, PetscBLASInt rows) {
  Dense c(rows, b.columns());
  const PetscBLASInt columns = b.columns(), depth = rows_of(b);
  if (rows == 0 || columns == 0 || depth == 0) return c;
  const PetscBLASInt lda = stride_of(a);
  BLASgemm_(transpose, "N", &rows, &columns, &depth, &blas_one, a.entries().data(), &lda, b.entries().data(), &depth,
            &blas_zero, c.entries().data(), &rows);
  return c;
}

Eigensystem solve_eigenproblem(Dense& a, bool with_vectors) {
  RESONA_ASSERT(a.rows() == a.columns());
  require_finite(a);
  PetscBLASInt n = a.columns(), stride = stride_of(a), work_size = work_per_row * stride, info = 0;
  Eigensystem result{std::vector<Complex>(n), Dense(n, with_vectors ? n : 1)};
  if (n == 0) return result;
  std::vector<Complex> work(work_size);
  std::vector<double> real_work(2 * a.rows());
  LAPACKgeev_("N", with_vectors ? "V" : "N", &n, a.entries().data(), &stride, result.values.data(), nullptr, &stride,
              result.vectors.entries().data(), &stride, work.data(), &work_size, real_work.data(), &info);
  require_success(info, "zgeev");
  return result;
}

}  // namespace

Dense Dense::identity(int size) {
  Dense result(size, size);
  for (int j = 0; j < size; ++j) result(j, j) = 1;
  return result;
}

void Dense::resize(int columns) {
  columns_ = columns;
  entries_.resize(rows_ * columns);
}

void Dense::append(std::span<const Complex> column) {
  RESONA_ASSERT(column.size() == rows_);
  entries_.insert(entries_.end(), column.begin(), column.end());
  ++columns_;
}

VectorList Dense::list() const {
  VectorList starts;
  for (int j = 0; j < columns_; ++j) starts.push_back(column(j).data());
  return starts;
}

double short_norm(std::span<const Complex> x) {
  double squares = 0;
  for (const Complex entry : x) squares += std::norm(entry);
  return std::sqrt(squares);
}

void scale(std::span<Complex> x, double factor) {
  for (Complex& entry : x) entry *= factor;
}

void multiply_tall(Team& team, std::size_t rows, TallBlock<const Complex> a, const Dense& b,
                   TallBlock<Complex> result) {
  constexpr std::size_t slab_rows = 256;
  const PetscBLASInt columns = b.columns(), depth = rows_of(b);
  if (columns == 0 || depth == 0) return;
  const PetscBLASInt stride = narrow_count(a.stride, "a vector");
  team.for_parts(rows, slab_rows, [&](Team::Part part) {
    Dense slab(slab_rows, columns);
    const PetscBLASInt slab_stride = slab_rows;
    for (std::size_t first = part.begin; first < part.end; first += slab_rows) {
      const auto height = static_cast<PetscBLASInt>(std::min(slab_rows, part.end - first));
      BLASgemm_("N", "N", &height, &columns, &depth, &blas_one, a.first + first, &stride, b.entries().data(), &depth,
                &blas_zero, slab.entries().data(), &slab_stride);
      for (int j = 0; j < columns; ++j) std::copy_n(&slab(0, j), height, result.first + j * result.stride + first);
    }
  });
}

Dense product(const Dense& a, const Dense& b) {
  RESONA_ASSERT(a.columns() == b.rows());
  return multiply("N", a, b, rows_of(a));
}

Eigensystem eigensystem(Dense a) {
  return solve_eigenproblem(a, true);
}

std::vector<Complex> eigenvalues(Dense a) {
  return solve_eigenproblem(a, false).values;
}

std::vector<Complex> eigenvalues(Dense a, Dense b) {
  RESONA_ASSERT(a.rows() == a.columns() && b.rows() == a.rows() && b.columns() == a.columns());
  require_finite(a);
  PetscBLASInt n = a.columns(), work_size = work_per_row * n, info = 0;
  std::vector<Complex> above(n), below(n), work(work_size), values;
  std::vector<double> real_work(8 * a.rows());
  LAPACKggev_("N", "N", &n, a.entries().data(), &n, b.entries().data(), &n, above.data(), below.data(), nullptr, &n,
              nullptr, &n, work.data(), &work_size, real_work.data(), &info);
  require_success(info, "zggev");
  for (int i = 0; i < n; ++i) {
    if (std::abs(below[i]) > std::numeric_limits<double>::epsilon() * std::abs(above[i])) {
      values.push_back(above[i] / below[i]);
    }
  }
  return values;
}

Dense left_divide(Dense a, Dense b) {
  RESONA_ASSERT(a.rows() == a.columns() && b.rows() == a.rows());
  PetscBLASInt n = a.columns(), count = b.columns(), info = 0;
  if (n == 0 || count == 0) return b;
  std::vector<PetscBLASInt> pivots(n);
  LAPACKgesv_(&n, &count, a.entries().data(), &n, pivots.data(), b.entries().data(), &n, &info);
  if (info != 0) std::ranges::fill(b.entries(), std::numeric_limits<double>::infinity());
  return b;
}

Dense least_squares(Dense a, const Dense& b) {
  RESONA_ASSERT(b.rows() == a.rows());
  require_finite(a);
  PetscBLASInt m = rows_of(a), n = a.columns(), count = b.columns(), stride = std::max(m, n), rank = 0, info = 0;
  Dense sides(stride, count), solution(n, count);
  for (int j = 0; j < count; ++j) std::copy_n(b.column(j).begin(), m, sides.column(j).begin());
  PetscBLASInt work_size = work_per_row * (stride + count);
  std::vector<Complex> work(work_size);
  std::vector<double> singular_values(stride), real_work(5 * sides.rows());
  double least = std::numeric_limits<double>::epsilon();
  LAPACKgelss_(&m, &n, &count, a.entries().data(), &m, sides.entries().data(), &stride, singular_values.data(), &least,
               &rank, work.data(), &work_size, real_work.data(), &info);
  require_success(info, "zgelss");
  for (int j = 0; j < count; ++j) std::copy_n(sides.column(j).begin(), n, solution.column(j).begin());
  return solution;
}

std::vector<Complex> least_singular_vector(Dense a) {
  RESONA_ASSERT(a.rows() >= a.columns());
  require_finite(a);
  PetscBLASInt m = rows_of(a), n = a.columns(), work_size = work_per_row * (m + n), info = 0;
  Dense right_adjoint(n, n);
  std::vector<Complex> work(work_size), vector(n);
  std::vector<double> singular_values(n), real_work(5 * a.rows());
  LAPACKgesvd_("N", "A", &m, &n, a.entries().data(), &m, singular_values.data(), nullptr, &m,
               right_adjoint.entries().data(), &n, work.data(), &work_size, real_work.data(), &info);
  require_success(info, "zgesvd");
  for (int j = 0; j < n; ++j) vector[j] = std::conj(right_adjoint(n - 1, j));
  return vector;
}

VectorSpace::VectorSpace(Backend& backend) : backend_(backend), generator_(backend.rank()) {}

double VectorSpace::norm(std::span<const Complex> x) const {
  const auto size = static_cast<PetscBLASInt>(2 * x.size());
  const auto* parts = reinterpret_cast<const double*>(x.data());
  double squares = ddot_(&size, parts, &unit_stride, parts, &unit_stride);
  backend_.sum(std::span(&squares, 1));
  return std::sqrt(squares);
}

double VectorSpace::normalise(std::span<Complex> x) const {
  const double length = norm(x);
  if (length > 0) scale(x, 1 / length);
  return length;
}

Dense VectorSpace::inner(const Dense& a, const Dense& b) const {
  RESONA_ASSERT(a.rows() == b.rows());
  Dense c = multiply("C", a, b, a.columns());
  backend_.sum(c.entries());
  return c;
}

Dense VectorSpace::combine(const Dense& a, const Dense& b) const {
  RESONA_ASSERT(a.columns() == b.rows());
  Dense c(a.rows(), b.columns());
  multiply_tall(backend_.team(), a.rows(), {a.entries().data(), a.rows()}, b, {c.entries().data(), c.rows()});
  return c;
}

void VectorSpace::extend(Dense& basis, std::span<const Complex> x, double least) const {
  std::vector<Complex> rest(x.begin(), x.end());
  if (!(orthogonalise(backend_, basis.list(), rest).norm > least * norm(x))) return;
  normalise(rest);
  basis.append(rest);
}

Dense VectorSpace::orthonormalised(const Dense& block) const {
  Dense basis(block.rows(), 0);
  basis.reserve(block.columns());
  for (int j = 0; j < block.columns(); ++j) extend(basis, block.column(j), 10 * std::numeric_limits<double>::epsilon());
  return basis;
}

void VectorSpace::randomise(std::span<Complex> x) {
  const double step = std::sqrt(1.5) / std::numeric_limits<std::int32_t>::max();
  for (Complex& entry : x) {
    const std::uint64_t bits = generator_();
    entry = {step * static_cast<std::int32_t>(bits), step * static_cast<std::int32_t>(bits >> 32)};
  }
}

Dense VectorSpace::random(std::size_t rows, int columns) {
  Dense block(rows, columns);
  randomise(block.entries());
  return block;
}

}  // namespace resona::spectral
