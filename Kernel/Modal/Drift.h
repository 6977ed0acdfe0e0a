// How far modes move when a constant of the model changes.
#pragma once

#include <span>

#include "Kernel/Modal/Partners.h"
#include "Kernel/Spectrum/EigenProblem.h"

namespace resona {

/// What an EigenSolve of the changed model gave.
struct ChangedSpectrum {
  EigenProblem::Kind kind = EigenProblem::Kind::Nonlinear;
  Spectrum spectrum;                ///< without its pairs
  std::vector<Complex> omegas;      ///< all that were found
  std::vector<SketchedMode> modes;  ///< those that the model's filter kept
};

/// Gives `modes`, which are those of `sketched`, their drifts: infinite for one that is not found again.
void measure_drifts(std::span<const SketchedMode> sketched, const ChangedSpectrum& changed, double threshold,
                    std::span<FoundMode> modes);

/// Where to search the changed model again, before a mode is called unstable. A search for so many modes may leave out
/// the partner of one near its edge, or part of a multiplet.
std::vector<Complex> targets_in_doubt(std::span<const FoundMode> modes, const ChangedSpectrum& changed,
                                      bool searched_a_disc, double threshold);

/// Labels the true modes that have drifted by more than `threshold`.
void label_unstable(double threshold, std::span<FoundMode> modes);

}  // namespace resona
