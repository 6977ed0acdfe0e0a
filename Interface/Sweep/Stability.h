#pragma once

#include <span>

#include "Interface/Job/Job.h"
#include "Interface/Sweep/PointResult.h"

namespace resona {

/// The inverse of `omega_at`.
Complex target_at(Complex omega, EigenProblem::Kind kind);

/// `-stability`: solves the model again with one constant changed, and sees how far each eigenvalue moves.
class StabilityCheck {
 public:
  StabilityCheck(const Environment& environment, ParameterServer& frozen);

  /// Starts on the job with these options and this context, which must last as long as it does.
  void begin(const Options& options, const JobContext& context, bool remeshes);
  /// Gives the modes of the job's next EigenSolve their drift, and labels those that are unstable.
  void measure(EigenProblem::Kind kind, std::span<FoundMode> modes);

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

  /// [EigenSolve of the resolution]
  std::vector<ModeSet> solve_changed(const std::vector<Complex>& extra_targets);

  Relay relay_;
  EigenSolver eigen_solver_;  ///< its own, so that both series of problems stay warm
  Environment environment_;
  const Options* options_ = nullptr;
  const JobContext* context_ = nullptr;
  bool remeshes_ = false;
  std::optional<std::vector<ModeSet>> changed_;
  std::size_t solves_seen_ = 0;
};

}  // namespace resona
