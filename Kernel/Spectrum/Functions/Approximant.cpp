#include "Kernel/Spectrum/Functions/Approximant.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Kernel/Spectrum/Functions/PartialFractions.h"

#include "Kernel/Spectrum/Operator/Dense.h"

namespace resona::spectral {
namespace {

/// Cost: each pole takes a copy of the term's unknowns, and each tile a factorisation.
constexpr std::size_t most_approximant_poles = 14;
/// Cost: the error on the points of the fit at which no more poles are added.
constexpr double fit_goal = 1e-12;

struct Observation {
  Complex z, value;
  double scale;  ///< to which an error there is relative
};

/// Chebyshev points along the sides, where the error of an analytic function is largest, and a grid inside.
std::vector<Complex> points_of(const Box& box, int per_side, int per_row) {
  const auto at = [&](double x, double y) {
    return Complex(std::lerp(box.re_min, box.re_max, x), std::lerp(box.im_min, box.im_max, y));
  };
  std::vector<Complex> points;
  for (int k = 0; k < per_side; ++k) {
    const double t = (1 - std::cos(std::numbers::pi * k / per_side)) / 2;
    points.insert(points.end(), {at(t, 0), at(1, t), at(1 - t, 1), at(0, 1 - t)});
  }
  for (int i = 0; i < per_row; ++i) {
    for (int j = 0; j < per_row; ++j) points.push_back(at((i + 0.47) / per_row, (j + 0.56) / per_row));
  }
  return points;
}

/// Nothing if the function is infinite at more than the odd point, which may be a pole or 0 / 0.
std::optional<std::vector<Observation>> observe(const std::function<Complex(Complex)>& function,
                                                const std::vector<Complex>& points, const Box& box) {
  constexpr int odd_points = 4;  // Answers: at most so many are passed over
  // Answers: what is nearby, for the scale of an error.
  const Complex nearby = std::polar(box.half_diagonal() / 32, 0.7);
  std::vector<Observation> observations;
  int infinite = 0;
  for (const Complex z : points) {
    const Complex value = function(z);
    const double size = std::abs(value);
    if (!std::isfinite(size)) {
      if (++infinite > odd_points) return {};
      continue;
    }
    const double ahead = std::abs(function(z + nearby)), behind = std::abs(function(z - nearby));
    const double low = std::min(ahead, behind), high = std::max(ahead, behind);
    const double scale = size > high && high > 0 ? size * (size / high)
                         : std::isfinite(low)    ? std::max(size, low)
                                                 : size;
    observations.push_back({z, value, std::max(scale, std::numeric_limits<double>::min())});
  }
  return observations;
}

/// The sum of weight * value / (z - node), over the sum of weight / (z - node).
struct Barycentric {
  std::vector<Observation> nodes;
  std::vector<Complex> weights;
  double error = unlimited;
};

/// The weights that minimise the linearised error. Empty if the values overflow.
std::vector<Complex> barycentric_weights(const std::vector<Observation>& nodes,
                                         const std::vector<Observation>& samples) {
  Dense loewner(samples.size(), static_cast<int>(nodes.size()));
  std::vector<double> lengths(nodes.size(), std::numeric_limits<double>::min());
  for (int j = 0; j < loewner.columns(); ++j) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      loewner(i, j) = (samples[i].value - nodes[j].value) / samples[i].scale / (samples[i].z - nodes[j].z);
      const double size = std::abs(loewner(i, j).real()) + std::abs(loewner(i, j).imag());
      if (!std::isfinite(size)) return {};
      lengths[j] = std::max(lengths[j], size);
    }
    scale(loewner.column(j), 1 / lengths[j]);
  }
  std::vector<Complex> weights = least_singular_vector(std::move(loewner));
  const double shortest = *std::ranges::min_element(lengths);
  for (std::size_t j = 0; j < weights.size(); ++j) weights[j] *= shortest / lengths[j];
  return weights;
}

/// The worst sample becomes a node, again and again. Nakatsukasa, Sete and Trefethen, "The AAA algorithm for rational
/// approximation", SIAM J. Sci. Comput. 40 (2018).
Barycentric fit_aaa(std::vector<Observation> samples) {
  constexpr double worthwhile = 2;  // Cost: the gain in the error for which more poles are taken
  Barycentric fit, best;
  std::size_t worst = 0;
  while (fit.nodes.size() <= most_approximant_poles && fit.nodes.size() + 1 < samples.size() && best.error > fit_goal) {
    fit.nodes.push_back(samples[worst]);
    std::erase_if(samples, [&](const Observation& sample) { return sample.z == fit.nodes.back().z; });
    if (samples.size() < fit.nodes.size()) break;
    fit.weights = barycentric_weights(fit.nodes, samples);
    if (fit.weights.empty()) break;
    fit.error = -1;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      Complex above = 0, below = 0;
      for (std::size_t j = 0; j < fit.nodes.size(); ++j) {
        const Complex term = fit.weights[j] / (samples[i].z - fit.nodes[j].z);
        above += term * (fit.nodes[j].value - samples[i].value);
        below += term;
      }
      const double error = std::abs(above / below) / samples[i].scale;
      if (!(error <= fit.error)) std::tie(fit.error, worst) = std::pair(std::isnan(error) ? unlimited : error, i);
    }
    if (fit.error < best.error / worthwhile || fit.error <= fit_goal) best = fit;
  }
  if (best.error > 1) best.nodes = fit.nodes;
  return best;
}

/// `fit` is in the variable (z - centre) / radius of `frame`.
std::optional<RationalFunction> roots_of(const Barycentric& fit, const Disc& frame) {
  std::vector<RootForm> above, below;
  for (std::size_t j = 0; j < fit.nodes.size(); ++j) {
    below.push_back({fit.weights[j], {{fit.nodes[j].z, -1}}});
    above.emplace_back(below.back()).gain *= WideComplex(fit.nodes[j].value);
  }
  std::optional<RootForm> ratio = sum_of(above, exact_terms);
  const std::optional<RootForm> denominator = sum_of(below, exact_terms);
  if (!ratio || !denominator) return {};
  ratio->gain /= denominator->gain;
  for (const RootForm::Factor& factor : denominator->factors) ratio->multiply({factor.root, -factor.power});
  const long double radius = frame.radius;
  ratio->gain /= std::pow(radius, ratio->degree());
  for (RootForm::Factor& factor : ratio->factors) factor.root = WideComplex(frame.centre) + radius * factor.root;
  return ratio->rounded();
}

/// Rounding makes pairs of a pole and a zero that nearly cancel. Only between the two does such a pair show.
void remove_spurious_poles(RationalFunction& ratio, const std::function<Complex(Complex)>& function, const Box& box) {
  constexpr double agreement = 0.1;  // Answers: at a true pole the two agree far better, at a spurious one not at all
  for (std::size_t k = ratio.poles.size(); k-- > 0 && !ratio.zeros.empty();) {
    const Complex pole = ratio.poles[k];
    if (box.nearest_distance(pole) > 0) continue;
    const auto zero = std::ranges::min_element(ratio.zeros, {}, [&](Complex z) { return std::abs(z - pole); });
    const Complex z = box.nearest_point(pole + (*zero - pole) * Complex(0.25, 0.25));
    if (std::abs(ratio(z) / function(z) - 1.0) < agreement) continue;
    ratio.zeros.erase(zero);
    ratio.poles.erase(ratio.poles.begin() + static_cast<std::ptrdiff_t>(k));
  }
}

/// A constant and simple fractions, as suit a root or a logarithm. Those of an exponential cancel, and it stays whole.
std::vector<RationalFunction> pieces_of(const RationalFunction& ratio, const std::vector<Observation>& observations) {
  constexpr double most_cancellation = 300;  // Answers: the pieces' rounding errors grow by this factor
  if (ratio.gain == 0.0) return {};
  if (ratio.poles.size() < 2 || ratio.zeros.size() > ratio.poles.size()) return {ratio};
  std::vector<RationalFunction> pieces;
  if (ratio.zeros.size() == ratio.poles.size()) pieces.push_back({ratio.gain});
  const RootForm form = RootForm::of(ratio);
  for (const RootForm::Factor& factor : form.factors) {
    if (factor.power > 0) continue;
    const std::optional<RationalFunction> part = principal_part(form, std::vector(-factor.power, Complex(factor.root)));
    if (!part) return {ratio};
    pieces.push_back(*part);
  }
  for (const Observation& observation : observations) {
    double sum = 0;
    for (const RationalFunction& piece : pieces) sum += std::abs(piece(observation.z));
    if (!(sum <= most_cancellation * observation.scale)) return {ratio};
  }
  return pieces;
}

double largest_error(const std::vector<RationalFunction>& pieces, const std::vector<Observation>& observations) {
  double largest = 0;
  for (const Observation& observation : observations) {
    Complex difference = -observation.value;
    for (const RationalFunction& piece : pieces) difference += piece(observation.z);
    const double error = std::abs(difference) / observation.scale;
    if (std::isnan(error)) return unlimited;
    largest = std::max(largest, error);
  }
  return largest;
}

/// The nodes crowd towards a singularity.
Complex median_of(std::vector<Observation> nodes) {
  const auto middle = nodes.begin() + std::ssize(nodes) / 2;
  std::ranges::nth_element(nodes, middle, {}, [](const Observation& node) { return node.z.real(); });
  const double re = middle->z.real();
  std::ranges::nth_element(nodes, middle, {}, [](const Observation& node) { return node.z.imag(); });
  return {re, middle->z.imag()};
}

}  // namespace

Approximant fit_approximant(const std::function<Complex(Complex)>& function, const Box& box) {
  constexpr int fit_side = 26, fit_row = 4;      // Cost: the points of the fit
  constexpr int check_side = 67, check_row = 9;  // Answers: those of the check, which share only the corners with them
  constexpr double hopeless = 1e-6;              // Cost: a fit this poor is not worked out
  constexpr std::size_t idle_poles = 4;          // Cost: so many without a gain are stagnation
  const Disc frame{box.centre(), box.half_diagonal()};
  Approximant result{.focus = frame.centre};
  std::optional<std::vector<Observation>> samples = observe(function, points_of(box, fit_side, fit_row), box);
  if (!samples || frame.radius == 0) return result;
  for (Observation& sample : *samples) sample.z = (sample.z - frame.centre) / frame.radius;
  const Barycentric fit = fit_aaa(std::move(*samples));
  if (!fit.nodes.empty()) result.focus += frame.radius * median_of(fit.nodes);
  if (!(fit.error <= hopeless)) return result;
  std::optional<RationalFunction> ratio = roots_of(fit, frame);
  if (!ratio) return result;
  remove_spurious_poles(*ratio, function, box);

  std::vector<Complex> points = points_of(box, check_side, check_row);
  for (const Complex pole : ratio->poles) {
    if (box.nearest_distance(pole) > 0) points.push_back(box.nearest_point(pole));
  }
  const std::optional<std::vector<Observation>> checks = observe(function, points, box);
  if (!checks) return result;
  result.pieces = pieces_of(*ratio, *checks);
  result.error = largest_error(result.pieces, *checks);
  result.stagnated = fit.error > fit_goal && fit.nodes.size() + idle_poles <= most_approximant_poles + 1;
  return result;
}

}  // namespace resona::spectral
