#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/Dense.h"

namespace resona::spectral {

/// The inner product of a search, which is that of the states' sketches (see Sketch.h).
///
/// Gram-Schmidt then finds its coefficients from the short sketches, and reads the long basis once where it would
/// otherwise do so three times (Balabanov and Grigori's randomised Gram-Schmidt). Arnoldi's relation holds for any
/// coefficients, so the sketch affects only the condition of the basis, which stays below about 3.
///
/// This rank's part of a state ends in its sketch, which linear combinations keep right. A short part is its own
/// sketch, and so is any part if SLEPc cannot be given this inner product. All ranks must make the same calls.
class StateSpace {
 public:
  /// For states with `entries` on this rank, and bases of about `vectors` of them.
  StateSpace(VectorSpace& space, std::size_t entries, int vectors);

  [[nodiscard]] const Backend& backend() const { return space_.backend(); }
  /// With the sketch.
  [[nodiscard]] std::size_t length() const { return entries_ + sketch_length_; }
  [[nodiscard]] bool sketched() const { return sketch_length_ > 0; }
  /// Over all ranks, and without the sketches.
  [[nodiscard]] std::int64_t dimension() const { return dimension_; }
  /// Whether the sketches can tell this many vectors apart.
  [[nodiscard]] bool holds(int vectors) const { return vectors <= capacity_; }

  /// Independent entries of variance 1.
  [[nodiscard]] std::vector<Complex> random() const;
  /// Of the state itself.
  [[nodiscard]] double euclidean_norm(std::span<const Complex> x) const { return space_.norm(x.first(entries_)); }

  /// Makes `x` orthogonal to the orthonormal `basis`. Here and below, the sketch of the second argument is made anew.
  Projection orthogonalise(const VectorList& basis, std::span<Complex> x) const;
  /// basis^H block.
  [[nodiscard]] Dense inner(const Dense& basis, Dense& block) const;
  /// Appends the normalised part of x that is new to the orthonormal `basis`, unless it is below `least` times x.
  /// Returns the coordinates of x in the longer basis, or nothing.
  std::vector<Complex> extend(Dense& basis, std::span<const Complex> x, double least) const;

 private:
  [[nodiscard]] std::size_t sketch_start() const { return sketch_length_ > 0 ? entries_ : 0; }
  void renew_sketch(std::span<Complex> x) const;

  VectorSpace& space_;
  std::size_t entries_, sketch_length_ = 0;
  std::int64_t dimension_ = 0, capacity_ = 0;
};

}  // namespace resona::spectral
