// Random problems, against LAPACK's QZ algorithm on a linearisation that shares nothing with the solver's.
#include <fmt/core.h>

#include <cstdlib>
#include <random>
#include <sstream>

#include "Kernel/Spectrum/Operator/Dense.h"
#include "Spectrum/Problems.h"

namespace resona::test {
namespace {

/// The sum of lambda^k A_k, and of residue / (lambda - pole) B for each material's poles. B is regular on its unknowns.
class RandomProblem {
 public:
  RandomProblem(int seed, bool rational) : random_(seed), size_(between(3, 36)), degree_(between(1, rational ? 2 : 4)) {
    model_.size = size_;
    model_.kind = rational ? EigenProblem::Kind::Nonlinear : EigenProblem::Kind::Polynomial;
    for (int k = 0; k <= degree_; ++k) {
      const bool missing = k > 0 && k < degree_ && between(0, 2) == 0;
      powers_.push_back(missing ? Entries{} : matrix(0, size_));
      if (!missing) model_.terms.push_back({power(k), powers_.back()});
    }
    for (int materials = rational ? between(1, 3) : 0; materials > 0; --materials) add_material();
  }

  [[nodiscard]] Values eigenvalues() const {
    int size = degree_ * size_;
    for (const Pole& pole : poles_) size += pole.count;
    spectral::Dense a(size, size), b(size, size);
    const int last = (degree_ - 1) * size_;
    for (int i = 0; i < last; ++i) a(i, i + size_) = b(i, i) = 1;
    for (int k = 0; k <= degree_; ++k) {
      for (const auto& [place, value] : powers_[k]) {
        if (k < degree_) a(last + place.first, k * size_ + place.second) = -value;
        if (k == degree_) b(last + place.first, last + place.second) = value;
      }
    }
    int start = degree_ * size_;
    for (const Pole& pole : poles_) {
      for (const auto& [place, value] : pole.entries)
        a(last + place.first, start + place.second - pole.first) = -pole.residue * value;
      for (int i = 0; i < pole.count; ++i, ++start) {
        a(start, start) = pole.place;
        a(start, pole.first + i) = b(start, start) = 1;
      }
    }
    return spectral::eigenvalues(a, b);
  }

  /// With the eigenvalue in other units, and each equation and unknown too.
  Model rescaled(double unit) {
    Model model = model_;
    model.change_unit(unit);
    std::vector<double> rows, columns;
    for (int i = 0; i < size_; ++i) {
      rows.push_back(std::pow(10.0, uniform(-8, 8)));
      columns.push_back(std::pow(10.0, uniform(-8, 8)));
    }
    model.scale(rows, columns);
    return model;
  }

  [[nodiscard]] const Model& model() const { return model_; }
  int between(int low, int high) { return std::uniform_int_distribution(low, high)(random_); }
  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  Complex point() { return {uniform(-1, 1), uniform(-1, 1)}; }

 private:
  struct Pole {
    Complex place, residue;
    Entries entries;
    int first, count;
  };

  Entries matrix(int first, int count) {
    Entries entries;
    for (int i = first; i < first + count; ++i) {
      for (int j = std::max(first, i - 3); j < std::min(first + count, i + 4); ++j) entries[{i, j}] = point();
      entries[{i, i}] *= 3;
    }
    return entries;
  }

  void add_material() {
    const int first = between(0, size_ - 1), count = between(1, std::min(size_ - first, 12));
    const Entries entries = matrix(first, count);
    Values numerator{0.0}, denominator{1.0};
    for (int k = between(1, 3); k > 0; --k) {
      const Complex place = poles_.empty() && between(0, 3) == 0 ? 0.0 : 1.5 * point();
      const Pole& pole = poles_.emplace_back(Pole{place, point(), entries, first, count});
      numerator = plus(times(numerator, {-place, 1.0}), denominator, pole.residue);
      denominator = times(denominator, {-place, 1.0});
    }
    const Values common = between(0, 1) == 0 ? Values{1.0, 0.0} : Values{point(), 1.0};
    model_.terms.push_back({ratio(times(numerator, common), times(denominator, common)), entries});
  }

  std::mt19937 random_;
  int size_, degree_;
  std::vector<Entries> powers_;
  std::vector<Pole> poles_;
  Model model_;
};

void check_seed(int seed, bool rational) {
  SCOPED_TRACE(fmt::format("seed {}", seed));
  RandomProblem problem(seed, rational);
  const double unit = seed % 2 == 0 ? 1 : std::pow(10.0, problem.between(-9, 15));
  const Model model = seed % 2 == 0 ? problem.model() : problem.rescaled(unit);
  Values expected = plus({}, problem.eigenvalues(), unit);
  const Complex centre = unit * problem.point(), target = unit * problem.point();
  const double width = unit * problem.uniform(0.05, 1.5), height = unit * problem.uniform(0.05, 1.5);
  const int count = problem.between(1, 30), shape = problem.between(0, 2);
  std::string options;
  if (shape == 1) {
    const std::array ends{centre.real() - width, centre.real() + width, centre.imag() - height, centre.imag() + height};
    options = fmt::format("-rg_interval_endpoints {},{},{},{}", ends[0], ends[1], ends[2], ends[3]);
    expected = inside(expected, ends[0], ends[1], ends[2], ends[3]);
  } else if (shape == 2) {
    options = fmt::format("-rg_type ellipse -rg_ellipse_center {}{:+}i -rg_ellipse_radius {} -rg_ellipse_vscale {}",
                          centre.real(), centre.imag(), width, height / width);
    std::erase_if(expected,
                  [&](Complex z) { return std::hypot((z - centre).real() / width, (z - centre).imag() / height) > 1; });
  }
  const bool all = shape != 0 && problem.between(0, 1) == 0;
  const Answer answer = solve(model, count, target, all ? options + " -nep_all" : options);
  EXPECT_TRUE(same_values(answer.lambdas, all ? expected : nearest(expected, target, count), 1e-7)) << options;
  EXPECT_TRUE(answer.spectrum.complete) << answer.warnings;
  for (const EigenPair& pair : answer.spectrum.pairs) EXPECT_LE(pair.residual, 1e-9);
}

/// RESONA_TEST_SEEDS="first count" runs other seeds.
void check_seeds(bool rational) {
  int first = 0, count = 40;
  if (const char* text = std::getenv("RESONA_TEST_SEEDS")) std::istringstream(text) >> first >> count;
  for (int seed = first; seed < first + count; ++seed) check_seed(seed, rational);
}

TEST(Property, PolynomialProblemsGiveTheExactSet) {
  check_seeds(false);
}

TEST(Property, RationalProblemsGiveTheExactSet) {
  check_seeds(true);
}

TEST(Ranks, RandomProblemsGiveTheExactSet) {
  for (int seed = 100; seed < 104; ++seed) check_seed(seed, seed >= 102);
}

}  // namespace
}  // namespace resona::test
