#include "Kernel/Post/Series.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "Kernel/Base/Assert.h"

namespace resona {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

}  // namespace

Series::Series() : steps_(1) {}

Series::Series(const PostContext& context, std::vector<Step> steps, int harmonic_to_time)
    : steps_(std::move(steps)), complex_(context.is_complex()), frequency_(context.system().frequency) {
  if (!complex_ || harmonic_to_time == 1) return;
  for (int k = 0; k < harmonic_to_time; ++k) phases_.push_back(std::polar(1.0, full_turn * k / (harmonic_to_time - 1)));
}

double Series::frequency(std::size_t step) const {
  return steps_[step].is_mode ? steps_[step].time / full_turn : frequency_.value_or(0);
}

double Series::time(std::size_t step, std::size_t part) const {
  if (!has_instants()) return steps_[step].time;
  const double share = static_cast<double>(part) / static_cast<double>(phases_.size() - 1);
  return frequency(step) != 0 ? share / frequency(step) : share;
}

void Series::append_frames(const Patch& patch, std::size_t element, std::vector<double>& result) const {
  RESONA_ASSERT(element < patch.size());
  const int components = patch.values.shape.components();
  for (std::size_t step = 0; step < patch.values.steps; ++step) {
    for (std::size_t k = 0; k < parts(); ++k) {
      for (std::size_t node = 0; node < patch.nodes; ++node) {
        const Complex* value = patch.values.at(element * patch.nodes + node, step);
        for (int component = 0; component < components; ++component) result.push_back(part(value[component], k));
      }
    }
  }
}

std::vector<Harmonic> harmonics_of(const Samples& signal, const std::vector<Step>& steps, int count) {
  RESONA_ASSERT(!steps.empty() && signal.steps == steps.size());
  const int samples = static_cast<int>(steps.size()) - 1;
  const int resolved = samples / 2 - 1;
  if (resolved < count || steps.back().time == steps.front().time) {
    throw Error(
        fmt::format("{} harmonics need at least {} time steps, and there are {}", count, 2 * count + 3, steps.size()));
  }
  const double period = steps.back().time - steps.front().time;
  // The trapezoidal rule, in which the last step is the first one again.
  const auto share = [&](int step) {
    const int end_before = step > 0 ? step : samples;
    return (steps[step + 1].time - steps[step].time + steps[end_before].time - steps[end_before - 1].time) /
           (2 * period);
  };
  std::vector<Harmonic> harmonics;
  for (int k = 0; k <= (count > 0 ? count : resolved); ++k) {
    Harmonic& harmonic = harmonics.emplace_back(Harmonic{k / period});
    for (const int column : signal.shape.columns()) {
      Complex mean;
      for (int step = 0; step < samples; ++step) {
        const double angle = full_turn * harmonic.frequency * steps[step].time;
        mean += share(step) * std::polar(1.0, angle) * signal.at(0, step)[column].real();
      }
      harmonic.amplitudes.push_back(k == 0 ? mean.real() : 2 * std::abs(mean));
      harmonic.phases.push_back(k == 0 ? 0 : std::arg(mean));
    }
  }
  return harmonics;
}

}  // namespace resona
