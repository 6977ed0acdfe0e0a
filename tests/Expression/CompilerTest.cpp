#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "Expression/Bench.h"

namespace resona {
namespace {

using Numbers = std::vector<Complex>;
constexpr Complex i{0, 1};

TEST(Compiler, FoldsWhatDoesNotVary) {
  Bench bench("TensorDiag[X[], 2, $Time] * Vector[0, 3, $a]");
  bench.state.clock.time = 5;
  bench.state.variables["a"] = Value::scalar(i);
  const Evaluator evaluator = bench.compile();
  EXPECT_TRUE(evaluator.is_constant());
  EXPECT_EQ(evaluator.constant(0, 0), 0.0);
  EXPECT_EQ(evaluator.constant(0, 1), 6.0);
  EXPECT_EQ(evaluator.constant(0, 2), 5.0 * i);
  EXPECT_TRUE(evaluator.dependence().time && evaluator.dependence().variables);
  EXPECT_FALSE(evaluator.dependence().fields || evaluator.dependence().effects);
  EXPECT_TRUE(Bench("Sqrt[X[]^2 + Y[]^2]").compile().is_real(0));
}

TEST(Compiler, GivesTheSameAtPointsAsWhenFolding) {
  const std::string functions =
      "z[] = Complex[$1, 1 / $1];"
      "f[] = (z[$1] * $1 - 2 / z[$1] + Conj[z[$1]] / $1)^3 + Sqrt[-$1] * Exp[z[$1]] + ($1 > 1 ? z[$1] : $1^1.5) +"
      "  Norm[1 / TensorSym[z[$1], 1, 0, 2, $1, 3] * (Vector[$1, 1, 2] /\\ Vector[1, z[$1], 0])];";
  const std::vector<double> xs{-1.5, 0.25, 3};
  const Numbers values = Bench("f[X[]]", functions).along_x(xs);
  for (std::size_t p = 0; p < xs.size(); ++p) {
    EXPECT_LT(std::abs(values[p] / Bench(fmt::format("f[{}]", xs[p]), functions).scalar() - 1.0), 1e-14);
  }
}

TEST(Compiler, TakesThePieceOfTheRegion) {
  Bench bench("f[]", "f[Region[1]] = 10; f[Region[{2, 3}]] = 20;");
  EXPECT_EQ(bench.scalar({.region = 1}), 10.0);
  EXPECT_EQ(bench.scalar({.region = 3}), 20.0);
  EXPECT_TRUE(
      fails_with([&] { bench.value({.region = 4}); }, "test.pro:3:8: error: function 'f' is undefined in region 4"));
  EXPECT_TRUE(fails_with([&] { bench.value(); }, "defined by regions"));
}

TEST(Compiler, NamesFaultsWithTheirPlace) {
  const std::pair<std::string, std::string> cases[] = {
      {"1 + XYZ[]", "cannot add a scalar and a vector"},
      {"1 / XYZ[]", "cannot divide a scalar by a vector"},
      {"XYZ[]^2", "SquNorm"},
      {"XYZ[] /\\ 2", "two vectors"},
      {"Sin[XYZ[]]", "Sin takes a scalar"},
      {"X[] > 0 ? 1 : XYZ[]", "one branch of ?: is a scalar and the other a vector"},
      {"two[1]", "function 'two' needs at least 2 arguments"},
      {"ApproximateLaplace[]{3, 1}", "ApproximateLaplace is not supported"},
      {"Laplace[]{3}", "needs a source point"},
      {"Normal[]", "needs a cell"},
      {"InterpolationLinear[X[]]{1, 0, 0, 1}", "increasing order"},
      {"InterpolationBilinear[0, 0]{2, 2, 0, 1, 0, 1, 5}", "4 values"},
      {"ScalarField[XYZ[]]", "no view"},
  };
  for (const auto& entry : cases) {
    const auto compile = [&] { Bench(entry.first, "two[] = $1 + $2;").compile(); };
    EXPECT_TRUE(fails_with(compile, entry.second)) << entry.first;
    EXPECT_TRUE(fails_with(compile, "test.pro:3:")) << entry.first;
  }
}

TEST(Compiler, IgnoresTheBranchNotTaken) {
  EXPECT_EQ(Bench("X[] > 0 ? Sqrt[X[]] : -1").along_x({4, -4}, {.system = 0}), (Numbers{2, -1}));
  EXPECT_EQ(Bench("X[] < 0 ? 7 : InterpolationLinear[X[]]{0, 0, 1, 2}").along_x({-1, 0.5}), (Numbers{7, 1}));
  EXPECT_EQ(Bench("CompX[X[] > 0 ? XYZ[] : 0]").along_x({3, -3}), (Numbers{3, 0}));
  Bench partial("X[] > 0 ? 1 : f[]", "f[Region[99]] = 2;");
  EXPECT_EQ(partial.along_x({1, 2}), (Numbers{1, 1}));
  EXPECT_TRUE(fails_with([&] { partial.along_x({1, -2}); }, "function 'f'"));
}

TEST(Compiler, AssignsInOrder) {
  EXPECT_EQ(Bench("(2 * X[])#1 * #1").along_x({1, 2}), (Numbers{4, 16}));
  Bench sum("($sum = $sum + X[])");
  sum.state.variables["sum"] = Value::scalar(100);
  EXPECT_EQ(sum.along_x({1, 2, 3}), (Numbers{101, 103, 106}));
  EXPECT_EQ(sum.state.variables["sum"].components[0], 106.0);
  EXPECT_TRUE(sum.compile().dependence().effects);

  Bench last("0 * (X[] > 0 ? ($last = X[]) : 0) + $last");
  last.state.variables["last"] = Value::scalar(9);
  EXPECT_EQ(last.along_x({-1, 2, -3, 4}), (Numbers{9, 2, 2, 4}));

  Bench twice("next[] + 10 * next[]", "next[] = ($n = $n + 1);");
  EXPECT_EQ(twice.scalar(), 21.0);
  EXPECT_EQ(twice.warnings.texts, std::vector<std::string>{"variable $n has no value yet; 0 is assumed"});

  Bench history("SetCumulativeVariable[1, X[]]{$seen} + 10 * GetVariable[X[]]{$seen}");
  EXPECT_EQ(history.along_x({5, 6, 5}), (Numbers{11, 11, 22}));
  EXPECT_EQ(history.state.variables["seen_5"].components[0], 2.0);
}

TEST(Compiler, RehearsesWithoutValuesOrEffects) {
  Bench bench("($b = 1) * ($a + XYZ[])");
  Evaluator evaluator = bench.compile({.rehearsal = true});
  evaluator.evaluate();
  EXPECT_FALSE(evaluator.is_known(0));
  EXPECT_TRUE(bench.state.variables.empty() && bench.warnings.texts.empty());
}

TEST(Compiler, WarnsOnceOfADroppedImaginaryPart) {
  Bench bench("Complex[2, X[]]");
  EXPECT_EQ(bench.along_x({0}, {.system = 0}), Numbers{2});
  EXPECT_TRUE(bench.warnings.texts.empty());
  for (int run = 0; run < 2; ++run) EXPECT_EQ(bench.along_x({1, 3}, {.system = 0}), (Numbers{2, 2}));
  EXPECT_EQ(bench.warnings.texts.size(), 1);
  EXPECT_EQ(Bench("<Complex>[Complex[0, 1]^2]").scalar({.system = 0}), -1.0);
  EXPECT_TRUE(std::isnan(Bench("Sqrt[-4]").scalar({.system = 0}).real()));
  EXPECT_EQ(Bench("Sqrt[-4]").scalar({.system = 1}), 2.0 * i);
}

TEST(Compiler, DifferentiatesInTime) {
  Bench bench("Dt[$Time^2 + 1]");
  bench.state.systems[0].solutions = {{.time = 1}, {.time = 3}};
  bench.state.systems[0].current = 1;
  bench.state.clock.time = 3;
  EXPECT_EQ(bench.scalar({.system = 0}), 4.0);
  bench.state.systems[1].frequency = 1;
  EXPECT_EQ(bench.scalar({.system = 1}), 20 * std::numbers::pi * i);
  bench.state.systems[1].frequency.reset();
  bench.state.systems[1].solutions = {{.time = 3, .time_imag = -1, .is_mode = true}};
  EXPECT_EQ(bench.scalar({.system = 1}), 10.0 * i * Complex(3, -1));
}

TEST(Compiler, BoundsRecursion) {
  const std::string functions =
      "DefineFunction[factorial, endless, wide];"
      "factorial[] = $1 < 2 ? 1 : $1 * factorial[$1 - 1];"
      "endless[] = endless[$1] + 1;"
      "wide[] = $1 < 1 ? $2 : wide[$1 - 1, $2 + 1] + wide[$1 - 1, 2 * $2];";
  EXPECT_EQ(Bench("factorial[X[]]", functions).along_x({0, 5, 10}), (Numbers{1, 120, 3628800}));
  EXPECT_TRUE(fails_with([&] { Bench("endless[1]", functions).compile(); }, "recursion of function 'endless'"));
  EXPECT_TRUE(fails_with([&] { Bench("wide[60, X[]]", functions).compile(); }, "limit of 1000000 operations"));
  const std::string doubling = "f_0[] = X[]; For k In {1:100} f~{k}[] = f~{k - 1}[] + f~{k - 1}[]; EndFor";
  EXPECT_EQ(Bench("f_100[]", doubling).along_x({1}), Numbers{0x1p100});
}

FactorFunction factor_of(Bench& bench) {
  return compile_factor(bench.state, bench.expression, {.system = 0, .region = 1}).at(0).function;
}

TEST(Factor, KeepsARationalFunctionAsItIsWritten) {
  Bench bench("$Omega^2 * e_50[$Omega] / 9e16",
              "e_0[] = 1; For k In {1:50} w = k * 4e15;"
              "e~{k}[] = e~{k - 1}[$1] + w^2 / (w^2 - $1^2 - Complex[0, 1e14] * $1); EndFor");
  const FactorFunction f = factor_of(bench);
  ASSERT_TRUE(f.formula);
  EXPECT_LT(f.formula->steps.size(), 6 * 50);
  for (const Complex lambda : {1e14 * i, 1e15 + 6e15 * i, 1.01e17 * i}) {
    const Complex omega = -i * lambda;
    Complex eps = 1;
    for (int k = 1; k <= 50; ++k) eps += 1.0 / (1.0 - omega * (omega + 1e14 * i) / std::pow(k * 4e15, 2));
    EXPECT_LT(std::abs(f.formula->values_at(lambda).back() / (omega * omega * eps / 9e16) - 1.0), 1e-12);
    EXPECT_LT(std::abs(f.as_written(lambda) / (omega * omega * eps / 9e16) - 1.0), 1e-12);
  }
}

TEST(Factor, KeepsOtherFunctionsCallable) {
  Bench root("Sqrt[$Omega^2 - 1]");
  EXPECT_FALSE(factor_of(root).formula);
  EXPECT_LT(std::abs(factor_of(root).as_written(3.0 * i) - std::sqrt(8.0)), 1e-15);
}

TEST(Factor, HasTheFingerprintOfItsExpression) {
  for (const std::string outer : {"Sqrt[", "1 / ("}) {
    const std::string end = outer.back() == '[' ? "]" : ")";
    Bench first(outer + "$Omega^2 - 1" + end), same(outer + "$Omega^2 - (3 - 2)" + end);
    Bench other(outer + "$Omega^2 - 2" + end);
    EXPECT_EQ(factor_of(first).fingerprint, factor_of(same).fingerprint);
    EXPECT_NE(factor_of(first).fingerprint, factor_of(other).fingerprint);
  }
}

TEST(Factor, RefusesWhatIsNoFunctionOfTheEigenvalue) {
  const std::pair<std::string, std::string> cases[] = {{"$Omega * X[]", "must not vary in space"},
                                                       {"Vector[$Omega, 0, 0]", "must be a scalar"},
                                                       {"1 / ($Lambda - $Lambda)", "zero denominator"},
                                                       {"$EigenvalueReal", "write $Omega"}};
  for (const auto& entry : cases) {
    Bench bench(entry.first);
    EXPECT_TRUE(fails_with([&] { factor_of(bench); }, entry.second)) << entry.first;
  }
}

}  // namespace
}  // namespace resona
