// Assembled forms on affine functions, against integrals that are worked by hand.
#include "Kernel/Assembly/Assembler.h"

#include "Assembly/Scene.h"

namespace resona::test {
namespace {

using namespace std::complex_literals;
using testing::IsSubstring;
using Kind = Role::Kind;

Complex unity(const Vec3& /*p*/) {
  return 1;
}
Complex ramp(const Vec3& p) {
  return 1 + 2 * p.x + 3 * p.y;
}
Complex height(const Vec3& p) {
  return p.y;
}
bool any_role(const Role& /*role*/) {
  return true;
}

struct Workshop : Scene {
  using Scene::Scene;

  Parts assemble(const Regions& regions = Regions{true}) { return assembler.assemble(regions, any_role); }

  /// The residual of the parts at `trial`, tested with the conjugate of `test`.
  [[nodiscard]] Complex form(const Parts& parts, const Function& trial, const Function& test) const {
    const std::vector<Complex> u = interpolate(trial), v = interpolate(test);
    std::vector<Complex> residual(dofs().unknown_count());
    for (const auto& part : parts) {
      if (part->has_matrix()) multiply_add(part->matrix, 1, std::span(u).first(residual.size()), residual);
      for (const Coupling& coupling : part->couplings) residual[coupling.equation] += coupling.value * u[coupling.dof];
      for (std::size_t i = 0; i < part->source.size(); ++i) residual[i] += part->source[i];
    }
    Complex sum;
    for (std::size_t i = 0; i < residual.size(); ++i) sum += std::conj(v[i]) * residual[i];
    return sum;
  }

  Team team;
  Assembler assembler{state, 0, {0, team, {}}};
};

TEST(Assembler, FormsHaveTheirIntegrals) {
  // With u = 1 + 2 x + 3 y and v = y.
  const std::pair<std::string, Complex> forms[] = {
      {integral("[Dof{u}, {u}]"), 2},
      {integral("[X[] * Dof{u}, {u}]"), 13.0 / 12},
      {integral("[Dof{d u}, {d u}]"), 3},
      {integral("[Tensor[1, 2, 3, 4, 5, 6, 7, 8, 9] * Dof{d u}, {d u}]"), 4 * 2 + 5 * 3},
      {integral("[Vector[0, 0, 1] /\\ Dof{d u}, {d u}]"), 2},
      {integral("[CompX[Dof{d u}], {u}]"), 1},
      {integral("[Dof{u}, CompY[{d u}]]"), 3.5},
      {integral("[Complex[2, Y[]] * Dof{d u}, {d u}]"), 6.0 + 1.5i},
      {integral("[Dof{u}, {u}]", "In Right;"), 2.5},
      {integral("[Complex[X[], 1], {u}]"), 0.25 + 0.5i},
      {integral("[XYZ[], {d u}]"), 0.5},
      {integral("[piece[] * Dof{d u}, {d u}]") + integral("[Dof{u}, {u}]"), 1.5 + 15i + 2.0}};
  for (const int dimension : {2, 3}) {
    for (const auto& [terms, expected] : forms) {
      const std::string volume = integral("[0 * Dof{u}, {u}]");
      Workshop shop({.terms = terms + volume, .functions = "piece[Near] = 1; piece[Far] = Complex[0, 10];"}, dimension,
                    2);
      EXPECT_TRUE(is_near(shop.form(shop.assemble(), ramp, height), expected)) << terms << " in " << dimension << "D";
    }
  }
}

TEST(Assembler, ThePatternHasAnEntryForEachNodeAndTwoForEachEdge) {
  Workshop shop(Script{});
  const Parts parts = shop.assemble();
  const Pattern& pattern = *parts.at(0)->matrix.pattern;
  EXPECT_EQ(pattern.columns.size(), 25 + 2 * (20 + 20 + 16));
  EXPECT_TRUE(parts[0]->matrix.imag.empty());
  for (Index row = 0; row < pattern.size(); ++row) {
    const auto first = pattern.columns.begin() + pattern.row_starts[row];
    const auto last = pattern.columns.begin() + pattern.row_starts[row + 1];
    EXPECT_EQ(std::adjacent_find(first, last, std::greater_equal()), last);
  }
}

TEST(Assembler, MatricesWithTheSameEntriesShareAPattern) {
  Workshop shop({.terms = integral("[Dof{d u}, {d u}]") + integral("[Dof{u}, {u}]", "In Right;") +
                          integral("DtDof[Dof{u}, {u}]", "In Right;") + integral("DtDtDof[Dof{u}, {u}]")});
  const Parts parts = shop.assemble();
  ASSERT_EQ(parts.size(), 3);
  EXPECT_EQ(parts[0]->matrix.pattern, parts[2]->matrix.pattern);
  EXPECT_EQ(parts[1]->matrix.pattern->columns.size(), 5 + 2 * 4);
}

TEST(Assembler, TermsOfOneRoleShareAMatrix) {
  const auto mass = [](const std::string& op, int weight, const std::string& keys = "") {
    return integral(op + "[" + std::to_string(weight) + " * Dof{u}, {u}]", keys + " In Domain;");
  };
  Workshop shop({.terms = mass("", 1) + mass("DtDof", 2) + mass("Eig", 4, "Order 1;") + mass("DtDtDof", 8) +
                          mass("Eig", 16, "Order 5;") + mass("NeverDt", 32) + mass("JacNL", 64) +
                          mass("DtDofJacNL", 128) + mass("Eig", 256, "Rational 2;") +
                          mass("Eig", 512, "Factor 1 / $Lambda;") + mass("Eig", 1024, "Factor piece[];"),
                 .functions = "piece[Near] = 1 / $Lambda; piece[Far] = Exp[$Lambda];"});
  const std::map<Role, double> expected{
      {{Kind::Power, 0}, 1},          {{Kind::Power, 1}, 2 + 4}, {{Kind::Power, 2}, 8},      {{Kind::Power, 5}, 16},
      {{Kind::NeverDt}, 32},          {{Kind::Jacobian, 0}, 64}, {{Kind::Jacobian, 1}, 128}, {{Kind::Rational, 2}, 256},
      {{Kind::Factor, 0}, 512 + 512}, {{Kind::Factor, 1}, 512}};
  const Parts parts = shop.assemble();
  ASSERT_EQ(parts.size(), expected.size());
  for (const auto& part : parts) EXPECT_TRUE(is_near(shop.form({part}, unity, unity), expected.at(part->role)));
  EXPECT_TRUE(is_near(parts.back()->factor.as_written(2i), std::exp(2i)));

  const Parts jacobian = shop.assembler.assemble({true}, [](const Role& role) { return role.kind == Kind::Jacobian; });
  EXPECT_TRUE(is_near(shop.form(jacobian, unity, unity), 64 + 128));
}

constexpr std::string_view materials = R"(
  line[] = $2 / ($3^2 - $1^2 - Complex[0, 0.1] * $1);
  o[] = 2 + line[$1, 3, 1] + line[$1, 1, 2] + line[$1, 2, 5];  e[] = 1 + line[$1, 4, 3] + line[$1, 1, 7];
  s[] = $1 + Complex[0, 0.1];  a[] = 1 - s[$1] / ($1 * (s[$1]^2 - 4));  g[] = Complex[0, 2] / ($1 * (s[$1]^2 - 4));
  turned[] = Rotate[$1, 0.3, 0.5, 0.7];  uniaxial[] = turned[TensorDiag[o[$1], o[$1], e[$1]]];
  axis[] = SquDyadicProduct[Vector[0.36, 0.48, 0.8]];  one[] = TensorDiag[1, 1, 1];
  J[] = Tensor[Complex[2, X[]], Y[], 0.1,  0.2, Complex[2, Y[]], X[],  X[] * Y[], 0.3, 2];
  stretched[] = Det[J[]] * Inv[J[]] * $1 * Transpose[Inv[J[]]];)";

/// Splits a term, checks its sum against the plain term at one omega, and returns the parts.
Parts split_and_check(const std::string& sides, const std::string& more = "") {
  const std::string functions = std::string(materials) + more;
  Workshop shop({.terms = integral("Eig[" + sides + "]"), .functions = functions});
  Workshop plain({.terms = integral("[" + sides + "]"), .functions = functions, .system = "Frequency 0.7 / (2 * Pi);"});
  Parts parts = shop.assembler.assemble({true}, any_role, Splitting::Eigenvalue);
  Complex sum;
  for (const auto& part : parts) {
    sum += shop.form({part}, ramp, height) *
           (part->role.kind == Kind::Power ? std::pow(0.7i, part->role.index) : part->factor.as_written(0.7i));
  }
  EXPECT_TRUE(is_near(sum, plain.form(plain.assemble(), ramp, height))) << sides << more;
  return parts;
}

TEST(Assembler, ATermThatHoldsTheEigenvalueHasFewMatrices) {
  const std::pair<std::string, std::size_t> cases[] = {
      {"eps[] = 0;", 0},
      {"eps[Near] = 2; eps[Far] = 1 + X[];", 1},
      {"eps[Near] = o[$1] / 3; eps[Far] = -stretched[2 * o[$1]];", 1},
      {"eps[] = turned[o[$1] * one[]];", 1},
      {"eps[] = 1 + X[] * line[$1, 3, 1];", 2},
      {"eps[] = uniaxial[$1];", 2},
      {"eps[Near] = stretched[uniaxial[$1]]; eps[Far] = e[$1];", 2},
      {"eps[Near] = stretched[1 / uniaxial[$1]]; eps[Far] = 1 / o[$1];", 2},
      {"eps[] = o[$1] * one[] + (e[$1] - o[$1]) * axis[];", 2},
      {"eps[] = turned[TensorDiag[o[$1], 2, 3]];", 2},
      {"eps[] = turned[TensorDiag[line[$1, 1, 1], line[$1, 2, 1], line[$1, 1, 2]]];", 2},
      {"eps[] = stretched[turned[Tensor[a[$1], g[$1], 0, -g[$1], a[$1], 0, 0, 0, o[$1]]]];", 3},
      {"eps[] = 1 / turned[Tensor[a[$1], g[$1], 0, -g[$1], a[$1], 0, 0, 0, o[$1]]];", 3},
      {"eps[] = 1 / turned[Tensor[s[$1], 2, 0, -2, s[$1], 0, 0, 0, s[$1]]];", 3},
      {"p[] = (($1 - 0.69) / 0.01)^10; q[] = (($1 - 0.68) / 0.02)^9; eps[] = turned[TensorDiag[p[$1], p[$1], q[$1]]];",
       2},
      {"eps[] = stretched[Tensor[o[$1], e[$1], a[$1], g[$1], s[$1], 1 / o[$1], 1 / e[$1], 1 / a[$1], 1 / s[$1]]];", 9},
  };
  for (const auto& [eps, count] : cases) {
    EXPECT_EQ(split_and_check("-($Omega / 3)^2 * eps[$Omega] * Dof{d u}, {d u}", eps).size(), count) << eps;
  }
}

TEST(Assembler, SidesThatAreLinearInTheEigenvalueGivePowers) {
  const Parts parts = split_and_check(
      "turned[TensorDiag[1, 2, 3]] * (Dof{d u} + $Omega * Vector[0, 0, 1] /\\ Dof{d u}),"
      "{d u} - $Omega * Vector[0, 0, 1] /\\ {d u}");
  ASSERT_EQ(parts.size(), 3);
  for (int power = 0; power < 3; ++power) EXPECT_EQ(parts[power]->role, (Role{Kind::Power, power}));
}

TEST(Assembler, OnlyWhatMayChangeIsAssembledAgain) {
  Workshop shop({.terms = integral("[Dof{u}, {u}]") + integral("[($on ? $on * X[] : 7) * Dof{u}, {u}]") +
                          integral("[$Time, {u}]")});
  std::shared_ptr<const Part> steady;
  for (const double on : {0, 4, 0, 6}) {
    shop.state.variables["on"] = Value::scalar(on);
    shop.state.clock.time += 100;
    const Parts parts = shop.assemble();
    EXPECT_TRUE(is_near(shop.form(parts, unity, unity), 1 + (on != 0 ? on / 2 : 7) + shop.state.clock.time));
    if (!steady) steady = parts.at(0);
    EXPECT_EQ(parts.at(0), steady);
  }
  EXPECT_TRUE(is_near(shop.form({steady}, unity, unity), 1));
}

TEST(Assembler, ACoefficientReadsTheCurrentSolution) {
  Workshop shop({.terms = integral("[{u} * Dof{d u}, {d u}]")});
  SystemState& system = shop.state.systems[0];
  system.solutions = {{.dofs = shop.interpolate(ramp)}, {.dofs = shop.interpolate(height)}};
  EXPECT_TRUE(is_near(shop.form(shop.assemble(), ramp, height), 3 * 3.5));
  system.current = 1;
  EXPECT_TRUE(is_near(shop.form(shop.assemble(), ramp, height), 3 * 0.5));
}

TEST(Assembler, FollowsTheRegionsAndAMovedMesh) {
  Workshop shop({.terms = integral("[X[] * Dof{u}, {u}]")});
  EXPECT_TRUE(is_near(shop.form(shop.assemble({.tags = {spaces::Near}}), unity, unity), 0.125));
  EXPECT_TRUE(is_near(shop.form(shop.assemble({.tags = {spaces::Far}}), unity, unity), 0.375));
  EXPECT_TRUE(is_near(shop.form(shop.assemble(), unity, unity), 0.5));
  for (Vec3& node : shop.mesh.nodes) node.x *= 3;
  shop.assembler.forget();
  EXPECT_TRUE(is_near(shop.form(shop.assemble(), unity, unity), 4.5));
}

TEST(Assembler, FixedDofsLeaveTheMatrixForTheCouplings) {
  Workshop shop({.terms = integral("[Dof{u}, {u}]"), .constraints = "{ Region Left; Value 0; }"});
  const Parts parts = shop.assemble();
  EXPECT_EQ(parts.at(0)->matrix.size(), 20);
  // The test function x vanishes on the fixed side, and the trial function does not.
  EXPECT_TRUE(is_near(shop.form(parts, ramp, [](const Vec3& p) { return p.x; }), 0.5 + 2.0 / 3 + 0.75));
}

TEST(Assembler, ABlochLinkConjugatesTheTestFunction) {
  Workshop shop(
      {.terms = integral("[Dof{u}, {u}]") + integral("DtDof[CompX[Dof{d u}], {u}]") + integral("NeverDt[1, {u}]"),
       .constraints = "{ Region Right; Type LinkCplx; RegionRef Left; Coefficient Complex[0, 1];"
                      "  Function Vector[X[] - 1, Y[], 0]; }"});
  const auto wave = [](const Vec3& p) { return 1 - p.x + 1i * p.x; };
  const Parts parts = shop.assemble();
  EXPECT_EQ(parts.at(0)->matrix.size(), 20);
  EXPECT_TRUE(is_near(shop.form({parts.at(0)}, wave, wave), 2.0 / 3));
  EXPECT_TRUE(is_near(shop.form({parts.at(1)}, wave, wave), 1i));
  EXPECT_TRUE(is_near(shop.form({parts.at(2)}, wave, wave), 0.5 - 0.5i));
}

TEST(Assembler, TheSharesOfRanksAddUpAndHaveTheSameRoles) {
  Workshop shop(
      {.terms = integral("[Dof{u}, {u}]") + integral("DtDof[Dof{u}, {u}]", "In Right;") + integral("[X[], {u}]")});
  std::vector<int> cell_ranks(shop.mesh.cell_count());
  for (std::size_t cell = 0; cell < cell_ranks.size(); ++cell) cell_ranks[cell] = cell % 2 == 0 ? 0 : 1;
  Complex sum;
  for (const int rank : {0, 1, 2}) {  // the last has no cell
    const Parts parts = Assembler(shop.state, 0, {rank, shop.team, cell_ranks}).assemble({true}, any_role);
    ASSERT_EQ(parts.size(), 2);
    EXPECT_TRUE(parts[0]->has_matrix() && parts[1]->has_matrix());
    EXPECT_EQ(shop.form(parts, ramp, height) == 0.0, rank == 2);
    sum += shop.form(parts, ramp, height);
  }
  EXPECT_TRUE(is_near(sum, 2 + 2.5 + 0.25));
}

TEST(Assembler, AnyNumberOfThreadsGivesTheSameBits) {
  Workshop shop({.terms = integral("[Complex[Sin[9 * X[]], Y[]] * Dof{d u}, {d u}]") + integral("[Exp[Z[]], {u}]"),
                 .constraints = "{ Region Left; Value 1; }"},
                3, 14);
  const Parts alone = shop.assemble();
  ASSERT_EQ(alone.at(0)->matrix.size(), 14 * 15 * 15);
  for (const int threads : {2, 5}) {
    Team team(threads);
    const Parts shared = Assembler(shop.state, 0, {0, team, {}}).assemble({true}, any_role);
    const Part &a = *alone.at(0), &b = *shared.at(0);
    EXPECT_TRUE(*a.matrix.pattern == *b.matrix.pattern);
    EXPECT_TRUE(a.matrix.real == b.matrix.real && a.matrix.imag == b.matrix.imag && a.source == b.source);
    EXPECT_EQ(shop.form(shared, ramp, height), shop.form(alone, ramp, height));
  }
}

/// With 35 functions a cell goes through the BLAS, and each number of threads cuts the cells into other chunks.
TEST(Assembler, LargeCellsGiveTheSameBitsWithAnyNumberOfThreads) {
  Workshop shop({.terms = "Integral { [Complex[Sin[9 * X[]], Y[]] * Dof{d u}, {d u}]; In Domain; }"
                          "Integral { [CompX[Dof{d u}], {u}]; In Domain; }",
                 .constraints = "{ Region Left; Value 1; }",
                 .basis = "Function BF_Node; Degree 4;"},
                3, 3);
  const Parts alone = shop.assemble();
  Team team(5);
  const Parts shared = Assembler(shop.state, 0, {0, team, {}}).assemble({true}, any_role);
  const SparseMatrix &a = alone.at(0)->matrix, &b = shared.at(0)->matrix;
  ASSERT_EQ(a.size(), 12 * 13 * 13);
  EXPECT_TRUE(*a.pattern == *b.pattern && a.real == b.real && a.imag == b.imag);
  EXPECT_EQ(shop.form(shared, ramp, height), shop.form(alone, ramp, height));
}

TEST(Assembler, TheCheckFindsFaultsBeforeAnySolution) {
  const auto checked = [](const std::string& term, bool with_values) {
    Workshop shop({.terms = integral("[Dof{u}, {u}]") + term, .functions = "piece[Near] = 1;"});
    const std::string refusal = refusal_of([&] { shop.assembler.check(with_values); });
    return shop.warnings + refusal;
  };
  EXPECT_EQ(checked(integral("[{u} * Dof{u}, {u}]"), true), "no error");
  EXPECT_EQ(checked(integral("[Log[0 * X[]] * Dof{u}, {u}]"), false), "no error");
  EXPECT_PRED_FORMAT2(IsSubstring, "not finite", checked(integral("[Log[0 * X[]] * Dof{u}, {u}]"), true));
  EXPECT_PRED_FORMAT2(IsSubstring, "piece", checked(integral("[piece[] * Dof{u}, {u}]"), false));
  EXPECT_PRED_FORMAT2(IsSubstring, "linear", checked(integral("[Sin[Dof{u}], {u}]"), false));
  EXPECT_PRED_FORMAT2(IsSubstring, "vector", checked(integral("[Dof{d u}, {u}]"), false));
  EXPECT_PRED_FORMAT2(IsSubstring, "outside the Support", checked(integral("[Dof{u}, {u}]", "In Left;"), false));
}

}  // namespace
}  // namespace resona::test
