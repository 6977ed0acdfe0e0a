#include "Kernel/LinearSolver/Frontal/Front.h"

#include <algorithm>

#include "Kernel/Algebra/Pack.h"

namespace resona::frontal {
namespace {

/// A pivot must be at least this share of the largest entry of its column. MUMPS has the same default.
constexpr double pivot_threshold = 0.01;
/// Pivots are taken in *panels*, which update a *window* of candidates, which then updates the rest of the front.
constexpr Index panel_width = 16, window_width = 128;
/// In a front this large both are twice as wide, which the BLAS prefers.
constexpr Index size_for_wide_windows = 800;

template <class Scalar>
class Eliminator {
 public:
  Eliminator(Front<Scalar>& front, TinyPivots tiny_pivots, Pages& scratch, Team& team)
      : front_(front), tiny_pivots_(tiny_pivots), scratch_(scratch), team_(team) {}

  Elimination run(std::vector<Mix>& mixes) {
    bool mixed = false;
    for (Index end = 0; done_ < front_.candidates;) {
      // A window keeps the candidates that failed so far, since each pivot gives them a new chance.
      end = std::min(front_.candidates, end + widening() * window_width);
      const Index before = done_;
      eliminate_window(end);
      if (done_ > before) mixed = false;
      if (done_ > before || end < front_.candidates) continue;
      if (mixed || !mix_candidates(mixes)) break;
      mixed = true;
    }
    return {done_, null_pivots_};
  }

 private:
  [[nodiscard]] Index widening() const { return front_.size() < size_for_wide_windows ? 1 : 2; }

  void eliminate_window(Index end) {
    window_start_ = done_;
    const Offset stride = front_.lower.stride;
    unscaled_ = {scratch_.reserve<Scalar>(stride * (front_.symmetric() ? end - done_ : 1)), stride};
    for (Index untried_end = end; done_ < untried_end;) {
      const Index panel_start = done_;
      while (done_ < untried_end && done_ - panel_start < widening() * panel_width) {
        if (try_pivot(panel_start)) {
          ++done_;
        } else if (--untried_end > done_) {
          exchange(done_, untried_end);
        }
      }
      update(panel_start, done_, end);
    }
    update(window_start_, end, front_.size());
  }

  /// The columns of (D U)^T from pivot `first` on.
  [[nodiscard]] Columns<Scalar> partners(Index first) const {
    return front_.symmetric() ? unscaled_.from(first - window_start_) : front_.upper.from(first);
  }

  /// Applies the pivots from `first` on to the columns from `begin` up to `end`.
  void update(Index first, Index begin, Index end) {
    const Columns<Scalar> multipliers = front_.lower.from(first);
    const Index size = front_.size(), depth = done_ - first;
    subtract_product(front_.lower, {multipliers, partners(first), size, depth}, begin, end, team_);
    if (front_.symmetric()) return;
    subtract_product(front_.upper, {partners(first), multipliers, size, depth}, begin, end, team_);
  }

  /// Brings the next column up to date with its panel, aside, so that a failure leaves the front as it was.
  bool try_pivot(Index panel_start) {
    const Index j = done_, size = front_.size(), depth = j - panel_start;
    const Columns<Scalar> multipliers = front_.lower.from(panel_start);
    Scalar* column = unscaled_[front_.symmetric() ? j - window_start_ : 0];
    const double largest =
        subtract_column(column, front_.lower[j], {multipliers, partners(panel_start), size, depth}, j);
    if (largest <= null_pivot_size(tiny_pivots_)) {
      ++null_pivots_;
      std::fill(column + j, column + size, Scalar(0));
      column[j] = tiny_pivots_ == TinyPivots::Keep ? raised_pivot : 1;
    } else if (size_of(column[j]) < pivot_threshold * largest) {
      return false;
    }
    const Scalar reciprocal = Scalar(1) / column[j];
    scale_column(front_.lower[j] + j, column + j, size - j, reciprocal);
    front_.lower[j][j] = reciprocal;
    if (!front_.symmetric()) {
      subtract_column(front_.upper[j], front_.upper[j], {partners(panel_start), multipliers, size, depth}, j);
    }
    return true;
  }

  /// F(row, column), wherever it is kept.
  [[nodiscard]] Scalar& entry(Index row, Index column) const {
    if (row >= column) return front_.lower[column][row];
    return (front_.symmetric() ? front_.lower : front_.upper)[row][column];
  }

  /// Exchanges the variables at a < b, rows and columns alike.
  void exchange(Index a, Index b) {
    std::swap(front_.variables[a], front_.variables[b]);
    std::swap(entry(a, a), entry(b, b));
    for (Index k = 0; k < front_.size(); ++k) {
      if (k == a || k == b) continue;
      std::swap(entry(a, k), entry(b, k));
      if (!front_.symmetric()) std::swap(entry(k, a), entry(k, b));
    }
    if (front_.symmetric()) {
      for (Index k = 0; k < done_ - window_start_; ++k) std::swap(unscaled_[k][a], unscaled_[k][b]);
    } else {
      std::swap(entry(a, b), entry(b, a));
    }
  }

  /// See Mix. The multipliers of the pivots so far take part, so that it counts as done before any of them.
  Mix mix(Index target, Index source) {
    const Scalar coupling = entry(source, target);
    const Scalar base = entry(target, target) + (front_.symmetric() ? entry(source, source) : Scalar(0));
    const double sign = size_of(base + coupling) >= size_of(base - coupling) ? 1 : -1;
    for (Index k = 0; k < front_.size(); ++k) {
      if (k != target) entry(target, k) += sign * entry(source, k);
    }
    entry(target, target) = base + (front_.symmetric() ? 2 : 1) * sign * coupling;
    return {front_.variables[target], front_.variables[source], sign};
  }

  /// Mixes each candidate with the one that it is most strongly coupled to, where that will make it a pivot.
  bool mix_candidates(std::vector<Mix>& mixes) {
    const Index count = front_.candidates - done_;
    if (count < 2) return false;
    std::vector<double> largest(count, 0);
    for (Index j = 0; j < count; ++j) {
      for (Index i = done_; i < front_.size(); ++i) largest[j] = std::max(largest[j], size_of(entry(i, done_ + j)));
    }
    std::vector<bool> taken(count, false);
    const std::size_t before = mixes.size();
    for (Index target = 0; target < count; ++target) {
      Index source = no_index;
      double strongest = 0;
      for (Index other = 0; other < count && !taken[target]; ++other) {
        const double coupling = size_of(entry(done_ + other, done_ + target));
        const double rival = std::max(largest[target], front_.symmetric() ? largest[other] : 0);
        // Other mixes may double the column, and a margin keeps the pivot clear of the threshold.
        if (other == target || taken[other] || coupling <= std::max(strongest, 4 * pivot_threshold * rival)) continue;
        strongest = coupling;
        source = other;
      }
      if (source == no_index) continue;
      taken[target] = taken[source] = true;
      mixes.push_back(mix(done_ + target, done_ + source));
    }
    return mixes.size() > before;
  }

  Front<Scalar>& front_;
  TinyPivots tiny_pivots_;
  Pages& scratch_;
  Team& team_;
  Columns<Scalar> unscaled_;  ///< L D for the window of a symmetric front; otherwise room for one column
  Index done_ = 0, window_start_ = 0, null_pivots_ = 0;
};

}  // namespace

template <class Scalar>
Elimination eliminate(Front<Scalar>& front, TinyPivots tiny_pivots, std::vector<Mix>& mixes, Pages& scratch,
                      Team& team) {
  return Eliminator<Scalar>(front, tiny_pivots, scratch, team).run(mixes);
}

template Elimination eliminate(Front<double>&, TinyPivots, std::vector<Mix>&, Pages&, Team&);
template Elimination eliminate(Front<Complex>&, TinyPivots, std::vector<Mix>&, Pages&, Team&);

}  // namespace resona::frontal
