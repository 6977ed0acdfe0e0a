// Many scalings bring the largest entry of each row to 1, and most of them ruin the condition number. Where the
// diagonal is weak, the couplings fix only products s_i s_j, so one field may be scaled up by any factor, the *gauge*,
// and its partner down by the same. The gauge must keep a diagonal block that matters, as the viscous one does in
// Stokes's equations. And it must not drift: sizes that each row infers from the entries towards its neighbours grow
// exponentially across a mesh. So diagonals set the gauge where they can, and it is passed on unchanged from there.

#include "Kernel/Algebra/UnknownSizes.h"

#include <deque>
#include <utility>

#include "Kernel/Algebra/Patterns.h"

namespace resona {
namespace {

/// An entry conflicts with the diagonal if it is this many times the geometric mean of its two diagonal entries.
constexpr double conflict_ratio = 4;
/// A diagonal wins a conflict only if the other is weaker by this factor, so that two like fields end in a draw.
constexpr double clear_lead = 1.15;
/// So many times is a row's weakness averaged over its field, since a row on a boundary has untypical neighbours.
constexpr int smoothing_passes = 4;
/// Each pass of Ruiz's iteration halves the logarithm of the spread, so these cover the range of a double.
constexpr int most_neutral_passes = 12;
/// A conflict is among the main ones of its row from this share of the neutral sizes on.
constexpr double dominant_share = 0.25;
/// Gauges from different diagonals clash if they differ by this factor where they meet. Each clash costs a pass over
/// the matrix, so only the worst few are settled.
constexpr double clash_ratio = 100;
constexpr int most_clashes = 8;

/// sqrt(|a_ij| |a_ji|), which the units of the equations do not skew.
double coupling(const SparseMatrix& matrix, Index row, Offset entry) {
  const Index column = matrix.pattern->columns[entry];
  if (column >= matrix.size()) return entry_size(matrix, entry);
  const Offset mirror = find_entry(*matrix.pattern, column, row);
  return mirror < 0 ? 0 : std::sqrt(entry_size(matrix, entry)) * std::sqrt(entry_size(matrix, mirror));
}

class SizeFinder {
 public:
  SizeFinder(const SparseMatrix& matrix, const MatrixSet& layout)
      : matrix_(matrix),
        pattern_(*matrix.pattern),
        layout_(layout),
        diagonal_(std::max<std::size_t>(matrix.size(), layout.column_places().size()), 0) {
    for (Index row = 0; row < matrix.size(); ++row) {
      const Offset entry = find_entry(pattern_, row, row);
      if (entry >= 0) diagonal_[row] = std::sqrt(entry_size(matrix, entry));
    }
    share(diagonal_);
    find_conflicts();
  }

  std::vector<double> run() {
    if (on_any_rank(!conflicts_.empty())) {
      find_neutral_sizes();
      trust_diagonals(weaknesses());
      size_multipliers();
      const std::vector<double> anchored = sizes_;
      spread_gauge();
      for (int round = 0; round < most_clashes && settle_clash(anchored);) ++round;
    } else {
      sizes_ = diagonal_;
    }
    // Where no diagonal sets a gauge, the units as stated do.
    for (Index row = 0; row < matrix_.size(); ++row) {
      if (sizes_[row] > 0) continue;
      for (Offset entry = pattern_.row_starts[row]; entry < pattern_.row_starts[row + 1]; ++entry) {
        sizes_[row] = std::max(sizes_[row], std::sqrt(entry_size(matrix_, entry)));
      }
    }
    share(sizes_);
    return std::move(sizes_);
  }

 private:
  struct Conflict {
    Index column;
    double coupling;
  };

  [[nodiscard]] std::span<const Conflict> conflicts(Index row) const {
    return std::span(conflicts_).subspan(conflict_starts_[row], conflict_starts_[row + 1] - conflict_starts_[row]);
  }
  [[nodiscard]] double neutral_share(Index row, const Conflict& conflict) const {
    return conflict.coupling / neutral_[row] / neutral_[conflict.column];
  }
  [[nodiscard]] bool on_any_rank(bool condition) const {
    return layout_.distribution().backend().on_any_rank(condition);
  }
  /// Gives each ghost the value that its owner has.
  void share(std::vector<double>& values) const {
    std::fill(values.begin() + matrix_.size(), values.end(), 0);
    share_largest(layout_, values);
  }

  void find_conflicts() {
    conflict_starts_.assign(matrix_.size() + 1, 0);
    for (Index row = 0; row < matrix_.size(); ++row) {
      for (Offset entry = pattern_.row_starts[row]; entry < pattern_.row_starts[row + 1]; ++entry) {
        const Index column = pattern_.columns[entry];
        const double limit = conflict_ratio * diagonal_[row] * diagonal_[column];
        if (entry_size(matrix_, entry) <= limit) continue;
        if (const double size = coupling(matrix_, row, entry); size > limit) conflicts_.push_back({column, size});
      }
      conflict_starts_[row + 1] = conflicts_.size();
    }
  }

  /// Equilibrates the conflicts alone, from the matrix as it is stated, which has no drift. See Knight, Ruiz and Ucar,
  /// SIAM J. Matrix Anal. Appl. 35 (2014) 931. A row with no conflict keeps the size of its diagonal.
  void find_neutral_sizes() {
    neutral_ = diagonal_;
    for (Index row = 0; row < matrix_.size(); ++row) {
      if (!conflicts(row).empty()) neutral_[row] = 1;
    }
    bool settled = false;
    for (int pass = 0; pass < most_neutral_passes && on_any_rank(!settled); ++pass) {
      share(neutral_);
      std::vector<double> next = neutral_;
      settled = true;
      for (Index row = 0; row < matrix_.size(); ++row) {
        double largest = 0;
        for (const Conflict& conflict : conflicts(row)) {
          if (neutral_[conflict.column] > 0) largest = std::max(largest, neutral_share(row, conflict));
        }
        if (largest == 0) continue;
        next[row] *= std::sqrt(largest);
        settled = settled && largest > 0.5 && largest < 2;
      }
      neutral_ = std::move(next);
    }
    share(neutral_);
  }

  /// Calls `action(column)` for the entries of a row that are neither zero nor in conflict: those of its own field.
  template <class Action>
  void for_each_peer(Index row, Action action) const {
    std::span<const Conflict> ahead = conflicts(row);
    for (Offset entry = pattern_.row_starts[row]; entry < pattern_.row_starts[row + 1]; ++entry) {
      if (!ahead.empty() && ahead.front().column == pattern_.columns[entry]) {
        ahead = ahead.subspan(1);
      } else if (entry_size(matrix_, entry) > 0) {
        action(pattern_.columns[entry]);
      }
    }
  }

  /// How unfit each diagonal is as a measure of its row: the share of the entries in conflict, and 2 if it is zero.
  [[nodiscard]] std::vector<double> weaknesses() const {
    std::vector<double> result(diagonal_.size(), 0), peers(matrix_.size(), 0);
    for (Index row = 0; row < matrix_.size(); ++row) {
      const auto count = static_cast<double>(conflicts(row).size());
      if (count > 0) for_each_peer(row, [&](Index) { ++peers[row]; });
      result[row] = diagonal_[row] == 0 ? 2 : count / std::max(count + peers[row], 1.0);
    }
    share(result);
    for (int pass = 0; pass < smoothing_passes; ++pass) {
      std::vector<double> next = result;
      for (Index row = 0; row < matrix_.size(); ++row) {
        if (diagonal_[row] == 0 || peers[row] == 0) continue;
        next[row] = 0;
        for_each_peer(row, [&](Index column) { next[row] += result[column] / peers[row]; });
      }
      result = std::move(next);
      share(result);
    }
    return result;
  }

  void trust_diagonals(const std::vector<double>& weakness) {
    sizes_.assign(diagonal_.size(), 0);
    for (Index row = 0; row < matrix_.size(); ++row) {
      const auto wins = [&](const Conflict& other) { return clear_lead * weakness[row] < weakness[other.column]; };
      if (std::ranges::all_of(conflicts(row), wins)) sizes_[row] = diagonal_[row];
    }
    share(sizes_);
  }

  /// A row that is mainly coupled to trusted ones takes its size from those couplings.
  void size_multipliers() {
    const std::vector<double> trusted = sizes_;
    for (Index row = 0; row < matrix_.size(); ++row) {
      if (trusted[row] > 0) continue;
      double size = diagonal_[row];
      for (const Conflict& conflict : conflicts(row)) {
        if (trusted[conflict.column] > 0) size = std::max(size, conflict.coupling / trusted[conflict.column]);
      }
      const auto decides = [&](const Conflict& conflict) {
        return trusted[conflict.column] > 0 && neutral_share(row, conflict) >= dominant_share;
      };
      if (std::ranges::any_of(conflicts(row), decides)) sizes_[row] = size;
    }
    share(sizes_);
  }

  void spread_gauge() {
    do {
      share(sizes_);
    } while (on_any_rank(pass_gauge_on()));
  }

  /// Fields that carry a gauge far from any diagonal determine one another, and need no diagonal to be regular. So
  /// where two gauges meet, one takes over all that is connected. Returns whether there was a clash.
  bool settle_clash(const std::vector<double>& anchored) {
    std::vector<double> gauges(matrix_.size(), 0);
    double largest = 0;
    for (Index row = 0; row < matrix_.size(); ++row) {
      if (anchored[row] > 0 || sizes_[row] == 0) continue;
      const double gauge = sizes_[row] / neutral_[row];
      for (const Conflict& conflict : conflicts(row)) {
        const double product = gauge * sizes_[conflict.column] / neutral_[conflict.column];
        if (product > clash_ratio || (product > 0 && product < 1 / clash_ratio)) gauges[row] = gauge;
      }
      largest = std::max(largest, gauges[row]);
    }
    layout_.distribution().backend().maximum(std::span(&largest, 1));
    if (largest == 0) return false;

    // One row alone starts: the first that has this gauge, on the last rank that has any.
    const auto first = static_cast<Index>(std::ranges::find(gauges, largest) - gauges.begin());
    const double rank = layout_.distribution().backend().rank();
    double starter = first < matrix_.size() ? rank : -1;
    layout_.distribution().backend().maximum(std::span(&starter, 1));
    const std::vector<double> before = std::exchange(sizes_, std::vector<double>(sizes_.size(), 0));
    if (starter == rank) sizes_[first] = before[first];
    spread_gauge();
    for (std::size_t i = 0; i < sizes_.size(); ++i) sizes_[i] = sizes_[i] > 0 ? sizes_[i] : before[i];
    return true;
  }

  /// Spreads over this rank's rows from those that have a size, breadth first. Returns whether it reached any.
  bool pass_gauge_on() {
    const auto has_size = [&](const Conflict& conflict) { return sizes_[conflict.column] > 0; };
    std::deque<Index> waiting;
    for (Index row = 0; row < matrix_.size(); ++row) {
      if (sizes_[row] == 0 && std::ranges::any_of(conflicts(row), has_size)) waiting.push_back(row);
    }
    bool reached = false;
    for (; !waiting.empty(); waiting.pop_front()) {
      const Index row = waiting.front();
      if (sizes_[row] > 0) continue;
      double strongest = 0;
      for (const Conflict& conflict : conflicts(row)) {
        if (!has_size(conflict) || neutral_share(row, conflict) <= strongest) continue;
        strongest = neutral_share(row, conflict);
        const double gauge = sizes_[conflict.column] / neutral_[conflict.column];
        const bool slight = gauge < conflict_ratio && gauge > 1 / conflict_ratio;
        sizes_[row] = std::max(diagonal_[row], slight ? neutral_[row] : neutral_[row] / gauge);
      }
      if (sizes_[row] == 0) continue;
      reached = true;
      for (const Conflict& conflict : conflicts(row)) {
        if (conflict.column < matrix_.size() && !has_size(conflict)) waiting.push_back(conflict.column);
      }
    }
    return reached;
  }

  const SparseMatrix& matrix_;
  const Pattern& pattern_;
  const MatrixSet& layout_;
  std::vector<Conflict> conflicts_;
  std::vector<std::size_t> conflict_starts_;
  /// By column: sqrt(|a_ii|), the size in a gauge of 1, and the result, which is 0 until it is known.
  std::vector<double> diagonal_, neutral_, sizes_;
};

}  // namespace

void share_largest(const MatrixSet& layout, std::vector<double>& by_column) {
  const std::span<const Index> places = layout.column_places();
  if (layout.distribution().backend().rank_count() == 1) return;
  std::vector<double> whole(layout.distribution().size(), 0);
  for (std::size_t column = 0; column < places.size(); ++column) whole[places[column]] = by_column[column];
  layout.distribution().backend().maximum(whole);
  for (std::size_t column = 0; column < places.size(); ++column) by_column[column] = whole[places[column]];
}

std::vector<double> unknown_sizes(const SparseMatrix& matrix, const MatrixSet& layout) {
  return SizeFinder(matrix, layout).run();
}

}  // namespace resona
