#include "Kernel/Spectrum/Operator/StateSpace.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "Kernel/Algebra/Sketch.h"
#include "Kernel/Base/Assert.h"
#include "Kernel/Runtime/PrivateInterfaces.h"

namespace resona::spectral {
namespace {

constexpr std::size_t sketch_entries_for_a_vector = 16, least_sketch_length = 2048;
/// A sketch saves too little on a part that is not this many times as long.
constexpr std::size_t least_shortening = 4;
/// With a vector for every third entry of the sketch, the condition of a basis is still below 4.
constexpr std::size_t fewest_entries_for_a_vector = 3;

Dense rows_from(const Dense& block, std::size_t first) {
  Dense rest(block.rows() - first, 0);
  rest.reserve(block.columns());
  for (int j = 0; j < block.columns(); ++j) rest.append(block.column(j).subspan(first));
  return rest;
}

}  // namespace

StateSpace::StateSpace(VectorSpace& space, std::size_t entries, int vectors) : space_(space), entries_(entries) {
  const std::size_t wanted = std::max(sketch_entries_for_a_vector * vectors, least_sketch_length);
  const std::size_t length = (wanted + sketch_granule - 1) / sketch_granule * sketch_granule;
  if (entries >= least_shortening * length && may_extend_slepc(backend())) sketch_length_ = length;
  std::array sums{static_cast<double>(entries), static_cast<double>(sketch_length_)};
  backend().sum(sums);
  dimension_ = static_cast<std::int64_t>(sums[0]);
  capacity_ = sums[1] > 0 ? static_cast<std::int64_t>(length / fewest_entries_for_a_vector)
                          : std::numeric_limits<std::int64_t>::max();
}

std::vector<Complex> StateSpace::random() const {
  std::vector<Complex> x(length());
  space_.randomise(std::span(x).first(entries_));
  return x;
}

void StateSpace::renew_sketch(std::span<Complex> x) const {
  RESONA_ASSERT(x.size() == length());
  make_sketch(backend().team(), x.first(entries_), x.subspan(entries_));
}

Projection StateSpace::orthogonalise(const VectorList& basis, std::span<Complex> x) const {
  // Rounding in the long subtraction shows in the new sketch, magnified by the share of x that has cancelled.
  constexpr double harmless_cancellation = 1e3;
  VectorList sketches = basis;
  for (const Complex*& start : sketches) start += sketch_start();
  const auto pass = [&] {
    Projection projection = resona::orthogonalise(backend(), sketches, x.subspan(sketch_start()));
    if (sketch_length_ > 0 && !basis.empty()) {
      subtract_combination(backend(), basis, projection.coefficients, x.first(entries_));
      renew_sketch(x);
    }
    return projection;
  };
  renew_sketch(x);
  const Projection first = pass();
  if (harmless_cancellation * first.norm >= first.whole_norm()) return first;
  Projection second = pass();
  second.norm_before = second.whole_norm();
  std::ranges::transform(first.coefficients, second.coefficients, second.coefficients.begin(), std::plus());
  return second;
}

Dense StateSpace::inner(const Dense& basis, Dense& block) const {
  for (int j = 0; j < block.columns(); ++j) renew_sketch(block.column(j));
  return space_.inner(rows_from(basis, sketch_start()), rows_from(block, sketch_start()));
}

std::vector<Complex> StateSpace::extend(Dense& basis, std::span<const Complex> x, double least) const {
  const int count = basis.columns();
  basis.append(x);
  VectorList earlier = basis.list();
  earlier.pop_back();
  Projection projection = orthogonalise(earlier, basis.column(count));
  if (!(projection.norm > least * projection.whole_norm())) {
    basis.resize(count);
    return {};
  }
  scale(basis.column(count), 1 / projection.norm);
  projection.coefficients.emplace_back(projection.norm);
  return projection.coefficients;
}

}  // namespace resona::spectral
