#pragma once

#include <cstddef>
#include <random>
#include <span>
#include <vector>

#include "Kernel/Algebra/GramSchmidt.h"

namespace resona::spectral {

/// A matrix by columns: a small one that every rank holds, or this rank's rows of a block of long vectors.
class Dense {
 public:
  Dense() = default;
  Dense(std::size_t rows, int columns) : rows_(rows), columns_(columns), entries_(rows * columns) {}

  static Dense identity(int size);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] Complex& operator()(std::size_t row, int column) { return entries_[column * rows_ + row]; }
  [[nodiscard]] Complex operator()(std::size_t row, int column) const { return entries_[column * rows_ + row]; }
  [[nodiscard]] std::span<Complex> entries() { return entries_; }
  [[nodiscard]] std::span<const Complex> entries() const { return entries_; }
  [[nodiscard]] std::span<Complex> column(int j) { return entries().subspan(j * rows_, rows_); }
  [[nodiscard]] std::span<const Complex> column(int j) const { return entries().subspan(j * rows_, rows_); }
  [[nodiscard]] VectorList list() const;

  void reserve(int columns) { entries_.reserve(rows_ * columns); }
  /// Drops the last columns, or adds columns of zeros.
  void resize(int columns);
  void append(std::span<const Complex> column);

 private:
  std::size_t rows_ = 0;
  int columns_ = 0;
  std::vector<Complex> entries_;
};

/// A B.
Dense product(const Dense& a, const Dense& b);

/// The length of a vector that every rank holds whole.
double short_norm(std::span<const Complex> x);

void scale(std::span<Complex> x, double factor);

/// Long vectors that lie `stride` entries apart.
template <class Entry>
struct TallBlock {
  Entry* first;
  std::size_t stride;
};

/// result = A B, where A has `rows` rows. The result may replace columns of A.
void multiply_tall(Team& team, std::size_t rows, TallBlock<const Complex> a, const Dense& b, TallBlock<Complex> result);

struct Eigensystem {
  std::vector<Complex> values;
  Dense vectors;  ///< of unit length
};

Eigensystem eigensystem(Dense a);
std::vector<Complex> eigenvalues(Dense a);
/// The finite eigenvalues of A x = z B x.
std::vector<Complex> eigenvalues(Dense a, Dense b);
/// A^-1 B. It is not finite if A is singular.
Dense left_divide(Dense a, Dense b);
/// The X of least norm that minimises |A X - B|.
Dense least_squares(Dense a, const Dense& b);
/// The unit x that minimises |A x|, for A with at least as many rows as columns.
std::vector<Complex> least_singular_vector(Dense a);

/// Operations on long vectors whose rows are shared out among the ranks. All ranks must make the same calls.
class VectorSpace {
 public:
  explicit VectorSpace(Backend& backend);

  [[nodiscard]] Backend& backend() const { return backend_; }
  [[nodiscard]] double norm(std::span<const Complex> x) const;
  /// Scales x to unit length unless it is zero, and returns the length that it had.
  double normalise(std::span<Complex> x) const;
  /// A^H B.
  [[nodiscard]] Dense inner(const Dense& a, const Dense& b) const;
  /// The long vectors of A times the small matrix B.
  [[nodiscard]] Dense combine(const Dense& a, const Dense& b) const;
  /// Appends the normalised part of x that is new to the orthonormal `basis`, unless it is below `least` times x.
  void extend(Dense& basis, std::span<const Complex> x, double least) const;
  /// An orthonormal basis of the columns, without those that rounding cannot tell from the others.
  [[nodiscard]] Dense orthonormalised(const Dense& block) const;
  /// Independent entries of variance 1, uniform in a square. A run always draws the same ones.
  void randomise(std::span<Complex> x);
  [[nodiscard]] Dense random(std::size_t rows, int columns);

 private:
  Backend& backend_;
  std::mt19937_64 generator_;
};

}  // namespace resona::spectral
