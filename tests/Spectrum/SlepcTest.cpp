// SLEPc's solvers alone, without the search that would complete their pairs.

#include <cstdlib>
#include <iostream>
#include <iterator>
#include <numbers>
#include <sstream>

#include "Kernel/Spectrum/Slepc/SlepcSolver.h"
#include "Spectrum/Problems.h"

namespace resona::test::slepc {
namespace {

using namespace std::complex_literals;
using Kind = EigenProblem::Kind;
using testing::IsSubstring;

constexpr int unknowns = 80;

struct Outcome : Reporter {
  Values values;  ///< in the plane of the search
  std::string name, warnings;
  std::vector<std::string> unused_options;

  void warning(const Diagnostic& diagnostic) override { warnings += diagnostic.message + "\n"; }
  void message(Verbosity, std::string_view line) override {
    if (std::getenv("RESONA_TEST_TRACE") != nullptr) std::cout << line << std::endl;
  }
};

Outcome run(const Model& model, const std::string& words, const EigenRequest& request = {},
            const SearchRequest& search = {}) {
  std::istringstream stream(words);
  Backend backend({std::istream_iterator<std::string>(stream), {}});
  const Assembled assembled(model, backend);
  Outcome outcome;
  const spectral::SearchOptions options =
      spectral::settle_search(model.kind, request, spectral::with_slepc_options(search, backend, outcome, model.kind));
  if (options.slepc_solver) {
    outcome.name = options.slepc_solver->name();
    Factoriser factoriser(backend, outcome);
    spectral::SplitForm form(backend, factoriser, assembled.problem(), options);
    for (const spectral::Mode& mode : spectral::run_slepc_solver(form, model.kind, options, outcome)) {
      EXPECT_LE(form.mode(mode.z, mode.vector).residual.backward, options.tolerance);
      outcome.values.push_back(mode.z);
    }
  }
  outcome.unused_options = backend.unused_options();
  return outcome;
}

std::string refusal_of(const Model& model, const std::string& words) {
  try {
    run(model, words, {1, 3i});
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

/// A string whose eigenvalues are known, with a target and a box that suit them.
struct Known {
  Model model;
  Values values;
  Complex target;
  spectral::Box box;

  [[nodiscard]] Values in_box() const { return inside(values, box.re_min, box.re_max, box.im_min, box.im_max); }
  [[nodiscard]] std::string box_option() const {
    return (std::ostringstream() << " -rg_interval_endpoints " << box.re_min << ',' << box.re_max << ',' << box.im_min
                                 << ',' << box.im_max)
        .str();
  }
  /// As in SI units: lambda times `unit`, and equations and unknowns of unlike sizes.
  void rescale(double unit) {
    model.change_unit(unit);
    std::vector<double> scales;
    for (int i = 0; i < model.size; ++i) scales.push_back(i < model.size / 2 ? 1e-6 : 1e3);
    model.scale(scales, scales);
    const double factor = model.kind == Kind::Linear ? unit * unit : unit;
    values = plus({}, values, factor);
    target *= factor;
    box = {box.re_min * factor, box.re_max * factor, box.im_min * factor, box.im_max * factor};
  }
};

Known string_of(Kind kind, const Values& a, const Values& b, const Values& denominator = {1.0}) {
  Known known{string_model(unknowns, ratio(a), ratio(b, denominator)),
              string_roots(unknowns, times(a, denominator), b),
              0.2 + 14i,
              {-1, 2, 4, 30}};
  known.model.kind = kind;
  return known;
}

Known lossless(Complex density = 1.0) {
  Known known{string_model(unknowns, power(0), ratio({0.0, 0.0, density})), {}, 200.0, {20, 900, -50, 50}};
  known.model.kind = Kind::Linear;
  for (const double k : string_values(unknowns)) known.values.push_back(k / density);
  return known;
}

Known damped() {
  return string_of(Kind::Polynomial, {1.0}, {0.0, -0.7, 1.0});
}

/// The wave equation divided by lambda^2, so that Drude's permittivity 1 + 30 / (lambda (lambda - 1)) keeps its pole
/// at 0, and the stiffness has a double one.
Known drude() {
  Known known = string_of(Kind::Nonlinear, {1.0}, {0.0, 30.0, -1.0, 1.0}, {-1.0, 1.0});
  known.model.terms[0].function = ratio({1.0}, {0.0, 0.0, 1.0});
  known.model.terms[1].function = ratio({30.0, -1.0, 1.0}, {0.0, -1.0, 1.0});
  return known;
}

Known known_for(const std::string& option) {
  return option.starts_with("-eps") ? lossless() : option.starts_with("-pep") ? damped() : drude();
}

void expect_nearest(const Known& known, const std::string& words, int count) {
  const Outcome outcome = run(known.model, words, {count, known.target});
  EXPECT_TRUE(same_values(outcome.values, nearest(known.values, known.target, count))) << words;
  EXPECT_EQ(outcome.warnings, "") << words;
  EXPECT_EQ(outcome.unused_options, std::vector<std::string>{}) << words;
}

void expect_all(const Known& known, const std::string& words) {
  ASSERT_GT(known.in_box().size(), 2U);
  EXPECT_TRUE(same_values(run(known.model, words + " -nep_all" + known.box_option()).values, known.in_box())) << words;
}

/// Whether the type is refused because the libraries of this system would crash with it.
bool clashes_here(const std::string& words) {
  return words.ends_with("arpack") && refusal_of(lossless().model, words).find("zzdotc") != std::string::npos;
}

class EachType : public testing::TestWithParam<std::string> {
  void SetUp() override {
    if (clashes_here(GetParam())) GTEST_SKIP() << "ARPACK and ScaLAPACK clash";
  }
};

TEST_P(EachType, FindsTheNearestInSiUnits) {
  Known known = known_for(GetParam());
  known.rescale(1e15);
  expect_nearest(known, GetParam() + " -st_type sinvert -nep_target_magnitude", 5);
}

TEST_P(EachType, FindsAllOfARegion) {
  expect_all(known_for(GetParam()), GetParam());
}

std::string name_of(const testing::TestParamInfo<std::string>& info) {
  std::string name;
  for (const char letter : info.param.substr(1)) name += std::isalpha(letter) != 0 ? letter : '_';
  return name;
}

const auto all_types = testing::Values(
    "-eps_type krylovschur", "-eps_type arnoldi", "-eps_type arpack", "-eps_type lanczos", "-eps_type subspace",
    "-eps_type power", "-eps_type gd", "-eps_type jd", "-eps_type lobpcg", "-eps_type rqcg", "-eps_type ciss",
    "-eps_type lapack", "-eps_type scalapack", "-pep_type toar", "-pep_type qarnoldi", "-pep_type linear",
    "-pep_type jd", "-pep_type ciss", "-nep_type nleigs", "-nep_type slp", "-nep_type rii", "-nep_type narnoldi",
    "-nep_type interpol", "-nep_type ciss", "-eps_type krylovschur -eps_two_sided", "-eps_type power -eps_two_sided",
    "-eps_type lapack -eps_two_sided", "-nep_type nleigs -nep_two_sided", "-nep_type slp -nep_two_sided");
INSTANTIATE_TEST_SUITE_P(Slepc, EachType, all_types, name_of);

const std::vector<std::string> nep_types{"-nep_type nleigs",   "-nep_type slp",      "-nep_type rii",
                                         "-nep_type narnoldi", "-nep_type interpol", "-nep_type ciss"};

TEST(RanksOfSlepc, EachKindOfSolverFindsTheNearest) {
  for (const char* type : {"-eps_type krylovschur", "-eps_type lanczos", "-eps_type jd", "-eps_type ciss",
                           "-eps_type lapack", "-pep_type toar", "-pep_type jd", "-pep_type ciss"}) {
    expect_nearest(known_for(type), type, 2);
  }
  for (const std::string& type : nep_types) expect_nearest(drude(), type, 2);
}

TEST(RanksOfSlepc, ARankWithoutUnknownsIsRefused) {
  const Model single = multiple_of_identity(1, ratio({4.0, 1.0, 1.0}));
  EXPECT_PRED_FORMAT2(IsSubstring, Backend({}).rank_count() > 1 ? "use fewer ranks" : "no error",
                      refusal_of(single, "-nep_type nleigs"));
}

TEST(Slepc, SixUnknownsAreEnough) {
  const Values b{0.0, -0.7, 1.0};
  Known known{string_model(6, power(0), ratio(b)), string_roots(6, {1.0}, b), 5i};
  known.model.kind = Kind::Polynomial;
  for (const std::string type : {"toar", "qarnoldi", "linear", "jd", "ciss"})
    expect_nearest(known, "-pep_type " + type, 2);
  for (const std::string& type : nep_types) expect_nearest(known, type, 2);
}

TEST(Slepc, ALossyLinearProblemSuitsAllButTheHermitianTypes) {
  const Known lossy = lossless(1.0 + 0.1i);
  for (const std::string type :
       {"krylovschur", "arnoldi", "arpack", "subspace", "power", "gd", "jd", "ciss", "lapack"}) {
    if (!clashes_here("-eps_type " + type)) expect_nearest(lossy, "-eps_type " + type, 3);
  }
  for (const std::string type : {"lanczos", "lobpcg", "rqcg", "scalapack"}) {
    EXPECT_PRED_FORMAT2(IsSubstring, type + " cannot solve this problem: it needs Hermitian matrices",
                        refusal_of(lossy.model, "-eps_type " + type));
  }
}

TEST(Slepc, ASolverOfAWiderKindTakesANarrowerProblem) {
  for (const std::string type : {"toar", "qarnoldi", "linear", "jd", "ciss"})
    expect_nearest(lossless(), "-pep_type " + type, 3);
  for (const std::string& type : nep_types) {
    expect_nearest(lossless(), type, 3);
    expect_nearest(damped(), type, 3);
  }
}

TEST(Slepc, TheKindOfProblemChoosesAmongTheTypesOfAScript) {
  const std::string script = "-eps_type arnoldi -pep_type qarnoldi -nep_type slp -nep_two_sided";
  for (const auto& [known, name] :
       {std::pair{lossless(), "EPS arnoldi"}, {damped(), "PEP qarnoldi"}, {drude(), "NEP slp"}}) {
    EXPECT_EQ(run(known.model, script, {1, known.target}).name, name);
    expect_nearest(known, script, 2);
  }
  const Outcome narrow = run(drude().model, "-pep_type toar");
  EXPECT_EQ(narrow.name, "");
  EXPECT_PRED_FORMAT2(IsSubstring, "-pep_type toar has no effect, since this problem is not polynomial",
                      narrow.warnings);
}

TEST(Slepc, RefusalsNameTheTypeAndTheReason) {
  const Model cubic = string_of(Kind::Polynomial, {1.0}, {0.0, 0.0, 1.0, 1e-3}).model;
  Model many = drude().model, massless = lossless().model;
  for (int k = 0; k < 9; ++k) many.terms.push_back({ratio({1.0}, {k + 2.0, 1.0}), {{{k, k}, 1.0}}});
  massless.terms[1].entries[{7, 7}] = 0;
  const std::vector<std::tuple<Model, std::string, std::string>> cases{
      {cubic, "-pep_type qarnoldi", "qarnoldi cannot solve this problem: it takes quadratic problems"},
      {cubic, "-pep_type stoar", "stoar cannot solve this problem: it needs Hermitian"},
      {cubic, "-pep_type taor", "-pep_type needs one of toar, qarnoldi, linear, jd, ciss, not 'taor'"},
      {cubic, "-nep_type rii -nep_two_sided", "rii has no variant for -nep_two_sided; these have: nleigs, slp"},
      {cubic, "-nep_type ciss -nep_ciss_extraction ritz", "use caa or hankel"},
      {many, "-nep_type narnoldi", "up to 10 functions of the eigenvalue, and here are 11"},
      {massless, "-eps_type lyapii", "lyapii cannot solve this problem: it seeks the rightmost"},
      {massless, "-eps_type lobpcg", "it needs a definite matrix"},
      {cubic, "-nep_type", "-nep_type needs one of"}};
  for (const auto& [model, words, reason] : cases) EXPECT_PRED_FORMAT2(IsSubstring, reason, refusal_of(model, words));
  Model large = string_model(5001, power(0), power(2));
  large.kind = Kind::Linear;
  EXPECT_PRED_FORMAT2(IsSubstring, "it stores full matrices", refusal_of(large, "-eps_type lapack"));
}

TEST(Slepc, HigherDegreesAndMissingPowers) {
  const Known quartic = string_of(Kind::Polynomial, {1.0}, {0.0, 0.0, 1.0, 0.0, -1e-3});
  for (const std::string type : {"toar", "linear", "jd", "ciss"}) expect_nearest(quartic, "-pep_type " + type, 4);
}

TEST(Slepc, ARequestMayTakeManyRuns) {
  expect_nearest(damped(), "-pep_type toar", 55);
  Known wide = drude();
  wide.box.im_max = 150;
  expect_all(wide, "-nep_type nleigs");
  expect_all(wide, "-nep_type ciss");
}

TEST(Slepc, EachTargetGetsItsCount) {
  const Known known = damped();
  Values expected = nearest(known.values, 7i, 2);
  for (const Complex z : nearest(known.values, 90i, 2)) expected.push_back(z);
  EXPECT_TRUE(same_values(run(known.model, "-pep_type toar", {2, 7i}, {.further_targets = {90i}}).values, expected));
}

TEST(Slepc, TheCountIsOfTheRegion) {
  const Known known = damped();
  const Values far = nearest(inside(known.values, 0, 1, 50, 100), 3i, 3);
  for (const std::string type : {"-pep_type toar", "-pep_type ciss", "-nep_type slp"}) {
    EXPECT_TRUE(same_values(run(known.model, type + " -rg_interval_endpoints 0,1,50,100", {3, 3i}).values, far))
        << type;
    EXPECT_EQ(run(known.model, type + " -rg_interval_endpoints 2,3,50,100", {3, 3i}).values, Values{}) << type;
  }
}

TEST(Slepc, AFactorNeedNotBeRational) {
  // A delay in a term that is proportional to the mass: k + lambda^2 + 3 exp(-lambda / 5) = 0.
  const auto f = [](Complex z) { return z * z + 3.0 * std::exp(-z / 5.0); };
  Known known{string_model(unknowns, power(0), {.general = f}), {}, 14i, {-1, 2, 4, 20}};
  for (const double k : string_values(unknowns)) {
    Complex z = 1i * std::sqrt(k);
    for (int step = 0; step < 20; ++step) z -= (k + f(z)) / (2.0 * z - 0.6 * std::exp(-z / 5.0));
    known.values.push_back(z);
  }
  for (const std::string& type : nep_types) expect_all(known, type);
}

TEST(Slepc, TheOptionsOfItsLinearSolverApply) {
  // An incomplete factorisation of a tridiagonal matrix is exact, and one step of Jacobi's is of no use.
  for (const auto& [type, prefix] : {std::pair<std::string, std::string>{"-pep_type toar", " -st_"},
                                     {"-nep_type slp", " -nep_slp_"},
                                     {"-nep_type ciss", " -nep_ciss_"}}) {
    expect_nearest(damped(), type + prefix + "pc_type ilu", 2);
    const Outcome crippled = run(damped().model, type + prefix + "pc_type jacobi" + prefix + "ksp_max_it 1", {2, 14i});
    EXPECT_EQ(crippled.values, Values{}) << type;
    EXPECT_PRED_FORMAT2(IsSubstring, "ran, but it", crippled.warnings);
  }
}

TEST(Rings, HoldTheEigenvaluesOfTheirSector) {
  const Known known = damped();
  const std::string ring = "-nep_all -rg_type ring -rg_ring_radius 15 -rg_ring_width 12";
  const Values upper = inside(known.values, 0, 1, 9, 21);
  Values both = inside(known.values, 0, 1, -21, -9);
  both.insert(both.end(), upper.begin(), upper.end());
  EXPECT_TRUE(same_values(run(known.model, ring + " -pep_type toar").values, both));
  EXPECT_TRUE(same_values(solve(known.model, 1, 1i, ring).lambdas, both));
  EXPECT_TRUE(
      same_values(solve(known.model, 1, 1i, ring + " -rg_ring_startangle 0.9 -rg_ring_endangle 0.3").lambdas, upper));
  EXPECT_PRED_FORMAT2(IsSubstring, "must not exceed twice", refusal(known.model, "-rg_ring_width 3"));
  EXPECT_PRED_FORMAT2(IsSubstring, "fraction of a turn", refusal(known.model, "-rg_ring_endangle 90"));
  EXPECT_PRED_FORMAT2(IsSubstring, "leave nothing", refusal(known.model, "-rg_ring_endangle 0"));
}

TEST(Rings, DistanceBoundsAndOutlineAgree) {
  using spectral::Ring;
  for (const Ring& ring : {Ring{1.0 + 2i, 1, 2, 1, 0, 1}, Ring{1i, 1, 2, 0.3, 0.8, 0.45}, Ring{0.0, 0, 2, 2, 0.1, 0.7},
                           Ring{-1.0, 1.5, 2, 1.5, 0.3, 0.1}}) {
    const spectral::SearchRegion region{ring};
    const spectral::SearchRegion polygon{spectral::Polygon{region.outline(600)}};
    const spectral::Box box = region.bounds(), sampled = polygon.bounds();
    EXPECT_LT(std::abs(box.centre() - sampled.centre()) + std::abs(box.half_diagonal() - sampled.half_diagonal()),
              1e-3);
    for (int k = 0; k < 900; ++k) {
      const Complex z = ring.centre + Complex(k % 30 - 14.4, std::floor(k / 30.0) - 14.3) / 3.1;
      const double distance = region.signed_distance(z), exact = polygon.signed_distance(z);
      // The cut of a whole ring is no boundary.
      if (ring.turns < 1 || exact > 0) {
        EXPECT_LE(std::abs(distance), std::abs(exact) + 1e-3) << z;
      }
      if (std::abs(exact) > 1e-2) {
        EXPECT_GT(distance / exact, 0.1) << z;
      }
    }
  }
}

}  // namespace
}  // namespace resona::test::slepc
