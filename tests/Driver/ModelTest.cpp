#include <gmock/gmock.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <numbers>

#include "Interface/Driver/Model.h"

namespace resona {
namespace {

namespace fs = std::filesystem;
using std::numbers::pi;
using testing::HasSubstr;
using testing::IsEmpty;

/// Of cubic elements on the default mesh, for the first five modes.
constexpr double discretisation_error = 1e-6;

struct Warnings : Reporter {
  void warning(const Diagnostic& diagnostic) override { text += render(diagnostic, "warning") + '\n'; }
  std::string text;
};

struct DampedString {
  double length = 1, density = 1, friction = 0.1;

  [[nodiscard]] Complex omega(int n) const {
    const double k = n * pi / length;
    return Complex(std::sqrt(density * k * k - friction * friction), friction) / density;
  }

  void expect_modes(const Results& results, const std::vector<int>& orders) const {
    std::vector<FoundMode> modes = results.modes().modes;
    std::ranges::sort(modes, {}, [](const FoundMode& mode) { return mode.omega.real(); });
    EXPECT_TRUE(results.modes().complete);
    ASSERT_EQ(modes.size(), orders.size());
    for (std::size_t k = 0; k < orders.size(); ++k) {
      EXPECT_LT(std::abs(modes[k].omega / omega(orders[k]) - 1.0), discretisation_error) << modes[k].omega;
    }
  }
};

/// u^H T(lambda) u, of a problem whose functions are polynomials.
Complex form(const EigenProblem& problem, Complex lambda, std::span<const Complex> u) {
  const auto value = [&](const std::vector<Complex>& coefficients) {
    Complex sum;
    for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * lambda + coefficients[k];
    return sum;
  };
  std::vector<Complex> product(u.size());
  for (const SpectralTerm& term : problem.terms) {
    multiply_add(*term.matrix, value(term.function.numerator) / value(term.function.denominator), u, product);
  }
  Complex sum;
  for (std::size_t k = 0; k < u.size(); ++k) sum += std::conj(u[k]) * product[k];
  return sum;
}

template <class Action>
std::string refusal_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

class Library : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = fs::temp_directory_path() / "resona-XXXXXX";
    folder = mkdtemp(name.data());
    setenv("XDG_CACHE_HOME", (folder / "cache").c_str(), 1);
    for (const char* file : {"string.pro", "string.geo"}) fs::copy(file, folder);
    model = open();
  }
  void TearDown() override { fs::remove_all(folder); }

  std::unique_ptr<Model> open() {
    return std::make_unique<Model>(ModelSettings{.path = folder / "string.pro"},
                                   Context{backend, warnings, no_server, installation});
  }

  fs::path folder;
  Backend backend{{}};
  Warnings warnings;
  ParameterServer no_server;
  Installation installation{.mesher = RESONA_MESHER};
  std::unique_ptr<Model> model;
};

TEST_F(Library, SolvesWhatTheModelAsks) {
  DampedString().expect_modes(model->solve(), {1, 2});
  EXPECT_THAT(warnings.text, IsEmpty());
}

TEST_F(Library, ARequestWinsOverTheModelAndIsNotRemembered) {
  const DampedString string;
  string.expect_modes(model->solve({.search = {.target = Complex(0, 12.5), .count = 3}}), {3, 4, 5});
  string.expect_modes(model->solve({.search = {.all = true, .region = {{spectral::Box{-1, 1, 5, 14}}}}}), {2, 3, 4});
  string.expect_modes(model->solve({.search = {.all = true,
                                               .region = {{spectral::Ellipse{{0, 9}, 1, 4}}},
                                               .excluded = {{{0, 9.4}, 0.5}},
                                               .verify = true}}),
                      {2, 4});
  string.expect_modes(model->solve({.search = {.further_targets = {{0, 15.7}, {0, 3}}, .count = 1}}), {1, 5});
  string.expect_modes(model->solve({.search = {.slepc_solver = {{EigenProblem::Kind::Polynomial, "toar"}}}}), {1, 2});
  string.expect_modes(model->solve(), {1, 2});
  EXPECT_THAT(warnings.text, IsEmpty());
}

TEST_F(Library, MeshesAgainOnlyForAConstantOfTheGeometry) {
  const std::shared_ptr<Domain> first = model->mesh();
  model->set_number("density", 4);
  EXPECT_EQ(model->mesh(), first);
  DampedString{.density = 4}.expect_modes(model->solve(), {2, 3});

  model->set_number("length", 0.5);
  EXPECT_NE(model->mesh(), first);
  DampedString{.length = 0.5, .density = 4}.expect_modes(model->solve(), {1, 2});

  model->use_mesh(first);
  DampedString{.density = 4}.expect_modes(model->solve(), {2, 3});
  model->use_mesh(nullptr);
  DampedString{.length = 0.5, .density = 4}.expect_modes(model->solve(), {1, 2});
  EXPECT_THAT(warnings.text, IsEmpty());
}

TEST_F(Library, EvaluatesFieldsAndMarksPointsOutsideTheMesh) {
  Results results = model->solve({.resolution = "sag"});
  const std::vector<Vec3> points{{0.31, 0, 0}, {1.5, 0, 0}, {0.9, 0, 0}};
  const FieldValues u = results.evaluate("u", points), slope = results.evaluate("slope", points);
  EXPECT_EQ(u.inside, (std::vector{true, false, true}));
  EXPECT_TRUE(std::isnan(u.values.at(1)->real()));
  for (const std::size_t k : {0, 2}) {
    const double x = points[k].x;
    EXPECT_NEAR(u.values.at(k)->real(), x * (1 - x) / 2, 1e-12);
    EXPECT_NEAR(slope.values.at(k)->real(), 0.5 - x, 1e-11);
  }
  EXPECT_THAT(refusal_of([&] { return results.evaluate("slop", points); }), HasSubstr("slope"));
  EXPECT_THAT(refusal_of([&] { return results.evaluate("area", points); }), HasSubstr("is an integral"));
}

TEST_F(Library, ResultsOutliveTheirModel) {
  Results results = model->solve();
  model->set_number("length", 3);
  model->solve();
  model.reset();

  const std::vector<Vec3> points{{0.13, 0, 0}, {0.37, 0, 0}};
  const FieldValues u = results.evaluate("u", points);
  ASSERT_EQ(u.steps.size(), 2);
  for (std::size_t step = 0; step < 2; ++step) {
    const double k = std::round(results.modes().modes[step].omega.real() / pi) * pi;
    const Complex ratio = *u.values.at(0, step) / *u.values.at(1, step);
    EXPECT_LT(std::abs(ratio - std::sin(k * 0.13) / std::sin(k * 0.37)), 1e-5);
  }
}

TEST_F(Library, AssembliesOfTwoConstantsGiveTheDerivativeOfAMode) {
  const Results results = model->solve({.search = {.count = 1}});
  const Complex lambda = target_at(EigenProblem::Kind::Polynomial, results.modes().modes.at(0).omega);
  const Assembly here = model->assemble();
  constexpr double step = 0.5;  // T is linear in the density
  model->set_number("density", 1 + step);
  const Assembly there = model->assemble();
  ASSERT_EQ(there.numbering().fingerprint(), here.numbering().fingerprint());

  const std::vector<Complex>& dofs = results.state().systems[0].solutions.at(0).dofs;
  const std::span<const Complex> u(dofs.data(), here.numbering().unknown_count());
  const Complex by_density = (form(there.problem(), lambda, u) - form(here.problem(), lambda, u)) / step;
  const Complex by_lambda = (form(here.problem(), lambda + 1.0, u) - form(here.problem(), lambda - 1.0, u)) / 2.0;
  const Complex exact = -lambda * lambda / (2.0 * lambda + 0.2);
  EXPECT_LT(std::abs(-by_density / by_lambda - exact), 1e-9);

  model->set_number("cells", 25);
  EXPECT_NE(model->assemble().numbering().fingerprint(), here.numbering().fingerprint());
  EXPECT_THAT(refusal_of([&] { return model->assemble({.resolution = "sag"}); }), HasSubstr("EigenSolve"));
}

TEST_F(Library, AssemblesInTheStateOfASolveWithoutChangingIt) {
  const Results results = model->solve();
  State& state = results.state();
  const AssembledEigenProblem assembled = assemble_eigen_problem(state, 0, {}, {0, backend.team()});
  ASSERT_EQ(state.systems[0].solutions.size(), 2);
  for (std::size_t k = 0; k < 2; ++k) {
    const Complex lambda = target_at(assembled.problem.kind, results.modes().modes[k].omega);
    const std::span<const Complex> u(state.systems[0].solutions[k].dofs.data(), state.systems[0].dofs->unknown_count());
    EXPECT_LT(std::abs(form(assembled.problem, lambda, u) / form(assembled.problem, 0, u)), 1e-10);
  }
}

TEST_F(Library, AnotherModelLoadsTheSavedResultsAndPostProcessesThem) {
  model->set_number("density", 8);
  model->solve({.resolution = "sag"});
  model = open();
  model->set_string("table", "loaded.txt");
  Results results = model->load({.saved_choice = true});
  results.run_post_operation("middle");
  std::ifstream table(folder / "loaded.txt");
  const std::vector<double> row{std::istream_iterator<double>(table), {}};
  ASSERT_FALSE(row.empty());
  EXPECT_NEAR(row.back(), 1, 1e-12);
}

TEST_F(Library, WritesNothingIfToldSo) {
  ModelSettings settings = model->settings();
  settings.files.writes = false;
  model->change(settings);
  model->solve({.resolution = "sag", .post_operations = {{"middle"}}});
  EXPECT_FALSE(fs::exists(folder / "string.res"));
  EXPECT_FALSE(fs::exists(folder / "middle.txt"));
}

TEST_F(Library, GoesOnAfterTheFaultsOfItsUser) {
  const auto refusal = [&](const SolveRequest& request) { return refusal_of([&] { return model->solve(request); }); };
  EXPECT_THAT(refusal({.resolution = "mode"}), HasSubstr("modes"));
  EXPECT_THAT(refusal({.search = {.count = 0}}), HasSubstr("must be positive"));
  EXPECT_THAT(refusal({.search = {.all = true}}), HasSubstr("bounded region"));
  EXPECT_THAT(refusal({.search = {.region = {{spectral::Box{1, -1, 0, 1}}}}}), HasSubstr("empty"));
  EXPECT_THAT(refusal({.search = {.target = std::nan("")}}), HasSubstr("not finite"));
  EXPECT_THAT(refusal({.search = {.tolerance = 2}}), HasSubstr("between 0 and 1"));
  EXPECT_THAT(refusal({.search = {.slepc_solver = {{EigenProblem::Kind::Polynomial, "taor"}}}}), HasSubstr("taor"));
  EXPECT_THAT(refusal({.sorting = {.pml_group = "Layer"}}), HasSubstr("Layer"));
  model->set_number("density", -1);
  EXPECT_THAT(refusal({}), HasSubstr("the density must be positive"));
  model->set_number("density", 1);
  DampedString().expect_modes(model->solve(), {1, 2});
}

TEST_F(Library, WarnsOfAConstantThatNothingReads) {
  model->set_number("densty", 2);
  model->problem();
  EXPECT_THAT(warnings.text, HasSubstr("densty changed nothing"));
}

}  // namespace
}  // namespace resona
