#include "Kernel/Spectrum/Slepc/Operands.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Assert.h"

namespace resona::spectral {
namespace {

/// A_k, with its whole diagonal in the pattern.
petsc::MatHandle petsc_matrix_of(const MatrixSet& matrices, std::size_t k, MPI_Comm ranks) {
  const SparseMatrix& rows = matrices.local_rows(k);
  const Pattern& pattern = *rows.pattern;
  const std::span<const Index> places = matrices.column_places();
  const auto local = static_cast<PetscInt>(matrices.distribution().local_size());
  std::vector<PetscInt> inside(local), outside(local), columns;
  for (PetscInt i = 0; i < local; ++i) {
    for (Offset e = pattern.row_starts[i]; e < pattern.row_starts[i + 1]; ++e) {
      ++(pattern.columns[e] < local ? inside : outside)[i];
    }
    inside[i] = std::min(inside[i] + 1, local);
  }
  petsc::MatHandle matrix;
  RESONA_PETSC(MatCreateAIJ(ranks, local, local, PETSC_DETERMINE, PETSC_DETERMINE, 0, inside.data(), 0, outside.data(),
                            matrix.out()));
  PetscInt first = 0;
  RESONA_PETSC(MatGetOwnershipRange(matrix, &first, nullptr));
  std::vector<Complex> values;
  for (PetscInt i = 0; i < local; ++i) {
    const PetscInt row = first + i;
    columns = {row};
    values = {0.0};
    for (Offset e = pattern.row_starts[i]; e < pattern.row_starts[i + 1]; ++e) {
      columns.push_back(places.empty() ? pattern.columns[e] : places[pattern.columns[e]]);
      values.push_back(rows.value(e));
    }
    RESONA_PETSC(MatSetValues(matrix, 1, &row, static_cast<PetscInt>(columns.size()), columns.data(), values.data(),
                              ADD_VALUES));
  }
  RESONA_PETSC(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  RESONA_PETSC(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  return matrix;
}

/// The coefficients in t of the numerator and of the denominator, from the lowest power up.
std::pair<std::vector<Complex>, std::vector<Complex>> coefficients_in(ScaledVariable variable, RationalFunction f) {
  for (Complex& zero : f.zeros) zero = variable.t(zero);
  for (Complex& pole : f.poles) pole = variable.t(pole);
  // One factor at a time, since a high power of an SI unit alone would overflow.
  for (std::size_t k = f.poles.size(); k < f.zeros.size(); ++k) f.gain *= variable.unit;
  for (std::size_t k = f.zeros.size(); k < f.poles.size(); ++k) f.gain /= variable.unit;
  std::vector<Complex> numerator = polynomial_with_roots(f.zeros);
  for (Complex& coefficient : numerator) coefficient *= f.gain;
  return {numerator, polynomial_with_roots(f.poles)};
}

/// A sum stays a sum: over one denominator, many poles would lose their digits.
FnHandle slepc_sum_of(std::span<const RationalFunction> pieces, ScaledVariable variable, MPI_Comm ranks) {
  FnHandle function;
  RESONA_PETSC(FNCreate(ranks, function.out()));
  if (pieces.size() > 1) {
    const std::size_t half = pieces.size() / 2;
    const FnHandle first = slepc_sum_of(pieces.first(half), variable, ranks);
    const FnHandle second = slepc_sum_of(pieces.subspan(half), variable, ranks);
    RESONA_PETSC(FNSetType(function, FNCOMBINE));
    RESONA_PETSC(FNCombineSetChildren(function, FN_COMBINE_ADD, first, second));
    return function;
  }
  auto [numerator, denominator] = coefficients_in(variable, pieces.empty() ? RationalFunction{} : pieces.front());
  std::ranges::reverse(numerator);
  std::ranges::reverse(denominator);
  RESONA_PETSC(FNSetType(function, FNRATIONAL));
  RESONA_PETSC(FNRationalSetNumerator(function, static_cast<PetscInt>(numerator.size()), numerator.data()));
  RESONA_PETSC(FNRationalSetDenominator(function, static_cast<PetscInt>(denominator.size()), denominator.data()));
  return function;
}

}  // namespace

SlepcOperands::SlepcOperands(const SplitForm& form, bool congruent)
    : form_(form), ranks_(petsc::communicator(form.space().backend())), columns_(form.scaling().columns) {
  std::vector<double> rows = form.scaling().rows;
  for (std::size_t i = 0; congruent && i < rows.size(); ++i) {
    rows[i] = columns_[i] = std::sqrt(rows[i]) * std::sqrt(columns_[i]);
  }
  for (std::size_t k = 0; k < form.matrices().count(); ++k) {
    matrices_.push_back(petsc_matrix_of(form.matrices(), k, ranks_));
  }
  petsc::VecHandle left;
  RESONA_PETSC(MatCreateVecs(matrices_.front(), vector_.out(), left.out()));
  std::ranges::copy(rows, petsc::WriteEntries(left).span().begin());
  std::ranges::copy(columns_, petsc::WriteEntries(vector_).span().begin());
  for (const petsc::MatHandle& matrix : matrices_) RESONA_PETSC(MatDiagonalScale(matrix, left, vector_));

  // SLEPc builds T in a copy of the first matrix, which may live on a boundary only.
  petsc::MatHandle wide;
  RESONA_PETSC(MatDuplicate(matrices_.front(), MAT_DO_NOT_COPY_VALUES, wide.out()));
  for (const petsc::MatHandle& matrix : matrices_) RESONA_PETSC(MatAXPY(wide, 1, matrix, DIFFERENT_NONZERO_PATTERN));
  RESONA_PETSC(MatZeroEntries(wide));
  RESONA_PETSC(MatAXPY(wide, 1, matrices_.front(), SUBSET_NONZERO_PATTERN));
  matrices_.front() = std::move(wide);
}

std::vector<petsc::MatHandle> SlepcOperands::powers(TermPieces pieces, ScaledVariable variable, int degree) const {
  std::vector<petsc::MatHandle> result;
  const auto extend_to = [&](std::size_t size) {
    while (result.size() < size) {
      RESONA_PETSC(MatDuplicate(matrices_.front(), MAT_DO_NOT_COPY_VALUES, result.emplace_back().out()));
    }
  };
  extend_to(degree + 1);
  for (std::size_t k = 0; k < matrices_.size(); ++k) {
    for (const RationalFunction& piece : pieces[k]) {
      RESONA_ASSERT(piece.poles.empty());
      const std::vector<Complex> coefficients = coefficients_in(variable, piece).first;
      extend_to(coefficients.size());
      for (std::size_t power = 0; power < coefficients.size(); ++power) {
        RESONA_PETSC(MatAXPY(result[power], coefficients[power], matrices_[k], SUBSET_NONZERO_PATTERN));
      }
    }
  }
  return result;
}

std::vector<FnHandle> SlepcOperands::functions(TermPieces pieces, ScaledVariable variable) const {
  std::vector<FnHandle> result;
  for (const std::vector<RationalFunction>& term : pieces) result.push_back(slepc_sum_of(term, variable, ranks_));
  return result;
}

Mode SlepcOperands::mode(Complex z) const {
  const petsc::ReadEntries entries(vector_);
  std::vector<Complex> y(entries.span().begin(), entries.span().end());
  for (std::size_t i = 0; i < y.size(); ++i) y[i] *= columns_[i] / form_.scaling().columns[i];
  return form_.mode(z, y);
}

bool is_hermitian(Mat matrix) {
  // Cost: pairs are checked on the matrices as they are.
  constexpr double rounding = 1e-13;
  petsc::VecHandle trial, image, adjoint_image;
  RESONA_PETSC(MatCreateVecs(matrix, trial.out(), image.out()));
  RESONA_PETSC(VecDuplicate(image, adjoint_image.out()));
  RESONA_PETSC(VecSetRandom(trial, nullptr));
  RESONA_PETSC(MatMult(matrix, trial, image));
  RESONA_PETSC(MatMultHermitianTranspose(matrix, trial, adjoint_image));
  RESONA_PETSC(VecAXPY(adjoint_image, -1, image));
  double size = 0, difference = 0;
  RESONA_PETSC(VecNorm(image, NORM_INFINITY, &size));
  RESONA_PETSC(VecNorm(adjoint_image, NORM_INFINITY, &difference));
  return difference <= rounding * size;
}

int diagonal_sign(Mat matrix) {
  petsc::VecHandle diagonal;
  RESONA_PETSC(MatCreateVecs(matrix, diagonal.out(), nullptr));
  RESONA_PETSC(MatGetDiagonal(matrix, diagonal));
  double least = 0, most = 0;
  RESONA_PETSC(VecMin(diagonal, nullptr, &least));
  RESONA_PETSC(VecMax(diagonal, nullptr, &most));
  return least > 0 ? 1 : most < 0 ? -1 : 0;
}

}  // namespace resona::spectral
