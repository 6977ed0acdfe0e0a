#pragma once

#include <span>
#include <vector>

#include "Kernel/Algebra/SparseMatrix.h"
#include "Kernel/Runtime/Backend.h"

namespace resona {

/// Shares the rows out among the ranks: a row goes to a rank whose cells touch it. A *whole* vector has all entries, in
/// the global numbering. A *local* one has those of `rows()`; the ranks' local vectors, end to end, are a PETSc vector.
/// On one rank the two are the same. All ranks must make the same calls.
class Distribution {
 public:
  Distribution(Backend& backend, std::span<const SparseMatrix* const> matrices);

  [[nodiscard]] Backend& backend() const { return *backend_; }
  [[nodiscard]] Index size() const { return starts_.back(); }
  [[nodiscard]] Index local_size() const { return starts_[rank_ + 1] - starts_[rank_]; }
  /// The global numbers of this rank's rows, in increasing order.
  [[nodiscard]] std::span<const Index> rows() const { return std::span(rows_).subspan(starts_[rank_], local_size()); }
  /// For each global row, its place in the PETSc vector.
  [[nodiscard]] std::vector<Index> places() const;
  /// The place of this rank's first row, and the rank that has a place.
  [[nodiscard]] Index first_place() const { return starts_[rank_]; }
  [[nodiscard]] int owner(Index place) const;

  /// Picks this rank's entries, with no communication.
  void scatter(std::span<const Complex> whole, std::span<Complex> local) const;
  /// Gives every rank the whole vector.
  void gather(std::span<const Complex> local, std::span<Complex> whole) const;
  /// x^H y and the Euclidean norm, of local vectors, over all ranks.
  [[nodiscard]] Complex dot(std::span<const Complex> x, std::span<const Complex> y) const;
  [[nodiscard]] double norm(std::span<const Complex> x) const;

  friend bool operator==(const Distribution&, const Distribution&) = default;

 private:
  Backend* backend_;
  int rank_;
  std::vector<Index> starts_;  ///< [rank_count + 1], into `rows_`
  std::vector<Index> rows_;    ///< the global row at each place
};

}  // namespace resona
