#include <gtest/gtest.h>

#include "Resolution/Rig.h"

namespace resona::test {
namespace {

/// Each step halves the distance to (3, 5) in the first unknown, and divides it by 3 in the second.
std::string decay_until(const std::string& end) {
  return "InitSolution[A]; TimeLoopTheta[0, " + end + ", 0.5, 1] { Generate[A]; Solve[A]; }";
}

TEST(Simulation, ResumesAtTheLastSolutionWithoutSavingItAgain) {
  Rig rig("InitSolution[A]; SaveSolution[A];" + decay_until("2") + "SaveSolutions[A];");
  rig.simulation().state().systems[0].solutions = {{.time = 1, .step = 2, .dofs = {7, 14}}};
  EXPECT_EQ(rig.resume(), "at 1: 7 14; at 1.5: 5 8; at 2: 4 6");
}

TEST(Simulation, DropsOldStepsOnlyIfAllowedAndWithTheSameResult) {
  for (const bool keep : {true, false}) {
    Rig rig(decay_until("10"), {.keep_history = keep});
    EXPECT_EQ(rig.run(), "");
    const std::vector<Solution>& solutions = rig.simulation().state().systems[0].solutions;
    EXPECT_EQ(solutions.size() == 21, keep);
    EXPECT_EQ(solutions.back().step, 20);
    EXPECT_NEAR(solutions.back().dofs[0].real(), 3 - 3 * std::pow(0.5, 20), 1e-14);
  }
}

TEST(Simulation, AnErrorGetsThePositionOfItsOperation) {
  Rig rig("Generate[A];\nWhile[1] {\n  Solve[B]; }");
  try {
    rig.simulation().run();
    ADD_FAILURE() << "no error";
  } catch (const Error& error) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "operations.pro:3:3: error: system 'B' has no solution yet",
                        error.what());
  }
}

TEST(Simulation, AnUnsupportedOperationIsRefusedBeforeAnyRuns) {
  EXPECT_THROW(Rig("Generate[A]; SaveMesh[A];"), Error);
}

TEST(Simulation, StopsAtAnEigenSolveWithTheProblemOfThatMoment) {
  Rig rig(R"(Evaluate[$k = 3]; GenerateSeparate[D]; EigenSolve[D, 2, 0, 0]; Error["too far"];)");
  const PendingEigenSolve pending = rig.simulation().run_to_eigen_solve();
  EXPECT_EQ(pending.system, 1);
  EXPECT_EQ(pending.operation->count, 2);
  const std::vector<SpectralTerm>& terms = pending.assembled.problem.terms;
  std::array<std::array<double, 2>, 2> diagonals{};  // [power]
  for (const SpectralTerm& term : terms) {
    for (const int k : {0, 1}) diagonals.at(term.function.numerator.size() - 1)[k] += term.matrix->real.at(k);
  }
  EXPECT_EQ(diagonals, (decltype(diagonals){{{12, 48}, {2, 4}}}));
}

}  // namespace
}  // namespace resona::test
