#include <gtest/gtest.h>

#include "Kernel/LinearSolver/LinearSolver.h"
#include "Kernel/Runtime/Petsc.h"
#include "LinearSolver/Matrices.h"

namespace resona::test {
namespace {

using Words = std::vector<std::string>;

template <class Action>
testing::AssertionResult fails_with(std::string_view text, Action action) {
  try {
    action();
  } catch (const Error& error) {
    if (error.diagnostic().message.find(text) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << error.what();
  }
  return testing::AssertionFailure() << "no error";
}

struct Session {
  explicit Session(const Words& options = {}) : backend(options) {}

  Vector solve(const Entries& matrix, const Vector& b) {
    Vector x(matrix.size);
    solver.set_matrix(matrix.part(backend));
    outcome = solver.solve(b, x);
    return x;
  }
  double error(const Entries& matrix) {
    const Vector expected = random_vector(matrix.size);
    return distance(solve(matrix, matrix.times(expected)), expected);
  }

  Backend backend;
  Recorder recorder;
  LinearSolver solver{backend, recorder};
  LinearSolver::Outcome outcome;
};

TEST(RanksSolver, FactorisesOnlyWhatChanged) {
  Session session;
  for (const double shift : {0.5, 0.5, 0.7}) EXPECT_LT(session.error(grid(12, 9, 1, shift)), 1e-13);
  EXPECT_EQ(session.recorder.times_in("factorisation"), 2);
  EXPECT_LT(session.error(grid(5, 4, 3, {1, 1})), 1e-13);
  EXPECT_EQ(session.solve(grid(5, 4, 3, 1), Vector(60)), Vector(60));
  EXPECT_TRUE(session.recorder.warnings.empty());
}

TEST(RanksSolver, EquationsInOtherUnits) {
  for (const double unit : {1e-15, 1e15}) {
    Entries matrix = grid(20, 20, 1, 0.1);
    for (auto& entry : matrix.list) entry.value *= entry.row < 200 ? unit : 1;
    Session session;
    EXPECT_LT(session.error(matrix), 1e-11) << unit;
    EXPECT_TRUE(session.recorder.warnings.empty());
  }
}

TEST(RanksSolver, SingularSystemIsSolvedOnlyIfConsistent) {
  Session session;
  const Entries floating = grid(30, 30, 1, 0);
  const Vector b = floating.times(random_vector(floating.size));
  for (int repeat = 0; repeat < 2; ++repeat) EXPECT_LT(distance(floating.times(session.solve(floating, b)), b), 1e-11);
  ASSERT_EQ(session.recorder.warnings.size(), 1);
  EXPECT_NE(session.recorder.warnings[0].find("singular"), std::string::npos);
  EXPECT_TRUE(fails_with("singular", [&] { session.solve(floating, Vector(floating.size, 1)); }));
  EXPECT_TRUE(fails_with("singular", [&] { session.solve({3, {}}, Vector(3, 1)); }));
}

TEST(RanksSolver, RefusesWhatIsNotFinite) {
  Session session;
  EXPECT_TRUE(fails_with("not finite", [&] { session.solve(grid(4, 4, 1, NAN), Vector(16, 1)); }));
  EXPECT_TRUE(fails_with("not finite", [&] { session.solve(grid(4, 4, 1, 1), Vector(16, HUGE_VAL)); }));
}

TEST(RanksSolver, HonoursKspOptionsOfTheCommandLineAndTheModel) {
  Session session({"-ksp_max_it", "3", "-pc_tpye", "lu"});
  const Entries matrix = grid(15, 15, 1, 0.5);
  EXPECT_LT(session.error(matrix), 1e-12);
  session.backend.add_model_options("-ksp_type cg -pc_type jacobi -ksp_max_it 1000");
  EXPECT_TRUE(fails_with("DIVERGED_ITS after 3", [&] { session.error(matrix); }));
  EXPECT_EQ(session.backend.unused_options(), Words{"-pc_tpye"});
}

TEST(RanksSolver, IteratesToTheUsersTolerance) {
  Session session({"-pc_type", "bjacobi", "-sub_pc_type", "ilu", "-ksp_rtol", "1e-4"});
  const double error = session.error(grid(15, 15, 1, 0.5));
  EXPECT_LT(error, 1e-2);
  EXPECT_GT(error, 1e-8);
  EXPECT_GT(session.outcome.iterations, 2);
  EXPECT_GT(session.outcome.residual, 1e-8);
  EXPECT_EQ(session.backend.unused_options(), Words{});
}

TEST(Solver, BadOptionsAreNamed) {
  const Entries matrix = grid(5, 5, 1, 1);
  EXPECT_TRUE(fails_with("nonsense", [&] { Session({"-ksp_type", "nonsense"}).error(matrix); }));
  EXPECT_TRUE(fails_with("nonsense", [&] { Session({"-pc_factor_mat_solver_type", "nonsense"}).error(matrix); }));
  const Entries swap{2, {{0, 1, 1}, {1, 0, 1}}};
  EXPECT_TRUE(fails_with("ZEROPIVOT", [&] { Session({"-pc_factor_mat_solver_type", "petsc"}).error(swap); }));
}

TEST(Backend, ReadsOptionsAsPetscDoes) {
  Backend backend({"-slepc", "-nep_target", "-0.1+2i", "-petsc_prealloc", "12", "-NEP_all", "-rg_exclude", "0,0,1",
                   "-rg_exclude", "-inf,0,2", "-idle"});
  backend.add_model_options("-nep_target 5 -title 'two words' # -comment");
  EXPECT_EQ(backend.option("-nep_target"), "-0.1+2i");
  EXPECT_EQ(backend.option("-nep_all"), "");
  EXPECT_EQ(backend.option("-title"), "two words");
  EXPECT_EQ(backend.option("-comment"), std::nullopt);
  EXPECT_EQ(backend.option_values("-rg_exclude"), (Words{"0,0,1", "-inf,0,2"}));
  EXPECT_EQ(backend.unused_options(), Words{"-idle"});
  EXPECT_TRUE(fails_with("stray", [&] { backend.add_model_options("-a 1 stray"); }));
  EXPECT_TRUE(fails_with("absent.txt", [&] { backend.add_model_options("-options_file absent.txt"); }));
}

TEST(Backend, FailuresNameTheRoutineAndExceptionsCrossCallbacks) {
  Backend backend({});
  petsc::VecHandle vector;
  RESONA_PETSC(VecCreate(petsc::communicator(backend), vector.out()));
  EXPECT_TRUE(
      fails_with("VecSetType failed: Unknown vector type: odd", [&] { RESONA_PETSC(VecSetType(vector, "odd")); }));
  EXPECT_TRUE(fails_with("from inside", [] { RESONA_PETSC(petsc::callback([] { throw Error("from inside"); })); }));
}

TEST(RanksBackend, GroupsWorkAlone) {
  Session session;
  Backend& backend = session.backend;
  const int ranks = backend.rank_count(), rank = backend.rank();
  const int group = backend.split(2);
  EXPECT_EQ(group, 2 * rank < ranks ? 0 : 1);
  {
    const Entries matrix = grid(5 + group, 6, 1, 1);
    const Vector expected = random_vector(matrix.size);
    Vector x(matrix.size);
    LinearSolver solver(backend, session.recorder);
    solver.set_matrix(matrix.part(backend));
    solver.solve(matrix.times(expected), x);
    EXPECT_LT(distance(x, expected), 1e-13);
  }
  backend.join();
  const Words all = backend.gather(std::string(rank, 'x'));
  ASSERT_EQ(all.size(), ranks);
  EXPECT_EQ(all.back().size(), ranks - 1);
}

}  // namespace
}  // namespace resona::test
