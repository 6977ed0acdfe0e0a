#pragma once

#include <map>

#include "Kernel/Resolution/EigenAssembly.h"
#include "Kernel/Resolution/Equations.h"
#include "Kernel/Spectrum/Functions/TermFunction.h"

namespace resona {

/// T, at any omega.
class EvaluatedProblem {
 public:
  /// `options` are those of its search.
  EvaluatedProblem(const AssembledEigenProblem& assembled, const spectral::SearchOptions& options);

  [[nodiscard]] EigenProblem::Kind kind() const { return kind_; }
  [[nodiscard]] WeightedParts at(Complex omega) const;

 private:
  EigenProblem::Kind kind_;
  Parts parts_;                                    ///< those with a matrix
  std::vector<spectral::TermFunction> functions_;  ///< [part]
};

/// What multiplies a mode and the product of its partner with the source, in T(omega)^-1 of that source. In a problem
/// that is linear in omega^2, each mode stands for its pole at -omega too.
Complex pole_term(EigenProblem::Kind kind, Complex eigenvalue, double omega);

/// The modes of one EigenSolve, as the poles of harmonic responses.
class ModalExpansion {
 public:
  ModalExpansion(std::size_t system, EvaluatedProblem problem) : system_(system), problem_(std::move(problem)) {}

  /// The place in the state of the system that has the modes.
  [[nodiscard]] std::size_t system() const { return system_; }
  /// One that has no partner is left out.
  void add(const Solution& mode);
  /// Whether a system has unknowns in the same spaces.
  [[nodiscard]] bool suits(const State& state, std::size_t driven) const;
  /// Of the current solution of a harmonic system that it suits. It warns once if that solves other equations.
  ModeShares shares_of(const Equations& driven, State& state, Backend& backend, const SourcePosition& position);

 private:
  std::size_t system_;
  EvaluatedProblem problem_;
  std::vector<Solution> modes_;
  std::map<const DofMap*, std::shared_ptr<const std::map<int, Vector>>> renumbered_;
  bool warned_ = false;
};

}  // namespace resona
