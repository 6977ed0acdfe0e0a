#include <gtest/gtest.h>

#include "Kernel/LinearSolver/LinearSolver.h"
#include "LinearSolver/Matrices.h"

namespace resona::test {
namespace {

constexpr Index side = 30, nodes = side * side;

/// A system of several fields, each of which will get units of its own.
class RanksSaddlePoint : public testing::Test {
 protected:
  void couple(Index a, Index b, double value) {
    matrix.add(a, b, value);
    matrix.add(b, a, value);
  }

  /// Calls `action(node, neighbour, weight)` for the edges of a triangulated square. As on a real mesh the weights are
  /// uneven, and some are rounding error.
  template <class Action>
  static void for_each_edge(Action action) {
    std::mt19937 engine(3);
    std::uniform_real_distribution<double> weight(0.1, 1);
    for (Index at = 0; at < nodes; ++at) {
      const bool right = at % side + 1 < side, up = at + side < nodes;
      if (right) action(at, at + 1, weight(engine));
      if (up) action(at, at + side, weight(engine));
      if (right && up) action(at, at + side + 1, at % 3 == 0 ? 1e-17 : weight(engine) / 10);
    }
  }

  /// A Laplacian that is held on one side, from the field at `columns` into the equations at `rows`.
  void add_stiffness(Index rows, Index columns) {
    for (Index at = 0; at < side; ++at) matrix.add(rows + at, columns + at, 1);
    for_each_edge([&](Index a, Index b, double weight) {
      for (const Index i : {a, b}) {
        for (const Index j : {a, b}) matrix.add(rows + i, columns + j, i == j ? weight : -weight);
      }
    });
  }

  /// A mass matrix on the rows of the square from `from` up to `to`.
  void add_mass(Index rows, Index columns, double factor, Index from = 0, Index to = side) {
    for_each_edge([&](Index a, Index b, double) {
      for (const Index i : {a, b}) {
        for (const Index j : {a, b}) {
          if (a >= from * side && b < to * side) matrix.add(rows + i, columns + j, factor / nodes / (i == j ? 12 : 24));
        }
      }
    });
  }

  /// Scales the unknowns and equations before `first` by `unit`, and the others by its inverse.
  void expect_solved_in_any_units(Index first) {
    const Vector expected = random_vector(matrix.size);
    for (const double unit : {1e-8, 1e-3, 1.0, 1e3, 1e8}) {
      for (const double overall : {1.0, 1e-9}) {
        const auto scale = [&](Index i) { return i < first ? unit * overall : 1 / unit; };
        Entries scaled = matrix;
        for (auto& entry : scaled.list) entry.value *= scale(entry.row) * scale(entry.column);
        Vector b = matrix.times(expected), x(matrix.size);
        for (Index i = 0; i < matrix.size; ++i) b[i] *= scale(i);
        Recorder recorder;
        LinearSolver solver(backend, recorder);
        solver.set_matrix(scaled.part(backend));
        solver.solve(b, x);
        for (Index i = 0; i < matrix.size; ++i) x[i] *= scale(i);
        EXPECT_LT(distance(x, expected), 1e-8) << unit << " " << overall << "\n" << recorder.log;
        EXPECT_EQ(recorder.warnings, std::vector<std::string>{}) << unit << " " << overall;
      }
    }
  }

  void expect_control_solved(Index observed_from, Index observed_to, double cost, Index controlled_from = 0) {
    matrix = {2 * nodes, {}};
    add_stiffness(0, nodes);
    add_stiffness(nodes, 0);
    add_mass(0, 0, 1, observed_from, observed_to);
    if (cost > 0) add_mass(nodes, nodes, -cost, controlled_from);
    expect_solved_in_any_units(nodes);
  }

  Backend backend{{}};
  Entries matrix;
};

TEST_F(RanksSaddlePoint, NoDiagonalAtAll) {
  expect_control_solved(0, 0, 0);
}

TEST_F(RanksSaddlePoint, ADiagonalOnAPartOfOneField) {
  expect_control_solved(10, 16, 0);
}

TEST_F(RanksSaddlePoint, WeakDiagonalsOnBothFields) {
  expect_control_solved(0, side, 1);
  expect_control_solved(0, side, 1e-12);
  expect_control_solved(10, 16, 1e-12);
}

TEST_F(RanksSaddlePoint, DiagonalsOnPartsThatDoNotMeet) {
  expect_control_solved(3, 9, 1, 20);
  expect_control_solved(3, 9, 1e-16, 20);
}

TEST_F(RanksSaddlePoint, OneFieldDrivesAnotherInAPart) {
  matrix = {2 * nodes, {}};
  add_stiffness(0, 0);
  add_stiffness(nodes, nodes);
  add_mass(nodes, 0, 1, 10, 16);
  expect_solved_in_any_units(nodes);
}

// Fluxes on the edges and pressures on the nodes, whose mean a further multiplier holds.
TEST_F(RanksSaddlePoint, MixedPoissonWithAMultiplierOfMultipliers) {
  for (const double reaction : {0.0, 1e-14}) {
    matrix = {nodes + 1, {}};
    for (Index at = 0; at < nodes; ++at) {
      couple(at, nodes, 1.0 / side);
      matrix.add(at, at, -reaction);
    }
    for_each_edge([&](Index a, Index b, double weight) {
      const Index flux = matrix.size++;
      matrix.add(flux, flux, 1 + weight);
      if (flux > nodes + 1) couple(flux, flux - 1, 0.2);
      couple(flux, a, 1);
      couple(flux, b, -1);
    });
    expect_solved_in_any_units(nodes);
  }
}

TEST_F(RanksSaddlePoint, StokesWithAndWithoutAPenalty) {
  for (const double penalty : {0.0, 1e-14}) {
    matrix = {2 * nodes + nodes / 4, {}};
    add_stiffness(0, 0);
    add_stiffness(nodes, nodes);
    for (Index cell = 0; cell < nodes / 4; ++cell) {
      const Index corner = cell / (side / 2) * 2 * side + cell % (side / 2) * 2, pressure = 2 * nodes + cell;
      matrix.add(pressure, pressure, -penalty);
      for (const Index dx : {0, 1}) {
        for (const Index dy : {0, 1}) {
          couple(pressure, corner + dx + dy * side, dx - 0.5);
          couple(pressure, nodes + corner + dx + dy * side, dy - 0.5);
        }
      }
    }
    expect_solved_in_any_units(2 * nodes);
  }
}

// Equilibrated, the source of the floating part is lost beside that of the other.
TEST_F(RanksSaddlePoint, ASourceThatTheScalingHidesIsStillChecked) {
  matrix = {3, {}};
  matrix.add(0, 0, 1e-20);
  matrix.link(1, 2, 1);
  Recorder recorder;
  LinearSolver solver(backend, recorder);
  solver.set_matrix(matrix.part(backend));
  Vector x(3);
  EXPECT_THROW(solver.solve(Vector{1, 1, 0}, x), Error);
}

}  // namespace
}  // namespace resona::test
