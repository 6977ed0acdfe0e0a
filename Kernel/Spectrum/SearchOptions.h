#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Kernel/Spectrum/EigenProblem.h"
#include "Kernel/Spectrum/Region.h"

namespace resona::spectral {

/// One of SLEPc's own solvers, as the options name it.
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

/// What to look for: the model's request, overruled by the options. Points are in the plane of the search, which is
/// that of omega^2 for a linear problem and of lambda otherwise.
struct SearchOptions {
  std::vector<Complex> targets;
  int count = 1;
  bool all = false;  ///< every eigenvalue of the region, whatever `count` is
  double tolerance = 1e-9;
  SearchRegion region;
  std::vector<Disc> excluded;
  int max_copies = 24;              ///< an eigenvalue with more is a cluster
  std::optional<int> basis_size;    ///< of one Krylov run
  std::optional<int> max_restarts;  ///< of one Krylov run
  bool verify = false;              ///< count the eigenvalues again, by another method
  std::optional<SlepcChoice> slepc_solver;
};

/// Throws an Error that names the option if a value is wrong.
SearchOptions read_search_options(Backend& backend, Reporter& reporter, EigenProblem::Kind kind,
                                  const EigenRequest& request);

}  // namespace resona::spectral
