#pragma once

#include <map>
#include <span>
#include <string>

#include "Kernel/Runtime/Backend.h"
#include "Kernel/Runtime/OptionTable.h"

namespace resona {

/// What the user asks of a linear solver, in the options of PETSc's KSP.
class SolverOptions {
 public:
  /// See `Factoriser` for the prefixes.
  SolverOptions(Backend& backend, std::span<const std::string> prefixes);
  /// No option at all, whatever the user has given.
  explicit SolverOptions(Backend& backend) : backend_(&backend), prefix_("resona_default_") {}

  /// The value of an option such as "pc_type", or "" if it is not given.
  [[nodiscard]] std::string value(const std::string& name) const;
  /// Whether the preconditioner is a complete factorisation.
  [[nodiscard]] bool direct() const;
  /// Whether options choose or tune a Krylov method, and a preconditioner or package of PETSc's.
  [[nodiscard]] bool concern_method() const;
  [[nodiscard]] bool concern_preconditioner() const;

  /// Hands the options to PETSc, and returns the prefix under which a KSP finds them.
  [[nodiscard]] std::string publish() const;

  friend bool operator==(const SolverOptions&, const SolverOptions&) = default;

 private:
  Backend* backend_;
  std::string prefix_;
  std::map<std::string, OptionTable::Entry> entries_;  ///< by name without dash or prefix
};

}  // namespace resona
