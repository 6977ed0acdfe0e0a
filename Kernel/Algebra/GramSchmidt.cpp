#include "Kernel/Algebra/GramSchmidt.h"

#include <slepc/private/bvimpl.h>

#include <algorithm>
#include <optional>

#include "Kernel/Algebra/Pack.h"
#include "Kernel/Algebra/Petsc.h"
#include "Kernel/Base/Parallel.h"
#include "Kernel/Base/Simd.h"

namespace resona {
namespace {

/// A slab of rows of the basis is to stay in the second cache between its two uses.
constexpr std::size_t entries_of_a_slab = 16'384, least_slab_rows = 128;
/// Fewer entries than this are read before another thread has started.
constexpr std::size_t basis_entries_for_a_thread = 100'000;
/// A vector whose products with the basis are below this share of its norm is as orthogonal as it need be.
constexpr double orthogonal_enough = 2e-14;
constexpr int columns_at_once = 4;

/// The same rows of the basis and of x.
struct Slab {
  const Complex* basis;
  std::size_t stride, rows;
  int count;
  Complex* x;
};

template <int width>
void subtract_group(const Slab& slab, const Complex* columns, const Complex* coefficients) {
  std::array<Complex, width> factors{};
  std::copy_n(coefficients, width, factors.begin());
  std::size_t i = 0;
  for (; i + 2 <= slab.rows; i += 2) {
    ScaledSum<Complex> sum;
#pragma GCC unroll 4
    for (int w = 0; w < width; ++w) sum.add(load(columns + w * slab.stride + i), factors[w]);
    store(slab.x + i, load(slab.x + i) - sum.total());
  }
  for (int w = 0; w < width && i < slab.rows; ++w) slab.x[i] -= columns[w * slab.stride + i] * factors[w];
}

template <int width>
void add_group_products(const Slab& slab, const Complex* columns, Complex* products) {
  DotProduct<Complex> sums[width];
  std::size_t i = 0;
  for (; i + 2 <= slab.rows; i += 2) {
    const Pack x = load(slab.x + i);
#pragma GCC unroll 4
    for (int w = 0; w < width; ++w) sums[w].add(load(columns + w * slab.stride + i), x);
  }
  for (int w = 0; w < width; ++w) {
    products[w] += sums[w].conjugate_total();
    if (i < slab.rows) products[w] += std::conj(columns[w * slab.stride + i]) * slab.x[i];
  }
}

RESONA_VECTORISED void subtract(const Slab slab, const Complex* coefficients) {
  int j = 0;
  for (; j + columns_at_once <= slab.count; j += columns_at_once) {
    subtract_group<columns_at_once>(slab, slab.basis + j * slab.stride, coefficients + j);
  }
  for (; j < slab.count; ++j) subtract_group<1>(slab, slab.basis + j * slab.stride, coefficients + j);
}

/// Adds the products of the columns with x, and then that of x with itself.
RESONA_VECTORISED void add_products(const Slab slab, Complex* products) {
  int j = 0;
  for (; j + columns_at_once <= slab.count; j += columns_at_once) {
    add_group_products<columns_at_once>(slab, slab.basis + j * slab.stride, products + j);
  }
  for (; j < slab.count; ++j) add_group_products<1>(slab, slab.basis + j * slab.stride, products + j);
  add_group_products<1>(slab, slab.x, products + slab.count);
}

/// One reading of the basis V: x -= V `coefficients` if there are any, and then, if `measure`, returns [V x]^H x.
std::vector<Complex> read_basis(const Backend& backend, const Slab& whole, std::span<const Complex> coefficients,
                                bool measure) {
  const std::size_t parts =
      std::clamp<std::size_t>(whole.rows * whole.count / basis_entries_for_a_thread, 1, backend.threads());
  // Used once, a slab may be long, which the processor's prefetching prefers.
  const bool reused = measure && !coefficients.empty();
  const std::size_t slab_rows = std::max(entries_of_a_slab / (reused ? whole.count : columns_at_once), least_slab_rows);
  std::vector<std::vector<Complex>> shares(parts);
  parallel_for(static_cast<int>(parts), parts, [&](std::size_t part, int) {
    shares[part].resize(measure ? whole.count + 1 : 0);
    const std::size_t end = whole.rows * (part + 1) / parts;
    for (std::size_t row = whole.rows * part / parts; row < end; row += slab_rows) {
      const Slab slab{whole.basis + row, whole.stride, std::min(slab_rows, end - row), whole.count, whole.x + row};
      if (!coefficients.empty()) subtract(slab, coefficients.data());
      if (measure) add_products(slab, shares[part].data());
    }
  });
  for (std::size_t part = 1; part < parts; ++part) {
    std::ranges::transform(shares[0], shares[part], shares[0].begin(), std::plus());
  }
  if (measure) backend.sum(std::span(shares[0]));
  return shares[0];
}

constexpr const char* backend_name = "resona_backend";

/// One step of SLEPc's orthogonalisation, of column `j` or else of `vector`. It repeats the step while the norm falls.
PetscErrorCode gram_schmidt_step(BV basis, PetscInt j, Vec vector, PetscBool* /*which*/, PetscScalar* total,
                                 PetscScalar* step, PetscReal* norm_before, PetscReal* norm) {
  return petsc::callback([&] {
    PetscObject container = nullptr;
    void* backend = nullptr;
    RESONA_PETSC(PetscObjectQuery(reinterpret_cast<PetscObject>(basis), backend_name, &container));
    RESONA_PETSC(PetscContainerGetPointer(reinterpret_cast<PetscContainer>(container), &backend));
#if SLEPC_VERSION_GE(3, 20, 0)
    const std::size_t stride = basis->ld;
#else
    const std::size_t stride = basis->n;
#endif
    // The constraints lie in front of column 0.
    const auto count = static_cast<int>(basis->nc + j);
    PetscScalar* columns = nullptr;
    RESONA_PETSC(BVGetArray(basis, &columns));
    std::optional<petsc::WriteEntries> entries;
    const std::span<Complex> x =
        vector != nullptr ? entries.emplace(vector).span() : std::span<Complex>(columns + count * stride, basis->n);
    const Projection projection = orthogonalise(*static_cast<Backend*>(backend), columns, stride, count, x);
    RESONA_PETSC(BVRestoreArray(basis, &columns));

    for (int i = 0; i < count; ++i)
      RESONA_PETSC(BV_SetValue(basis, i - basis->nc, 0, step, projection.coefficients[i]));
    RESONA_PETSC(BV_AddCoefficients(basis, j, total, step));
    if (norm_before != nullptr) *norm_before = projection.norm_before;
    if (norm != nullptr) *norm = projection.norm;
  });
}

}  // namespace

Projection orthogonalise(const Backend& backend, const Complex* basis, std::size_t stride, int count,
                         std::span<Complex> x) {
  const Slab whole{basis, stride, x.size(), count, x.data()};
  const auto take_square = [](std::vector<Complex>& products) {
    const double square = products.back().real();
    products.pop_back();
    return square;
  };
  Projection result{read_basis(backend, whole, {}, true)};
  result.norm = result.norm_before = std::sqrt(take_square(result.coefficients));
  if (count == 0) return result;

  std::vector<Complex> left = read_basis(backend, whole, result.coefficients, true);
  const double square = take_square(left);
  result.norm = result.norm_before = std::sqrt(square);
  double left_square = 0;
  for (const Complex product : left) left_square += std::norm(product);
  if (left_square <= orthogonal_enough * orthogonal_enough * square) return result;

  read_basis(backend, whole, left, false);
  std::ranges::transform(result.coefficients, left, result.coefficients.begin(), std::plus());
  result.norm = std::sqrt(std::max(square - left_square, 0.0));
  return result;
}

void petsc::use_fused_gram_schmidt(BV basis, Backend& backend) {
  // Setting the type clears the methods, so it is settled first.
  RESONA_PETSC(BVSetType(basis, BVSVEC));
  Handle<PetscContainer, PetscContainerDestroy> container;
  RESONA_PETSC(PetscContainerCreate(PETSC_COMM_SELF, container.out()));
  RESONA_PETSC(PetscContainerSetPointer(container, &backend));
  RESONA_PETSC(PetscObjectCompose(reinterpret_cast<PetscObject>(basis), backend_name,
                                  reinterpret_cast<PetscObject>(container.get())));
  basis->ops->gramschmidt = gram_schmidt_step;
}

}  // namespace resona
