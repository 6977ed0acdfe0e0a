#include "Kernel/Spectrum/Functions/BranchCuts.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace resona::spectral {
namespace {

/// Cost: a jump below this share of the values is taken for noise, and left to the fit.
constexpr double least_jump = 1e-8;

}  // namespace

Complex Discontinuity::point() const {
  const double along = std::midpoint(low, high);
  return axis == Axis::Real ? Complex(along, level) : Complex(level, along);
}

Complex CutFinder::value(Axis axis, double along, double level) const {
  return function_(Discontinuity{axis, along, along, level}.point());
}

/// Bisects towards the larger second difference, which dies away where the function is smooth.
std::optional<Discontinuity> CutFinder::narrow_down(Discontinuity stretch) const {
  const auto at = [&](double share) {
    return value(stretch.axis, std::lerp(stretch.low, stretch.high, share), stretch.level);
  };
  Complex first = at(0), middle = at(0.5), last = at(1);
  const double negligible = least_jump * std::max({std::abs(first), std::abs(middle), std::abs(last)});
  do {
    const Complex before = at(0.25), after = at(0.75);
    const double left = std::abs(first - 2.0 * before + middle), right = std::abs(middle - 2.0 * after + last);
    if (!std::isfinite(left + right)) return stretch;
    if (std::max(left, right) <= negligible) return {};
    (left > right ? stretch.high : stretch.low) = std::lerp(stretch.low, stretch.high, 0.5);
    std::tie(first, middle, last) = left > right ? std::tuple(first, before, middle) : std::tuple(middle, after, last);
  } while (stretch.high - stretch.low > resolution_);
  return stretch;
}

std::vector<Discontinuity> CutFinder::on_sides(const Box& outer, const Box& inner) const {
  constexpr int stretches = 7;  // Cost: of a side; each shows one discontinuity at most
  std::vector<Discontinuity> found;
  for (const Axis axis : {Axis::Real, Axis::Imaginary}) {
    std::vector<double> stops{outer.*low_end(axis)};
    for (int k = 0; k <= stretches; ++k) {
      stops.push_back(std::lerp(inner.*low_end(axis), inner.*high_end(axis), static_cast<double>(k) / stretches));
    }
    stops.push_back(outer.*high_end(axis));
    for (const double level : {outer.*low_end(across(axis)), outer.*high_end(across(axis))}) {
      for (std::size_t k = 1; k < stops.size(); ++k) {
        if (stops[k - 1] == stops[k]) continue;
        if (const auto stretch = narrow_down({axis, stops[k - 1], stops[k], level})) found.push_back(*stretch);
      }
      if (outer.*low_end(across(axis)) == outer.*high_end(across(axis))) break;
    }
  }
  return found;
}

bool CutFinder::jumps(const Discontinuity& stretch, double level) const {
  constexpr double abrupt = 30;  // Cost: how many times a jump exceeds the change over as short a way beside it
  const auto at = [&](double along) { return value(stretch.axis, along, level); };
  const Complex before = at(stretch.low - resolution_), after = at(stretch.high + resolution_);
  return std::abs(after - before) > abrupt * std::abs(at(stretch.high + 2 * resolution_) - after) +
                                        least_jump * std::max(std::abs(before), std::abs(after));
}

std::optional<double> CutFinder::follow(const Discontinuity& start, double end) const {
  constexpr int steps = 64;  // Cost: a cut that stops and starts again within one is given up with the rest
  if (start.high - start.low > resolution_) return {};
  // The start is not tried unless it is all there is: a branch point may lie on it.
  double reached = start.level;
  for (int k = 1; k <= steps; ++k) {
    double beyond = std::lerp(start.level, end, static_cast<double>(k) / steps);
    if (jumps(start, beyond)) {
      reached = beyond;
      continue;
    }
    while (std::abs(beyond - reached) > resolution_) {
      const double middle = std::midpoint(reached, beyond);
      (jumps(start, middle) ? reached : beyond) = middle;
    }
    return reached == start.level ? std::nullopt : std::optional(reached);
  }
  return end;
}

bool CutFinder::nowhere_analytic(const Box& box) const {
  // Cost: the points along a side, the step in resolutions, and the share by which the two slopes must differ.
  constexpr int side = 5;
  constexpr double step_length = 1e4, mismatch = 1e-2;
  const Complex step = step_length * resolution_, i(0, 1);
  for (int k = 0; k < side * side; ++k) {
    const auto [column, row] = std::div(k, side);
    const Complex z(std::lerp(box.re_min, box.re_max, (column + 0.47) / side),
                    std::lerp(box.im_min, box.im_max, (row + 0.56) / side));
    const Complex along = function_(z + step) - function_(z - step);
    const Complex upward = (function_(z + i * step) - function_(z - i * step)) / i;
    // A cut between the points also makes them differ, but then two steps together change no more than one.
    const Complex twice = function_(z + (2.0 + 2.0 * i) * step) - function_(z - (2.0 + 2.0 * i) * step);
    const double change = std::abs(along) + std::abs(upward);
    const bool smooth = std::abs(twice - 2.0 * (along + i * upward)) <= mismatch * change;
    if (!smooth || !(std::abs(along - upward) > mismatch * change + least_jump * std::abs(function_(z)))) return false;
  }
  return true;
}

}  // namespace resona::spectral
