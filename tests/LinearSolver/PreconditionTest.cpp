// A call that breaks the terms of an interface is stopped before it reads or writes out of bounds.
#include <gmock/gmock.h>

#include "Kernel/Algebra/Patterns.h"
#include "Kernel/LinearSolver/Factorisation.h"
#include "Kernel/LinearSolver/LinearSolver.h"
#include "LinearSolver/Matrices.h"

namespace resona::test {
namespace {

auto is_stopped_in(const std::string& function) {
  return testing::ThrowsMessage<Error>(
      testing::AllOf(testing::HasSubstr("internal error"), testing::HasSubstr("does not hold in " + function + ";")));
}

class Precondition : public testing::Test {
 protected:
  Backend backend{{}};
  Recorder recorder;
  const SparseMatrix chain = grid(6, 1, 1, 1).part(backend);
  const MatrixSet set{backend, {&chain}};
};

TEST_F(Precondition, TheMatricesOfASetHaveOneSizeAndSortedRows) {
  const SparseMatrix shorter = grid(5, 1, 1, 1).part(backend);
  EXPECT_THAT([&] { MatrixSet(backend, {&chain, &shorter}); }, is_stopped_in("Distribution"));

  const auto pattern = std::make_shared<Pattern>(*chain.pattern);
  std::swap(pattern->columns[0], pattern->columns[1]);
  const SparseMatrix unsorted{pattern, chain.real, {}};
  EXPECT_THAT([&] { MatrixSet(backend, {&unsorted}); }, is_stopped_in("MatrixSet"));
}

TEST_F(Precondition, ThePatternOfASumHoldsThoseOfItsTerms) {
  const SparseMatrix wider = grid(3, 2, 1, 1).part(backend);
  const ScaledMatrix term{1, &wider};
  EXPECT_THAT([&] { combine_on(chain.pattern, std::span(&term, 1)); }, is_stopped_in("for_each_run"));
}

TEST_F(Precondition, VectorsAndFactorsFitTheMatrices) {
  Vector x(6), shorter(5);
  EXPECT_THAT([&] { set.multiply_add(0, 1, x, shorter); }, is_stopped_in("add_products"));
  EXPECT_THAT([&] { set.multiply(Vector(2), x, x); }, is_stopped_in("multiply"));

  Factoriser factoriser(backend, recorder);
  EXPECT_THAT([&] { return factoriser.factorise(set, {}); }, is_stopped_in("factorise"));
  EXPECT_THAT([&] { factoriser.factorise(set, Vector{1})->solve(x, 2); }, is_stopped_in("solve"));

  LinearSolver solver(backend, recorder);
  solver.set_matrix(chain);
  EXPECT_THAT([&] { solver.solve(x, shorter); }, is_stopped_in("solve"));
}

}  // namespace
}  // namespace resona::test
