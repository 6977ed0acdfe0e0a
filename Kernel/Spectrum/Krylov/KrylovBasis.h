#pragma once

#include <slepcbv.h>

#include "Kernel/Runtime/PrivateInterfaces.h"
#include "Kernel/Spectrum/Operator/StateSpace.h"

namespace resona::spectral {

/// Has a basis of SLEPc's, of type BVCONTIGUOUS and with its sizes set, work with states: it is orthonormal in their
/// inner product and orthogonal to `deflated`, and all threads share its restarts. This object must outlive the use of
/// the basis. It writes into a private table of SLEPc's, so it is defined only for RESONA_KNOWN_SLEPC.
class KrylovBasis {
 public:
  KrylovBasis(BV basis, const StateSpace& states, VectorList deflated);
  KrylovBasis(const KrylovBasis&) = delete;
  KrylovBasis& operator=(const KrylovBasis&) = delete;

 private:
  static const KrylovBasis& of(BV basis);
  static PetscErrorCode orthogonalise(BV basis, PetscInt j, Vec vector, PetscBool* which, PetscScalar* total,
                                      PetscScalar* step, PetscReal* norm_before, PetscReal* norm);
  static PetscErrorCode rotate(BV basis, Mat rotation, PetscInt begin, PetscInt end);

  const StateSpace& states_;
  VectorList deflated_;
};

}  // namespace resona::spectral
