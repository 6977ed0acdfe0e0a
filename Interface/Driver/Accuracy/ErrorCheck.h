#pragma once

#include <span>

#include "Interface/Driver/Replay.h"
#include "Kernel/Estimate/ModeError.h"

namespace resona {

/// Estimates the errors of the modes of a run. It runs the resolution again at one degree more, so that all which the
/// matrices depend on is more accurate too, and corrects the known modes where that would search.
class ErrorCheck {
 public:
  /// Keeps the fields of the next EigenSolve. `modes` are those that its filter kept.
  void record(const ModeSet& found, const State& state, std::span<const FoundMode> modes);

  /// [mode], over all that were recorded from `job`. `richer` has its cells, at an order that suits the higher degree.
  std::vector<std::optional<ModeError>> estimate(Job& job, std::shared_ptr<Domain> richer, const SolveRequest& request);

  /// Gives all recorded modes their errors, and labels the unresolved ones.
  void label(std::span<const std::optional<ModeError>> errors, std::span<FoundMode> modes) const;

  [[nodiscard]] bool has_searches() const { return !searches_.empty(); }
  /// The most that the factors of the richer space took.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  Spectrum correct(KeptSearch& search, const State& coarse, Job& twin, const SearchTask& task,
                   std::vector<std::optional<ModeError>>& errors);

  std::vector<KeptSearch> searches_;
  double error_of_shape_ = 0;
  std::size_t bytes_ = 0;
};

/// The cells on which to estimate the errors of a job on `domain`. For a curved geometry they are of a higher order.
std::shared_ptr<Domain> richer_domain(Job& job, const std::shared_ptr<Domain>& domain);

}  // namespace resona
