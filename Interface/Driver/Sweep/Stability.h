#pragma once

#include <span>

#include "Interface/Driver/Job.h"
#include "Kernel/Modal/Partners.h"
#include "Kernel/Modal/Sketcher.h"

namespace resona {

/// The inverse of `omega_at`.
Complex target_at(Complex omega, EigenProblem::Kind kind);

/// `-stability`: solves the model again with one constant changed, finds each mode again by its field, and sees how far
/// its eigenvalue has moved.
class StabilityCheck {
 public:
  StabilityCheck(const Environment& environment, ParameterServer& frozen);

  /// Starts on the job with these options and this context, which must last as long as it does.
  void begin(const Options& options, const JobContext& context, bool remeshes);
  /// Gives the modes of the job's next EigenSolve their drifts, and labels those that are unstable.
  void measure(EigenProblem::Kind kind, const State& state, const ModeFields& fields, std::span<FoundMode> modes);

 private:
  /// Passes on warnings alone.
  class Relay : public Reporter {
   public:
    explicit Relay(Reporter& outer) : outer_(outer) {}
    void warning(const Diagnostic& diagnostic) override { outer_.warning(diagnostic); }
    void progress(std::string_view task, double fraction) override { outer_.progress(task, fraction); }
    void enter_stage(std::string_view name) override { outer_.enter_stage(name); }
    void leave_stage() override { outer_.leave_stage(); }

   private:
    Reporter& outer_;
  };

  /// What an EigenSolve of the changed model gave.
  struct Changed {
    ModeSet found;
    std::vector<SketchedMode> modes;  ///< those that the filter kept
  };

  /// [EigenSolve of the resolution]
  std::vector<Changed> solve_changed(const std::vector<Complex>& extra_targets);
  /// Gives `modes`, which are those of `sketched`, their drifts.
  void compare(std::span<const SketchedMode> sketched, const Changed& changed, std::span<FoundMode> modes) const;

  Relay relay_;
  EigenSolver eigen_solver_;  ///< its own, so that both series of problems stay warm
  Environment environment_;
  const Options* options_ = nullptr;
  const JobContext* context_ = nullptr;
  bool remeshes_ = false;
  Sketcher sketcher_;
  std::optional<std::vector<Changed>> changed_;
  std::size_t solves_seen_ = 0;
};

}  // namespace resona
