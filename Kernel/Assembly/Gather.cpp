#include "Kernel/Assembly/Gather.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Simd.h"
#include "Kernel/Runtime/Heap.h"

namespace resona {
namespace {

/// For each equation, the rows of cell matrices that add to it.
class Incidence {
 public:
  struct Row {
    Index set, cell, row;
  };

  Incidence(const std::vector<CellMatrices>& sets, const DofMap& dofs) : starts_(dofs.unknown_count() + 2) {
    for_each_row(sets, dofs, [&](Index equation, const Row&) { ++starts_[equation + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    rows_.resize(starts_.back());
    for_each_row(sets, dofs, [&](Index equation, const Row& row) { rows_[starts_[equation + 1]++] = row; });
  }

  [[nodiscard]] std::span<const Row> of(Index equation) const {
    return {rows_.data() + starts_[equation], rows_.data() + starts_[equation + 1]};
  }
  /// A row that comes a little after `row`. Cells lie in the order of the mesh and not of the equations, so their
  /// matrices are prefetched.
  [[nodiscard]] const Row& ahead_of(const Row& row) const {
    constexpr std::ptrdiff_t lookahead = 12;
    return (&row)[std::min(lookahead, &rows_.back() - &row)];
  }

 private:
  template <class Visitor>
  static void for_each_row(const std::vector<CellMatrices>& sets, const DofMap& dofs, const Visitor& visit) {
    for (Index s = 0; s < sets.size(); ++s) {
      const Index* next_dof = sets[s].test_dofs.data();
      const auto cell_count = static_cast<Index>(sets[s].test_dofs.size() / sets[s].rows);
      for (Index cell = 0; cell < cell_count; ++cell) {
        for (Index row = 0; row < sets[s].rows; ++row) {
          const Index dof = *next_dof++;
          const Index equation = dof == no_index ? no_index : dofs.equation_of(dof).index;
          if (equation != no_index) visit(equation, Row{s, cell, row});
        }
      }
    }
  }

  std::vector<Offset> starts_;
  std::vector<Row> rows_;
};

/// GCC drops a call that only prefetches, unless it is inlined first.
[[gnu::always_inline]] inline void prefetch(const std::vector<double>& values, Offset first, int count) {
  constexpr int doubles_in_a_line = 8;
  if (values.empty()) return;
  for (int j = 0; j < count; j += doubles_in_a_line) __builtin_prefetch(&values[first + j]);
  __builtin_prefetch(&values[first + count - 1]);
}

/// In a short row, counting the lower columns is quicker than a sort, since it vectorises.
RESONA_VECTORISED
void place_by_rank(std::span<const Index> columns, Index* sorted) {
  for (const Index column : columns) {
    Index place = 0;
    for (const Index other : columns) place += static_cast<Index>(other < column);
    sorted[place] = column;
  }
}

/// Sums one row at a time, in a dense array of which it remembers the entries that it touched.
class alignas(64) RowSum {
 public:
  RowSum(const std::vector<CellMatrices>& sets, const Incidence& incidence, const DofMap& dofs)
      : sets_(sets), incidence_(incidence), dofs_(dofs), slots_(dofs.unknown_count(), no_index) {}

  /// The number of entries in a row. Ask once for each, before any is filled.
  Offset count(Index equation) {
    const Index unknown_count = dofs_.unknown_count(), mark = -2 - equation;
    Offset length = 0;
    for (const Incidence::Row& row : incidence_.of(equation)) {
      __builtin_prefetch(trial_dofs(incidence_.ahead_of(row)).data());
      for (const Index dof : trial_dofs(row)) {
        const Index column = dof < unknown_count ? dof : dofs_.unknown_of(dof).index;
        if (column != no_index) length += std::exchange(slots_[column], mark) != mark;
      }
    }
    return length;
  }

  /// Writes a row into the room that `pattern` has for it, and its columns too unless they are `known`.
  void fill(Index equation, Pattern& pattern, bool known, SparseMatrix& matrix, std::vector<Coupling>& couplings) {
    const Offset start = pattern.row_starts[equation];
    const auto length = static_cast<Index>(pattern.row_starts[equation + 1] - start);
    columns_.resize(length + 1);  // `add` writes one beyond
    values_.assign(length, 0.0);
    used_ = 0;
    for (const Incidence::Row& row : incidence_.of(equation)) {
      fetch(incidence_.ahead_of(row));
      add(row, equation, couplings);
    }

    columns_.pop_back();
    Index* sorted = pattern.columns.data() + start;
    if (!known) sort_columns(sorted);
    for (Index k = 0; k < length; ++k) {
      const Complex value = values_[std::exchange(slots_[sorted[k]], no_index)];
      matrix.real[start + k] = value.real();
      if (!matrix.imag.empty()) matrix.imag[start + k] = value.imag();
    }
  }

 private:
  [[nodiscard]] std::span<const Index> trial_dofs(const Incidence::Row& row) const {
    const CellMatrices& set = sets_[row.set];
    return {set.trial_dofs.data() + Offset{row.cell} * set.columns, static_cast<std::size_t>(set.columns)};
  }

  [[gnu::always_inline]] void fetch(const Incidence::Row& row) const {
    const CellMatrices& set = sets_[row.set];
    const Offset test = Offset{row.cell} * set.rows + row.row;
    __builtin_prefetch(&set.test_dofs[test]);
    __builtin_prefetch(trial_dofs(row).data());
    prefetch(set.real, test * set.columns, set.columns);
    prefetch(set.imag, test * set.columns, set.columns);
  }

  void add(const Incidence::Row& row, Index equation, std::vector<Coupling>& couplings) {
    const CellMatrices& set = sets_[row.set];
    const Offset test = Offset{row.cell} * set.rows + row.row;
    const Index unknown_count = dofs_.unknown_count(), test_dof = set.test_dofs[test];
    Offset entry = test * set.columns;
    for (const Index dof : trial_dofs(row)) {
      Complex value = set.at(entry++);
      if (dof == no_index) continue;
      if (test_dof >= unknown_count) value *= dofs_.equation_of(test_dof).weight;
      if (dof < unknown_count) {
        add(dof, value);
      } else if (const Share link = dofs_.unknown_of(dof); link.index != no_index) {
        add(link.index, link.weight * value);
      } else if (value != 0.0) {
        couplings.push_back({equation, dof, value});
      }
    }
  }

  /// Whether a column is new cannot be predicted, so this does not branch on it.
  void add(Index column, Complex value) {
    const Index old = slots_[column], is_new = static_cast<Index>(old < 0);
    const Index slot = old + is_new * (used_ - old);
    columns_[used_] = column;
    used_ += is_new;
    slots_[column] = slot;
    values_[slot] += value;
  }

  void sort_columns(Index* sorted) {
    constexpr std::size_t short_row = 128;
    if (columns_ == last_columns_) {  // as for the dofs of one entity
      std::copy_n(last_sorted_, columns_.size(), sorted);
    } else if (columns_.size() <= short_row) {
      place_by_rank(columns_, sorted);
    } else {
      std::sort(sorted, std::copy(columns_.begin(), columns_.end(), sorted));
    }
    columns_.swap(last_columns_);
    last_sorted_ = sorted;
  }

  const std::vector<CellMatrices>& sets_;
  const Incidence& incidence_;
  const DofMap& dofs_;
  std::vector<Index> slots_;  ///< [unknown], its place in `values_`; negative if it has none
  std::vector<Index> columns_, last_columns_;
  const Index* last_sorted_ = nullptr;
  std::vector<Complex> values_;
  Index used_ = 0;
};

bool same_dofs(const CellMatrices& a, const CellMatrices& b) {
  return a.rows == b.rows && a.columns == b.columns && a.test_dofs == b.test_dofs && a.trial_dofs == b.trial_dofs;
}

void add_source(const CellMatrices& set, const DofMap& dofs, std::vector<Complex>& source) {
  source.resize(dofs.unknown_count());
  for (std::size_t row = 0; row < set.test_dofs.size(); ++row) {
    if (set.test_dofs[row] == no_index) continue;
    const Share equation = dofs.equation_of(set.test_dofs[row]);
    if (equation.index != no_index) source[equation.index] += equation.weight * set.at(row);
  }
}

}  // namespace

struct Gatherer::Layout {
  Incidence incidence;
  std::shared_ptr<Pattern> pattern = std::make_shared<Pattern>();
  std::vector<CellMatrices> sets;  ///< without their values
};

Gatherer::Gatherer(const DofMap& dofs, Team& team) : dofs_(dofs), team_(team) {}

Gatherer::~Gatherer() = default;

void Gatherer::sum_rows(std::vector<CellMatrices> sets, Part& part) {
  constexpr Offset rows_per_slice = 2048;
  const Offset size = dofs_.unknown_count(), slice_count = (size + rows_per_slice - 1) / rows_per_slice;
  const bool known = last_ && std::ranges::equal(sets, last_->sets, same_dofs);
  if (!known) {
    last_.reset();  // before its successor takes memory
    last_ = std::make_unique<Layout>(Layout{Incidence(sets, dofs_)});
  }
  std::vector<RowSum> sums(std::min<Offset>(team_.size(), slice_count), RowSum(sets, last_->incidence, dofs_));
  const auto for_each_row = [&](const auto& task) {
    team_.for_each(slice_count, [&](std::size_t slice, int worker) {
      const Offset first = static_cast<Offset>(slice) * rows_per_slice, end = std::min(size, first + rows_per_slice);
      for (auto equation = static_cast<Index>(first); equation < end; ++equation) task(sums[worker], equation);
    });
  };

  Pattern& pattern = *last_->pattern;
  if (!known) {
    pattern.row_starts.resize(size + 1);
    for_each_row([&](RowSum& sum, Index equation) { pattern.row_starts[equation + 1] = sum.count(equation); });
    std::partial_sum(pattern.row_starts.begin(), pattern.row_starts.end(), pattern.row_starts.begin());
    resize_together(team_, pattern.columns, pattern.row_starts.back());
  }

  SparseMatrix& matrix = part.matrix;
  const bool complex =
      dofs_.has_complex_links() || std::ranges::any_of(sets, [](const auto& s) { return !s.imag.empty(); });
  resize_together(team_, matrix.real, pattern.columns.size());
  if (complex) resize_together(team_, matrix.imag, pattern.columns.size());
  std::vector<std::vector<Coupling>> couplings(slice_count);
  for_each_row([&](RowSum& sum, Index row) { sum.fill(row, pattern, known, matrix, couplings[row / rows_per_slice]); });

  for (const auto& some : couplings) part.couplings.insert(part.couplings.end(), some.begin(), some.end());
  if (std::ranges::all_of(matrix.imag, [](double value) { return value == 0; })) matrix.imag = std::vector<double>();
  matrix.pattern = last_->pattern;
  for (CellMatrices& set : sets) {
    set.real = std::vector<double>();
    set.imag = std::vector<double>();
  }
  last_->sets = std::move(sets);
}

void Gatherer::gather(std::vector<CellMatrices> sets, Part& part, bool with_matrix) {
  for (const CellMatrices& set : sets) {
    RESONA_ASSERT(set.real.size() == set.test_dofs.size() * set.columns);
    RESONA_ASSERT(set.imag.empty() || set.imag.size() == set.real.size());
    RESONA_ASSERT(set.is_source() ? set.columns == 1 : set.trial_dofs.size() * set.rows == set.real.size());
    if (set.is_source()) add_source(set, dofs_, part.source);
  }
  if (!with_matrix) return;
  std::erase_if(sets, [](const CellMatrices& set) { return set.is_source(); });
  sum_rows(std::move(sets), part);
}

}  // namespace resona
