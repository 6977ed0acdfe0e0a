#include "Kernel/Spectrum/Verify/Winding.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace resona::spectral::counting {
namespace {

/// Answers: a step is at most this many times the distance from its middle to a known singular point, and its chord is
/// at least this share of its length.
constexpr double longest_step = 1.5, straightness = 0.93;
/// Cost: a difference quotient spans this share of a step, which magnifies the noise by as much, and serves until the
/// steps have shrunk so far that it spans the second share. It also spans no more than this change of log g.
constexpr double quotient_share = 1.0 / 32, stale_share = 1.0 / 7, quotient_change = 0.5;
/// Cost: once the noise exceeds this, the two shares are these.
constexpr double slight_noise = 2e-3, noisy_quotient_share = 1.0 / 5, noisy_stale_share = 1.0 / 3;
/// Cost: with no slope to go by, the first quotient spans this share of a step.
constexpr double first_quotient_share = 1e-5;
/// Answers: steps end at this share of |z|, and quotients at the second, where z itself has few digits left.
constexpr double shortest_step = 1e-12, shortest_quotient = 2e-14;
/// Cost: the noise is measured after every so many halvings.
constexpr int failures_for_noise = 3;

double length_of(const Path& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += std::abs(path[i] - path[i - 1]);
  return length;
}

std::array<Path, 2> halves_of(const Path& path) {
  double rest = length_of(path) / 2;
  std::size_t end = 1;
  for (; end + 1 < path.size() && rest > std::abs(path[end] - path[end - 1]); ++end) {
    rest -= std::abs(path[end] - path[end - 1]);
  }
  const Complex side = path[end] - path[end - 1];
  const Complex middle = side == 0.0 ? path[end] : path[end - 1] + side * (rest / std::abs(side));
  std::array<Path, 2> halves{Path(path.begin(), path.begin() + end), Path{middle}};
  halves[0].push_back(middle);
  halves[1].insert(halves[1].end(), path.begin() + end, path.end());
  return halves;
}

}  // namespace

PhaseFollower::PhaseFollower(Determinant& determinant, std::vector<Disc> singular, double tolerance)
    : determinant_(determinant), singular_(std::move(singular)), tolerance_(tolerance) {}

Winding PhaseFollower::around(std::span<const Path> paths, Complex centre) {
  centre_ = centre;
  change_ = moment_ = 0;
  for (const Path& path : paths) {
    Sample from = sample(path.front()), to = sample(path.back());
    const Complex change = principal(to.log - from.log);
    // Curves that cross near a corner leave a path too short to divide.
    if (length_of(path) <= shortest_step * std::abs(from.z) && std::abs(change) <= tolerance_) {
      add(from, to, change);
    } else {
      follow(path, from, to, 0);
    }
  }
  const Complex turn(0, 2 * std::numbers::pi);
  const std::int64_t turns = std::llround((change_ / turn).real());
  return {turns, moment_ / turn + static_cast<double>(turns) * centre};
}

PhaseFollower::Sample PhaseFollower::sample(Complex z) {
  const std::optional<Complex> log = determinant_.log_at(z);
  if (!log) throw Obstacle{z};
  return {z, *log, 0, 0};
}

// The quotient leans into the area, at an angle to the path. If its own phase is off by a turn, the slope then predicts
// a wrong modulus along the path, which no multiple of 2 pi i can hide.
void PhaseFollower::differentiate(Sample& at, Complex chord, double expected_slope) {
  const double length = std::abs(chord), shortest = shortest_quotient * std::abs(at.z);
  const double share = noisy_ ? noisy_quotient_share : quotient_share, stale = noisy_ ? noisy_stale_share : stale_share;
  const double leeway = noisy_ ? 2 : 8;
  const auto span_for = [&](double slope) {
    return std::max(std::min(share * length, quotient_change / slope), shortest);
  };
  if (at.step != 0.0 && std::abs(at.step) <= std::max(stale * length, 2 * shortest) &&
      std::abs(at.step) >= span_for(std::abs(at.slope)) / leeway) {
    return;
  }
  if (at.step != 0.0) expected_slope = std::abs(at.slope);
  double span = span_for(expected_slope > 0 ? expected_slope : quotient_change / (first_quotient_share * length));
  for (int attempt = 0; attempt < 4; ++attempt) {
    const Sample beside = sample(at.z + chord * std::polar(span / length, 1.0));
    at.step = beside.z - at.z;
    at.slope = principal(beside.log - at.log) / at.step;
    const double fit = span_for(std::abs(at.slope));
    if (span < 3 * fit && span > fit / leeway) break;
    span = fit;
  }
}

bool PhaseFollower::too_long(const Path& path, Complex middle) const {
  const double length = length_of(path);
  const auto too_near = [&](const Disc& disc) {
    return length > longest_step * std::max(std::abs(middle - disc.centre), disc.radius);
  };
  return std::abs(path.back() - path.front()) < straightness * length || std::ranges::any_of(singular_, too_near);
}

void PhaseFollower::follow(const Path& path, Sample& from, Sample& to, int failures) {
  const auto [first, second] = halves_of(path);
  Sample middle = sample(first.back());
  if (length_of(path) <= shortest_step * std::abs(middle.z) || middle.z == from.z || middle.z == to.z) {
    throw Obstacle{middle.z};
  }
  if (too_long(path, middle.z)) {
    middle.slope = from.slope;
  } else {
    const Complex chord = to.z - from.z;
    differentiate(from, chord, std::abs(from.slope));
    differentiate(middle, chord, std::abs(from.slope));
    differentiate(to, chord, std::abs(middle.slope));
    if (try_step(from, middle, to)) return;
    if (++failures % failures_for_noise == 0) {
      const double noise = determinant_.noise_at(middle.z);
      if (noise > most_noise) throw Obstacle{middle.z};
      noisy_ = noisy_ || noise > slight_noise;
    }
  }
  follow(first, from, middle, failures);
  follow(second, middle, to, failures);
}

// The parabola through the three slopes predicts the change over each half. The phases are known only up to whole
// turns, but the moduli exactly, and a zero or a pole near the step upsets one of the four.
bool PhaseFollower::try_step(const Sample& from, const Sample& middle, const Sample& to) {
  const Complex chord = to.z - from.z;
  const auto place = [&](Complex z) { return (z - middle.z) / chord; };
  const auto node = [&](const Sample& at) { return place(at.z) + at.step / (2.0 * chord); };
  const Complex x0 = node(from), x1 = node(middle), x2 = node(to);
  const Complex linear = (middle.slope - from.slope) / (x1 - x0);
  const Complex square = ((to.slope - middle.slope) / (x2 - x1) - linear) / (x2 - x0);
  const auto integral = [&](Complex x) {
    return chord * x * (from.slope + linear * (x / 2.0 - x0) + square * (x * x / 3.0 - (x0 + x1) * x / 2.0 + x0 * x1));
  };
  const Complex first = -integral(place(from.z)), second = integral(place(to.z));
  const Complex first_error = principal(middle.log - from.log - first);
  const Complex second_error = principal(to.log - middle.log - second);
  if (!(std::abs(first_error) <= tolerance_ && std::abs(second_error) <= tolerance_)) return false;

  // For the moment, the slopes are wanted at the samples themselves.
  const auto corrected = [&](Sample at) {
    const Complex x = place(at.z);
    at.slope = from.slope + (x - x0) * (linear + (x - x1) * square);
    return at;
  };
  add(corrected(from), corrected(middle), first + first_error);
  add(corrected(middle), corrected(to), second + second_error);
  return true;
}

// By parts, with the trapezoidal rule and its end correction for the integral of log g.
void PhaseFollower::add(const Sample& from, const Sample& to, Complex change) {
  const Complex chord = to.z - from.z;
  change_ += change;
  moment_ += (from.z + chord / 2.0 - centre_) * change + chord * chord * (to.slope - from.slope) / 12.0;
}

}  // namespace resona::spectral::counting
