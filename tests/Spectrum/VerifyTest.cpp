#include <cstdlib>
#include <iostream>
#include <numbers>
#include <random>

#include "Kernel/Spectrum/Verify/Verify.h"
#include "Spectrum/Problems.h"

namespace resona::test {
namespace {

using spectral::Box;
using spectral::Disc;
using spectral::SearchRegion;
using spectral::Tally;

/// The arguments of a count. With no bounds, one disc holds the region.
struct Claim {
  SearchRegion region;
  Values found;
  std::vector<Disc> left_out;
  Values poles;
  std::vector<Disc> bounds;
  std::vector<Box> cuts;
};

Tally tally_of(const Model& model, Claim claim, const std::vector<std::string>& words = {}) {
  Backend backend(words);
  Reporter reporter;
  const Assembled assembled(model, backend);
  spectral::SearchOptions options;
  options.region = claim.region;
  options.all = claim.bounds.empty();
  if (options.all) claim.bounds = {{claim.region.bounds().centre(), 1.01 * claim.region.bounds().half_diagonal()}};
  options.targets = {claim.bounds.front().centre};
  Factoriser factoriser(backend, reporter, {"st_"});
  spectral::SplitForm form(backend, factoriser, assembled.problem(), options);
  const Tally tally = spectral::verify(form, {&claim.region, claim.bounds, claim.left_out, claim.cuts, claim.poles},
                                       claim.found, reporter);
  if (std::getenv("RESONA_TEST_TRACE") != nullptr) {
    std::cout << tally.counted << " counted, " << tally.listed << " listed, " << tally.factorisations
              << " factorisations " << tally.failure << "\n";
    for (const Disc& disc : tally.skipped) std::cout << "  skipped " << disc.centre << " " << disc.radius << "\n";
    for (const auto& [disc, missing] : tally.differences)
      std::cout << "  " << missing << " at " << disc.centre << " " << disc.radius << "\n";
  }
  return tally;
}

/// Those of `all` that a perfect search lists.
Values claimed(Values all, const Claim& claim) {
  std::erase_if(all, [&](Complex z) {
    return claim.region.signed_distance(z) > 1e-13 * std::abs(z) || spectral::any_contains(claim.left_out, z) ||
           !(claim.bounds.empty() || spectral::any_contains(claim.bounds, z));
  });
  return all;
}

void expect_difference(const Tally& tally, Complex z, int missing) {
  EXPECT_EQ(tally.failure, "");
  EXPECT_EQ(tally.counted - tally.listed, missing) << z;
  ASSERT_EQ(tally.differences.size(), 1) << z;
  EXPECT_TRUE(tally.differences[0].where.contains(z)) << z;
  EXPECT_LT(tally.differences[0].where.radius, 1e-5 * std::abs(z)) << z;
}

/// The right list passes, and one that lacks the value nearest to `lost` does not. Returns the first tally.
Tally expect_witness(const Model& model, const Values& all, Claim claim, Complex lost) {
  claim.found = claimed(all, claim);
  const Tally tally = tally_of(model, claim);
  EXPECT_TRUE(tally.agrees()) << tally.failure;
  EXPECT_EQ(tally.counted, claim.found.size());
  EXPECT_EQ(tally.listed, claim.found.size());
  lost = nearest(claim.found, lost, 1).at(0);
  claim.found.erase(std::ranges::find(claim.found, lost));
  expect_difference(tally_of(model, claim), lost, 1);
  return tally;
}

const Values friction{0.0, -0.4, 1.0};
const Model fading_string = string_model(40, power(0), ratio(friction));
const Model ringing_string = string_model(40, power(0), power(2));

Values fading_values() {
  return string_roots(40, {1.0}, friction);
}

Values ringing_values() {
  Values values;
  for (const double k : string_values(40)) values.insert(values.end(), {{0, std::sqrt(k)}, {0, -std::sqrt(k)}});
  return values;
}

TEST(RanksVerify, FindsAMissingValue) {
  expect_witness(fading_string, fading_values(), {{Box{0, 1, 1, 20}}}, {0, 9});
}

TEST(Verify, FindsValuesThatAreDoubledOrFalse) {
  const Claim right{{Box{0, 1, 1, 20}}, inside(fading_values(), 0, 1, 1, 20)};
  for (const Complex extra : {right.found[2], Complex(0.7, 11)}) {
    Claim claim = right;
    claim.found.push_back(extra);
    expect_difference(tally_of(fading_string, claim), extra, -1);
  }
  Claim swapped = right;
  swapped.found[1] = swapped.found[2];
  const Tally tally = tally_of(fading_string, swapped);
  EXPECT_EQ(tally.counted, tally.listed);
  EXPECT_EQ(tally.differences.size(), 2);
}

TEST(Verify, CountsWithNoListAndWhateverTheLinearSolver) {
  const Tally tally =
      tally_of(fading_string, {{Box{-1, 1, -500, 500}}}, {"-st_pc_type", "jacobi", "-st_ksp_rtol", "0.1"});
  EXPECT_EQ(tally.counted, 80);
  EXPECT_EQ(tally.listed, 0);
}

TEST(Verify, FindsADoubleValueWhoseTurnHidesInOneStep) {
  Model twice = ringing_string;
  twice.append(ringing_string);
  const Complex lost = ringing_values()[4];
  Claim claim{{Box{0, 1, lost.imag() - 4, lost.imag() + 4}}};
  for (const Complex z : claimed(ringing_values(), claim)) claim.found.insert(claim.found.end(), z == lost ? 0 : 2, z);
  expect_difference(tally_of(twice, claim), lost, 2);
}

TEST(Verify, TakesInTheEdgeAndNothingBeyond) {
  const Values all = ringing_values();
  const double third = all[4].imag();
  expect_witness(ringing_string, all, {{Box{0, 1, 1, 20}}}, {0, 9});
  expect_witness(ringing_string, all, {{Box{0, 0, 1, 20}}}, {0, 9});
  expect_witness(ringing_string, all, {{Box{0, 1, 1, third}}}, {0, 20});
  for (const double gap : {1e-9, 1e-6, 1e-4}) {
    expect_witness(ringing_string, all, {{Box{-1, 1, 1, third * (1 - gap)}}}, {0, 20});
    expect_witness(ringing_string, all, {{}, {}, {}, {}, {{{0, 1}, third * (1 - gap) - 1}}}, {0, 20});
  }
  const Tally beside = tally_of(ringing_string, {{Box{1e-8, 1, 1, 20}}});
  EXPECT_TRUE(beside.agrees());
  EXPECT_EQ(beside.counted, 0);
}

TEST(Verify, FollowsRegionsOfAnyShape) {
  const Values all = fading_values();
  const spectral::Polygon notched{{{-1, 1}, {-1, 20}, {2, 20}, {-0.5, 10}, {2, 1}}};
  const std::vector<Disc> two_discs{{{0, 5}, 12}, {{1, 20}, 9}};
  for (const SearchRegion& region :
       {SearchRegion{spectral::Ellipse{{0, 10}, 0.5, 9}}, SearchRegion{notched}, SearchRegion{spectral::Ring{0, 5, 14}},
        SearchRegion{spectral::Ring{0, 5, 14, 1.2, 0.1, 0.3}}, SearchRegion{Box{0, spectral::unlimited, 2}},
        SearchRegion{}}) {
    expect_witness(fading_string, all, {region, {}, {}, {}, two_discs}, {0, 6});
    if (!region.whole_plane())
      expect_witness(fading_string, all, {{region.shape, true}, {}, {}, {}, two_discs}, {0, 6});
  }
}

TEST(Verify, GoesAroundDiscsThatOverlapAndCrossTheEdge) {
  const Values all = fading_values();
  const Complex second = nearest(all, {0, 6}, 1)[0];
  const std::vector<Disc> discs{{{0, 10}, 2},       {{0.5, 12}, 1.5}, {{0.5, 12}, 1.5},
                                {second, 1e-8 * 6}, {{1, 20}, 2},     {{0.3, 10}, 0.1}};
  expect_witness(fading_string, all, {{Box{0, 1, 1, 25}}, {}, discs}, {0, 15});
}

TEST(Verify, AClusterAsTightAsRoundingDrawsNoRemark) {
  const Values all = fading_values();
  const Claim claim{{Box{0, 1, 1, 20}}, {}, {{nearest(all, {0, 6}, 1)[0], 1e-14}}};
  EXPECT_TRUE(expect_witness(fading_string, all, claim, {0, 15}).skipped.empty());
}

TEST(Verify, ServesVastRegionsAndAnyUnits) {
  expect_witness(fading_string, fading_values(), {{Box{0, 1e10, 0, 1e10}}}, {0, 3});
  for (const double unit : {1e-9, 1e15}) {
    Model model = fading_string;
    model.change_unit(unit);
    Values all = fading_values();
    for (Complex& z : all) z *= unit;
    expect_witness(model, all, {{Box{0, unit, 0, 20 * unit}}}, {0, 9 * unit});
  }
}

TEST(Verify, CountsOnAnIntervalOfOmegaSquared) {
  Model model = ringing_string;
  model.kind = EigenProblem::Kind::Linear;
  const std::vector<double> squares = string_values(40);
  expect_witness(model, {squares.begin(), squares.end()}, {{Box{0, 900, 0, 0}}}, 400);
}

// The permittivity is 1 + 9 / (lambda^2 - 0.2 lambda + 25), and eigenvalues crowd towards its pole.
TEST(Verify, PassesAPoleOfHighOrder) {
  constexpr int unknowns = 300;
  const Values resonance{25.0, -0.2, 1.0}, top = times({0.0, 0.0, 1.0}, plus(resonance, {9.0}));
  const Model model = string_model(unknowns, power(0), ratio(top, resonance));
  const Values all = string_roots(unknowns, resonance, top), poles = roots(resonance);
  const Complex pole = nearest(poles, {0, 5}, 1)[0];
  expect_witness(model, all, {{Box{0, 1, 1, 12}}, {}, {{pole, 0.01}}, poles}, pole);
  expect_witness(model, all, {{Box{0, 1, 1, 12}}, {}, {}, poles}, pole + Complex(0, -0.01));
  expect_witness(model, all, {{Box{0, 1, pole.imag() + 1e-5, 12}}, {}, {}, poles}, pole);
  expect_witness(model, all, {{Box{0, 1, 1, pole.imag() - 1e-3}}, {}, {}, poles}, pole);
}

/// Adds `count` free pairs of masses, each with a double eigenvalue 0 that rounding scatters, and two far away.
Model with_null_space(Model model, int count, const SpectralFunction& mass) {
  Model pairs{2 * count, {{power(0), {}}, {mass, {}}}};
  for (int k = 0; k < count; ++k) {
    const double a = 100 + std::sin(k), b = 100 + std::cos(k);
    const int i = 2 * k, j = i + 1;
    pairs.terms[0].entries.insert({{{i, i}, a * a}, {{i, j}, -a * b}, {{j, i}, -a * b}, {{j, j}, b * b}});
    pairs.terms[1].entries.insert({{{i, i}, 1}, {{j, j}, 1}});
  }
  model.append(pairs);
  return model;
}

TEST(Verify, PassesALargeNullSpace) {
  const Model model = with_null_space(fading_string, 1000, power(2));
  EXPECT_TRUE(expect_witness(model, fading_values(), {{Box{0, 1, 0, 20}}, {}, {{0, 1e-2}}}, 0).skipped.empty());
  expect_witness(model, fading_values(), {{Box{0, 1, 0.05, 20}}}, 0);
  // A disc that rounding reaches beyond is widened, and the tally says so.
  const Tally tally = expect_witness(model, fading_values(), {{Box{-1, 1, -20, 20}}, {}, {{0, 1e-7}}}, {0, 3});
  ASSERT_EQ(tally.skipped.size(), 1);
  EXPECT_LT(tally.skipped[0].radius, 1e-2);
}

TEST(Verify, ANullSpaceThatIsNotNamedIsMissingOrSkipped) {
  const Model model = with_null_space(fading_string, 50, power(2));
  const Values found = inside(fading_values(), -1, 1, -20, 20);
  const Tally within = tally_of(model, {{Box{-1, 1, -20, 20}}, found});
  EXPECT_EQ(within.counted - within.listed, 100);
  const Tally on_corner = tally_of(model, {{Box{0, 1, 0, 20}}, found});
  EXPECT_TRUE(on_corner.agrees());
  ASSERT_EQ(on_corner.skipped.size(), 1);
  EXPECT_TRUE(on_corner.skipped[0].contains(0.0));
  EXPECT_LT(on_corner.skipped[0].radius, 1e-2);
}

TEST(Verify, PassesADrudePoleOnTheEdge) {
  constexpr int unknowns = 100;
  const Values collisions{-0.5, 1.0}, top = times({0.0, 1.0}, {16.0, -0.5, 1.0});
  const Model model = string_model(unknowns, power(0), ratio(top, collisions));
  expect_witness(model, string_roots(unknowns, collisions, top), {{Box{0, 1, 0, 12}}, {}, {{0.5, 0.005}}, {0.5}}, 0.3);
}

SpectralFunction not_rational(std::function<Complex(Complex)> function) {
  SpectralFunction result;
  result.general = std::move(function);
  return result;
}

TEST(Verify, TakesFunctionsThatAreNotRational) {
  Values delayed;
  for (const double k : string_values(6)) {
    for (int turn = -3; turn <= 3; ++turn) delayed.emplace_back(std::log(k), 2 * std::numbers::pi * turn);
  }
  const Model delay = string_model(6, power(0), not_rational([](Complex z) { return -std::exp(z); }));
  expect_witness(delay, delayed, {{Box{0, 5.5, -7, 14}}}, {4, 6});

  // k = (1 + i) sqrt(lambda) gives lambda = -i k^2 / 2. The cut is the negative real axis.
  Values rooted;
  for (const double k : string_values(6)) rooted.emplace_back(0, -k * k / 2);
  const Model root = string_model(6, power(0), not_rational([](Complex z) { return Complex(-1, -1) * std::sqrt(z); }));
  expect_witness(root, rooted, {{Box{-100, 100, -1500, 100}}, {}, {}, {}, {}, {{-100, -50, -1, 1}, {-50, 1, -1, 1}}},
                 0);
  expect_witness(root, rooted, {{Box{-100, 100, -1500, 0}}}, 0);
  EXPECT_NE(tally_of(root, {{Box{-100, 100, -1500, 100}}, rooted}).failure, "");
}

TEST(Verify, APoleThatNobodyNamedIsSkipped) {
  const Model model = multiple_of_identity(3, not_rational([](Complex z) { return std::tan(z); }));
  const Tally tally = tally_of(model, {{Box{1, 4, -1, 1}}, Values(3, std::numbers::pi)});
  EXPECT_TRUE(tally.agrees());
  EXPECT_EQ(tally.counted, 3);
  ASSERT_EQ(tally.skipped.size(), 1);
  EXPECT_TRUE(tally.skipped[0].contains(std::numbers::pi / 2));
}

TEST(Verify, GivesNoCountOfASingularProblem) {
  Model model = with_null_space(fading_string, 20, power(2));
  model.terms.pop_back();
  for (const auto& [place, value] : model.terms[2].entries) model.terms[1].entries[place] = value;
  EXPECT_NE(tally_of(model, {{Box{0, 1, 1, 20}}}).failure, "");
}

// With no list to smooth the phase, each eigenvalue near the contour has to be seen.
TEST(Verify, CountsRandomSpectraInRandomRegions) {
  const char* asked = std::getenv("RESONA_TEST_TRIALS");
  for (int seed = 0; seed < (asked != nullptr ? std::atoi(asked) : 5); ++seed) {
    std::mt19937 engine(seed);
    const auto uniform = [&](double low, double high) { return std::uniform_real_distribution(low, high)(engine); };
    const Box box{uniform(-1, 0), uniform(0.1, 1), uniform(-1, 0.4), uniform(0.5, 1)};
    Claim claim{{box}, {}, {{{uniform(-1, 1), uniform(-1, 1)}, uniform(0, 0.3)}}};
    Model model{0, {{power(0), {}}, {power(1), {}}}};
    Values all;
    for (int k = 0; k < 30; ++k) {
      Complex z(uniform(-1.2, 1.2), uniform(-1.2, 1.2));
      if (k % 3 == 0) z.real(box.re_min + std::pow(10, uniform(-5, -1)) * (k % 2 == 0 ? 1 : -1));
      all.insert(all.end(), k == 1 ? 200 : 1 + engine() % 3, z);
    }
    for (const Complex z : all) {
      model.terms[0].entries[{model.size, model.size}] = -z;
      model.terms[1].entries[{model.size, model.size}] = 1;
      ++model.size;
    }
    // Masses near the rounding of their springs add no eigenvalue nearby, and about a percent of noise.
    if (seed % 2 == 1) model = with_null_space(model, 20, ratio({1.5e-9, 1.5e-10}));
    const Tally tally = tally_of(model, claim);
    EXPECT_EQ(tally.failure, "") << seed;
    EXPECT_EQ(tally.counted, claimed(all, claim).size()) << seed;
  }
}

}  // namespace
}  // namespace resona::test
