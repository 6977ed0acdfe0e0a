// Every operation of a resolution, under each of its names, against a hand computation on pair.pro.
#include <gtest/gtest.h>

#include <set>
#include <sstream>

#include "Parser/Bind/Operations.h"
#include "Resolution/Rig.h"

namespace resona::test {
namespace {

struct OperationCase {
  const char* names;  ///< synonyms, each of which takes the place of @
  const char* operations;
  const char* log;
};

// clang-format off
constexpr OperationCase operation_cases[] = {
  // Over the first matrix and source, the new ones are 3 and 9, their sums 4 and 10, and the Jacobian adds (1, 9).
  {"Generate", "Call change; @[A]; Call step_and_solve;", "9 15; 9 15"},
  {"GenerateCumulative", "Call change; @[A]; Call step_and_solve;", "7.5 12.5; 7.5 12.5"},
  {"GenerateJac", "Call change; @[A]; Call step_and_solve;", "6.75 3.75; 9 15"},
  {"GenerateJacCumulative", "Call change; @[A]; Call step_and_solve;", "6 3.846154; 7.5 12.5"},
  {"GenerateRHS GenerateRightHandSide", "Call change; @[A]; Call step_and_solve;", "27 45; 27 45"},
  {"GenerateRHSCumulative GenerateRightHandSideCumulative", "Call change; @[A]; Call step_and_solve;", "30 50; 30 50"},
  {"GenerateGroup",
   "Call change; @[A, First]; Evaluate[$f = 6]; GenerateGroupCumulative[A, Second]; Call step_and_solve;", "9 10; 9 10"},
  {"GenerateJacGroup",
   "Call change; @[A, First]; Evaluate[$f = 6]; GenerateGroupCumulative[A, Second]; Call step_and_solve;", "6.75 10; 9 10"},
  {"GenerateGroupCumulative", "Call change; @[A, First]; Call step_and_solve;", "7.5 5; 7.5 5"},
  {"GenerateJacGroupCumulative", "Call change; @[A, First]; Call step_and_solve;", "6 5; 7.5 5"},
  {"GenerateRHSGroup GenerateRightHandSideGroup", "Call change; @[A, First]; Call step_and_solve;", "27 0; 27 0"},
  {"GenerateRHSGroupCumulative GenerateRightHandSideGroupCumulative", "Call change; @[A, First]; Call step_and_solve;",
   "30 5; 30 5"},

  // One implicit step from 0 is load / (stiffness + damping).
  {"GenerateSeparate", "@[D]; Evaluate[$f = 9]; TimeLoopTheta[0, 1, 1, 1] { Update[D]; Solve[D]; SaveSolution[D]; }",
   "at 1: 2 4"},
  {"Update", "GenerateSeparate[D]; TimeLoopTheta[0, 1, 1, 1] { @[D, 3 * $Time]; Solve[D]; SaveSolution[D]; }", "at 1: 6 12"},
  {"Update", "@[D];", "error: Update needs the matrices of GenerateSeparate"},
  {"UpdateConstraint", "SetTime[2]; InitSolution[S]; @[S]; InitSolution[S]; SaveSolutions[S];", "at 2: 8 1; at 2: 8 3"},

  {"Solve", "Generate[A]; @[A]; SaveSolution[A];", "3 5"},
  {"Solve", "InitSolution[A]; @[A];", "error: system 'A' has no matrix: Generate comes first, and needs a term with a Dof{}"},
  {"SolveAgain", "Call change; Solve[A]; Generate[A]; @[A]; SaveSolution[A];", "27 45"},
  {"SolveAgainWithOther", "Generate[B]; Solve[B]; Generate[A]; @[A, B]; SaveSolution[A];", "4 8"},
  {"SolveAgainWithOther", "Generate[S]; Generate[A]; @[A, S];", "error: the two systems have different numbers of unknowns"},
  // The Jacobian is (8, 160). Then come the residual (6, 72), or with the stiffer matrix (0, 64).
  {"SolveJac", "GenerateJac[A]; @[A]; SaveSolution[A]; @[A]; SaveSolution[A];", "1.5 0.5; 2.25 0.95"},
  {"SolveJacAgain", "GenerateJac[A]; SolveJac[A]; Evaluate[$k = 2]; GenerateJac[A]; @[A]; SaveSolution[A];", "1.5 0.9"},
  // s times the step leaves the residual (12 - 6 s, 80 - 8 s), least at 7.12. The last search multiplies s by 1.618.
  {"SolveJac_AdaptRelax", "GenerateJac[A]; @[A, {1, 8, 20, 7}, 0]; SaveSolution[A];", "12 4"},
  {"SolveJac_AdaptRelax", "GenerateJac[A]; @[A, {1, 8, 20, 7}, 1]; SaveSolution[A];", "10.5 3.5"},
  {"SolveJac_AdaptRelax", "GenerateJac[A]; @[A, {0, 0, 0}, 2]; SaveSolution[A];", "3.927051 1.309017"},
  {"SolveNL", "@[D]; SaveSolution[D];", "3 5"},

  {"EigenSolve", "GenerateSeparate[C]; @[C, 2, 15, 0]; SaveSolutions[C];", "modes 4 2; at 4: 0 1; at 2: 1 0"},
  {"EigenSolve", "GenerateSeparate[W]; @[W, 2, 0, 0, $EigenvalueReal > 3]; SaveSolutions[W];", "modes 2 4; at 4: 0 1"},
  {"EigenSolve", "Generate[C]; @[C, 2, 0, 0];", "error: EigenSolve needs the matrices of GenerateSeparate[C]"},
  // The mode at w contributes load / (w^2 - omega^2), with its poles at w and -w.
  {"GenerateListOfRHS", "@[C, Both, 2]; Evaluate[$f = 2]; @[C, Both, 2]; GenerateSeparate[C];"
   "EigenSolveAndExpand[C, 2, 0, 0, {}, {}, {1, 3}, C]; SaveSolutions[C];",
   "modes 2 4; at 2: 1 0; at 4: 0 1; at 1: 4 5.333333; at 3: -4.8 22.85714"},
  {"EigenSolveAndExpand", "GenerateListOfRHS[C, Both, 1]; GenerateSeparate[C]; @[C, 1, 0, 0, {}, {}, 1, C]; SaveSolution[C];",
   "warning: the sum of 1 mode(s) is up to 80% off the solution of the equations, at omega = 1; FrequencySweep with "
   "ModeShare[] and Background[] keeps the rest; modes 2; at 1: 4 0"},

  {"InitSolution", "@[S]; MultiplySolution[S, 2]; @[S]; SaveSolutions[S];", "16 1; 16 1"},
  {"InitSolution1", "@[S]; InitSolution[S]; SaveSolutions[S];", "7 1; 8 1"},
  {"CreateSolution", "Call fill; @[A]; @[A, 0]; SaveSolutions[A];", "3 5; 0 0; 3 5"},
  {"CreateSolution", "Call fill; @[A, 1];", "error: there is no solution 1 to copy"},
  {"SaveSolution", "Call fill; CreateSolution[A]; @[A];", "0 0"},
  {"SaveSolutions", "Call fill; CreateSolution[A]; @[A];", "3 5; 0 0"},
  {"ReadSolution", R"(@[A]; SaveSolution[A]; Print[{$Time, $TimeStep}, Format "= %g %g"];)", "at 1.5: 6 7; = 1.5 4"},
  {"RemoveLastSolution", "Call fill; CreateSolution[A]; @[A]; SaveSolution[A]; SaveSolutions[A];", "3 5; 3 5"},
  {"TransferSolution", "Generate[B]; Solve[B]; @[B]; SaveSolutions[A];", "1 2"},

  {"CopySolution", R"(Call fill; @[A, out(), SendToServer "x"]; @[given(), A]; Call show;)", "x = 3 5; 1 2; b = 12 80; r = 8 48"},
  {"CopySolution", R"(InitSolution[C]; out() = {1, 2, 3, 4}; @[out(), C]; SaveSolution[C]; @[C, out(), SendToServer "x"];)",
   "1+2i 3+4i; x = 1 2 3 4"},
  {"CopySolution", "InitSolution[S]; @[given(), S];", "error: 'given' has 2 values, and the system 1 unknowns"},
  {"CopyRHS CopyRightHandSide", R"(Call fill; @[A, "b"]; @[given(), A]; CopySolution["b", A]; Call show;)",
   "12 80; b = 1 2; r = 8 48"},
  {"CopyResidual", R"(Call fill; @[A, "r"]; @[given(), A]; CopySolution["r", A]; Call show;)", "8 48; b = 12 80; r = 1 2"},
  {"CopyIncrement", R"(Call fill; @[A, out(), SendToServer "d"]; @[given(), A]; SetIncrementAsSolution[A]; SaveSolution[A];)",
   "d = 2 3; 1 2"},
  {"SetRHSAsSolution SetRightHandSideAsSolution", "Call fill; @[A]; Call show;", "12 80; b = 12 80; r = 8 48"},
  {"SetSolutionAsRHS SetSolutionAsRightHandSide", "Call fill; @[A]; Call show;", "3 5; b = 3 5; r = 8 48"},
  {"SetIncrementAsSolution", "Call fill; @[A]; Call show;", "2 3; b = 12 80; r = 8 48"},
  {"SwapSolutionAndRHS SwapSolutionAndRightHandSide", "Call fill; @[A]; Call show;", "12 80; b = 3 5; r = 8 48"},
  {"SwapSolutionAndResidual", "Call fill; @[A]; Call show;", "8 48; b = 12 80; r = 3 5"},
  {"AddVector", R"(Call fill; CopySolution[A, "x"]; CopyRHS[A, "b"]; @[A, 2, "x", -0.5, "b", "x"]; CopySolution["x", A];
   SaveSolution[A];)", "0 -30"},
  {"ClearVectors", R"(Call fill; CopySolution[A, "x"]; CopyRHS[A, "b"]; @["x"]; CopySolution["b", A]; SaveSolution[A];
   CopySolution["x", A];)", "12 80; error: no vector has been stored as 'x'"},
  {"ClearVectors", R"(Call fill; CopyRHS[A, "b"]; @[]; CopySolution["b", A];)", "error: no vector has been stored as 'b'"},
  {"Apply", "Call fill; CopySolution[given(), A]; @[A]; SaveSolution[A];", "4 32"},
  {"MultiplySolution", "Call fill; @[A, -1.5]; SaveSolution[A];", "-4.5 -7.5"},

  {"GetResidual", R"(Call fill; MultiplySolution[A, 3]; @[A, $n, L1Norm]; Print[{$n}, Format "= %g"];)", "= 184"},
  {"GetNormResidual", R"(Call fill; @[A, $n, L1Norm]; Print[{$n}, Format "= %g"];)", "= 56"},
  {"GetNormRHS GetNormRightHandSide", R"(Call fill; @[A, $n, L1Norm]; Print[{$n}, Format "= %g"];)", "= 92"},
  {"GetNormIncrement", R"(Call fill; @[A, $n, L1Norm]; Print[{$n}, Format "= %g"];)", "= 5"},
  {"GetNormSolution", R"(Call fill; @[A, $a]; @[A, $b, L2Norm]; @[A, $c, MeanL2Norm]; @[A, $d, MeanL1Norm];
   @[A, $e, LinfNorm]; Print[{$a^2, $b^2, $c^2, $d, $e}, Format "= %g %g %g %g %g"];)", "= 34 34 17 4 5"},
  // The sum of dt t (1, 2) exp(-2 pi i f t) over t = 0.5 and 1.
  {"FourierTransform", "TimeLoopTheta[0, 1, 0.5, 1] { Evaluate[$f = $Time]; Generate[B]; Solve[B]; @[B, C, {0, 0.5}]; }"
   "SaveSolutions[C];", "0.75 1.5; at 0.5: -0.5-0.25i -1-0.5i"},

  {"Evaluate", R"(@[$a = 2, $a = $a^3 + 1]; Print[{$a}, Format "= %g"];)", "= 9"},
  {"Evaluate", R"(@[SetNumberRunTime[GetNumberRunTime[1]{"known"}]{"a"}];
   @[SetNumberRunTimeWithChoices[GetNumberRunTime[1]{"unknown"}]{"b"}];)", "a = 42; also b = 1"},
  {"SetTime", "@[2.5]; InitSolution[A]; SaveSolution[A];", "at 2.5: 0 0"},
  {"SetTimeStep", R"(Call fill; @[7]; Generate[A]; SaveSolutions[A]; Print[{$TimeStep}, Format "= %g"];)", "3 5; 3 5; = 7"},
  {"SetDTime", R"(TimeLoopTheta[0, 7, 1, 1] { Print[{$Time}, Format "= %g"]; @[2 * $DTime]; })", "= 1; = 3; = 7"},
  {"SetFrequency", "@[C, 1 / (2 * Pi)]; Generate[C]; Solve[C]; SaveSolution[C];", "4 5.333333"},
  // The solution is t^2 (1, 2). Each step starts from the line, or the parabola, through the last ones.
  {"SetExtrapolationOrder", "@[1]; InitSolution[B];"
   "TimeLoopTheta[0, 3, 1, 1] { Evaluate[$f = $Time^2]; Generate[B]; SaveSolution[B]; Solve[B]; }",
   "at 1: 0 0; at 2: 2 4; at 3: 7 14"},
  {"SetExtrapolationOrder", "@[2]; InitSolution[B];"
   "TimeLoopTheta[0, 3, 1, 1] { Evaluate[$f = $Time^2]; Generate[B]; SaveSolution[B]; Solve[B]; }",
   "at 1: 0 0; at 2: 2 4; at 3: 9 18"},
  // Conjugate gradients take one step for each distinct eigenvalue.
  {"SetGlobalSolverOptions", R"(@["-ksp_type cg -pc_type none"]; Generate[A]; Solve[A]; SaveSolution[A];
   Print[{$KSPIterations}, Format "= %g"];)", "3 5; = 2"},

  {"Test", R"(@[1] { Print[{1}, Format "= %g"]; } @[0] { Print[{2}, Format "= %g"]; } { Print[{3}, Format "= %g"]; })",
   "= 1; = 3"},
  {"FrequencySweep", "@[C, {1, 3, 1, 5} / (2 * Pi)] { SaveSolution[C]; Test[$Omega > 4] { Error[\"last\"]; } }",
   "4 5.333333; -2.4 11.42857; 4 5.333333; -0.5714286 -8.888889; error: last"},
  {"FrequencySweep", "@[C, {1, 3} / (2 * Pi)] { Break; } SaveSolution[C];", "4 5.333333"},
  {"While", R"(@[$f < 20] { Evaluate[$f = 3 * $f]; } Print[{$f}, Format "= %g"];)", "= 27"},
  // (damping + stiffness / 2) x1 = load + (damping - stiffness / 2) x0
  {"TimeLoopTheta", "InitSolution[A]; @[0, 2, 1, 0.5] { Generate[A]; Solve[A]; SaveSolution[A]; }",
   "at 1: 3 6.666667; at 2: 3 4.444444"},
  {"TimeLoopTheta", "InitSolution[A]; @ { Time0 1; TimeMax 2; DTime 1; Theta 1; Operation { Generate[A]; Solve[A]; } }"
   "SaveSolution[A];", "at 2: 2 4"},
  {"TimeLoopTheta", "@[1, 2, 0, 1] { }", "error: a time step of 0 does not advance the time from 1"},
  // (1 + stiffness / 4) (x2 + x0) = load + (2 - stiffness / 2) x1
  {"TimeLoopNewmark", "InitSolution[W]; InitSolution[W]; @[0, 2, 1, 0.25, 0.5] { Generate[W]; Solve[W]; SaveSolution[W]; }",
   "at 1: 6 16; at 2: 6 -3.2"},
  {"TimeLoopNewmark", "InitSolution[W]; @[0, 2, 1, 0.25, 0.5] { Generate[W]; }",
   "error: this time scheme needs 2 earlier solution(s) of system 'W': call InitSolution that many times before the loop"},
  // Each iteration goes half of the way. The full step of the third is 1/3 of its start, and the fourth moves by 1/15.
  {"IterativeLoop", "@[9, 0.4, 0.5] { Generate[A]; SolveJac[A]; } SaveSolution[A];", "2.625 4.375"},
  // Each implicit step of 1 leaves a third and a fifth of the distance to (3, 5).
  {"TimeLoopAdaptive", R"(InitSolution[D]; @[0, 2, 1, 0.1, 1, "Euler", {}, System { {D, 0, 9, LinfNorm} }]
   { Generate[D]; Solve[D]; } { SaveSolution[D]; })", "at 1: 2 4; at 2: 2.666667 4.8"},
  // The first unknown goes through 1.5 and 2.25 to 2.625.
  {"IterativeLoopN", "InitSolution[A]; @[9, 0.5, PostOperation { {summary, 0, 0.4, L2Norm} }] { Generate[A]; SolveJac[A]; }"
   "SaveSolution[A];", "2.625 4.375"},
  {"IterativeLoopN", "@[9, 0.5, System { {A, 0.1, 0, Solution LinfNorm} }] { Generate[A]; SolveJac[A]; } SaveSolution[A];",
   "2.8125 4.6875"},
  {"Break", R"(While[$k < 3] { While[1] { @[]; Error["inner"]; } Evaluate[$k = $k + 1]; } Print[{$k}, Format "= %g"];)", "= 3"},
  {"Exit", R"(While[1] { While[1] { Print[{1}, Format "= %g"]; @; } Error["inner"]; } Error["outer"];)", "= 1"},
  {"Error", R"(@["the model's own"]; Print[{1}, Format "= %g"];)", "error: the model's own"},
  {"Warning", R"(While[$k < 2] { @["the model's own"]; Evaluate[$k = $k + 1]; } Print[{$k}, Format "= %g"];)", "warning: the model's own; = 2"},
  {"Sleep", R"(Evaluate[$t = GetWallClockTime[]]; @[0.02]; Print[{GetWallClockTime[] - $t >= 0.02}, Format "= %g"];)", "= 1"},
  {"Barrier MPI_Barrier SetCommWorld MPI_SetCommWorld SetCommSelf MPI_SetCommSelf BroadcastFields MPI_BroadcastFields "
   "BroadcastVariables MPI_BroadcastVariables", "Call fill; @[]; Call show;", "3 5; b = 12 80; r = 8 48"},

  {"ChangeOfCoordinates", "Call fill; @[NodesOf[First], 3 * XYZ[]]; Generate[A]; Call show;", "3 5; b = 36 80; r = 8 48"},
  // The displacement is 2 x. The first line takes it 1 + 2 times along x; the second 1.5 times, and 0.5 times along y.
  {"DeformMesh DeformeMesh", R"(Generate[N]; Solve[N]; @[N, u]; @[N, {u, u}, 0.5, NodesOf[Second]]; @[N, u, 2, NodesOf[First]];
   Print[{GetVolume[]{1}, GetVolume[]{2}^2}, Format "= %g %g"];)", "= 7 17"},
  {"DeformMesh", "Generate[A]; @[A, u];", "error: a displacement needs BF_NodeX and its kin, or BF_Node; the space 'Free' has none"},
  // The band is a parallelogram of two triangles.
  {"InitMovingBand2D", R"(@[Band]; Print[{GetNumElements[]}, Format "= %g"];)", "= 2"},
  {"MeshMovingBand2D", R"(InitMovingBand2D[Band]; @[Band]; Print[{GetNumElements[], GetVolume[]{5}}, Format "= %g %g"];
   ChangeOfCoordinates[NodesOf[Second], XYZ[] + Vector[0, 2, 0]]; @[Band];
   Print[{GetNumElements[], GetVolume[]{5}}, Format "= %g %g"];)", "= 4 1; = 4 3"},

  {"Print", R"(@[{Vector[1, 2, 3], Complex[4, 5]}, File "a"];)", "a gains (1 2 3)\n; a gains 4, 5\n"},
  {"Print", "Call fill; @[A];",
   "file_mat_A.m holds entries = [\n1 1 4\n2 2 16\n];\nmat_A = sparse(entries(:, 1), entries(:, 2), entries(:, 3), 2, 2);\n; "
   "file_vec_A.m holds vec_A = [\n12\n80\n];\n; file_sol_A.m holds sol_A = [\n3\n5\n];\n"},
  {"PostOperation", "@[summary];", "post summary"},
  {"CreateDir CreateDirectory", R"(@["a"];)", "create a"},
  {"DeleteFile", R"(@["a"];)", "delete a"},
  {"RenameFile", R"(@["a", "b"];)", "rename a to b"},
  {"SystemCommand", R"(@["true"];)", "run true"},
  {"GmshRead GmshMerge GmshOpen", R"(@["a", 4]; @["b%g", $k]; Evaluate[$p = Vector[0.3, 0, 0]];
   Print[{ScalarField[$p]{4}, ScalarField[$p]{7}}, Format "= %g %g"];)", "read a; read b1; = 3 6"},
  {"GmshClearAll", R"(GmshRead["a", 1]; @[]; GmshRead["b"]; Print[{ScalarField[Vector[0.3, 0, 0]]{1}}, Format "= %g"];)",
   "read a; read b; = 6"},
  {"ReadTable", R"(@["a%g", "t", 1 + $k]; Print[{ValueFromMap[3]{"t"}, ValueFromMap[9]{"t"}}, Format "= %g %g"];)",
   "read a2; = 1.5 -2"},
};
// clang-format on

std::vector<std::string> names_of(const OperationCase& one) {
  std::istringstream names(one.names);
  return {std::istream_iterator<std::string>(names), {}};
}

TEST(Operations, HaveTheirEffects) {
  for (const OperationCase& one : operation_cases) {
    for (const std::string& name : names_of(one)) {
      std::string text = one.operations;
      ASSERT_NE(text.find('@'), std::string::npos) << text;
      for (std::size_t at = text.find('@'); at != std::string::npos; at = text.find('@')) text.replace(at, 1, name);
      EXPECT_EQ(Rig(text).run(), one.log) << text;
    }
  }
}

TEST(Operations, EachHasACase) {
  std::set<std::string> tested;
  for (const OperationCase& one : operation_cases) std::ranges::copy(names_of(one), inserter(tested, tested.end()));
  const std::vector<std::string> all = operation_names();
  for (const std::string& name : all) EXPECT_TRUE(tested.contains(name)) << name << " has no case";
  EXPECT_EQ(all.size(), tested.size());
}

}  // namespace
}  // namespace resona::test
