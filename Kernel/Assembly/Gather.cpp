#include "Kernel/Assembly/Gather.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "Kernel/Base/Parallel.h"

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

/// Some consecutive rows of the matrix.
struct Slice {
  std::vector<Index> columns;
  std::vector<double> real, imag;  ///< `imag` ends with the last entry that is not real
  std::vector<Coupling> couplings;
};

/// Sums one row at a time, in a dense array of which it remembers the entries that it touched.
class RowSum {
 public:
  explicit RowSum(const DofMap& dofs) : dofs_(dofs), slots_(dofs.unknown_count(), no_index) {}

  void add(const CellMatrices& set, const Incidence::Row& row, Index equation, Slice& slice) {
    const Offset test = Offset{row.cell} * set.rows + row.row;
    const Index* trial_dofs = &set.trial_dofs[Offset{row.cell} * set.columns];
    const Index unknown_count = dofs_.unknown_count();
    const Index test_dof = set.test_dofs[test];
    for (int j = 0; j < set.columns; ++j) {
      const Index dof = trial_dofs[j];
      if (dof == no_index) continue;
      Complex value = set.at(test * set.columns + j);
      if (test_dof >= unknown_count) value *= dofs_.equation_of(test_dof).weight;
      if (dof < unknown_count) {
        add(dof, value);
      } else if (const Share link = dofs_.unknown_of(dof); link.index != no_index) {
        add(link.index, link.weight * value);
      } else if (value != 0.0) {
        slice.couplings.push_back({equation, dof, value});
      }
    }
  }

  /// Moves the row to the end of `slice`, and returns its length.
  Offset finish(Slice& slice) {
    std::sort(columns_.begin(), columns_.end());
    for (const Index column : columns_) {
      const Complex value = values_[std::exchange(slots_[column], no_index)];
      if (value.imag() != 0) {
        if (slice.imag.size() < slice.real.size()) slice.imag.resize(slice.real.size());
        slice.imag.push_back(value.imag());
      }
      slice.real.push_back(value.real());
    }
    slice.columns.insert(slice.columns.end(), columns_.begin(), columns_.end());
    const auto length = static_cast<Offset>(columns_.size());
    columns_.clear();
    values_.clear();
    return length;
  }

 private:
  void add(Index column, Complex value) {
    if (Index& slot = slots_[column]; slot != no_index) {
      values_[slot] += value;
    } else {
      slot = static_cast<Index>(values_.size());
      columns_.push_back(column);
      values_.push_back(value);
    }
  }

  const DofMap& dofs_;
  std::vector<Index> slots_;  ///< [unknown], its place in `values_`
  std::vector<Index> columns_;
  std::vector<Complex> values_;
};

/// Leaves the length of each row in `pattern.row_starts`, one place on.
std::vector<Slice> sum_rows(const std::vector<CellMatrices>& sets, const DofMap& dofs, int threads, Pattern& pattern) {
  constexpr Offset rows_per_slice = 2048;
  const Offset size = dofs.unknown_count();
  const Incidence incidence(sets, dofs);
  std::vector<Slice> slices((size + rows_per_slice - 1) / rows_per_slice);
  struct alignas(64) Worker {
    std::optional<RowSum> sum;
    Slice scratch;
  };
  std::vector<Worker> workers(threads);
  pattern.row_starts.assign(size + 1, 0);
  parallel_for(threads, slices.size(), [&](std::size_t s, int w) {
    auto& [sum, slice] = workers[w];
    if (!sum) sum.emplace(dofs);
    const auto first = static_cast<Offset>(s) * rows_per_slice;
    for (auto equation = static_cast<Index>(first); equation < std::min(size, first + rows_per_slice); ++equation) {
      for (const Incidence::Row& row : incidence.of(equation)) sum->add(sets[row.set], row, equation, slice);
      pattern.row_starts[equation + 1] = sum->finish(slice);
    }
    slices[s] = slice;  // a copy has no spare capacity
    slice.columns.clear();
    slice.real.clear();
    slice.imag.clear();
    slice.couplings.clear();
  });
  return slices;
}

void join(std::vector<Slice> slices, Pattern pattern, Part& part) {
  std::partial_sum(pattern.row_starts.begin(), pattern.row_starts.end(), pattern.row_starts.begin());
  const bool complex = std::any_of(slices.begin(), slices.end(), [](const Slice& s) { return !s.imag.empty(); });
  SparseMatrix& matrix = part.matrix;
  pattern.columns.reserve(pattern.row_starts.back());
  matrix.real.reserve(pattern.row_starts.back());
  if (complex) matrix.imag.reserve(pattern.row_starts.back());
  for (Slice& slice : slices) {
    pattern.columns.insert(pattern.columns.end(), slice.columns.begin(), slice.columns.end());
    matrix.real.insert(matrix.real.end(), slice.real.begin(), slice.real.end());
    matrix.imag.insert(matrix.imag.end(), slice.imag.begin(), slice.imag.end());
    if (complex) matrix.imag.resize(matrix.real.size());
    part.couplings.insert(part.couplings.end(), slice.couplings.begin(), slice.couplings.end());
    slice = {};
  }
  matrix.pattern = std::make_shared<const Pattern>(std::move(pattern));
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

void gather(std::vector<CellMatrices> sets, const DofMap& dofs, int threads, Part& part, bool with_matrix) {
  for (const CellMatrices& set : sets) {
    if (set.is_source()) add_source(set, dofs, part.source);
  }
  if (!with_matrix) return;
  std::erase_if(sets, [](const CellMatrices& set) { return set.is_source(); });
  Pattern pattern;
  std::vector<Slice> slices = sum_rows(sets, dofs, threads, pattern);
  sets.clear();
  join(std::move(slices), std::move(pattern), part);
}

}  // namespace resona
