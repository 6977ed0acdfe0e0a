#pragma once

#include <optional>
#include <vector>

#include "Kernel/Spectrum/SearchRequest.h"

namespace resona::spectral {

/// What to look for, with nothing left open. Points are in the plane of the search, which is that of omega^2 for a
/// linear problem and of lambda otherwise.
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
  bool left_vectors = false;
  bool normalise = false;    ///< the left vectors must be those of a reciprocal problem
  double near_copies = 0;    ///< values within this share of a chosen one go beyond the count
  bool ranks_roots = false;  ///< "nearest" is between the square roots of eigenvalue and target
  Notation notation;         ///< for messages

  /// From a target to z. Its modulus ranks the eigenvalues, and its imaginary part grows with the frequency.
  [[nodiscard]] Complex offset(Complex target, Complex z) const;
  /// The radius of a disc around the target that holds every z whose offset is no longer than this.
  [[nodiscard]] double reach(Complex target, double offset) const;
};

/// Throws an Error if the result makes no sense, as all the eigenvalues of an unbounded region do not.
SearchOptions settle_search(EigenProblem::Kind kind, const EigenRequest& model, const SearchRequest& search);

}  // namespace resona::spectral
