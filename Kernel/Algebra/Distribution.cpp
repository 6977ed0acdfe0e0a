#include "Kernel/Algebra/Distribution.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "Kernel/Base/Assert.h"
#include "Kernel/Runtime/BackendState.h"
#include "Kernel/Runtime/Exchange.h"

namespace resona {
namespace {

/// Each rank bids for the rows that it touches. The bids are scrambled, so that no rank wins all that it shares.
std::vector<int> choose_owners(const Backend& backend, std::span<const SparseMatrix* const> matrices) {
  const Index size = matrices.front()->size();
  const int ranks = backend.rank_count();
  const auto turn = [ranks](Index row) {
    constexpr Index run = 16;  // neighbours in the numbering stay together
    return row / run % ranks;
  };
  std::vector<int> bids(size, 0);
  for (const SparseMatrix* matrix : matrices) {
    const std::vector<Offset>& starts = matrix->pattern->row_starts;
    for (Index row = 0; row < size; ++row) {
      if (starts[row + 1] > starts[row]) bids[row] = (backend.rank() + turn(row)) % ranks;
    }
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, bids.data(), size, MPI_INT, MPI_MAX, backend.state().group), "MPI_Allreduce");
  for (Index row = 0; row < size; ++row) bids[row] = (bids[row] + ranks - turn(row)) % ranks;
  return bids;
}

}  // namespace

Distribution::Distribution(Backend& backend, std::span<const SparseMatrix* const> matrices)
    : backend_(&backend), rank_(backend.rank()), starts_(backend.rank_count() + 1, 0) {
  RESONA_ASSERT(std::ranges::all_of(matrices, [&](const SparseMatrix* a) { return a->size() == matrices[0]->size(); }));
  rows_.resize(matrices.empty() ? 0 : matrices.front()->size());
  if (backend.rank_count() == 1 || rows_.empty()) {
    std::iota(rows_.begin(), rows_.end(), 0);
    starts_.back() = static_cast<Index>(rows_.size());
    return;
  }
  const std::vector<int> owners = choose_owners(backend, matrices);
  for (const int owner : owners) ++starts_[owner + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<Index> next = starts_;
  for (Index row = 0; row < size(); ++row) rows_[next[owners[row]]++] = row;
}

std::vector<Index> Distribution::places() const {
  std::vector<Index> result(size());
  for (Index place = 0; place < size(); ++place) result[rows_[place]] = place;
  return result;
}

int Distribution::owner(Index place) const {
  RESONA_ASSERT(place >= 0 && place < size());
  return static_cast<int>(std::ranges::upper_bound(starts_, place) - starts_.begin()) - 1;
}

void Distribution::scatter(std::span<const Complex> whole, std::span<Complex> local) const {
  RESONA_ASSERT(whole.size() == size() && local.size() == local_size());
  std::ranges::transform(rows(), local.begin(), [&](Index row) { return whole[row]; });
}

void Distribution::gather(std::span<const Complex> local, std::span<Complex> whole) const {
  RESONA_ASSERT(whole.size() == size() && local.size() == local_size());
  if (backend_->rank_count() == 1) {
    if (local.data() != whole.data()) std::ranges::copy(local, whole.begin());
    return;
  }
  std::vector<int> counts(starts_.size());
  std::adjacent_difference(starts_.begin(), starts_.end(), counts.begin());
  std::vector<Complex> placed(size());
  check_mpi(MPI_Allgatherv(local.data(), local_size(), MPI_C_DOUBLE_COMPLEX, placed.data(), counts.data() + 1,
                           starts_.data(), MPI_C_DOUBLE_COMPLEX, backend_->state().group),
            "MPI_Allgatherv");
  for (Index place = 0; place < size(); ++place) whole[rows_[place]] = placed[place];
}

Complex Distribution::dot(std::span<const Complex> x, std::span<const Complex> y) const {
  RESONA_ASSERT(x.size() == y.size());
  Complex total = 0;
  for (std::size_t i = 0; i < x.size(); ++i) total += std::conj(x[i]) * y[i];
  backend_->sum(std::span(&total, 1));
  return total;
}

double Distribution::norm(std::span<const Complex> x) const {
  const auto scaled_norm = [&](double scale) {
    double total = 0;
    for (const Complex entry : x) total += std::norm(entry * scale);
    backend_->sum(std::span(&total, 1));
    return std::sqrt(total) / scale;
  };
  // Squares leave the range of a double long before the entries do.
  constexpr double smallest_safe = 1e-140, rescue = 0x1p600;
  const double result = scaled_norm(1);
  if (std::isinf(result)) return scaled_norm(1 / rescue);
  return result < smallest_safe ? scaled_norm(rescue) : result;
}

}  // namespace resona
