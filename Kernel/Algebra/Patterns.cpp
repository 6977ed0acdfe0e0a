#include "Kernel/Algebra/Patterns.h"

#include <algorithm>
#include <iterator>
#include <numeric>

#include "Kernel/Base/Assert.h"

namespace resona {
namespace {

std::span<const Index> row_of(const Pattern& pattern, Index row) {
  return {pattern.columns.data() + pattern.row_starts[row], pattern.columns.data() + pattern.row_starts[row + 1]};
}

bool holds(const Pattern& outer, const Pattern& inner) {
  if (&outer == &inner) return true;
  for (Index row = 0; row < outer.size(); ++row) {
    const auto a = row_of(outer, row), b = row_of(inner, row);
    if (a.size() == b.size() ? !std::ranges::equal(a, b) : !std::ranges::includes(a, b)) return false;
  }
  return true;
}

std::shared_ptr<const Pattern> merge(const Pattern& a, const Pattern& b) {
  auto result = std::make_shared<Pattern>();
  result->row_starts.reserve(a.row_starts.size());
  result->columns.reserve(a.columns.size() + b.columns.size());
  for (Index row = 0; row < a.size(); ++row) {
    std::ranges::set_union(row_of(a, row), row_of(b, row), std::back_inserter(result->columns));
    result->row_starts.push_back(static_cast<Offset>(result->columns.size()));
  }
  return result;
}

Pattern transposed(const Pattern& pattern) {
  Pattern result{std::vector<Offset>(pattern.row_starts.size(), 0), std::vector<Index>(pattern.columns.size())};
  for (const Index column : pattern.columns) ++result.row_starts[column + 1];
  std::partial_sum(result.row_starts.begin(), result.row_starts.end(), result.row_starts.begin());
  std::vector<Offset> next = result.row_starts;
  for (Index row = 0; row < pattern.size(); ++row) {
    for (const Index column : row_of(pattern, row)) result.columns[next[column]++] = row;
  }
  return result;
}

Pattern identity(Index size) {
  Pattern result{std::vector<Offset>(size + 1), std::vector<Index>(size)};
  std::iota(result.row_starts.begin(), result.row_starts.end(), 0);
  std::iota(result.columns.begin(), result.columns.end(), 0);
  return result;
}

/// Going down the rows meets the entries of column j in the order in which row j has their mirrors.
bool find_mirrors(const Pattern& pattern, std::vector<Index>& mirrors) {
  mirrors.resize(pattern.columns.size());
  std::vector<Index> seen(pattern.size(), 0);
  Index diagonals = 0;
  for (Index row = 0; row < pattern.size(); ++row) {
    for (Offset entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
      const Index column = pattern.columns[entry];
      mirrors[entry] = seen[column]++;
      const Offset mirror = pattern.row_starts[column] + mirrors[entry];
      if (mirror >= pattern.row_starts[column + 1] || pattern.columns[mirror] != row) return false;
      diagonals += column == row ? 1 : 0;
    }
  }
  return diagonals == pattern.size();
}

/// Calls `add(to, from, count)` for runs of entries of `part`, with their places in `whole`.
template <class Add>
void for_each_run(const Pattern& whole, const Pattern& part, Add add) {
  if (whole.columns.size() == part.columns.size()) return add(0, 0, static_cast<Offset>(part.columns.size()));
  for (Index row = 0; row < part.size(); ++row) {
    Offset to = whole.row_starts[row];
    const Offset begin = part.row_starts[row], end = part.row_starts[row + 1];
    if (end - begin == whole.row_starts[row + 1] - to) {
      add(to, begin, end - begin);
      continue;
    }
    for (Offset from = begin; from < end; ++from) {
      while (to < whole.row_starts[row + 1] && whole.columns[to] != part.columns[from]) ++to;
      RESONA_ASSERT(to < whole.row_starts[row + 1]);  // `whole` holds `part`
      add(to, from, 1);
    }
  }
}

}  // namespace

std::shared_ptr<const Pattern> unite(std::span<const std::shared_ptr<const Pattern>> patterns) {
  RESONA_ASSERT(!patterns.empty());
  RESONA_ASSERT(std::ranges::all_of(patterns, [&](const auto& other) { return other->size() == patterns[0]->size(); }));
  auto result = *std::ranges::max_element(patterns, {}, [](const auto& pattern) { return pattern->columns.size(); });
  for (const auto& pattern : patterns) {
    if (!holds(*result, *pattern)) result = merge(*result, *pattern);
  }
  return result;
}

SparseMatrix combine_on(std::shared_ptr<const Pattern> pattern, std::span<const ScaledMatrix> terms) {
  const bool complex = std::ranges::any_of(terms, [](const ScaledMatrix& term) {
    return term.factor.imag() != 0 || (term.factor != 0.0 && !term.matrix->imag.empty());
  });
  SparseMatrix sum{std::move(pattern), {}, {}};
  sum.real.resize(sum.pattern->columns.size());
  sum.imag.resize(complex ? sum.real.size() : 0);
  for (const ScaledMatrix& term : terms) {
    const auto add = [&](std::vector<double>& to, double factor, const std::vector<double>& from, Offset to_start,
                         Offset from_start, Offset count) {
      if (factor == 0 || from.empty()) return;
      for (Offset i = 0; i < count; ++i) to[to_start + i] += factor * from[from_start + i];
    };
    for_each_run(*sum.pattern, *term.matrix->pattern, [&](Offset to, Offset from, Offset count) {
      add(sum.real, term.factor.real(), term.matrix->real, to, from, count);
      add(sum.real, -term.factor.imag(), term.matrix->imag, to, from, count);
      add(sum.imag, term.factor.imag(), term.matrix->real, to, from, count);
      add(sum.imag, term.factor.real(), term.matrix->imag, to, from, count);
    });
  }
  if (std::ranges::all_of(sum.imag, [](double value) { return value == 0; })) sum.imag = std::vector<double>();
  return sum;
}

SymmetricPattern::SymmetricPattern(std::shared_ptr<const Pattern> source) : pattern(std::move(source)) {
  if (find_mirrors(*pattern, mirror_in_row)) return;
  pattern = merge(*merge(*pattern, transposed(*pattern)), identity(pattern->size()));
  find_mirrors(*pattern, mirror_in_row);
}

Offset find_entry(const Pattern& pattern, Index row, Index column) {
  RESONA_ASSERT(row >= 0 && row < pattern.size());
  const std::span<const Index> columns = row_of(pattern, row);
  const auto found = std::ranges::lower_bound(columns, column);
  return found != columns.end() && *found == column ? pattern.row_starts[row] + (found - columns.begin()) : -1;
}

}  // namespace resona
