#include <gtest/gtest.h>

#include <numbers>
#include <numeric>

#include "Kernel/LinearSolver/Factorisation.h"
#include "LinearSolver/Matrices.h"

namespace resona::test {
namespace {

const Complex bloch_phase = std::polar(1.0, 0.7);

/// The error of block solves, plain and adjoint, for known solutions.
double solve_error(const Entries& matrix, const MatrixSet& set, Factorisation& factors, int count) {
  const Distribution& rows = set.distribution();
  const std::size_t local = rows.local_size();
  double error = 0;
  for (const Apply apply : {Apply::Plain, Apply::Adjoint}) {
    Vector block(local * count), whole(matrix.size);
    for (int k = 0; k < count; ++k) {
      rows.scatter(matrix.times(random_vector(matrix.size, k), apply), std::span(block).subspan(k * local, local));
    }
    factors.solve(block, count, apply);
    for (int k = 0; k < count; ++k) {
      rows.gather(std::span(block).subspan(k * local, local), whole);
      error = std::max(error, distance(whole, random_vector(matrix.size, k)));
    }
  }
  return error;
}

/// Suites named Ranks... also run under mpirun.
class RanksFactorisation : public testing::Test {
 protected:
  /// On one rank, the multifrontal factors must do this alone, with no refinement. Returns their size.
  std::size_t expect_solved(const Entries& matrix, double tolerance, int count = 1) {
    const SparseMatrix part = matrix.part(backend);
    const MatrixSet set(backend, {&part});
    recorder.log.clear();
    const auto factors = Factoriser(backend, recorder).factorise(set, Vector{1});
    EXPECT_EQ(factors->status(), Factorisation::Status::Regular);
    EXPECT_LT(solve_error(matrix, set, *factors, count), tolerance) << recorder.log;
    EXPECT_EQ(recorder.said("by the multifrontal method"), backend.rank_count() == 1) << recorder.log;
    EXPECT_TRUE(recorder.said("after 0 refinements")) << recorder.log;
    return factors->bytes();
  }

  Backend backend{{}};
  Recorder recorder;
};
using Multifrontal = RanksFactorisation;

TEST_F(RanksFactorisation, SolvesRealSymmetricAndBlochMatrices) {
  expect_solved(grid(1, 1, 1, 3), 1e-14);
  expect_solved(grid(2, 1, 1, 3), 1e-14, 2);
  expect_solved(grid(30, 20, 1, 0.1), 1e-12, 3);
  expect_solved(grid(30, 20, 1, {-1.3, 0.1}), 1e-10, 11);
  expect_solved(grid(30, 20, 1, {-1.3, 0.1}, bloch_phase), 1e-10, 2);
}

TEST_F(RanksFactorisation, SolvesASaddlePointWhoseBlocksDifferBy1e15) {
  for (const double unit : {1e-15, 1.0, 1e15}) {
    // Multipliers come first, and their diagonal is zero or rounding error.
    constexpr Index multipliers = 60;
    Entries matrix{400 + multipliers, {}};
    for (const auto& e : grid(20, 20, 1, 0.1).list) {
      matrix.add(e.row + multipliers, e.column + multipliers, e.value * unit);
    }
    for (Index m = 0; m < multipliers; ++m) {
      if (m % 2 == 0) matrix.add(m, m, 1e-17 / unit);
      for (const Index u : {6 * m, 6 * m + 1, 6 * m + 20}) {
        matrix.add(m, u + multipliers, 1 + u % 3);
        matrix.add(u + multipliers, m, 1 + u % 3);
      }
    }
    const SparseMatrix part = matrix.part(backend);
    const MatrixSet set(backend, {&part});
    const auto factors = Factoriser(backend, recorder).factorise(set, Vector{1});
    ASSERT_EQ(factors->status(), Factorisation::Status::Regular) << unit;

    Vector expected = random_vector(matrix.size), local(set.distribution().local_size()), x(matrix.size);
    const Vector plain = expected;
    for (Index m = 0; m < multipliers; ++m) expected[m] *= unit;
    set.distribution().scatter(matrix.times(expected), local);
    factors->solve(local);
    set.distribution().gather(local, x);
    for (Index m = 0; m < multipliers; ++m) x[m] /= unit;
    EXPECT_LT(distance(x, plain), 1e-11) << unit;
  }
  EXPECT_FALSE(recorder.said("MUMPS takes over"));
}

TEST_F(RanksFactorisation, CountsANullSpace) {
  Entries two_islands = grid(6, 5, 1, 0);
  for (const auto& e : grid(4, 4, 1, 0).list) two_islands.add(e.row + 30, e.column + 30, e.value);
  two_islands.size = 30 + 16 + 1;  // and an unknown with no entry at all
  const SparseMatrix part = two_islands.part(backend);
  const MatrixSet set(backend, {&part});
  const auto factors = Factoriser(backend, recorder).factorise(set, Vector{{1, 2}});
  EXPECT_EQ(factors->status(), Factorisation::Status::Singular);
  EXPECT_EQ(factors->null_pivots(), 3);
}

TEST_F(RanksFactorisation, SharesOneAnalysisAmongShiftsAndProblems) {
  Entries edge{300, {}};
  for (Index i = 0; i < 20; ++i) edge.add(i, 299 - i, {0.5, 1});  // outside the other's pattern, and one-sided
  Factoriser factoriser(backend, recorder);
  for (const double shift : {0.5, 2.0}) {
    const Entries stiffness = grid(20, 15, 1, shift);
    const SparseMatrix first = edge.part(backend), second = stiffness.part(backend);
    const MatrixSet set(backend, {&first, &second});
    const auto kept = factoriser.factorise(set, Vector{0, 1});
    for (const Complex factor : {Complex(0.1, 0), Complex(0, -0.2)}) {
      Entries sum = stiffness;
      for (const auto& e : edge.list) sum.add(e.row, e.column, factor * e.value);
      EXPECT_LT(solve_error(sum, set, *factoriser.factorise(set, Vector{factor, 1}), 1), 1e-12);
    }
    EXPECT_LT(solve_error(stiffness, set, *kept, 1), 1e-12);
  }
  EXPECT_EQ(recorder.times_in("ordering"), backend.rank_count() == 1 ? 1 : 0);
}

TEST_F(RanksFactorisation, MultipliesDistributedRows) {
  const Entries matrix = grid(9, 7, 2, {1, 2}, bloch_phase);
  const SparseMatrix part = matrix.part(backend);
  const MatrixSet set(backend, {&part, &part});
  const Distribution& rows = set.distribution();
  EXPECT_LT(rows.local_size(), 1.5 * matrix.size / backend.rank_count());
  const Vector x = random_vector(matrix.size);
  Vector local(rows.local_size()), product(local.size()), whole(matrix.size);
  rows.scatter(x, local);
  for (const Apply apply : {Apply::Plain, Apply::Adjoint}) {
    set.multiply(Vector{{0, 1}, {1, -1}}, local, product, apply);
    rows.gather(product, whole);
    EXPECT_LT(distance(whole, matrix.times(x, apply)), 1e-13);
  }
  EXPECT_NEAR(set.norm(0), std::abs(Complex(6, 2)) + 5, 1e-13);
  EXPECT_NEAR(rows.dot(local, local).real(), std::pow(rows.norm(local), 2), 1e-12);
  for (Complex& entry : local) entry = 1e-200;
  EXPECT_NEAR(rows.norm(local) * 1e200, std::sqrt(matrix.size), 1e-12);
}

TEST_F(Multifrontal, SymmetryAndRealValuesSaveMemory) {
  Entries convection = grid(60, 60, 1, {0.1, 0.1}, 1);
  for (Index i = 0; i + 1 < convection.size; i += 2) convection.add(i, i + 1, 0.3);
  const double general = expect_solved(convection, 1e-11);
  const double bloch = expect_solved(grid(60, 60, 1, {0.1, 0.1}, bloch_phase), 1e-11);
  const double symmetric = expect_solved(grid(60, 60, 1, {0.1, 0.1}, 1), 1e-11);
  const double real = expect_solved(grid(60, 60, 1, 0.1, 1), 1e-11);
  EXPECT_LT(symmetric, 0.6 * general);
  EXPECT_LT(bloch, 0.8 * general);
  EXPECT_LT(real, 0.6 * symmetric);
}

TEST_F(Multifrontal, LargeIndefiniteFrontsOnSeveralThreads) {
  backend.set_threads(3);
  expect_solved(grid(24, 24, 22, {-2.9, 0.05}, bloch_phase), 1e-8, 2);
  expect_solved(grid(24, 24, 22, 0.1), 1e-11);
}

TEST_F(Multifrontal, AFactorOnOneEquationDoesNotCostTheSymmetry) {
  const auto with_circuit = [](Complex factor) {
    Entries matrix = grid(24, 24, 24, {0.1, 0.1});
    const Index current = matrix.size++;
    matrix.add(current, current, factor);
    for (Index i = 0; i < current; i += 7) {
      matrix.add(i, current, 0.01 * std::sin(i));
      matrix.add(current, i, factor * 0.01 * std::sin(i));
    }
    return matrix;
  };
  EXPECT_EQ(expect_solved(with_circuit({0, -314}), 1e-11, 2), expect_solved(with_circuit(1), 1e-11));
}

// Off the diagonal these have a dominant entry in each row and column, and on it mostly nothing.
TEST_F(Multifrontal, PivotsWhereTheDiagonalIsEmpty) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const bool symmetric = seed % 2 == 0, complex = seed % 4 < 2;
    const auto value = [&] { return std::polar(1.0, complex ? engine() % 7 : 0.0) * (engine() % 2 == 0 ? 1.0 : -1.0); };
    Entries matrix{static_cast<Index>(2 + 2 * (engine() % (seed < 56 ? 40 : 400))), {}};
    const auto add = [&](Index row, Index column, Complex entry) {
      matrix.add(row, column, entry);
      if (symmetric) matrix.add(column, row, entry);
    };
    std::vector<Index> partner(matrix.size);
    std::iota(partner.begin(), partner.end(), 0);
    std::shuffle(partner.begin(), partner.end(), engine);
    for (Index i = 0; i < matrix.size; ++i) {
      if (!symmetric) add(i, partner[i], 8.0 * value());
      if (symmetric && i % 2 == 0) add(partner[i], partner[i + 1], 8.0 * value());
      add(i, static_cast<Index>(engine() % matrix.size), 0.5 * value());
    }
    expect_solved(matrix, 1e-10, 2);
  }
}

/// Two grids that hang on one another by a spring of stiffness `weak`, of which the first is grounded.
Entries weakly_held(double weak) {
  Entries matrix = grid(6, 5, 1, 1);
  for (const auto& e : grid(4, 4, 1, 0).list) matrix.add(e.row + 30, e.column + 30, e.value);
  matrix.size = 46;
  matrix.link(29, 30, weak);
  return matrix;
}

TEST_F(RanksFactorisation, KeepsATinyPivotIfAsked) {
  constexpr double weak = 0x1p-44;
  const SparseMatrix part = weakly_held(weak).part(backend);
  const MatrixSet set(backend, {&part});
  EXPECT_EQ(Factoriser(backend, recorder).factorise(set, Vector{1})->null_pivots(), 1);
  const auto factors = Factoriser(backend, recorder, {}, TinyPivots::Keep).factorise(set, Vector{1});
  EXPECT_EQ(factors->status(), Factorisation::Status::Regular);
  EXPECT_LT(factors->backward_error(), 1e-14);

  Vector force(46), local(set.distribution().local_size());
  force.back() = 1;
  set.distribution().scatter(force, local);
  factors->solve(local);
  set.distribution().gather(local, force);
  EXPECT_NEAR(force.back().real() * weak, 1, 0.1);
}

TEST_F(RanksFactorisation, RaisesAZeroPivotToRounding) {
  for (const Complex skew : {0.0, 0.5}) {
    Entries matrix = grid(6, 5, 1, 1);
    matrix.add(0, 1, skew);
    matrix.size = 32;
    matrix.link(30, 31, 1);
    const SparseMatrix part = matrix.part(backend);
    const MatrixSet set(backend, {&part});
    const auto factors = Factoriser(backend, recorder, {}, TinyPivots::Keep).factorise(set, Vector{1});
    EXPECT_EQ(factors->null_pivots(), 1);
    EXPECT_LT(factors->backward_error(), 1e-14);
    EXPECT_FALSE(factors->log_determinant());
    // A step of inverse iteration finds the null vector.
    Vector local(set.distribution().local_size(), 1), x(32), expected(32);
    factors->solve(local);
    set.distribution().gather(local, x);
    for (Complex& entry : x) entry /= Complex(x.back());
    expected[30] = expected[31] = 1;
    EXPECT_LT(distance(x, expected), 1e-13);
  }
}

TEST_F(RanksFactorisation, GivesTheDeterminantOfAGrid) {
  constexpr Index nx = 24, ny = 17;
  constexpr double pi = std::numbers::pi;
  // At a shift of -4 the diagonal is zero but on the edges.
  for (const Complex shift : {Complex(0.3), Complex(-1.3), Complex(-4.0001), Complex(-4, 1e-3), Complex(-2.2, 0.4)}) {
    for (const double angle : {0.0, 0.7}) {
      const Complex unit = std::polar(1e9, 0.0 + angle);
      Complex expected = 0;
      for (Index i = 0; i < nx; ++i) {
        for (Index j = 0; j < ny; ++j) {
          expected +=
              std::log(unit * (shift + 4.0 - 2 * std::cos((2 * pi * i + angle) / nx) - 2 * std::cos(pi * j / ny)));
        }
      }
      const SparseMatrix part = grid(nx, ny, 1, shift, std::polar(1.0, angle)).part(backend);
      const MatrixSet set(backend, {&part});
      const std::vector<double> row_scales(angle == 0 ? 0 : set.distribution().local_size(), 3.0);
      const auto factors =
          Factoriser::direct(backend, recorder, TinyPivots::Keep).factorise(set, Vector{unit}, row_scales);
      EXPECT_LT(std::abs(std::exp(factors->log_determinant().value() - expected) - 1.0), 1e-8) << shift << angle;
    }
  }
}

TEST(RanksInexact, EachSolveOfALooseMethodIsRefined) {
  Backend backend({"-st_pc_type", "bjacobi", "-st_ksp_rtol", "1e-1"});
  Recorder recorder;
  Entries matrix = grid(12, 12, 1, {0.05, 0.02}, bloch_phase);
  for (auto& entry : matrix.list) entry.value *= 1e-12;
  const SparseMatrix part = matrix.part(backend);
  const MatrixSet set(backend, {&part});
  const auto factors = Factoriser(backend, recorder, {"st_"}).factorise(set, Vector{1});
  EXPECT_LT(solve_error(matrix, set, *factors, 2), 1e-11);
  EXPECT_LT(factors->backward_error(), 1e-13);
  EXPECT_FALSE(factors->log_determinant());
  EXPECT_TRUE(Factoriser::direct(backend, recorder, TinyPivots::Keep).factorise(set, Vector{1})->log_determinant());
}

TEST(RanksInexact, AMethodThatRefinementCannotMendIsRefused) {
  Backend backend({"-st_pc_type", "jacobi", "-st_ksp_type", "preonly"});
  Recorder recorder;
  const Entries matrix = grid(12, 12, 1, -1.3);
  const SparseMatrix part = matrix.part(backend);
  const MatrixSet set(backend, {&part});
  const auto factors = Factoriser(backend, recorder, {"st_"}).factorise(set, Vector{1});
  try {
    solve_error(matrix, set, *factors, 1);
    ADD_FAILURE() << "no error";
  } catch (const Error& error) {
    EXPECT_NE(error.diagnostic().message.find("not accurate enough"), std::string::npos);
  }
}

TEST(Packages, PrefixedOptionsChooseMumpsAndWorkspaceGrows) {
  Backend backend({"-nep_nleigs_pc_factor_mat_solver_type", "mumps", "-mat_mumps_icntl_14", "-95", "-pc_type", "none"});
  Recorder recorder;
  const Entries matrix = grid(14, 14, 14, {-1.3, 0.1}, bloch_phase);
  const SparseMatrix part = matrix.part(backend);
  const MatrixSet set(backend, {&part});
  const auto factors = Factoriser(backend, recorder, {"st_", "nep_nleigs_"}).factorise(set, Vector{1});
  EXPECT_LT(solve_error(matrix, set, *factors, 3), 1e-9);
  EXPECT_TRUE(recorder.said("by PETSc"));
  EXPECT_TRUE(recorder.said("ran out of workspace")) << recorder.log;
  EXPECT_EQ(backend.unused_options(), std::vector<std::string>{"-pc_type"});
}

}  // namespace
}  // namespace resona::test
