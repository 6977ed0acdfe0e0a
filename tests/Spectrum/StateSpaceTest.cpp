// States that are long enough to be orthogonalised by their sketches.
#include <algorithm>

#include "Kernel/Runtime/PrivateInterfaces.h"
#include "Kernel/Spectrum/Operator/StateSpace.h"
#include "Spectrum/Problems.h"

namespace resona::test {
namespace {

using spectral::Dense;
using spectral::StateSpace;
using spectral::VectorSpace;

constexpr std::size_t long_part = 30'001;

/// The least and the greatest Euclidean norm of a state that has the norm 1 in the span of `basis`.
std::pair<double, double> stretches(const VectorSpace& space, const Dense& basis, std::size_t entries) {
  Dense states(entries, 0);
  for (int j = 0; j < basis.columns(); ++j) states.append(basis.column(j).first(entries));
  std::vector<double> norms;
  for (const Complex square : eigenvalues(space.inner(states, states))) norms.push_back(std::sqrt(square.real()));
  return {std::ranges::min(norms), std::ranges::max(norms)};
}

// The states are nearly parallel, so that one pass of Gram-Schmidt would lose all orthogonality. The second rank has
// too few entries for a sketch.
TEST(RanksStateSpace, FactorsIllConditionedStates) {
  Backend backend({});
  backend.set_threads(2);
  VectorSpace space(backend);
  const std::size_t entries = backend.rank() == 1 ? 700 : long_part;
  const StateSpace states(space, entries, 0);
  EXPECT_EQ(states.length() > entries, backend.rank() != 1 && may_extend_slepc(backend));

  const std::vector<Complex> common = states.random();
  Dense basis(states.length(), 0);
  for (int j = 0; j < 12; ++j) {
    std::vector<Complex> x = states.random();
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = common[i] + 1e-10 * x[i];
    const std::vector<Complex> coordinates = states.extend(basis, x, 1e-13);
    ASSERT_EQ(std::ssize(coordinates), j + 1);
    subtract_combination(backend, basis.list(), coordinates, x);
    EXPECT_LT(states.euclidean_norm(x), 1e-14 * states.euclidean_norm(common));
  }
  Dense same = basis;
  const Dense gram = states.inner(basis, same);
  for (int j = 0; j < gram.columns(); ++j) {
    for (int i = 0; i < gram.columns(); ++i) EXPECT_LT(std::abs(gram(i, j) - (i == j ? 1.0 : 0.0)), 1e-12);
  }
  EXPECT_TRUE(states.extend(basis, common, 1e-6).empty());
}

TEST(StateSpace, HasNoSketchUnderThePublicInterfaceOfSlepc) {
  Backend backend({"-public_interfaces"});
  VectorSpace space(backend);
  EXPECT_EQ(StateSpace(space, long_part, 0).length(), long_part);
}

// States with one entry each are the hardest for a sparse sketch, and modes of corners come close to them.
TEST(StateSpace, ABasisOfLocalStatesIsWellConditioned) {
  Backend backend({});
  VectorSpace space(backend);
  const StateSpace states(space, long_part, 0);
  for (const std::size_t spacing : {1, 128, 199}) {
    Dense basis(states.length(), 0);
    for (std::size_t j = 0; j < 150; ++j) {
      std::vector<Complex> x(states.length());
      x[j * spacing] = 1;
      ASSERT_FALSE(states.extend(basis, x, 0.1).empty());
    }
    const auto [least, greatest] = stretches(space, basis, long_part);
    EXPECT_LT(greatest / least, 3) << spacing;
  }
}

TEST(RanksStateSpace, ALongProblemHasAllItsCopies) {
  using namespace std::complex_literals;
  const Values damping{0.0, -0.2, 1.0};
  // The strings are coarse, which keeps them well conditioned, and the rest of the unknowns resonate far away.
  const Model string = string_model(200, power(0), ratio(damping));
  Model model = multiple_of_identity(14'000, ratio({1e6, -0.2, 1.0}));
  Values expected;
  for (int copy = 0; copy < 3; ++copy) {
    model.append(string);
    for (const Complex z : nearest(string_roots(200, {1.0}, damping), 40i, 8)) expected.push_back(z);
  }
  const Answer answer = solve(model, 24, 40i);
  EXPECT_TRUE(same_values(answer.lambdas, expected));
  EXPECT_EQ(answer.warnings, "");
}

}  // namespace
}  // namespace resona::test
