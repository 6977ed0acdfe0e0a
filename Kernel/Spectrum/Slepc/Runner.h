#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Kernel/Spectrum/Slepc/Methods.h"
#include "Kernel/Spectrum/Slepc/Operands.h"

namespace resona::spectral {

/// What one run of a solver is to find. Each method reads what `SlepcMethod::finds` says.
struct SlepcTask {
  TermPieces pieces;
  Disc disc;  ///< its centre is the shift
  int count = 1;
};

struct SlepcResult {
  std::vector<Mode> modes;             ///< those that SLEPc calls converged, whatever their residuals are
  std::string failure;                 ///< SLEPc's reason, if it gave up with an error
  std::optional<Complex> unconverged;  ///< where an iteration for one pair had got to when it was stopped
};

/// Sets up and runs an EPS, a PEP or a NEP, anew for each task. The user's options for it apply, but for those that
/// state the request, which are in other units. All ranks must make the same calls.
class SlepcRunner {
 public:
  /// Throws an Error with the reason if the method cannot solve this problem.
  SlepcRunner(SplitForm& form, const SlepcMethod& method, const SearchOptions& options, TermPieces pieces);
  ~SlepcRunner();

  [[nodiscard]] SlepcResult run(const SlepcTask& task) const;

 private:
  void check_problem(TermPieces pieces) const;
  /// Sets an option that the user has not: nothing else reaches the objects that SLEPc makes during a run.
  void preset(const std::string& name, const char* value);
  [[nodiscard]] SlepcResult run_eps(const SlepcTask& task) const;
  [[nodiscard]] SlepcResult run_pep(const SlepcTask& task) const;
  [[nodiscard]] SlepcResult run_nep(const SlepcTask& task) const;
  [[nodiscard]] double unit(const SlepcTask& task) const;
  [[nodiscard]] double tolerance() const;
  [[nodiscard]] PetscInt iterations() const { return options_.max_restarts.value_or(method_.iterations); }
  [[nodiscard]] PetscInt basis_size(int count) const;

  SplitForm& form_;
  const SlepcMethod& method_;
  const SearchOptions& options_;
  SlepcOperands operands_;
  std::vector<std::string> added_options_;  ///< to those of PETSc, for the life of this object
};

}  // namespace resona::spectral
