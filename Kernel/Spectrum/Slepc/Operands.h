#pragma once

#include <slepcfn.h>

#include <span>
#include <vector>

#include "Kernel/Runtime/Petsc.h"
#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {

using FnHandle = petsc::Handle<FN, FNDestroy>;
/// For each term, the rational functions whose sum is its function.
using TermPieces = std::span<const std::vector<RationalFunction>>;

/// SLEPc's tolerances are not free of units, so it works in a variable t of about unit size.
struct ScaledVariable {
  Complex origin, unit;

  [[nodiscard]] Complex z(Complex t) const { return origin + unit * t; }
  [[nodiscard]] Complex t(Complex z) const { return (z - origin) / unit; }
};

/// A split form as objects of PETSc and SLEPc. All ranks must make the same calls.
class SlepcOperands {
 public:
  /// With `congruent`, rows and columns are scaled alike, which keeps a matrix Hermitian.
  SlepcOperands(const SplitForm& form, bool congruent);

  [[nodiscard]] MPI_Comm ranks() const { return ranks_; }
  /// The equilibrated A_k. The pattern of the first holds those of the others, and the diagonal.
  [[nodiscard]] std::vector<Mat> matrices() const { return {matrices_.begin(), matrices_.end()}; }
  /// The matrices of the powers of t, from 0 to at least `degree`, all with one pattern. No piece may have a pole.
  [[nodiscard]] std::vector<petsc::MatHandle> powers(TermPieces pieces, ScaledVariable variable, int degree) const;
  /// The function of each term, in t.
  [[nodiscard]] std::vector<FnHandle> functions(TermPieces pieces, ScaledVariable variable) const;

  /// Where SLEPc is to put an eigenvector, and the pair that this makes with z.
  [[nodiscard]] Vec vector() const { return vector_; }
  [[nodiscard]] Mode mode(Complex z) const;

 private:
  const SplitForm& form_;
  MPI_Comm ranks_;
  std::vector<double> columns_;  ///< the scales of the unknowns
  std::vector<petsc::MatHandle> matrices_;
  petsc::VecHandle vector_;
};

/// Whether a matrix is Hermitian to rounding, by its products with a random vector.
bool is_hermitian(Mat matrix);
/// 1 or -1 if the real parts of all diagonal entries have that sign, as those of a definite matrix do; otherwise 0.
int diagonal_sign(Mat matrix);

}  // namespace resona::spectral
