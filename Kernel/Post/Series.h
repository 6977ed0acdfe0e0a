#pragma once

#include <optional>
#include <vector>

#include "Kernel/Post/Patch.h"
#include "Kernel/Post/PostContext.h"

namespace resona {

/// The steps of a print, and the real numbers that a value becomes in each: itself, its real and imaginary parts, or
/// under HarmonicToTime its instants over one period, both ends included. One part of one step is a frame.
class Series {
 public:
  Series(const PostContext& context, std::vector<Step> steps, int harmonic_to_time);
  /// One real step.
  Series();

  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  [[nodiscard]] bool is_complex() const { return complex_; }
  [[nodiscard]] bool has_instants() const { return !phases_.empty(); }
  [[nodiscard]] std::size_t parts() const { return has_instants() ? phases_.size() : complex_ ? 2 : 1; }
  [[nodiscard]] double frequency(std::size_t step) const;

  [[nodiscard]] double part(const Complex& value, std::size_t part) const {
    return has_instants() ? (value * phases_[part]).real() : part == 0 ? value.real() : value.imag();
  }
  /// The time of an instant, or else of its step.
  [[nodiscard]] double time(std::size_t step, std::size_t part) const;
  /// Appends the values of an element as a view holds them: [step][part][node][component].
  void append_frames(const Patch& patch, std::size_t element, std::vector<double>& result) const;

 private:
  std::vector<Step> steps_;
  bool complex_ = false;
  std::optional<double> frequency_;
  std::vector<Complex> phases_;  ///< [instant], exp(i omega t)
};

/// The amplitude and phase of one harmonic in each component of a periodic signal: amplitude cos(2 pi f t - phase).
struct Harmonic {
  double frequency = 0;
  std::vector<double> amplitudes, phases;
};

/// The mean and the first `count` harmonics, or with 0 all that the steps resolve. The steps span one period
/// with both its ends.
std::vector<Harmonic> harmonics_of(const Samples& signal, const std::vector<Step>& steps, int count);

}  // namespace resona
