#include "Kernel/Resolution/EigenAssembly.h"

#include "Assembly/Scene.h"

namespace resona::test {
namespace {

using namespace std::complex_literals;
using ProblemKind = EigenProblem::Kind;

std::string mass_term(const std::string& op, const std::string& keys = "In Domain;") {
  return integral(op + "[Dof{u}, {u}]", keys);
}

AssembledEigenProblem assemble_in(Scene& scene, const op::EigenSolve& operation = {}) {
  Team team;
  return assemble_eigen_problem(scene.state, 0, operation, {0, team, {}});
}

Complex polynomial_at(const std::vector<Complex>& lowest_first, Complex lambda) {
  Complex sum;
  for (std::size_t k = 0; k < lowest_first.size(); ++k) sum += lowest_first[k] * std::pow(lambda, k);
  return sum;
}

TEST(EigenAssembly, TheTermsSumToTheProblemAsWritten) {
  Scene scene({.terms = integral("[Dof{d u}, {d u}]") + mass_term("DtDof", "In Right;") + integral("[5, {u}]") +
                        mass_term("Eig", "Order 3; In Domain;") + mass_term("Eig", "Rational 2; In Near;") +
                        mass_term("Eig", "Factor Exp[$Omega]; In Far;")});
  const AssembledEigenProblem assembled =
      assemble_in(scene, {.numerators = {{{9}}, {{2, 3}}}, .denominators = {{{1}}, {{1, 0, 5}}}});
  const Complex lambda = 0.3 + 0.8i;
  const std::vector<Complex> x = scene.interpolate([](const Vec3& p) { return p.x; });
  std::vector<Complex> product(x.size());
  for (const auto& [f, matrix] : assembled.problem.terms) {
    const Complex factor =
        f.general ? f.general(lambda) : polynomial_at(f.numerator, lambda) / polynomial_at(f.denominator, lambda);
    multiply_add(*matrix, factor, x, product);
  }
  // x^2 has the integrals 1/24 and 7/24 on the two halves.
  const Complex expected = 1.0 + lambda + std::pow(lambda, 3) / 3.0 +
                           (2.0 * lambda + 3.0) / (lambda * lambda + 5.0) / 24.0 + std::exp(-1i * lambda) * 7.0 / 24.0;
  EXPECT_TRUE(is_near(std::inner_product(x.begin(), x.end(), product.begin(), Complex()), expected));
  EXPECT_TRUE(scene.state.systems[0].solutions.empty());
}

TEST(EigenAssembly, TheKindFollowsFromTheTerms) {
  const auto kind = [](const std::string& extra) {
    Scene scene({.terms = mass_term("") + mass_term("DtDtDof") + extra});
    return assemble_in(scene).problem.kind;
  };
  EXPECT_EQ(kind(""), ProblemKind::Linear);
  EXPECT_EQ(kind(mass_term("DtDof")), ProblemKind::Polynomial);
  EXPECT_EQ(kind(mass_term("Eig", "Factor $Lambda^2; In Domain;")), ProblemKind::Nonlinear);
  // Without cells, a first derivative does not count, and a Factor does.
  EXPECT_EQ(kind(mass_term("DtDof", "In #99;")), ProblemKind::Linear);
  EXPECT_EQ(kind(mass_term("Eig", "Factor $Lambda; In #99;")), ProblemKind::Nonlinear);
}

TEST(EigenAssembly, FaultsAreNamed) {
  const auto refusal = [](const std::string& extra, const op::EigenSolve& operation = {}) {
    Scene scene({.terms = mass_term("") + extra});
    return refusal_of([&] { assemble_in(scene, operation); });
  };
  const std::string rational = mass_term("Eig", "Rational 1; In Domain;");
  EXPECT_EQ(refusal(rational), "Rational 1 has no function");
  EXPECT_EQ(refusal(rational, {.numerators = {{{1, 0}}}, .denominators = {{{0, 0}}}}), "this denominator is zero");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "needs GenerateJac", refusal(mass_term("JacNL")));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "no term depends", refusal(mass_term("Eig", "Factor 3; In Domain;")));
}

}  // namespace
}  // namespace resona::test
