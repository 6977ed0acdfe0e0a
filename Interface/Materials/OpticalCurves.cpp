#include "Interface/Materials/OpticalCurves.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace resona {
namespace {

using Curve = std::vector<CurvePoint>;

/// The point from which the rows go a second time over most of a range, as those of another sample would.
std::optional<SourcePosition> second_sweep(const Curve& curve) {
  constexpr std::size_t least_rows = 8;
  double low = 0, high = 0;  // of the last long sweep
  for (std::size_t first = 0, last = 0; first + 1 < curve.size(); first = last + 1) {
    const double direction = curve[first + 1].omega - curve[first].omega;
    last = first + 1;
    while (last + 1 < curve.size() && (curve[last + 1].omega - curve[last].omega) * direction >= 0) ++last;
    if (last + 1 - first < least_rows) continue;
    const auto [from, to] = std::minmax(curve[first].omega, curve[last].omega);
    if (std::min(to, high) - std::max(from, low) > 0.5 * std::min(to - from, high - low)) return curve[first].position;
    low = from;
    high = to;
  }
  return {};
}

/// Sorts the curve, and drops the repeats of a point. Close values at one frequency, as where two measurements meet,
/// give their mean. Returns the first place where they differ.
std::optional<SourcePosition> tidy_curve(Curve& curve, double scale) {
  std::optional<SourcePosition> averaged;
  std::ranges::stable_sort(curve, {}, &CurvePoint::omega);
  Curve kept;
  double copies = 1;
  for (const CurvePoint& point : curve) {
    if (kept.empty() || kept.back().omega != point.omega) {
      kept.push_back(point);
      copies = 1;
      continue;
    }
    if (std::abs(point.value - kept.back().value) > 0.1 * std::max(scale, std::abs(point.value))) {
      throw Error(Diagnostic{point.position,
                             fmt::format("this frequency has two values, {:g} and {:g}: keep one measurement in a file",
                                         kept.back().value, point.value),
                             {{"the other is here", kept.back().position}}});
    }
    if (!averaged && point.value != kept.back().value) averaged = point.position;
    kept.back().value += (point.value - kept.back().value) / ++copies;
  }
  curve = std::move(kept);
  return averaged;
}

/// Linear between the points. The position is that of the next one.
CurvePoint point_on(const Curve& curve, double omega) {
  const auto next = std::ranges::lower_bound(curve, omega, {}, &CurvePoint::omega);
  if (next->omega == omega) return *next;
  const CurvePoint& last = *(next - 1);
  return {omega, std::lerp(last.value, next->value, (omega - last.omega) / (next->omega - last.omega)), next->position};
}

std::vector<double> common_frequencies(const Curve& real, const Curve& imag, const SourcePosition& file,
                                       Reporter& reporter) {
  std::vector<double> all;
  for (const Curve* curve : {&real, &imag}) {
    for (const CurvePoint& point : *curve) all.push_back(point.omega);
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  const double from = std::max(real.front().omega, imag.front().omega);
  const double to = std::min(real.back().omega, imag.back().omega);
  const std::size_t dropped = std::erase_if(all, [&](double omega) { return omega < from || omega > to; });
  if (all.size() < 2) throw Error(file, "a fit needs both parts of the data at two frequencies or more");
  if (dropped > 0)
    reporter.warn(file, fmt::format("left out: {} points, where only one of the two parts is given", dropped));
  return all;
}

/// Data for exp(+i omega t) are conjugated. Noise may take a small loss below 0.
void settle_sign(std::vector<MaterialSample>& samples, const Curve& imag, Reporter& reporter) {
  const auto share = [](const MaterialSample& s) { return s.eps.imag() / std::abs(s.eps); };
  const auto [least, most] = std::ranges::minmax(samples, {}, share);
  if (std::min(-share(least), share(most)) > 0.1) {
    throw Error(
        Diagnostic{point_on(imag, least.omega).position,
                   "the imaginary part is negative here and positive elsewhere: a passive material has one sign",
                   {{"it is positive here", point_on(imag, most.omega).position}}});
  }
  if (-share(least) <= share(most)) return;
  for (MaterialSample& sample : samples) sample.eps = std::conj(sample.eps);
  reporter.info("The imaginary part is negative: it is read as loss, in the convention exp(+i omega t).");
}

}  // namespace

std::vector<MaterialSample> samples_of(OpticalCurves curves, const SourcePosition& file, Reporter& reporter) {
  using enum OpticalQuantity;
  const auto has = [&](OpticalQuantity quantity) { return !curves[quantity].empty(); };
  const bool is_index = has(N) && (has(K) || !has(RealEps) || !has(ImagEps));
  Curve &real = curves[is_index ? N : RealEps], &imag = curves[is_index ? K : ImagEps];
  if (real.empty()) throw Error(file, "there are no values of n, nor of the real part of eps");
  if (imag.empty()) {
    if (has(K) || has(ImagEps)) throw Error(file, "n goes with k, and the real part of eps with its imaginary part");
    reporter.info(fmt::format("There is no {}: the material is taken to be lossless.", is_index ? "k" : "Im eps"));
    imag = real;
    for (CurvePoint& point : imag) point.value = 0;
  }
  const auto again = second_sweep(real);
  const auto real_mean = tidy_curve(real, 1), imag_mean = tidy_curve(imag, 1);
  if (again) {
    reporter.warn(*again, "from here the rows go over the same range again, and all are fitted as one material");
  }
  if (const auto averaged = real_mean ? real_mean : imag_mean) {
    reporter.warn(*averaged, "this frequency has two values: the fit and its error go by the mean of such rows");
  }
  std::vector<MaterialSample> samples;
  for (const double omega : common_frequencies(real, imag, file, reporter)) {
    const CurvePoint point = point_on(real, omega);
    const Complex value(point.value, point_on(imag, omega).value), eps = is_index ? value * value : value;
    if (is_index && point.value < 0) throw Error(point.position, "n is negative: is this column the real part of eps?");
    if (!(std::abs(eps) > 1e-30 && std::abs(eps) < 1e30)) {
      throw Error(point.position, fmt::format("|eps| is {:g} here, which cannot be fitted", std::abs(eps)));
    }
    if (!(omega > 1e-30 && omega < 1e30)) throw Error(point.position, "this frequency is out of range");
    samples.push_back({omega, eps});
  }
  settle_sign(samples, imag, reporter);
  return samples;
}

}  // namespace resona
