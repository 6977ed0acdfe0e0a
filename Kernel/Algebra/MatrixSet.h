#pragma once

#include <memory>
#include <span>
#include <vector>

#include "Kernel/Algebra/Distribution.h"
#include "Kernel/Algebra/SparseMatrix.h"

namespace resona {

/// Matrices A_k of one size, with their rows shared out among the ranks. Vectors are local ones (see Distribution), and
/// all ranks must make the same calls. The matrices are not copied on one rank: they must outlive the set.
class MatrixSet {
 public:
  MatrixSet(Backend& backend, std::vector<const SparseMatrix*> matrices);
  ~MatrixSet();
  MatrixSet(const MatrixSet&) = delete;
  MatrixSet& operator=(const MatrixSet&) = delete;

  [[nodiscard]] std::size_t count() const { return matrices_.size(); }
  [[nodiscard]] const Distribution& distribution() const { return distribution_; }
  /// This rank's part of each A_k, as given.
  [[nodiscard]] std::span<const SparseMatrix* const> parts() const { return matrices_; }
  /// This rank's rows of A_k, summed over the ranks. Columns below `local_size()` are its own, and the others ghosts.
  [[nodiscard]] const SparseMatrix& local_rows(std::size_t k) const;
  /// The places in the PETSc vector of the columns of `local_rows`; empty on one rank, where they are the same.
  [[nodiscard]] std::span<const Index> column_places() const;

  /// y += factor A_k x, or factor A_k^H x. The factor is not conjugated.
  void multiply_add(std::size_t k, Complex factor, std::span<const Complex> x, std::span<Complex> y,
                    Apply apply = Apply::Plain) const;
  /// y = T x or T^H x, where T is the sum of factors[k] A_k.
  void multiply(std::span<const Complex> factors, std::span<const Complex> x, std::span<Complex> y,
                Apply apply = Apply::Plain) const;
  /// y += the sum of the terms, or of their adjoints, whose matrices are numbered as `local_rows` are.
  void add_products(std::span<const ScaledMatrix> terms, std::span<const Complex> x, std::span<Complex> y,
                    Apply apply) const;
  /// y += factor |A_k| x, entry by entry: for scalings and for backward errors by row.
  void multiply_add_magnitudes(std::size_t k, double factor, std::span<const double> x, std::span<double> y,
                               Apply apply = Apply::Plain) const;
  /// The largest sum of magnitudes along a row of A_k.
  [[nodiscard]] double norm(std::size_t k) const;
  /// This rank's entries of the diagonal of A_k.
  [[nodiscard]] std::vector<Complex> diagonal(std::size_t k) const;

 private:
  struct Shared;
  std::vector<const SparseMatrix*> matrices_;
  Distribution distribution_;
  std::unique_ptr<Shared> shared_;  ///< null on one rank
};

}  // namespace resona
