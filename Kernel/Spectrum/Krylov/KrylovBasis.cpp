#include "Kernel/Spectrum/Krylov/KrylovBasis.h"

#if RESONA_KNOWN_SLEPC

#include <slepc/private/bvimpl.h>

#include <optional>

#include "Kernel/Base/Assert.h"
#include "Kernel/Runtime/Petsc.h"

namespace resona::spectral {
namespace {

constexpr const char* owner_name = "resona_krylov_basis";

/// The local rows of a basis, for the life of the object.
class BasisEntries {
 public:
  explicit BasisEntries(BV basis) : basis_(basis) { RESONA_PETSC(BVGetArray(basis, &entries_)); }
  ~BasisEntries() { static_cast<void>(BVRestoreArray(basis_, &entries_)); }
  BasisEntries(const BasisEntries&) = delete;
  BasisEntries& operator=(const BasisEntries&) = delete;

  [[nodiscard]] std::size_t stride() const {
#if SLEPC_VERSION_GE(3, 20, 0)
    return basis_->ld;
#else
    return basis_->n;
#endif
  }
  [[nodiscard]] std::span<Complex> column(PetscInt j) const {
    return {entries_ + j * stride(), static_cast<std::size_t>(basis_->n)};
  }

 private:
  BV basis_;
  PetscScalar* entries_ = nullptr;
};

}  // namespace

KrylovBasis::KrylovBasis(BV basis, const StateSpace& states, VectorList deflated)
    : states_(states), deflated_(std::move(deflated)) {
  PetscBool contiguous = PETSC_FALSE;
  RESONA_PETSC(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(basis), BVCONTIGUOUS, &contiguous));
  RESONA_ASSERT(contiguous == PETSC_TRUE && basis->n == states.length() && basis->nc == 0);
  petsc::Handle<PetscContainer, PetscContainerDestroy> container;
  RESONA_PETSC(PetscContainerCreate(PETSC_COMM_SELF, container.out()));
  RESONA_PETSC(PetscContainerSetPointer(container, this));
  RESONA_PETSC(PetscObjectCompose(reinterpret_cast<PetscObject>(basis), owner_name,
                                  reinterpret_cast<PetscObject>(container.get())));
  basis->ops->gramschmidt = orthogonalise;
  basis->ops->multinplace = rotate;
}

const KrylovBasis& KrylovBasis::of(BV basis) {
  PetscObject container = nullptr;
  void* owner = nullptr;
  RESONA_PETSC(PetscObjectQuery(reinterpret_cast<PetscObject>(basis), owner_name, &container));
  RESONA_PETSC(PetscContainerGetPointer(reinterpret_cast<PetscContainer>(container), &owner));
  return *static_cast<KrylovBasis*>(owner);
}

/// One step, for column `j` or else for `vector`. SLEPc repeats it while the norm falls.
PetscErrorCode KrylovBasis::orthogonalise(BV basis, PetscInt j, Vec vector, PetscBool* /*which*/, PetscScalar* total,
                                          PetscScalar* step, PetscReal* norm_before, PetscReal* norm) {
  return petsc::callback([&] {
    const KrylovBasis& self = of(basis);
    const BasisEntries entries(basis);
    VectorList earlier = self.deflated_;
    for (PetscInt i = 0; i < j; ++i) earlier.push_back(entries.column(i).data());
    std::optional<petsc::WriteEntries> outside;
    const std::span<Complex> x = vector != nullptr ? outside.emplace(vector).span() : entries.column(j);
    const Projection projection = self.states_.orthogonalise(earlier, x);

    const std::span<const Complex> coefficients = std::span(projection.coefficients).last(j);
    for (PetscInt i = 0; i < j; ++i) RESONA_PETSC(BV_SetValue(basis, i, 0, step, coefficients[i]));
    RESONA_PETSC(BV_AddCoefficients(basis, j, total, step));
    if (norm_before != nullptr) *norm_before = projection.norm_before;
    if (norm != nullptr) *norm = projection.norm;
  });
}

/// Replaces the columns from `begin` up to `end` by those of the active columns times `rotation`.
PetscErrorCode KrylovBasis::rotate(BV basis, Mat rotation, PetscInt begin, PetscInt end) {
  return petsc::callback([&] {
    PetscInt first = 0, last = 0, stride = 0;
    RESONA_PETSC(BVGetActiveColumns(basis, &first, &last));
    RESONA_PETSC(MatDenseGetLDA(rotation, &stride));
    Dense factors(last - first, 0);
    const PetscScalar* values = nullptr;
    RESONA_PETSC(MatDenseGetArrayRead(rotation, &values));
    for (PetscInt j = begin; j < end; ++j)
      factors.append({values + std::ptrdiff_t{j} * stride + first, factors.rows()});
    RESONA_PETSC(MatDenseRestoreArrayRead(rotation, &values));

    const BasisEntries entries(basis);
    const TallBlock<const Complex> active{entries.column(first).data(), entries.stride()};
    multiply_tall(of(basis).states_.backend().team(), basis->n, active, factors,
                  {entries.column(begin).data(), entries.stride()});
  });
}

}  // namespace resona::spectral

#endif
