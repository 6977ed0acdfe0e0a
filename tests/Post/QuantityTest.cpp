// Post quantities of solutions that are affine, and so exact.
#include <numbers>

#include "Assembly/Scene.h"
#include "Kernel/Field/View.h"
#include "Kernel/Post/Sampling.h"
#include "Kernel/Post/Series.h"
#include "Kernel/Post/Storage.h"

namespace resona::test {
namespace {

using namespace std::complex_literals;
using testing::IsSubstring;

/// Step k has the time k / 10, and the solution (1 + 2 x + 3 y) (k + i).
Complex field_at(const Vec3& p, int step) {
  return (1 + 2 * p.x + 3 * p.y) * Complex(step, 1);
}

std::string local(const std::string& value, const std::string& region = "Domain") {
  return "Term { [" + value + "]; In " + region + "; Jacobian J; }";
}

struct Gallery : Scene {
  explicit Gallery(const std::string& terms, int dimension = 2)
      : Scene({.functions = "piece[Near] = 1; piece[Far] = 5;",
               .quantities = "{ Name q; Value { " + terms + " } }",
               .system = "Frequency 5;"},
              dimension, 2) {
    double time = 0;
    for (int step = 0; step < 4; ++step, time += 0.1) {
      state.systems[0].solutions.push_back(
          {.time = time, .step = step, .dofs = interpolate([=](const Vec3& p) { return field_at(p, step); })});
    }
  }

  QuantityEvaluator quantity(const std::optional<Group>& support = {}) {
    return {context, problem.post_processings[0].quantities[0], select_steps(context, {}, {}), support};
  }

  std::vector<Patch> patches(const post::Place& place, const PrintOptions& options = {}) {
    std::vector<Patch> all;
    QuantityEvaluator evaluator = quantity();
    sample(evaluator, place, options, locators, {}, [&](Patch& patch) { all.push_back(patch); });
    return all;
  }

  const PostContext context = make_post_context(state, problem.post_processings[0]);
  Locators locators;
};

TEST(Steps, AreChosenByIndexOrByTimeDespiteRoundOff) {
  Gallery gallery(local("{u}"));
  const auto chosen = [&](const StepSelection& selection) {
    std::string numbers;
    for (const Step& step : select_steps(gallery.context, selection, {})) numbers += std::to_string(step.number);
    return numbers + std::exchange(gallery.warnings, "");
  };
  EXPECT_EQ(chosen({}), "0123");
  EXPECT_EQ(chosen({.last_only = true}), "3");
  EXPECT_EQ(chosen({.indices = {{2, 0}}}), "20");
  EXPECT_EQ(chosen({.times = {0.3, 0.1}}), "13");  // 0.1 + 0.1 + 0.1 is more than 0.3
  EXPECT_EQ(chosen({.interval = {{0.15, 0.3}}}), "23");
  EXPECT_EQ(chosen({.indices = {{1, 4}}}), "1the last TimeStep is 3, and the first 0; others are left out\n");
  EXPECT_EQ(chosen({.times = {0.3001}}), "no solution has the time that this asks for; nothing is printed\n");
}

TEST(Quantity, IntegralsRunOverARegionASupportOrTheirDomain) {
  for (const int dimension : {2, 3}) {
    Gallery gallery(integral("[piece[] * {u}]") + integral("[$Time]", "In Far;"), dimension);
    const Samples near = gallery.quantity().on_region(spaces::Near), whole = gallery.quantity().on_region({});
    const Samples far = gallery.quantity(spaces::group({spaces::Far})).on_region({});
    for (int step = 0; step < 4; ++step) {
      const Complex expected_near = 1.5 * Complex(step, 1), expected_far = 10.0 * Complex(step, 1) + 0.05 * step;
      EXPECT_TRUE(is_near(*near.at(0, step), expected_near));
      EXPECT_TRUE(is_near(*far.at(0, step), expected_far));
      EXPECT_TRUE(is_near(*whole.at(0, step), expected_near + expected_far));
    }
  }
}

TEST(Quantity, ProbesSumTheTermsOfTheirCellAndAreZeroOutside) {
  Gallery gallery(local("{u}") + local("CompY[{d u}]", "Far"), 3);
  const std::vector<Vec3> points{{0.9, 0.2, 0.3}, {0.1, 0.7, 0.6}, {2, 0, 0}, {0.91, 0.21, 0.3}};
  QuantityEvaluator quantity = gallery.quantity();
  const Samples found = probe(quantity, gallery.locators.get(gallery.mesh, 3), points).gather(0, points.size());
  for (int step = 0; step < 4; ++step) {
    for (const int k : {0, 3})
      EXPECT_TRUE(is_near(*found.at(k, step), field_at(points[k], step) + 3.0 * Complex(step, 1)));
    EXPECT_TRUE(is_near(*found.at(1, step), field_at(points[1], step)));
    EXPECT_EQ(*found.at(2, step), 0.0);
  }
}

TEST(Quantity, ProbesFollowAMeshThatMoves) {
  Gallery gallery(local("{u}"));
  const post::OnLattice point{{{1.5, 0.25, 0}}};
  EXPECT_EQ(*gallery.patches(point).at(0).values.at(0), 0.0);
  for (Vec3& node : gallery.mesh.nodes) node.x *= 2;
  EXPECT_TRUE(is_near(*gallery.patches(point).at(0).values.at(0), field_at({0.75, 0.25, 0}, 0)));
}

TEST(Quantity, FaultsAreNamed) {
  EXPECT_PRED_FORMAT2(IsSubstring, "none for a whole region",
                      refusal_of([] { Gallery(local("{u}")).quantity().on_region(spaces::Near); }));
  const post::OnElementsOf cells{spaces::group({spaces::Near})};
  EXPECT_PRED_FORMAT2(IsSubstring, "vector",
                      refusal_of([&] { Gallery(local("{u}") + local("{d u}")).patches(cells); }));
}

TEST(Sampling, SkinsAndSectionsHaveTheirAreasAndValues) {
  Gallery gallery(local("{u}"), 3);
  const auto area = [&](const post::Place& place, const Subdivision& subdivision) {
    double sum = 0;
    for (const Patch& patch : gallery.patches(place, {.subdivision = subdivision, .dimension = 3})) {
      EXPECT_EQ(patch.nodes, 3);
      const std::vector<Vec3>& p = patch.positions;
      for (std::size_t k = 0; k < p.size(); k += 3) sum += length(cross(p[k + 1] - p[k], p[k + 2] - p[k])) / 2;
      for (std::size_t k = 0; k < p.size(); ++k) EXPECT_TRUE(is_near(*patch.values.at(k, 2), field_at(p[k], 2)));
    }
    return sum;
  };
  EXPECT_NEAR(area(post::OnElementsOf{spaces::group({spaces::Near})}, {.skin = true}), 4, 1e-13);
  EXPECT_NEAR(area(post::OnElementsOf{spaces::group({spaces::Near, spaces::Far})}, {.depth = 2, .skin = true}), 6,
              1e-13);
  const auto plane = [](const Vec3& a, const Vec3& b, const Vec3& c) { return post::OnSection{{a, b, c}}; };
  EXPECT_NEAR(area(plane({0.3, 0, 0}, {0.3, 1, 0}, {0.7, 0, 1}), {}), std::hypot(1, 0.4), 1e-13);
}

TEST(Sampling, SmoothingAveragesOverTheCellsOfANode) {
  Gallery gallery(local("piece[]"));
  const post::OnElementsOf cells{spaces::group({spaces::Near, spaces::Far})};
  // On x = 1/2, the near and the far side have 1 and 2 cells at the bottom, 3 and 3 in the middle, 2 and 1 at the top.
  const std::map<double, double> means{{0, 11.0 / 3}, {0.5, 3}, {1, 7.0 / 3}};
  std::size_t count = 0;
  for (const Patch& patch : gallery.patches(cells, {.subdivision = {.smoothing = true}})) {
    for (std::size_t k = 0; k < patch.positions.size(); ++k, ++count) {
      const Vec3& p = patch.positions[k];
      EXPECT_TRUE(is_near(*patch.values.at(k, 3), p.x == 0.5 ? means.at(p.y) : p.x < 0.5 ? 1 : 5));
    }
  }
  EXPECT_EQ(count, 8 * 3);
}

TEST(Sampling, LinesAreSortedAlongTheirCurveWithTheirValues) {
  Gallery gallery(local("X[] + 10 * Y[]", "All"));
  const post::OnElementsOf corner{spaces::group({spaces::LowY, spaces::HighX})};
  const std::vector<Patch> lines = gallery.patches(corner, {.sort = PrintOptions::Sort::Connection});
  ASSERT_EQ(lines.size(), 4);
  for (int k = 0; k < 4; ++k) {
    EXPECT_EQ(lines[k].marks.at(0).context.x, 0.5 * k);
    EXPECT_EQ(length(lines[k].positions[0] - (k > 0 ? lines[k - 1].positions[1] : lines[0].positions[0])), 0);
    for (const int end : {0, 1}) {
      EXPECT_TRUE(is_near(*lines[k].values.at(end), dot(lines[k].positions[end], {1, 10, 0})));
    }
  }
}

TEST(Storage, KeepsExtremesOverAllStepsAndAFieldThatCanBeSampled) {
  Gallery gallery(local("{u} - 4 * $TimeStep"));
  const PrintStorage wanted{.minimum = {"low", "x"}, .maximum = {"high", "", "y"}, .fields = {7}};
  const Series series(gallery.context, gallery.quantity().steps(), 1);
  Storage storage(wanted, series);
  for (const Patch& patch : gallery.patches(post::OnElementsOf{spaces::group({spaces::Far})})) storage.add(patch);
  storage.commit(gallery.state);
  const auto stored = [&](const char* name) { return gallery.state.variables.at(name).components[0]; };
  EXPECT_TRUE(is_near(stored("low"), -6.0 + 2i));
  EXPECT_TRUE(is_near(stored("high"), 6.0 + 6i));
  EXPECT_EQ(stored("x"), 0.5);
  EXPECT_EQ(stored("y"), 1.0);

  const Vec3 point{0.8, 0.1, 0};
  std::array<double, 2> parts{};  // of step 2, which are the frames 4 and 5
  for (const int k : {0, 1})
    ASSERT_TRUE(gallery.state.views.at(7)->sample({point}, Shape::Scalar, 4 + k, false, {&parts[k], 1}));
  EXPECT_TRUE(is_near({parts[0], parts[1]}, field_at(point, 2) - 8.0));
}

TEST(Series, InstantsRunThroughOnePeriod) {
  Gallery gallery(local("{u}"));
  const Series series(gallery.context, gallery.quantity().steps(), 5);
  ASSERT_EQ(series.parts(), 5);
  const double expected[] = {3, -4, -3, 4, 3};  // Re((3 + 4 i) exp(i omega t))
  for (int k = 0; k < 5; ++k) {
    EXPECT_NEAR(series.part(3.0 + 4i, k), expected[k], 1e-14);
    EXPECT_NEAR(series.time(0, k), 0.05 * k, 1e-16);
  }
}

TEST(Series, HarmonicsHaveTheirAmplitudesAndPhases) {
  Samples signal{.steps = 9};
  std::vector<Step> steps;
  for (int k = 0; k < 9; ++k) {  // a period of 2, which does not start at 0
    const double time = 0.3 + 0.25 * k, angle = std::numbers::pi * time;
    steps.push_back({.time = time});
    signal.data.emplace_back(-1 + 2 * std::cos(angle - 0.5) + 3 * std::cos(3 * angle + 2));
  }
  const std::vector<Harmonic> found = harmonics_of(signal, steps, 0);
  const Complex expected[] = {-1, std::polar(2.0, 0.5), 0, std::polar(3.0, -2.0)};
  ASSERT_EQ(found.size(), 4);
  for (int k = 0; k < 4; ++k) {
    EXPECT_NEAR(found[k].frequency, 0.5 * k, 1e-15);
    EXPECT_TRUE(is_near(found[k].amplitudes.at(0) * std::polar(1.0, found[k].phases.at(0)), expected[k]));
  }
  EXPECT_EQ(refusal_of([&] { harmonics_of(signal, steps, 4); }),
            "4 harmonics need at least 11 time steps, and there are 9");
}

}  // namespace
}  // namespace resona::test
