#include "Kernel/Resolution/TimeScheme.h"

#include <numbers>

#include "Assembly/Scene.h"

namespace resona::test {
namespace {

using namespace std::complex_literals;
using testing::IsSubstring;
using Kind = Role::Kind;
using Scheme = TimeScheme::Kind;

constexpr double time_step = 0.2;

StepWeights weights_of(Role role, const TimeScheme& scheme, std::optional<double> omega = {}) {
  const Term term;
  const SystemDefinition definition{.complex = omega.has_value()};
  const Part part{role, &term, {.as_written = [](Complex lambda) { return 1.0 / lambda; }}};
  const SystemState system{&definition, omega.value_or(0) / (2 * std::numbers::pi)};
  return step_weights(part, system, scheme, {.time_increment = time_step, .theta = 0.7});
}

TEST(TimeScheme, ThetaTakesALineAtItsShareOfTheStep) {
  const auto applied = [](Role role) {  // to 5 + 3 t, in the step from 0
    const StepWeights weights = weights_of(role, {Scheme::Theta});
    EXPECT_EQ(weights[2], 0.0);
    return weights[0] * (5 + 3 * time_step) + weights[1] * 5.0;
  };
  EXPECT_TRUE(is_near(applied({Kind::Power, 0}), 5 + 3 * 0.7 * time_step));
  EXPECT_TRUE(is_near(applied({Kind::Power, 1}), 3));
  EXPECT_TRUE(is_near(applied({Kind::NeverDt}), 5 + 3 * time_step));
}

/// The reference is Newmark's own form, which carries a velocity and an acceleration from step to step.
TEST(TimeScheme, NewmarksWeightsHoldForTheStepsOfHisMethod) {
  const TimeScheme scheme{Scheme::Newmark, 0.3, 0.6};
  const double coefficients[] = {7, 0.8, 2};  // of u, u' and u''
  const auto [k, c, m] = coefficients;
  const double h = time_step;
  double u = 1, v = -2, a = -(c * v + k * u) / m;
  std::array<double, 3> newest_first{0, 0, u};
  for (const int back : {1, 0}) {
    u += h * v + h * h * (0.5 - scheme.beta) * a;
    v += h * (1 - scheme.gamma) * a;
    a = -(c * v + k * u) / (m + scheme.gamma * h * c + scheme.beta * h * h * k);
    u += scheme.beta * h * h * a;
    v += scheme.gamma * h * a;
    newest_first[back] = u;
  }
  Complex residual;
  for (int power = 0; power < 3; ++power) {
    const StepWeights weights = weights_of({Kind::Power, power}, scheme);
    for (int back = 0; back < 3; ++back) residual += coefficients[power] * weights[back] * newest_first[back];
  }
  EXPECT_TRUE(is_near(residual, 0));
  EXPECT_TRUE(is_near(weights_of({Kind::Power, 2}, scheme)[0], 1 / (h * h)));
}

TEST(TimeScheme, AComplexSystemTakesItsFrequencyInAnyLoop) {
  for (const Scheme scheme : {Scheme::Static, Scheme::Theta, Scheme::Newmark}) {
    EXPECT_TRUE(is_near(weights_of({Kind::Power, 3}, {scheme}, 2)[0], -8i));
    EXPECT_TRUE(is_near(weights_of({Kind::Factor}, {scheme}, 2)[0], -0.5i));
    EXPECT_EQ(weights_of({Kind::Power, 0}, {scheme}, 2), (StepWeights{1, 0, 0}));
  }
}

TEST(TimeScheme, WhatHasNoMeaningIsRefused) {
  EXPECT_PRED_FORMAT2(IsSubstring, "not finite", refusal_of([] { weights_of({Kind::Factor}, {}, 0); }));
  EXPECT_PRED_FORMAT2(IsSubstring, "from EigenSolve", refusal_of([] { weights_of({Kind::Rational, 1}, {}, 2); }));
  EXPECT_PRED_FORMAT2(IsSubstring, "complex system", refusal_of([] { weights_of({Kind::Factor}, {}); }));
  EXPECT_PRED_FORMAT2(IsSubstring, "complex system", refusal_of([] {
                        weights_of({Kind::Power, 3}, {Scheme::Newmark});
                      }));
}

}  // namespace
}  // namespace resona::test
