#include <gmock/gmock.h>

#include <numbers>

#include "Kernel/Modal/Bands.h"
#include "Kernel/Modal/Drift.h"
#include "Kernel/Modal/Growth.h"
#include "Kernel/Modal/Kinds.h"
#include "Kernel/Modal/Sketcher.h"

namespace resona {
namespace {

using enum ModeKind;
using std::numbers::pi;
using testing::ElementsAre;
using testing::IsEmpty;

/// cos(angle) sin(m pi x) + sin(angle) sin(n pi x) on the unit interval, with some phase.
Signature mixture(int m, int n, double angle) {
  constexpr int points = 203;
  std::vector<Complex> samples;
  for (int k = 0; k < points; ++k) {
    const double x = (k + 0.5) / points;
    samples.push_back(std::polar(1.0, m + angle) *
                      (std::cos(angle) * std::sin(m * pi * x) + std::sin(angle) * std::sin(n * pi * x)));
  }
  return signature_of(samples);
}

Signature sine(int m) {
  return mixture(m, m, 0);
}

FoundMode signed_mode(double omega, Signature signature) {
  return {.omega = omega, .signature = std::move(signature)};
}

std::vector<FoundMode> modes_of(const std::vector<SketchedMode>& sketched) {
  std::vector<FoundMode> modes;
  modes.reserve(sketched.size());
  for (const SketchedMode& mode : sketched) modes.push_back({.omega = mode.omega});
  return modes;
}

std::vector<ModeKind> kinds_of(const std::vector<FoundMode>& modes) {
  std::vector<ModeKind> kinds;
  kinds.reserve(modes.size());
  for (const FoundMode& mode : modes) kinds.push_back(mode.kind);
  return kinds;
}

std::vector<ModeKind> growth_of(std::vector<FoundMode> modes, const std::vector<Complex>& poles = {}) {
  label_growth(EigenProblem::Kind::Nonlinear, poles, modes);
  return kinds_of(modes);
}

TEST(Bands, KeepTheirFieldsThroughACrossingWhereTheModesAreMixed) {
  BandTracker tracker;
  EXPECT_THAT(tracker.next({{signed_mode(2, sine(2)), signed_mode(1, sine(1))}}), ElementsAre(1, 0));
  // At the crossing, the order of the mixtures would mislead a tracker that remembers only the last point.
  tracker.next({{signed_mode(1.5, mixture(1, 2, 0.76)), signed_mode(1.5, mixture(1, 2, 0.76 + pi / 2))}});
  EXPECT_THAT(tracker.next({{signed_mode(1, mixture(2, 1, 0.1)), signed_mode(2, mixture(1, 2, -0.1))}}),
              ElementsAre(1, 0));
}

TEST(Bands, ANewFieldStartsANewBandAtAnOldFrequency) {
  BandTracker tracker;
  tracker.next({{signed_mode(1, sine(1)), signed_mode(2, sine(2))}});
  EXPECT_THAT(tracker.next({{signed_mode(1, sine(3)), signed_mode(2.1, sine(2))}}), ElementsAre(2, 1));
}

TEST(Growth, TheMinorityGrowsUnderEitherTimeConvention) {
  for (const double s : {1.0, -1.0}) {
    EXPECT_THAT(growth_of({{.omega = {1, 0.1 * s}}, {.omega = {2, -0.01 * s}}, {.omega = {3, 0.2 * s}}}),
                ElementsAre(Mode, Growing, Mode));
  }
}

TEST(Growth, ALayerOutvotesALaser) {
  EXPECT_THAT(growth_of({{.omega = {1, -0.1}}, {.omega = {2, -0.1}}, {.omega = {3, 2}, .kind = Pml}}),
              ElementsAre(Growing, Growing, Pml));
}

TEST(Growth, APoleSettlesATie) {
  const std::vector<FoundMode> pair{{.omega = {1, 0.1}}, {.omega = {1, -0.1}}};
  EXPECT_THAT(growth_of(pair), ElementsAre(Mode, Mode));
  EXPECT_THAT(growth_of(pair, {{2, -0.05}}), ElementsAre(Growing, Mode));
}

TEST(Growth, RoundingAndNegativeFrequenciesDoNotGrow) {
  EXPECT_THAT(growth_of({{.omega = {1, 0.1}}, {.omega = {2, 0.1}}, {.omega = {3, -1e-12}}, {.omega = {-1, -0.1}}}),
              testing::Each(Mode));
}

TEST(Kinds, FollowFromTheNullRadiusAndThePointsOfTheMaterials) {
  const Spectrum spectrum{.poles = {{2e15, -1e13}}, .zeros = {{3e15, -1e13}}, .null_radius = 1e7};
  EXPECT_EQ(kind_at(9e6, spectrum), Null);
  EXPECT_EQ(kind_at(2e7, spectrum), Mode);
  EXPECT_EQ(kind_at({2.00001e15, -1e13}, spectrum), Material);
  EXPECT_EQ(kind_at({3e15, -1.001e13}, spectrum), Material);
  EXPECT_EQ(kind_at({3.01e15, -1e13}, spectrum), Mode);
}

TEST(Partners, FieldsDecideAndNotTheNearestEigenvalue) {
  const std::vector<SketchedMode> before{{1, sine(1)}, {1.1, sine(2)}, {3, sine(3)}};
  const std::vector<SketchedMode> after{{1, mixture(2, 5, 0.3)}, {1.1, sine(1)}, {3, sine(4)}};
  EXPECT_THAT(find_partners(before, after, 1e-3), ElementsAre(1, 0, std::nullopt));
}

TEST(Partners, EigenvaluesDecideBetweenThePolaritonsOfOneField) {
  const std::vector<SketchedMode> before{{0.8, sine(1)}, {1.7, sine(1)}}, after{{1.72, sine(1)}, {0.81, sine(1)}};
  EXPECT_THAT(find_partners(before, after, 1e-3), ElementsAre(1, 0));
}

TEST(Partners, AnyBasisOfADoubleEigenvalueIsFoundAgain) {
  const std::vector<SketchedMode> before{{2, sine(1)}, {2.0001, sine(2)}};
  const std::vector<SketchedMode> after{{2, mixture(1, 2, pi / 4)}, {2.0001, mixture(1, 2, -pi / 4)}};
  EXPECT_THAT(find_partners(before, after, 1e-3), testing::UnorderedElementsAre(0, 1));
}

TEST(Drift, IsMeasuredForOmegaAndForQ) {
  const std::vector<SketchedMode> before{{{4, -3}, sine(1)}, {{10, -1e-3}, sine(2)}, {20, sine(3)}};
  const ChangedSpectrum changed{.modes = {{{4, -3.5}, sine(1)}, {{10, -2e-3}, sine(2)}}};
  std::vector<FoundMode> modes = modes_of(before);
  measure_drifts(before, changed, 0.01, modes);
  EXPECT_NEAR(modes[0].drift.value(), 0.1, 1e-12);
  EXPECT_NEAR(modes[1].drift.value(), 1e-4, 1e-12);
  EXPECT_NEAR(modes[1].q_drift.value(), 0.5, 1e-12);
  EXPECT_TRUE(std::isinf(modes[2].drift.value()));
  label_unstable(0.01, modes);
  EXPECT_THAT(kinds_of(modes), ElementsAre(Unstable, Mode, Unstable));
}

TEST(Drift, ALostModeIsSoughtAgainOnlyWhereTheSearchMayHaveMissedIt) {
  const std::vector<SketchedMode> before{{1.5, sine(1)}, {3.05, sine(2)}};
  ChangedSpectrum changed{.spectrum = {.target = 1}, .omegas = {1, 3}};
  std::vector<FoundMode> modes = modes_of(before);
  measure_drifts(before, changed, 0.01, modes);
  EXPECT_THAT(targets_in_doubt(modes, changed, true, 0.01), ElementsAre(Complex(0, 3.05)));
  changed.spectrum.whole_region = true;
  EXPECT_THAT(targets_in_doubt(modes, changed, true, 0.01), IsEmpty());
}

}  // namespace
}  // namespace resona
