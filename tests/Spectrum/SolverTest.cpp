// Problems whose eigenvalues are known in closed form: a string with functions of the eigenvalue on K and M.
#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "Spectrum/Problems.h"

namespace resona::test {
namespace {

using namespace std::complex_literals;
using Kind = EigenProblem::Kind;
using testing::IsSubstring;

constexpr int size = 120;

Values damping() {
  return {0.0, -0.2, 1.0};
}

Model damped_string(Kind kind = Kind::Polynomial) {
  Model model = string_model(size, power(0), ratio(damping()));
  model.kind = kind;
  return model;
}

Values damped_values() {
  return string_roots(size, {1.0}, damping());
}

Model lossless_string() {
  Model model = string_model(size, power(0), power(2));
  model.kind = Kind::Linear;
  return model;
}

/// lambda^2 (1 + 30 / (lambda^2 - lambda)), as it is written.
SpectralFunction drude() {
  return ratio({0.0, 0.0, 30.0, -1.0, 1.0}, {0.0, -1.0, 1.0});
}

Values drude_values(int unknowns) {
  return string_roots(unknowns, {-1.0, 1.0}, {0.0, 30.0, -1.0, 1.0});
}

/// A string of metal, with as many gradients: they make clusters at 0 and at the zeros of the permittivity.
Model metal(int unknowns) {
  Model model = string_model(unknowns, power(0), drude());
  model.append(multiple_of_identity(unknowns, drude()));
  return model;
}

Model repeated(const Model& one, int copies) {
  Model model = one;
  for (int copy = 1; copy < copies; ++copy) model.append(one);
  return model;
}

Values repeated(const Values& one, int copies) {
  Values values;
  for (const Complex z : one) values.insert(values.end(), copies, z);
  return values;
}

int count_clusters(const Answer& answer, Cluster::Kind kind, Complex lambda) {
  return static_cast<int>(
      std::count_if(answer.spectrum.clusters.begin(), answer.spectrum.clusters.end(),
                    [&](const Cluster& c) { return c.kind == kind && std::abs(1i * c.omega - lambda) <= c.radius; }));
}

TEST(Conventions, ALinearProblemIsSearchedInOmegaSquared) {
  const Answer answer = solve(lossless_string(), 3, 60.0);
  const std::vector<double> squares = string_values(size);
  ASSERT_EQ(answer.spectrum.pairs.size(), 3U);
  for (const auto& [place, mode] : {std::pair{0, 1}, {1, 2}, {2, 0}}) {
    EXPECT_LT(std::abs(answer.spectrum.pairs[place].omega - std::sqrt(squares[mode])), 1e-9);
  }
  EXPECT_EQ(answer.spectrum.target, std::sqrt(60.0));
}

TEST(Conventions, OptionsOfAnySolverWinOverTheModel) {
  for (const char* prefix : {"eps", "pep", "nep"}) {
    const Answer answer =
        solve(damped_string(), 1, 3i, fmt::format("-{0}_target 0.1+20i -{0}_nev 4 -{0}_tol 1e-11", prefix));
    EXPECT_TRUE(same_values(answer.lambdas, nearest(damped_values(), 20i, 4))) << prefix;
    EXPECT_TRUE(answer.unused_options.empty());
  }
}

TEST(Conventions, VectorsSolveTheProblemAsStated) {
  const Model model = string_model(size, power(0), drude());
  for (const EigenPair& pair : solve(model, 5, 12i).spectrum.pairs) {
    const Complex lambda = 1i * pair.omega;
    EXPECT_LT(length(model.multiply(lambda, pair.vector)), 1e-8 * length(model.multiply(0.5 * lambda, pair.vector)));
    EXPECT_TRUE(pair.converged);
  }
}

TEST(Conventions, FurtherTargetsMergeWithoutDoubles) {
  const Answer answer = Session("").solve(damped_string(), {3, 10i}, {.further_targets = {13i, 31i}});
  Values expected = inside(damped_values(), 0, 1, 6, 16);
  for (const Complex z : nearest(damped_values(), 31i, 3)) expected.push_back(z);
  EXPECT_TRUE(same_values(answer.lambdas, expected));
}

TEST(Conventions, BadInputIsRefusedByName) {
  for (const char* option :
       {"-rg_interval_endpoints 1,0,0,2", "-rg_interval_endpoints 0,1,2", "-rg_interval_endpoints a,b",
        "-rg_exclude 0,1", "-rg_exclude 0,1,-1", "-rg_type annulus", "-rg_ellipse_radius 0", "-rg_polygon_vertices 0,1",
        "-nep_target 1+2j", "-nep_target", "-pep_nev 0", "-pep_nev 2.5", "-eps_tol 0", "-nep_all", "-rg_complement"}) {
    const std::string text = option;
    EXPECT_PRED_FORMAT2(IsSubstring, text.substr(0, text.find(' ')), refusal(damped_string(), text));
  }
  EXPECT_PRED_FORMAT2(IsSubstring, "must be positive", refusal(damped_string(), "", 0));
  EXPECT_PRED_FORMAT2(IsSubstring, "denominator", refusal(string_model(9, power(0), ratio({1.0}, {0.0, 0.0})), ""));
  EXPECT_PRED_FORMAT2(IsSubstring, "depends on the eigenvalue", refusal(string_model(9, power(0), power(0)), ""));
  Model loose = damped_string();
  ++loose.size;
  EXPECT_PRED_FORMAT2(IsSubstring, "singular whatever the eigenvalue", refusal(loose, ""));
}

TEST(Conventions, AToleranceThatCannotBeMetIsFlagged) {
  const Answer answer = solve(damped_string(), 2, 5i, "-pep_tol 1e-30");
  EXPECT_TRUE(same_values(answer.lambdas, nearest(damped_values(), 5i, 2)));
  EXPECT_FALSE(answer.spectrum.pairs.at(0).converged);
  EXPECT_PRED_FORMAT2(IsSubstring, "miss the tolerance", answer.warnings);
}

TEST(Regions, FewerThanAskedAnswersPromptly) {
  const Answer some = solve(damped_string(), 50, 3i, "-rg_interval_endpoints 0,1,5,11");
  EXPECT_TRUE(same_values(some.lambdas, inside(damped_values(), 0, 1, 5, 11)));
  EXPECT_PRED_FORMAT2(IsSubstring, "holds only 2 eigenvalues", some.warnings);
  const Answer none = solve(damped_string(), 50, 3i, "-rg_interval_endpoints 1,2,5,11");
  EXPECT_TRUE(none.lambdas.empty());
  EXPECT_PRED_FORMAT2(IsSubstring, "holds no eigenvalue", none.warnings);
  EXPECT_TRUE(some.spectrum.complete && none.spectrum.complete);
  EXPECT_LE(some.factorisations + none.factorisations, 8);
}

TEST(Regions, TwoEndpointsMeanTheRealAxis) {
  const Answer answer = solve(lossless_string(), 1, 0.0, "-eps_all -rg_interval_endpoints 30,9000");
  Values expected;
  for (const double square : string_values(size)) {
    if (square > 30 && square < 9000) expected.push_back(1i * std::sqrt(square));
  }
  EXPECT_TRUE(same_values(answer.lambdas, expected));
}

TEST(Regions, ExcludedDiscsPolygonsAndComplements) {
  const Values all = damped_values();
  Values expected = inside(all, 0, 1, 1, 60);
  std::erase_if(expected, [](Complex z) { return std::abs(z - 20i) < 7 || std::abs(z - 44i) < 1; });
  EXPECT_TRUE(same_values(
      solve(damped_string(), 1, 0.0, "-pep_all -rg_interval_endpoints 0,1,1,60 -rg_exclude 0,20,7 -rg_exclude 0,44,1")
          .lambdas,
      expected));
  EXPECT_TRUE(same_values(solve(damped_string(), 1, 0.0, "-pep_all -rg_polygon_vertices 0,30i,0.2+30i").lambdas,
                          inside(all, 0, 1, 15, 30)));
  EXPECT_TRUE(same_values(solve(damped_string(), 2, 11i, "-rg_interval_endpoints -1,1,-20,15 -rg_complement").lambdas,
                          inside(all, 0, 1, 15, 20)));
}

TEST(Regions, CostGrowsLinearlyWithTheModes) {
  const Model model = string_model(400, power(0), ratio(damping()));
  const Values all = string_roots(400, {1.0}, damping());
  const Answer few = solve(model, 1, 0.0, "-nep_all -rg_interval_endpoints 0,1,1,160");
  const Answer many = solve(model, 1, 0.0, "-nep_all -rg_interval_endpoints 0,1,1,680");
  EXPECT_TRUE(same_values(many.lambdas, inside(all, 0, 1, 1, 680)));
  EXPECT_LT(many.solves * few.lambdas.size(), 2 * few.solves * many.lambdas.size());
}

TEST(Regions, AskingForMoreThanExistGivesAll) {
  Model model = string_model(30, power(0), ratio(damping()));
  // These unknowns have no mass, so they bring infinite eigenvalues only.
  model.append(multiple_of_identity(5, power(0)));
  const Answer answer = solve(model, 100, 3i);
  EXPECT_TRUE(same_values(answer.lambdas, string_roots(30, {1.0}, damping())));
  EXPECT_PRED_FORMAT2(IsSubstring, "the problem holds only 60", answer.warnings);
}

TEST(Scaling, UnitsDoNotMatter) {
  const Values expected = nearest(drude_values(size), 9i, 4);
  for (const double unit : {1e-12, 1e15}) {
    Model model = string_model(size, power(0), drude());
    model.change_unit(unit);
    std::vector<double> rows(size, 1), columns(size, 1);
    std::fill_n(rows.begin(), size / 2, 1e15);
    std::fill_n(columns.begin() + size / 3, size / 3, 1e-15);
    model.scale(rows, columns);
    EXPECT_TRUE(same_values(solve(model, 4, 9i * unit).lambdas, plus({}, expected, unit), 1e-10));
  }
}

TEST(Scaling, TheTargetMayBeAnywhere) {
  const Values all = drude_values(40);
  const Model model = string_model(40, power(0), drude());
  for (const Complex target : {nearest(all, 9i, 1).front(), 1.0 + 0i, 0i, 1e-9i, 500.0 + 40i}) {
    EXPECT_TRUE(same_values(solve(model, 6, target).lambdas, nearest(all, target, 6))) << target;
  }
}

TEST(Functions, PolesAtZeroRepeatedPolesAndLeadingZeros) {
  const Values cube = times(times({-2.0 - 1i, 1.0}, {-2.0 - 1i, 1.0}), {-2.0 - 1i, 1.0});
  for (const Values& denominator : {Values{0.0, 1.0}, Values{0.0, 0.0, 1.0}, cube}) {
    const Values numerator = plus(times(denominator, damping()), {40.0}), common = times(denominator, {-7i, 1.0});
    const Model model = string_model(
        60, power(0),
        ratio(times(times(numerator, common), {1.0, 0.0}), times(times(denominator, common), {1.0, 0.0, 0.0})));
    EXPECT_TRUE(same_values(solve(model, 1, 0.0, "-nep_all -rg_interval_endpoints -3,3,4,30").lambdas,
                            inside(string_roots(60, denominator, numerator), -3, 3, 4, 30)));
  }
}

TEST(Functions, TenMaterialsOfDegreeTenInRadiansPerSecond) {
  constexpr double unit = 1e15;
  Model model;
  Values all;
  for (int material = 0; material < 10; ++material) {
    Values numerator{1.0}, denominator{1.0};
    for (int k = 0; k < 5; ++k) {
      const Values resonance{std::pow(4 + 3 * k + 0.2 * material, 2), -0.3, 1.0};
      numerator = plus(times(numerator, resonance), denominator, 2.0 + k);
      denominator = times(denominator, resonance);
    }
    numerator = times(numerator, {0.0, 0.0, 1.0});
    model.append(string_model(6, power(0), ratio(numerator, denominator)));
    for (const Complex z : string_roots(6, denominator, numerator)) all.push_back(z * unit);
  }
  model.change_unit(unit);
  EXPECT_TRUE(same_values(solve(model, 25, 6i * unit).lambdas, nearest(all, 6i * unit, 25)));
}

TEST(Functions, AHighDegreeWithMissingPowers) {
  const Values b = plus(damping(), power(16).numerator, 1e-15);
  Model model = string_model(30, power(0), ratio(damping()));
  model.terms.push_back({ratio(plus({}, power(16).numerator, 1e-15)), model.terms.back().entries});
  EXPECT_TRUE(same_values(solve(model, 8, 5i).lambdas, nearest(string_roots(30, {1.0}, b), 5i, 8)));
}

TEST(Functions, AGeneralFunctionIsSolvedOnItsRegion) {
  // k + exp(lambda) = 0 has the roots log(k) + (2 m + 1) pi i.
  const Model model = string_model(size, power(0), {.general = [](Complex z) { return std::exp(z); }});
  Values expected;
  for (const double k : string_values(size)) expected.emplace_back(std::log(k), std::numbers::pi);
  const Answer answer = solve(model, 1, 0.0, "-nep_all -rg_interval_endpoints 0,7,1,6");
  EXPECT_TRUE(same_values(answer.lambdas, inside(expected, 0, 7, 1, 6)));
  EXPECT_TRUE(answer.spectrum.complete);
  EXPECT_PRED_FORMAT2(IsSubstring, "needs a bounded region", refusal(model, ""));
}

TEST(Functions, ABranchCutInTheRegionIsNamed) {
  // k - 30 (1 + i) sqrt(lambda) = 0 at lambda = -i k^2 / 1800.
  const Model model =
      string_model(40, power(0), {.general = [](Complex z) { return -30.0 * (1.0 + 1i) * std::sqrt(z); }});
  const std::vector<double> k = string_values(40);
  const Answer answer = solve(model, 1, 0.0, "-nep_all -rg_interval_endpoints -3,3,-6,1 -rg_exclude 0,0,0.4");
  EXPECT_TRUE(same_values(answer.lambdas, {-1i * k[1] * k[1] / 1800.0, -1i * k[2] * k[2] / 1800.0}));
  EXPECT_FALSE(answer.spectrum.complete);
  EXPECT_PRED_FORMAT2(IsSubstring, "branch cut", answer.warnings);
}

TEST(Copies, AllComeWithIndependentVectors) {
  for (const int copies : {2, 7}) {
    const Answer answer = solve(repeated(damped_string(), copies), copies + 1, 4i);
    ASSERT_TRUE(same_values(answer.lambdas, repeated(nearest(damped_values(), 4i, 2), copies)));
    for (int i = 0; i < copies; ++i) {
      const Values& x = answer.spectrum.pairs[i].vector;
      for (int j = 0; j < i; ++j) {
        const Values& y = answer.spectrum.pairs[j].vector;
        EXPECT_LT(std::abs(dot(x, y)), 1e-6 * length(x) * length(y));
      }
    }
  }
}

TEST(Copies, ASmallNullSpaceIsListed) {
  Model model = lossless_string();
  model.append(multiple_of_identity(6, power(2)));
  const Answer answer = solve(model, 8, 0.0);
  ASSERT_EQ(answer.lambdas.size(), 8U);
  EXPECT_LT(std::abs(answer.lambdas[5]), answer.spectrum.null_radius);
  EXPECT_TRUE(same_values({answer.lambdas[6], answer.lambdas[7]},
                          inside(string_roots(size, {1.0}, {0.0, 0.0, 1.0}), -1, 1, 1, 7)));
}

TEST(Clusters, ALargeNullSpaceDoesNotCrowdOutACount) {
  for (const Kind kind : {Kind::Linear, Kind::Polynomial}) {
    Model model = lossless_string();
    model.kind = kind;
    model.append(multiple_of_identity(300, power(2)));
    const Answer answer = solve(model, 4, kind == Kind::Linear ? 0i : 1e-3i);
    const Values all = string_roots(size, {1.0}, {0.0, 0.0, 1.0});
    EXPECT_TRUE(
        same_values(answer.lambdas, inside(all, -1, 1, kind == Kind::Linear ? 0 : -7, kind == Kind::Linear ? 13 : 7)));
    EXPECT_EQ(count_clusters(answer, Cluster::Kind::NullSpace, 0.0), 1);
    EXPECT_LE(answer.factorisations, 6);
  }
}

TEST(Clusters, ACrowdOfDistinctModesIsListed) {
  Model model = damped_string();
  Values crowd;
  for (int k = 0; k < 60; ++k) {
    crowd.push_back(5i + 2e-7 * k);
    // The eigenvalue is on no diagonal entry: (lambda - z + 1) (lambda - z + 4) - 4 has the root z.
    const Complex z = crowd.back();
    model.append({2,
                  {{power(1), {{{0, 0}, 1.0}, {{1, 1}, 1.0}}},
                   {power(0), {{{0, 0}, 1.0 - z}, {{1, 1}, 4.0 - z}, {{0, 1}, 2.0}, {{1, 0}, 2.0}}}}});
  }
  const Answer answer = solve(model, 1, 0.0, "-pep_all -rg_interval_endpoints -1,1,4,6");
  EXPECT_TRUE(same_values(answer.lambdas, crowd));
  EXPECT_TRUE(answer.spectrum.clusters.empty());
}

TEST(Clusters, AModeCloseToALargeNullSpaceIsFound) {
  Model model = lossless_string();
  model.append(multiple_of_identity(300, power(2)));
  model.append(multiple_of_identity(1, ratio({1e-6, 0.0, 1.0})));
  EXPECT_TRUE(same_values(solve(model, 2, 1.0).lambdas, {1e-3i, 1i * std::sqrt(string_values(size)[0])}));
}

void check_metal(const Model& model, int unknowns, Cluster::Kind at_pole) {
  const Answer answer = solve(model, 1, 0.0, "-nep_all -rg_interval_endpoints -1,2,-1,20");
  const Complex zero = 0.5 + 1i * std::sqrt(29.75);
  EXPECT_EQ(count_clusters(answer, Cluster::Kind::NullSpace, 0.0), 1);
  EXPECT_EQ(count_clusters(answer, Cluster::Kind::Zero, zero), 1);
  EXPECT_EQ(count_clusters(answer, at_pole, 1.0), 1);
  Values expected = inside(drude_values(unknowns), -1, 2, -1, 20), found = answer.lambdas;
  for (const Cluster& cluster : answer.spectrum.clusters) {
    EXPECT_LT(cluster.radius, cluster.kind == at_pole ? 0.05 : 1e-3);
    const auto within = [&](Complex z) { return std::abs(z - 1i * cluster.omega) < cluster.radius; };
    // Those that are listed all the same must be true.
    for (const Complex z : found) {
      EXPECT_TRUE(!within(z) || same_values({z}, nearest(expected, z, 1))) << z;
    }
    std::erase_if(expected, within);
    std::erase_if(found, within);
  }
  EXPECT_TRUE(same_values(found, expected));
  EXPECT_TRUE(answer.spectrum.complete) << answer.warnings;
}

TEST(Clusters, AreFoundInARationalFormulation) {
  check_metal(metal(500), 500, Cluster::Kind::PoleAccumulation);
}

TEST(Clusters, AreFoundInAPolynomialFormulation) {
  const SpectralFunction cleared = ratio({0.0, 30.0, -1.0, 1.0});
  Model model = string_model(500, ratio({-1.0, 1.0}), cleared);
  model.append(multiple_of_identity(500, cleared));
  model.kind = Kind::Polynomial;
  check_metal(model, 500, Cluster::Kind::Accumulation);
}

TEST(Clusters, ATargetOnOneFindsTheModesAround) {
  const Complex zero = 0.5 + 1i * std::sqrt(29.75);
  const Answer answer = solve(metal(size), 2, zero);
  EXPECT_TRUE(same_values(answer.lambdas, nearest(drude_values(size), zero, 2)));
  EXPECT_EQ(count_clusters(answer, Cluster::Kind::Zero, zero), 1);
}

TEST(Sweeps, AWarmStartSavesSolvesAndMissesNoNewcomer) {
  Session session("");
  for (int step = 0; step < 12; ++step) {
    // The mode of a second string comes in from afar, and is orthogonal to all that were found before.
    const Values first{0.0, -0.2 - 0.01 * step, 1.0}, second{0.0, -0.3, step < 10 ? 1e-3 : 0.1};
    Model model = string_model(size, power(0), ratio(first));
    model.append(string_model(size, power(0), ratio(second)));
    Values all = string_roots(size, {1.0}, first);
    for (const Complex z : string_roots(size, {1.0}, second)) all.push_back(z);
    const Answer warm = session.solve(model, {8, 20i});
    EXPECT_TRUE(same_values(warm.lambdas, nearest(all, 20i, 8))) << step;
    if (step == 9) {
      EXPECT_LT(warm.solves, solve(model, 8, 20i).solves);
    }
  }
}

TEST(Ranks, LeftVectorsAreBiorthogonal) {
  Model one = string_model(40, power(0), drude());
  for (int i = 0; i + 1 < 40; ++i) one.terms[0].entries[{i, i + 1}] *= 1.0 + 0.05i;
  for (const Model& model : {repeated(one, 2), repeated(lossless_string(), 2)}) {
    const Answer answer = Session("").solve(model, {.count = 2, .target = 9i, .left_vectors = true});
    ASSERT_EQ(answer.lambdas.size(), 2U);
    Values probe(model.size);
    for (int i = 0; i < model.size; ++i) probe[i] = std::sin(i * i);
    for (int i = 0; i < 2; ++i) {
      const Values& left = answer.spectrum.pairs[i].left_vector;
      const Values image = model.multiply(answer.lambdas[i], probe);
      EXPECT_LT(std::abs(dot(left, image)), 1e-10 * length(left) * length(image));
      for (int j = 0; j < 2; ++j) {
        const Complex product = dot(left, model.multiply_slope(answer.lambdas[i], answer.spectrum.pairs[j].vector));
        EXPECT_LT(std::abs(product - (i == j ? 1.0 : 0.0)), 1e-6);
      }
    }
  }
}

TEST(Engines, TheFirstMatrixMayBeOnOnePointAndPowersMayBeMissing) {
  Model model = string_model(size, power(0), power(2));
  model.terms.insert(model.terms.begin(), {ratio({0.0, 0.0, 0.0, 0.0, 1e-3}), {{{size / 3, size / 3}, 1.0}}});
  const Values expected = solve(model, 3, 7i).lambdas;
  ASSERT_EQ(expected.size(), 3U);
  for (const auto& [kind, option] :
       {std::pair{Kind::Polynomial, "-pep_type toar"}, {Kind::Nonlinear, "-nep_type nleigs"}}) {
    model.kind = kind;
    const Answer answer = solve(model, 3, 7i, option);
    EXPECT_TRUE(same_values(answer.lambdas, expected)) << option;
    EXPECT_EQ(answer.warnings, "");
  }
}

TEST(Engines, ANamedOneDoesNotHangOnAnEmptyRegion) {
  const Answer answer =
      solve(damped_string(Kind::Nonlinear), 5, 3i, "-nep_type nleigs -rg_interval_endpoints 1,2,5,11");
  EXPECT_PRED_FORMAT2(IsSubstring, "holds no eigenvalue", answer.warnings);
}

TEST(Copies, ADefectiveEigenvalueComesTwice) {
  const double critical = std::sqrt(string_values(size)[0]);
  const Model model = string_model(size, power(0), ratio({0.0, -2 * critical, 1.0}));
  EXPECT_TRUE(same_values(solve(model, 2, 2.0).lambdas, {critical, critical}, 1e-5));
}

TEST(Ranks, NamedEnginesGetScalingCancellationAndAllCopies) {
  constexpr double unit = 1e15;
  Model rational = repeated(string_model(60, power(0), drude()), 2), polynomial = repeated(damped_string(), 2);
  rational.change_unit(unit);
  polynomial.change_unit(unit);
  const std::string script = " -nep_rational -nep_target_magnitude -st_type sinvert -st_pc_type lu";
  const std::vector<std::pair<Answer, Values>> runs{
      {solve(rational, 4, 9i * unit, "-nep_type nleigs" + script), plus({}, nearest(drude_values(60), 9i, 2), unit)},
      {solve(polynomial, 4, 9i * unit, "-pep_type toar" + script), plus({}, nearest(damped_values(), 9i, 2), unit)},
      {solve(repeated(lossless_string(), 2), 2, 9.0, "-eps_type arnoldi" + script),
       {1i * std::sqrt(string_values(size)[0])}}};
  for (const auto& [answer, expected] : runs) {
    EXPECT_TRUE(same_values(answer.lambdas, repeated(expected, 2)));
    EXPECT_EQ(answer.warnings, "");
    EXPECT_EQ(answer.unused_options, std::vector<std::string>{});
  }
}

}  // namespace
}  // namespace resona::test
