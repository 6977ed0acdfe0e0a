#pragma once

#include <vector>

#include "Kernel/Algebra/MatrixSet.h"
#include "Kernel/Spectrum/Functions/TermFunction.h"

namespace resona::spectral {

/// What the roots of single diagonal entries of T(z) tell of the spectrum before any solve. An entry is a one-cell
/// eigenproblem: its large roots are of the size of the mesh's highest eigenvalues, and its small ones lie at the
/// materials' poles and zeros, however the formulation hides them.
struct SpectrumEstimates {
  /// A point that the roots of many rows come close to. Eigenvalues may accumulate there.
  struct SharedRoot {
    Complex point;
    double rows = 0;
  };

  double mesh_scale = 1;  ///< a typical modulus of the highest eigenvalues
  double highest = 1;     ///< the largest root
  /// Where the cells are about as large as a wavelength, whatever the materials' dispersion; 0 if no entry tells.
  double cutoff = 0;
  std::vector<SharedRoot> shared_roots;
};

SpectrumEstimates estimate_spectrum(const MatrixSet& matrices, const std::vector<TermFunction>& functions);

}  // namespace resona::spectral
