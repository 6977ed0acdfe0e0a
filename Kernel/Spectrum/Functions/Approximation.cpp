#include "Kernel/Spectrum/Functions/Approximation.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Kernel/Spectrum/Operator/Dense.h"

namespace resona::spectral {
namespace {

constexpr int boundary_points = 256, grid_side = 24;
/// The check takes a finer grid, whose points are not those of the fit.
constexpr int check_side = 61;
constexpr int max_degree = 72;
constexpr double fit_tolerance = 1e-13;
/// With a larger relative error, an eigenvalue of the approximation need not lead Newton's method to a true one.
constexpr double acceptable_error = 1e-5;

struct Sample {
  Complex z, value;
  double weight = 1;  ///< makes errors relative
};

class Sampler {
 public:
  Sampler(const std::function<Complex(Complex)>& function, const SearchRegion& region,
          const std::vector<Disc>& excluded)
      : function_(function), region_(region), excluded_(excluded), box_(region.bounds()) {}

  /// The points of the boundaries and of a grid inside at which the function is finite.
  [[nodiscard]] std::vector<Sample> take(int on_boundary, int side) const {
    std::vector<Complex> points = region_.outline(on_boundary);
    for (const Disc& disc : excluded_) {
      const double radius = disc.radius * (1 + std::numeric_limits<float>::epsilon());
      for (int k = 0; k < side; ++k)
        points.push_back(disc.centre + std::polar(radius, 2 * std::numbers::pi * k / side));
    }
    for (int i = 0; i < side; ++i) {
      for (int j = 0; j < side; ++j) {
        points.emplace_back(std::lerp(box_.re_min, box_.re_max, (i + 0.5) / side),
                            std::lerp(box_.im_min, box_.im_max, (j + 0.5) / side));
      }
    }
    std::vector<Sample> samples;
    const double apart = std::numeric_limits<float>::epsilon() * box_.half_diagonal();
    for (const Complex z : points) {
      const auto holds = [&](const Disc& disc) { return disc.contains(z); };
      const auto repeats = [&](const Sample& sample) { return Disc{sample.z, apart}.contains(z); };
      if (region_.signed_distance(z) > apart || std::any_of(excluded_.begin(), excluded_.end(), holds) ||
          std::any_of(samples.begin(), samples.end(), repeats)) {
        continue;
      }
      const Complex value = function_(z);
      if (std::isfinite(std::abs(value))) samples.push_back({z, value});
    }
    weigh(samples);
    return samples;
  }

 private:
  static void weigh(std::vector<Sample>& samples) {
    if (samples.empty()) return;
    std::vector<double> sizes;
    for (const Sample& sample : samples) sizes.push_back(std::abs(sample.value));
    const auto middle = sizes.begin() + std::ssize(sizes) / 2;
    std::nth_element(sizes.begin(), middle, sizes.end());
    const double typical = *middle > 0 ? *middle : 1;
    for (Sample& sample : samples) sample.weight = 1 / std::max(std::abs(sample.value), typical);
  }

  const std::function<Complex(Complex)>& function_;
  const SearchRegion& region_;
  const std::vector<Disc>& excluded_;
  Box box_;
};

/// The zeros of the sum of weight / (z - node).
std::vector<Complex> barycentric_poles(const std::vector<Sample>& nodes, const std::vector<Complex>& weights) {
  const int size = static_cast<int>(nodes.size()) + 1;
  Dense arrow(size, size), mass(size, size);
  for (int j = 1; j < size; ++j) {
    arrow(0, j) = weights[j - 1];
    arrow(j, 0) = mass(j, j) = 1;
    arrow(j, j) = nodes[j - 1].z;
  }
  return eigenvalues(std::move(arrow), std::move(mass));
}

/// Nakatsukasa, Sete and Trefethen's AAA: the worst sample becomes a node, and the weights minimise the linearised
/// error.
std::vector<Complex> place_poles(std::vector<Sample> samples) {
  std::vector<Sample> nodes;
  std::vector<Complex> weights;
  std::size_t worst = 0;
  while (nodes.size() <= max_degree && nodes.size() + 2 < samples.size()) {
    nodes.push_back(samples[worst]);
    samples.erase(samples.begin() + static_cast<std::ptrdiff_t>(worst));
    Dense loewner(samples.size(), static_cast<int>(nodes.size()));
    for (int j = 0; j < loewner.columns(); ++j) {
      for (std::size_t i = 0; i < samples.size(); ++i) {
        loewner(i, j) = samples[i].weight * (samples[i].value - nodes[j].value) / (samples[i].z - nodes[j].z);
      }
    }
    weights = least_singular_vector(loewner);
    double largest = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      Complex above = 0, below = 0;
      for (int j = 0; j < loewner.columns(); ++j) {
        above += loewner(i, j) * weights[j];
        below += weights[j] / (samples[i].z - nodes[j].z);
      }
      if (const double error = std::abs(above / below); error > largest) {
        largest = error;
        worst = i;
      }
    }
    if (largest < fit_tolerance) break;
  }
  return barycentric_poles(nodes, weights);
}

/// A constant, a fraction for each pole, and a power in place of each pole that is as good as infinite.
std::vector<RationalFunction> basis_for(const std::vector<Complex>& poles, const Disc& frame) {
  constexpr double far = 1e3;
  std::vector<RationalFunction> basis{{1.0, {}, {}}};
  RationalFunction power = basis.front();
  for (const Complex pole : poles) {
    if (std::abs(pole) < far) {
      basis.push_back({frame.radius, {}, {frame.centre + frame.radius * pole}});
    } else {
      power.gain /= frame.radius;
      power.zeros.push_back(frame.centre);
      basis.push_back(power);
    }
  }
  return basis;
}

void fit_gains(std::vector<RationalFunction>& pieces, const std::vector<Sample>& samples) {
  Dense system(samples.size(), static_cast<int>(pieces.size())), side(samples.size(), 1);
  for (int j = 0; j < system.columns(); ++j) {
    double largest = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const Complex entry = samples[i].weight * pieces[j](samples[i].z);
      system(i, j) = std::isfinite(std::abs(entry)) ? entry : 0.0;
      largest = std::max(largest, std::abs(system(i, j)));
    }
    for (Complex& entry : system.column(j)) entry /= largest;
    pieces[j].gain /= largest;
  }
  for (std::size_t i = 0; i < samples.size(); ++i) side(i, 0) = samples[i].weight * samples[i].value;
  const Dense gains = least_squares(std::move(system), side);
  for (std::size_t j = 0; j < pieces.size(); ++j) pieces[j].gain *= gains(j, 0);
}

}  // namespace

Approximation approximate(const std::function<Complex(Complex)>& function, const SearchRegion& region,
                          const std::vector<Disc>& excluded) {
  const Sampler sampler(function, region, excluded);
  const std::vector<Sample> samples = sampler.take(boundary_points, grid_side);
  if (samples.empty()) return {};
  const Box box = region.bounds();
  const Disc frame{box.centre(), box.half_diagonal()};
  std::vector<Sample> framed = samples;
  for (Sample& sample : framed) sample.z = (sample.z - frame.centre) / frame.radius;

  std::vector<Complex> poles = place_poles(framed);
  // The pencil drops a pole that is exactly at infinity, which a function that grows needs.
  poles.emplace_back(unlimited);
  Approximation result{basis_for(poles, frame), {}};
  fit_gains(result.pieces, samples);

  const double spacing = 2 * frame.radius / check_side;
  for (const Sample& sample : sampler.take(4 * check_side, check_side)) {
    Complex value = 0;
    for (const RationalFunction& piece : result.pieces) value += piece(sample.z);
    if (!(sample.weight * std::abs(value - sample.value) <= acceptable_error))
      result.failures.push_back({sample.z, spacing});
  }
  return result;
}

}  // namespace resona::spectral
