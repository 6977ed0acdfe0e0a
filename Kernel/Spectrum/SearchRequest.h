#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Kernel/Base/Notation.h"
#include "Kernel/Spectrum/EigenProblem.h"
#include "Kernel/Spectrum/Region.h"

namespace resona {
namespace spectral {

/// One of SLEPc's own solvers.
struct SlepcChoice {
  /// The widest kind of problem that its class takes: that of EPS, of PEP or of NEP.
  EigenProblem::Kind family = EigenProblem::Kind::Nonlinear;
  std::string type;
  bool two_sided = false;

  /// As "PEP toar".
  [[nodiscard]] std::string name() const;
};

/// "-eps_", "-pep_" or "-nep_".
std::string option_prefix(EigenProblem::Kind family);

}  // namespace spectral

/// What a caller asks of a search, over and above the model. Points are in the plane of targets (see `omega_at`), but
/// for the two members in omega, which win over their twins.
struct SearchRequest {
  std::optional<Complex> omega_target;  ///< distances are then in omega too
  std::optional<spectral::Box> omega_region;
  std::optional<Complex> target;
  std::vector<Complex> further_targets;  ///< searched too, and the modes merged without doubles
  std::optional<int> count;
  std::optional<bool> all;  ///< every eigenvalue of the region, whatever `count` is
  std::optional<spectral::SearchRegion> region;
  std::vector<spectral::Disc> excluded;
  std::optional<double> tolerance;              ///< of the backward error
  std::optional<int> max_copies;                ///< an eigenvalue of a higher multiplicity is a cluster
  std::optional<int> basis_size, max_restarts;  ///< of one Krylov run
  std::optional<bool> verify;                   ///< count the eigenvalues again, by another method
  std::optional<spectral::SlepcChoice> slepc_solver;
  bool left_vectors = false;  ///< each mode gets its partner and its condition number
  bool normalise = false;     ///< the modes are scaled to be their own partners, which implies `left_vectors`
  double near_copies = 0;  ///< values this close to a chosen one, relative to |omega|, go beyond the count as copies do
  /// What the model declares. `with_slepc_options` takes these where neither the caller nor an option says otherwise.
  std::optional<spectral::Box> default_omega_region;
  bool default_all = false;
  Notation notation;  ///< for messages
};

}  // namespace resona
