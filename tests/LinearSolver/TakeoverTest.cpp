// The safety net under the multifrontal factors.
#include <gmock/gmock.h>

#include "Kernel/LinearSolver/Factorisation.h"
#include "LinearSolver/Matrices.h"

namespace resona::test {
namespace {

/// Wilkinson's matrix for the growth of pivots, with entries that do not divide evenly. It is well conditioned. But
/// each diagonal entry is the largest of its column, and taking it as a pivot nearly doubles the last column. A method
/// that compares a pivot with its row sees that coming.
Entries with_growing_pivots(Index size) {
  const Vector draws = random_vector(size * size);
  Entries matrix{size, {}};
  for (Index row = 0; row < size; ++row) {
    for (Index column = 0; column < size; ++column) {
      const double near_one = 0.9 + 0.05 * draws[row * size + column].real();
      matrix.add(row, column, column == row ? 1 : column < row ? -near_one : column == size - 1 ? near_one : 0);
    }
  }
  return matrix;
}

class Takeover : public testing::Test {
 protected:
  /// Of the solution for a known one.
  double error_of(Factoriser& factoriser, const Entries& matrix) {
    const SparseMatrix part = matrix.part(backend);
    const MatrixSet set(backend, {&part});
    recorder.log.clear();
    Vector x = matrix.times(random_vector(matrix.size));
    factoriser.factorise(set, Vector{1})->solve(x);
    return distance(x, random_vector(matrix.size));
  }

  Backend backend{{}};
  Recorder recorder;
};

TEST_F(Takeover, MumpsSolvesWhatTheMultifrontalFactorsCannot) {
  Factoriser factoriser(backend, recorder);
  Entries matrix = with_growing_pivots(200);
  EXPECT_LT(error_of(factoriser, matrix), 1e-9);
  EXPECT_TRUE(recorder.said("MUMPS takes over") && recorder.said("by PETSc")) << recorder.log;

  // It takes over for that matrix alone, and not for the next with its pattern.
  for (Index row = 0; row < matrix.size; ++row) matrix.add(row, row, matrix.size);
  EXPECT_LT(error_of(factoriser, matrix), 1e-13);
  EXPECT_TRUE(recorder.said("by the multifrontal method") && !recorder.said("MUMPS takes over")) << recorder.log;
}

TEST_F(Takeover, FactorsThatFailWithNothingToTakeOverAreRefused) {
  backend.add_model_options("-pc_factor_mat_solver_type petsc -pc_factor_mat_ordering_type natural");
  Factoriser factoriser(backend, recorder);
  EXPECT_THAT([&] { error_of(factoriser, with_growing_pivots(200)); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("the factors of the matrix are not accurate")));
}

}  // namespace
}  // namespace resona::test
