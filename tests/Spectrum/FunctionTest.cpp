#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "Kernel/Spectrum/Functions/Precision.h"
#include "Kernel/Spectrum/Functions/Tiling.h"
#include "Kernel/Spectrum/Operator/SpectrumEstimates.h"

namespace resona::spectral {
namespace {

constexpr Complex unit_i(0, 1);

/// A step of a formula, on which arithmetic writes further steps.
struct Written {
  RationalFormula* formula;
  int step;

  Written(RationalFormula& owner, const RationalFormula::Step& added) : formula(&owner), step(owner.add(added)) {}
  [[nodiscard]] Written constant(Complex value) const { return {*formula, {.constant = value}}; }
  [[nodiscard]] Written with(RationalFormula::Op op, Written b) const { return {*formula, {op, step, b.step}}; }
  Written operator+(Written b) const { return with(RationalFormula::Op::Add, b); }
  Written operator-(Written b) const { return with(RationalFormula::Op::Subtract, b); }
  Written operator*(Written b) const { return with(RationalFormula::Op::Multiply, b); }
  Written operator/(Written b) const { return with(RationalFormula::Op::Divide, b); }
};

/// The same arithmetic at one point, in 34 digits: the reference.
struct Exact {
  QuadComplex value;

  [[nodiscard]] static Exact constant(Complex c) { return {QuadComplex(c)}; }
  Exact operator+(Exact b) const { return {value + b.value}; }
  Exact operator-(Exact b) const { return {value - b.value}; }
  Exact operator*(Exact b) const { return {value * b.value}; }
  Exact operator/(Exact b) const { return {value / b.value}; }
  [[nodiscard]] Complex rounded() const { return Complex(WideComplex(value)); }
};

/// strength / (frequency^2 - omega^2 - i damping omega)
struct Oscillator {
  double strength, frequency, damping;
};

std::vector<Oscillator> band_of(int count, double unit = 1, double strength = 0.05, double damping = 0.05) {
  std::vector<Oscillator> lines;
  for (int k = 0; k < count; ++k) {
    const double frequency = unit * (3 + 4.0 * k / count);
    lines.push_back({strength * frequency * frequency, frequency, damping * unit});
  }
  return lines;
}

template <class Number>
Number permittivity(Number z, const std::vector<Oscillator>& lines, double background = 2.25) {
  Number sum = z.constant(background);
  for (const auto [strength, frequency, damping] : lines) {
    sum = sum + z.constant(strength) / (z.constant(frequency * frequency) + z * z - z.constant(damping) * z);
  }
  return sum;
}

template <class Function>
TermFunction term_of(Function function, const Box& bounds = {}) {
  RationalFormula formula;
  function(Written(formula, {.op = RationalFormula::Op::Variable}));
  return {{.formula = formula}, EigenProblem::Kind::Nonlinear, {.region = {bounds}}};
}

std::size_t longest_piece(const TermFunction& term) {
  std::size_t longest = 0;
  for (const RationalFunction& piece : term.pieces()) longest = std::max(longest, piece.poles.size());
  return longest;
}

/// Points from far below the roots to above them, and close beside each pole.
std::vector<Complex> trial_points(const TermFunction& term, double unit) {
  std::vector<Complex> points;
  for (int k = -24; k <= 6; ++k) points.push_back(std::polar(unit * std::pow(1.7, k), 0.4 + k));
  for (const Complex pole : term.poles()) {
    for (const double share : {1e-2, 1e-5}) {
      // Closer to a multiple pole, the last bit of a constant decides whether it is one.
      if (pole != 0.0 && (share > 1e-3 || std::ranges::count(term.poles(), pole) == 1))
        points.push_back(pole * (1.0 + std::polar(share, 2.0)));
    }
  }
  return points;
}

/// Errors are relative to |f| + |z f'|, which is what the rounding of z alone does to the value. The one ratio has its
/// zeros rounded too, which shows beside the pole of a weak line.
template <class Function>
void expect_faithful(const TermFunction& term, Function function, double unit, double tolerance = 1e-13) {
  ASSERT_FALSE(term.approximated());
  for (const Complex z : trial_points(term, unit)) {
    const Exact at = Exact::constant(z), step = Exact::constant(z * 1e-12);
    const Complex value = function(at).rounded();
    const Complex slope = ((function(at + step) - function(at - step)) / (step + step)).rounded();
    const double scale = std::abs(value) + std::abs(z * slope);
    Complex sum = 0;
    for (const RationalFunction& piece : term.pieces()) sum += piece(z);
    ASSERT_LE(std::abs(sum - value), tolerance * scale) << z;
    ASSERT_LE(std::abs(term.ratio()(z) - value), 1e-10 * scale) << z;
    ASSERT_LE(std::abs(term.stated(z) - value), tolerance * scale) << z;
    ASSERT_LE(std::abs(z * (term.derivative(z) - slope)), 1e-9 * scale) << z;
  }
}

template <class Function>
TermFunction faithful_term(Function function, double unit = 1) {
  const TermFunction term = term_of(function);
  expect_faithful(term, function, unit);
  return term;
}

TEST(RationalTerm, FiftyLinesAreAHundredSimpleFractionsInAnyUnit) {
  for (const double unit : {1.0, 1e15}) {
    const auto lines = band_of(50, unit);
    const TermFunction electric = faithful_term([&](auto z) { return z * z * permittivity(z, lines); }, unit);
    const TermFunction magnetic = faithful_term([&](auto z) { return z.constant(1) / permittivity(z, lines); }, unit);
    for (const TermFunction* term : {&electric, &magnetic}) {
      EXPECT_EQ(term->poles().size(), 100);
      EXPECT_EQ(term->pieces().size(), 101);
      EXPECT_EQ(longest_piece(*term), 1);
    }
    EXPECT_EQ(std::ranges::count(electric.zeros(), 0.0), 2);
    EXPECT_TRUE(std::ranges::is_permutation(electric.poles(), magnetic.zeros()));
  }
}

TEST(RationalTerm, HoldsEveryKindOfLine) {
  const std::vector<std::vector<Oscillator>> materials{
      {{81, 0, 0.1}, {2, 3, 0.2}},                           // Drude
      {{81, 0, 1e-7}, {2, 3, 0.2}},                          // nearly without collisions
      {{81, 0, 0}, {2, 3, 0}, {1, 4, 0}},                    // no loss
      {{-0.5, 3, 0.1}, {2, 3.1, -0.2}},                      // gain
      {{4, 2, 4}, {1, 0.3, 0.6}, {1, 5, 0.1}},               // critically damped
      {{4, 2, 4 + 1e-13}, {1, 5, 10 - 1e-9}},                // and nearly so
      {{1e-11, 2, 0.1}, {1e-6, 3, 1e-9}, {1, 5, 1e-12}},     // weak and narrow
      {{1, 3, 0.1}, {1, 3 + 1e-9, 0.1}, {-1, 3.0001, 0.1}},  // nearly equal
      {{1, 3, 0.1}, {2e12, 1e6, 1e3}, {1e-8, 1e-4, 1e-5}},   // far above and below
      {{1e12, 1e3, 1e9}, {1, 3, 0.1}}};                      // overdamped, as Debye's
  for (const auto& lines : materials) {
    SCOPED_TRACE(&lines - materials.data());
    faithful_term([&](auto z) { return z * z * permittivity(z, lines); });
    faithful_term([&](auto z) { return permittivity(z, lines); });
    faithful_term([&](auto z) { return z.constant(1) / permittivity(z, lines); });
  }
}

TEST(RationalTerm, HoldsRandomProductsAndRatiosOfSums) {
  std::mt19937 random(7);
  const auto power = [&](double low, double high) {
    return std::pow(10, std::uniform_real_distribution(low, high)(random));
  };
  for (int trial = 0; trial < 12; ++trial) {
    SCOPED_TRACE(trial);
    const double unit = power(-6, 15);
    std::vector<Oscillator> a, b;
    for (int k = 0; k < 8; ++k) {
      const double frequency = unit * power(-1, 1);
      (k % 2 == 0 ? a : b).push_back({power(-6, 1) * frequency * frequency, frequency, power(-6, 1) * frequency});
    }
    b.push_back(a.front());
    faithful_term([&](auto z) { return z * z * permittivity(z, a) * permittivity(z, b); }, unit);
    faithful_term([&](auto z) { return permittivity(z, a) / permittivity(z, b, 1); }, unit);
    faithful_term([&](auto z) { return z * permittivity(z, a) / (permittivity(z, a) + permittivity(z, b)); }, unit);
  }
}

TEST(RationalTerm, KeepsPolesTogetherOnlyWhereTheyWouldCancel) {
  const TermFunction close = faithful_term([](auto z) {
    return permittivity(z, {{1, 3, 0.1}}) * permittivity(z, {{1, 3 + 1e-7, 0.1}}) + permittivity(z, band_of(4, 2));
  });
  EXPECT_EQ(longest_piece(close), 2);
  EXPECT_EQ(close.pieces().size(), 1 + 2 + 8);
  EXPECT_EQ(longest_piece(faithful_term([](auto z) { return permittivity(z, {{1, 3, 0.1}, {1, 3 + 1e-7, 0.1}}); })), 1);
}

TEST(RationalTerm, ASusceptibilityFallsOffWithoutCancelling) {
  std::vector<Oscillator> lines = band_of(20);
  lines.push_back({1, 3 + 1e-11, 0.05});
  EXPECT_LE(longest_piece(faithful_term([&](auto z) { return permittivity(z, lines, 0); })), 2);
  faithful_term([](auto z) { return permittivity(z, {{81, 0, 1e-9}}, 0); });
}

TEST(RationalTerm, LinesFarAboveTheRegionDoNotCancelWithThePolynomial) {
  const auto function = [](auto z) { return z * z * permittivity(z, band_of(10, 1e5)); };
  const TermFunction term = term_of(function, {0, 1, 1, 10});
  EXPECT_EQ(longest_piece(term), 1);
  double sum = 0;
  for (const RationalFunction& piece : term.pieces()) sum += std::abs(piece(unit_i));
  EXPECT_LT(sum, 2 * std::abs(function(Exact::constant(unit_i)).rounded()));
}

TEST(RationalTerm, CancelsCommonFactors) {
  const TermFunction drude = faithful_term([](auto z) { return z * z * permittivity(z, {{9, 0, 0.5}}); });
  EXPECT_EQ(drude.poles(), std::vector<Complex>{0.5});
  EXPECT_EQ(drude.stated(0.0), 0.0);
  const TermFunction shared = faithful_term([](auto z) {
    const auto a = z.constant(0.3) + z;
    return z.constant(1) / a + z.constant(2) / (z.constant(3) * z + z.constant(0.9)) + z / (a * a);
  });
  ASSERT_EQ(shared.poles().size(), 2);
  EXPECT_EQ(shared.poles()[0], shared.poles()[1]);
  const TermFunction line = term_of([](auto z) {
    const auto a = z - z.constant(0.7);
    return (z * a + z.constant(1)) / a - z.constant(1) / a;
  });
  EXPECT_TRUE(line.poles().empty());
  EXPECT_EQ(line.zeros(), std::vector<Complex>{0.0});
  EXPECT_LT(std::abs(line.stated(0.7) - 0.7), 1e-15);
  const auto nothing = [](auto z) { return (z + z.constant(1)) * (z - z.constant(1)) - z * z + z.constant(1); };
  EXPECT_TRUE(term_of(nothing).pieces().empty());
  EXPECT_THROW(term_of([&](auto z) { return z / nothing(z); }), Error);
}

TermFunction listed(const std::vector<Complex>& numerator, const std::vector<Complex>& denominator) {
  const auto function = [&](Exact z) {
    const auto horner = [&](const std::vector<Complex>& coefficients) {
      Exact sum;
      for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * z + Exact::constant(coefficients[k]);
      return sum;
    };
    return horner(numerator) / horner(denominator);
  };
  const TermFunction term({numerator, denominator}, EigenProblem::Kind::Nonlinear, {});
  if (term.poles().size() + 1 == denominator.size()) expect_faithful(term, function, 1, 1e-12);
  return term;
}

TEST(RationalTerm, FindsTheRootsOfCoefficientListsAsTheyAreGiven) {
  const TermFunction lines = term_of([](auto z) { return z * z * permittivity(z, band_of(14)); });
  EXPECT_EQ(listed(polynomial_with_roots(lines.zeros()), polynomial_with_roots(lines.poles())).poles().size(), 28);
  EXPECT_EQ(listed({1, 0, 0, 0, 0, 0, 0, 1e-30}, {1}).pieces().size(), 1);
}

TEST(RationalTerm, JoinsTheMultipleRootsOfCoefficientLists) {
  for (const Complex root : {Complex(2), Complex(0.3, 1.7)}) {
    for (const int order : {2, 3, 8}) {
      std::vector<Complex> poles(order, root);
      poles.emplace_back(0, -7);
      const TermFunction term = listed({7.0 * unit_i, 1}, polynomial_with_roots(poles));
      ASSERT_EQ(term.poles().size(), order);
      EXPECT_EQ(std::ranges::count(term.poles(), term.poles().front()), order);
      EXPECT_LT(std::abs(term.poles().front() - root), 1e-14);
    }
  }
}

SparseMatrix diagonal_matrix(const std::vector<double>& entries) {
  auto pattern = std::make_shared<Pattern>();
  pattern->row_starts.resize(entries.size() + 1);
  std::iota(pattern->row_starts.begin(), pattern->row_starts.end(), 0);
  for (std::size_t i = 0; i < entries.size(); ++i) pattern->columns.push_back(static_cast<Index>(i));
  SparseMatrix matrix;
  matrix.pattern = pattern;
  matrix.real.assign(entries.begin(), entries.end());
  return matrix;
}

/// For a(z) K + b(z) M, with cells whose own eigenvalues K / M lie from 1e10 to 4e10.
SpectrumEstimates estimates_of(const TermFunction& a, const TermFunction& b) {
  constexpr int rows = 1000;
  std::vector<double> stiffness;
  for (int i = 0; i < rows; ++i) stiffness.push_back(1e10 * (1 + 3.0 * i / rows));
  const SparseMatrix k = diagonal_matrix(stiffness), m = diagonal_matrix(std::vector(rows, 1.0));
  Backend backend({});
  return estimate_spectrum(MatrixSet(backend, {&k, &m}), {a, b});
}

TEST(Estimates, ManyLinesDoNotHideTheMeshAndAreToldApart) {
  const TermFunction electric = term_of([](auto z) { return z * z * permittivity(z, band_of(50)); });
  const SpectrumEstimates estimates = estimates_of(term_of([](auto z) { return z.constant(1); }), electric);
  EXPECT_NEAR(estimates.mesh_scale, std::sqrt(3.25e10 / 2.25), 0.05e5);
  EXPECT_NEAR(estimates.highest, std::sqrt(4e10 / 2.25), 0.05e5);
  for (const Complex pole : electric.poles()) {
    const auto at_pole = [&](const auto& shared) { return std::abs(shared.point - pole) < 1e-8; };
    EXPECT_EQ(std::ranges::count_if(estimates.shared_roots, at_pole), 1) << pole;
  }
}

TEST(Estimates, FindThePolesThatAPolynomialFormulationHides) {
  const TermFunction electric = term_of([](auto z) { return z * z * permittivity(z, band_of(3)); });
  const auto polynomial = [](const std::vector<Complex>& roots) {
    return TermFunction({polynomial_with_roots(roots)}, EigenProblem::Kind::Polynomial, {});
  };
  const SpectrumEstimates estimates = estimates_of(polynomial(electric.poles()), polynomial(electric.zeros()));
  EXPECT_NEAR(estimates.mesh_scale, std::sqrt(3.25e10), 0.05e5);
  for (const Complex pole : electric.poles()) {
    const auto at_pole = [&](const auto& shared) { return std::abs(shared.point - pole) < 1e-8; };
    EXPECT_EQ(std::ranges::count_if(estimates.shared_roots, at_pole), 1) << pole;
  }
}

using Analytic = WideComplex (*)(WideComplex);

struct Tiled {
  Tiling tiling;
  double gap_share = 0;  ///< of the area of the region's bounds
};

Complex point_in(const Box& box, std::mt19937& random) {
  // One coordinate in three is on a side.
  const auto share = [&] { return std::clamp(std::uniform_real_distribution(-0.25, 1.25)(random), 0.0, 1.0); };
  return {std::lerp(box.re_min, box.re_max, share()), std::lerp(box.im_min, box.im_max, share())};
}

double area_of(const Box& box) {
  return box.empty() ? 0 : (box.re_max - box.re_min) * (box.im_max - box.im_min);
}

void expect_accurate(const Tile& tile, std::size_t term, Analytic function, std::mt19937& random) {
  const long double nearby = tile.valid.half_diagonal() / 30;
  for (int k = 0; k < 30; ++k) {
    const Complex z = point_in(tile.valid, random);
    const WideComplex exact = function(z);
    const long double beside =
        std::max(std::abs(function(WideComplex(z) + nearby)), std::abs(function(WideComplex(z) - nearby)));
    const long double scale = std::max(beside, std::norm(exact) / beside);
    Complex sum = 0;
    double sizes = 0;
    for (const RationalFunction& piece : tile.pieces[term]) {
      sum += piece(z);
      sizes += std::abs(piece(z));
    }
    ASSERT_LE(std::abs(WideComplex(sum) - exact), 3e-11 * scale) << z;
    ASSERT_LE(sizes, 1e3 * scale) << z;
  }
}

/// Tiles the region, and checks what holds for every tiling.
Tiled tiled(const std::vector<Analytic>& functions, const SearchRegion& region,
            const std::vector<Disc>& excluded = {}) {
  std::vector<TermFunction> terms;
  for (const Analytic function : functions) {
    terms.emplace_back(SpectralFunction{.general = [function](Complex z) { return Complex(function(z)); }},
                       EigenProblem::Kind::Nonlinear, SearchOptions{.region = region, .excluded = excluded});
  }
  Tiled result{tile_region(terms, region, excluded)};
  const auto& [tiles, gaps] = result.tiling;
  std::mt19937 random(1);
  for (const Tile& tile : tiles) {
    EXPECT_EQ(tile.valid.intersection(tile.box).half_diagonal(), tile.box.half_diagonal());
    for (std::size_t k = 0; k < terms.size(); ++k) expect_accurate(tile, k, functions[k], random);
    const auto overlaps = [&](const Tile& other) {
      return &other != &tile && area_of(other.box.intersection(tile.box)) > 0;
    };
    EXPECT_TRUE(std::ranges::none_of(tiles, overlaps));
  }
  for (int k = 0; k < 1000; ++k) {
    const Complex z = point_in(region.bounds(), random);
    const auto holds = [&](const auto& part) { return part.box.nearest_distance(z) == 0; };
    if (region.signed_distance(z) > 0 || any_contains(excluded, z)) continue;
    EXPECT_TRUE(std::ranges::any_of(tiles, holds) || std::ranges::any_of(gaps, holds)) << z;
  }
  for (const Tiling::Gap& gap : gaps) result.gap_share += area_of(gap.box) / area_of(region.bounds());
  return result;
}

std::vector<Complex> poles_within(const Tiling& tiling, Box Tile::*part) {
  std::vector<Complex> poles;
  for (const Tile& tile : tiling.tiles) {
    for (const RationalFunction& piece : tile.pieces.front()) {
      std::ranges::copy_if(piece.poles, std::back_inserter(poles),
                           [&](Complex pole) { return (tile.*part).nearest_distance(pole) == 0; });
    }
  }
  return poles;
}

WideComplex delay(WideComplex z) {
  return z * std::exp(10.0L * z);
}

WideComplex skin_effect(WideComplex z) {
  return std::sqrt(-72.9L * z);
}

WideComplex guided_wave(WideComplex z) {
  return std::sqrt(-z * z - 1.0L);
}

TEST(Tiling, RationalFunctionsHaveOneTile) {
  const std::vector terms{term_of([](auto z) { return permittivity(z, band_of(2)); })};
  const Tiling tiling = tile_region(terms, {}, {});
  ASSERT_EQ(tiling.tiles.size(), 1);
  EXPECT_FALSE(tiling.tiles[0].box.bounded());
  EXPECT_EQ(tiling.tiles[0].pieces[0].size(), 5);
}

TEST(Tiling, AnExponentialLeavesNoGap) {
  for (const Box& box : {Box{-0.5, 0.5, 1, 20}, Box{0, 0, 0, 5}, Box{-3, 0, 0, 1}, Box{0, 0, 2, 2}}) {
    const Tiling tiling = tiled({delay}, {box}).tiling;
    EXPECT_TRUE(tiling.gaps.empty());
    EXPECT_LE(tiling.tiles.size(), 40);
    EXPECT_TRUE(poles_within(tiling, &Tile::valid).empty());
    for (const Tile& tile : tiling.tiles) EXPECT_LT(tile.valid.re_min, tile.box.re_min);
  }
}

TEST(Tiling, ATangentKeepsItsPoles) {
  const Tiling tiling = tiled({[](WideComplex z) { return std::tan(z); }}, {Box{0, 30, -1, 1}}).tiling;
  EXPECT_TRUE(tiling.gaps.empty());
  EXPECT_EQ(poles_within(tiling, &Tile::box).size(), 10);
  for (const Complex pole : poles_within(tiling, &Tile::valid)) EXPECT_LT(std::abs(std::cos(pole)), 1e-11);
}

TEST(Tiling, ARootAwayFromItsCutTakesOneTile) {
  const Tiling tiling = tiled({skin_effect}, {Box{-1e9, 1e9, 1e10, 1e11}}).tiling;
  EXPECT_EQ(tiling.tiles.size(), 1);
  EXPECT_TRUE(tiling.gaps.empty());
}

TEST(Tiling, AStraightCutCostsAThinStrip) {
  const Tiled across = tiled({skin_effect}, {Box{1e10, 3e10, -1e10, 2e10}});
  EXPECT_LE(across.tiling.tiles.size(), 2);
  ASSERT_EQ(across.tiling.gaps.size(), 1);
  EXPECT_LT(across.gap_share, 1e-9);
  const Analytic logarithm = [](WideComplex z) { return std::log(z - WideComplex(0.3, 0.4)); };
  const Analytic segment = [](WideComplex z) { return z * std::sqrt(1.0L + 0.25L / (z * z)); };
  for (const auto& [function, box] : {std::pair<Analytic, Box>{skin_effect, {-1e10, 1e10, -2e10, 1e11}},
                                      {skin_effect, {0, 1e10, 0, 1e11}},
                                      {skin_effect, {0, 1e10, -1e11, 0}},
                                      {skin_effect, {-1e10, 0, -1e10, 1e10}},
                                      {guided_wave, {-1, 1, 0.2, 3}},
                                      {logarithm, {-1, 1, -1, 1}},
                                      {segment, {-1, 2, -1, 1.5}}}) {
    const Tiled result = tiled({function}, {box});
    EXPECT_LE(result.tiling.tiles.size(), function == segment ? 150 : 60);
    EXPECT_LE(result.tiling.gaps.size(), 4);
    EXPECT_LT(result.gap_share, 1e-6);
    EXPECT_TRUE(poles_within(result.tiling, &Tile::valid).empty());
  }
}

TEST(Tiling, ARegionWithoutHeightMayCrossOrFollowACut) {
  for (const auto& [function, box] : {std::pair<Analytic, Box>{skin_effect, {1, 1, -1, 1}},
                                      {skin_effect, {-1, 1, 0, 0}},
                                      {guided_wave, {0, 0, 1.5, 3}}}) {
    double length = 0;
    for (const Tiling::Gap& gap : tiled({function}, {box}).tiling.gaps) length += 2 * gap.box.half_diagonal();
    EXPECT_LT(length, 1e-3);
  }
}

TEST(Tiling, ASlantedOrCurvedCutIsBoxedIn) {
  for (const Analytic function : {+[](WideComplex z) { return std::sqrt(z * WideComplex(1, 0.7L)); },
                                  +[](WideComplex z) { return std::sqrt(z * z * WideComplex(1, 0.3L) + 0.3L); }}) {
    const Tiled result = tiled({function}, {Box{-1, 1, -0.2, 1}});
    EXPECT_LE(result.tiling.tiles.size(), 250);
    EXPECT_LT(result.gap_share, 0.01);
  }
}

TEST(Tiling, ServesSeveralTermsAtOnce) {
  const Analytic second_order = [](WideComplex z) { return std::sqrt(-z * z - 4.0L); };
  EXPECT_LT(tiled({guided_wave, second_order, delay}, {Box{-0.3, 0.3, 0.5, 3}}).gap_share, 1e-6);
}

TEST(Tiling, LeavesOutWhatIsNotAskedFor) {
  EXPECT_TRUE(tiled({skin_effect}, {Ellipse{{-1, 1}, 1.3, 1.3}}).tiling.gaps.empty());
  const Tiling tiling = tiled({skin_effect}, {Box{-1, 0.05, -1, 1}}, {{0.0, 0.1}}).tiling;
  EXPECT_TRUE(tiling.gaps.empty());
  EXPECT_LE(tiling.tiles.size(), 20);
}

TEST(Tiling, EndsOnAFunctionThatIsNotAnalytic) {
  EXPECT_GT(tiled({[](WideComplex z) { return WideComplex(std::abs(z)); }}, {Box{1, 2, 1, 2}}).gap_share, 0.999);
}

TEST(GeneralTerm, HasADerivativeUpToItsCut) {
  const TermFunction root({.general = [](Complex z) { return std::sqrt(z); }}, EigenProblem::Kind::Nonlinear,
                          {.region = {Box{-1e10, 1e10, -1e10, 1e10}}});
  for (const Complex z : {Complex(3e9, 1e9), Complex(-3e9, 1e-3), Complex(-3e9, -1e-3), Complex(10, 20)}) {
    EXPECT_LT(std::abs(root.derivative(z) * 2.0 * std::sqrt(z) - 1.0), 1e-9) << z;
  }
  const TermFunction wave({.general = [](Complex z) { return std::exp(10.0 * z); }}, EigenProblem::Kind::Nonlinear,
                          {.region = {Box{-1, 1, 0, 20}}});
  for (const Complex z : {Complex(0), Complex(0.3, 19)}) {
    EXPECT_LT(std::abs(wave.derivative(z) / (10.0 * std::exp(10.0 * z)) - 1.0), 1e-9) << z;
  }
}

}  // namespace
}  // namespace resona::spectral
