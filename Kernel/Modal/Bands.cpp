#include "Kernel/Modal/Bands.h"

#include <algorithm>
#include <numeric>

namespace resona {
namespace {

/// Of the squared overlap. A mode of a threefold eigenvalue may keep no more than a third of each band.
constexpr float least_resemblance = 0.25F;

float squared_overlap(const Signature& a, const Signature& b) {
  if (a.size() != b.size()) return 0;
  std::complex<float> sum;
  for (std::size_t k = 0; k < a.size(); ++k) sum += std::conj(a[k]) * b[k];
  return std::norm(sum);
}

}  // namespace

std::vector<int> BandTracker::next(std::span<const FoundMode> modes) {
  struct Match {
    float score;
    std::size_t band, mode;
  };
  std::vector<Match> matches;
  for (std::size_t band = 0; band < bands_.size(); ++band) {
    for (std::size_t mode = 0; mode < modes.size(); ++mode) {
      const float recent = squared_overlap(bands_[band].last, modes[mode].signature);
      const float earlier = squared_overlap(bands_[band].before_last, modes[mode].signature);
      if (std::max(recent, earlier) >= least_resemblance) matches.push_back({recent + earlier, band, mode});
    }
  }
  std::stable_sort(matches.begin(), matches.end(), [](const Match& a, const Match& b) { return a.score > b.score; });

  constexpr int none = -1;
  std::vector<int> numbers(modes.size(), none);
  std::vector<Band> alive;
  for (const Match& match : matches) {
    Band& band = bands_[match.band];
    if (band.number == none || numbers[match.mode] != none) continue;
    numbers[match.mode] = band.number;
    alive.push_back({band.number, modes[match.mode].signature, std::move(band.last)});
    band.number = none;
  }

  std::vector<std::size_t> rising(modes.size());
  std::iota(rising.begin(), rising.end(), 0);
  std::stable_sort(rising.begin(), rising.end(),
                   [&](std::size_t a, std::size_t b) { return modes[a].omega.real() < modes[b].omega.real(); });
  for (const std::size_t mode : rising) {
    if (numbers[mode] != none) continue;
    numbers[mode] = band_count_++;
    alive.push_back({numbers[mode], modes[mode].signature, modes[mode].signature});
  }
  bands_ = std::move(alive);
  return numbers;
}

}  // namespace resona
