#include "Kernel/Algebra/MatrixSet.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "Kernel/Algebra/Patterns.h"
#include "Kernel/Base/Assert.h"
#include "Kernel/Runtime/Exchange.h"

namespace resona {
namespace {

/// Small pieces keep y in the cache from one term to the next.
constexpr std::size_t rows_in_a_piece = 2048;

struct Entry {
  Index row, column;
  Complex value;
};

/// The entries that fall in other ranks' rows go to those ranks, with places for indices.
std::vector<Entry> trade_entries(const SparseMatrix& part, const Distribution& rows, std::span<const Index> places) {
  const Backend& backend = rows.backend();
  const Pattern& pattern = *part.pattern;
  std::vector<Entry> sent;
  for (Index row = 0; row < pattern.size(); ++row) {
    if (places[row] >= rows.first_place() && places[row] < rows.first_place() + rows.local_size()) continue;
    for (Offset entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
      sent.push_back({places[row], places[pattern.columns[entry]], part.value(entry)});
    }
  }
  std::ranges::stable_sort(sent, {}, &Entry::row);
  std::vector<std::size_t> counts(backend.rank_count(), 0);
  for (const Entry& entry : sent) ++counts[rows.owner(entry.row)];
  std::vector<Entry> received = Exchange(backend, counts)(std::span<const Entry>(sent));
  std::ranges::stable_sort(received, {}, &Entry::row);
  return received;
}

/// This rank's rows of the sum of `part` and what it received. `column_of` turns a place into a local column.
SparseMatrix sum_rows(const SparseMatrix& part, std::span<const Entry> received, const Distribution& rows,
                      std::span<const Index> places, std::span<const Index> column_of) {
  const bool complex =
      !part.imag.empty() || std::ranges::any_of(received, [](const Entry& entry) { return entry.value.imag() != 0; });
  auto pattern = std::make_shared<Pattern>();
  SparseMatrix sum{pattern, {}, {}};
  pattern->columns.reserve(part.real.size() + received.size());
  sum.real.reserve(pattern->columns.capacity());
  sum.imag.reserve(complex ? pattern->columns.capacity() : 0);

  std::vector<Entry> line;
  auto next = received.begin();
  Index place = rows.first_place();
  for (const Index row : rows.rows()) {
    line.clear();
    for (Offset entry = part.pattern->row_starts[row]; entry < part.pattern->row_starts[row + 1]; ++entry) {
      line.push_back({place, column_of[places[part.pattern->columns[entry]]], part.value(entry)});
    }
    for (; next != received.end() && next->row == place; ++next) {
      line.push_back({place, column_of[next->column], next->value});
    }
    if (!std::ranges::is_sorted(line, {}, &Entry::column)) std::ranges::stable_sort(line, {}, &Entry::column);
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (i + 1 < line.size() && line[i + 1].column == line[i].column) {
        line[i + 1].value += line[i].value;
        continue;
      }
      pattern->columns.push_back(line[i].column);
      sum.real.push_back(line[i].value.real());
      if (complex) sum.imag.push_back(line[i].value.imag());
    }
    pattern->row_starts.push_back(static_cast<Offset>(pattern->columns.size()));
    ++place;
  }
  return sum;
}

double magnitude(const SparseMatrix& matrix, Offset entry) {
  if (matrix.imag.empty() || matrix.imag[entry] == 0) return std::abs(matrix.real[entry]);
  const double square = std::norm(matrix.value(entry));
  return std::isnormal(square) ? std::sqrt(square) : std::abs(matrix.value(entry));
}

void add_magnitude_product(const SparseMatrix& matrix, double factor, std::span<const double> x, std::span<double> y,
                           Apply apply) {
  const Pattern& pattern = *matrix.pattern;
  for (Index row = 0; row < pattern.size(); ++row) {
    const Offset begin = pattern.row_starts[row], end = pattern.row_starts[row + 1];
    if (apply == Apply::Plain) {
      double total = 0;
      for (Offset entry = begin; entry < end; ++entry) total += magnitude(matrix, entry) * x[pattern.columns[entry]];
      y[row] += factor * total;
    } else {
      for (Offset entry = begin; entry < end; ++entry) {
        y[pattern.columns[entry]] += factor * magnitude(matrix, entry) * x[row];
      }
    }
  }
}

/// Whether the matrix is as SparseMatrix and Pattern describe it.
bool well_formed(const SparseMatrix* matrix) {
  const Pattern& pattern = *matrix->pattern;
  const std::size_t entries = pattern.columns.size();
  if (pattern.row_starts.back() != entries || matrix->real.size() != entries) return false;
  if (!matrix->imag.empty() && matrix->imag.size() != entries) return false;
  for (Index row = 0; row < pattern.size(); ++row) {
    Index last = -1;
    for (Offset entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry) {
      if (pattern.columns[entry] <= last) return false;
      last = pattern.columns[entry];
    }
    if (last >= pattern.size()) return false;
  }
  return true;
}

}  // namespace

/// The rows of one of several ranks, and the plan that brings it the ghost entries of a vector.
struct MatrixSet::Shared {
  Shared(const Distribution& distribution, std::span<const SparseMatrix* const> parts);

  /// Calls `product(x, y)` with the one of them that is indexed by columns extended to the ghosts.
  template <class Value, class Product>
  void with_ghosts(std::span<const Value> x, std::span<Value> y, Apply apply, Product product) const {
    if (apply == Apply::Plain) {
      std::vector<Value> lent(lent_rows.size()), extended(x.begin(), x.end());
      std::ranges::transform(lent_rows, lent.begin(), [&](Index row) { return x[row]; });
      const std::vector<Value> ghosts = (*to_borrowers)(std::span<const Value>(lent));
      extended.insert(extended.end(), ghosts.begin(), ghosts.end());
      product(std::span<const Value>(extended), y);
    } else {
      std::vector<Value> extended(column_places.size());
      product(x, std::span<Value>(extended));
      const std::vector<Value> returned = (*to_owners)(std::span<const Value>(extended).subspan(y.size()));
      for (std::size_t row = 0; row < y.size(); ++row) y[row] += extended[row];
      for (std::size_t i = 0; i < returned.size(); ++i) y[lent_rows[i]] += returned[i];
    }
  }

  std::vector<SparseMatrix> rows;
  std::vector<Index> column_places;
  std::vector<Index> lent_rows;  ///< the local rows that are ghosts elsewhere, by borrower
  std::optional<Exchange> to_owners, to_borrowers;
};

MatrixSet::Shared::Shared(const Distribution& distribution, std::span<const SparseMatrix* const> parts)
    : column_places(distribution.local_size()) {
  const std::vector<Index> places = distribution.places();
  std::vector<std::vector<Entry>> received;
  std::vector<bool> needed(distribution.size(), false);
  for (const SparseMatrix* part : parts) {
    received.push_back(trade_entries(*part, distribution, places));
    for (const Entry& entry : received.back()) needed[entry.column] = true;
    for (const Index column : part->pattern->columns) needed[places[column]] = true;
  }

  std::iota(column_places.begin(), column_places.end(), distribution.first_place());
  std::vector<Index> column_of(distribution.size(), no_index);
  std::iota(column_of.begin() + distribution.first_place(),
            column_of.begin() + distribution.first_place() + distribution.local_size(), 0);
  std::vector<std::size_t> counts(distribution.backend().rank_count(), 0);
  for (Index place = 0; place < distribution.size(); ++place) {
    if (!needed[place] || column_of[place] != no_index) continue;
    column_of[place] = static_cast<Index>(column_places.size());
    column_places.push_back(place);
    ++counts[distribution.owner(place)];
  }
  to_owners.emplace(distribution.backend(), counts);
  to_borrowers = to_owners->reversed();
  lent_rows = (*to_owners)(std::span<const Index>(column_places).subspan(distribution.local_size()));
  for (Index& row : lent_rows) row -= distribution.first_place();

  for (std::size_t k = 0; k < parts.size(); ++k) {
    rows.push_back(sum_rows(*parts[k], received[k], distribution, places, column_of));
  }
}

MatrixSet::MatrixSet(Backend& backend, std::vector<const SparseMatrix*> matrices)
    : matrices_(std::move(matrices)), distribution_(backend, matrices_) {
  RESONA_ASSERT(std::ranges::all_of(matrices_, well_formed));
  if (backend.rank_count() > 1) shared_ = std::make_unique<Shared>(distribution_, matrices_);
}

MatrixSet::~MatrixSet() = default;

const SparseMatrix& MatrixSet::local_rows(std::size_t k) const {
  RESONA_ASSERT(k < count());
  return shared_ ? shared_->rows[k] : *matrices_[k];
}

std::span<const Index> MatrixSet::column_places() const {
  return shared_ ? shared_->column_places : std::span<const Index>();
}

void MatrixSet::add_products(std::span<const ScaledMatrix> terms, std::span<const Complex> x, std::span<Complex> y,
                             Apply apply) const {
  RESONA_ASSERT(x.size() == distribution_.local_size() && y.size() == x.size());
  const auto product = [&](std::span<const Complex> from, std::span<Complex> to) {
    if (apply == Apply::Adjoint) {
      for (const ScaledMatrix& term : terms) resona::multiply_add(*term.matrix, term.factor, from, to, apply);
      return;
    }
    distribution_.backend().team().for_parts(to.size(), rows_in_a_piece, [&](Team::Part part) {
      for (std::size_t row = part.begin; row < part.end; row += rows_in_a_piece) {
        const auto begin = static_cast<Index>(row), end = static_cast<Index>(std::min(row + rows_in_a_piece, part.end));
        for (const ScaledMatrix& term : terms) multiply_add_rows(*term.matrix, term.factor, from, to, begin, end);
      }
    });
  };
  if (shared_) {
    shared_->with_ghosts(x, y, apply, product);
  } else {
    product(x, y);
  }
}

void MatrixSet::multiply_add(std::size_t k, Complex factor, std::span<const Complex> x, std::span<Complex> y,
                             Apply apply) const {
  const ScaledMatrix term{factor, &local_rows(k)};
  add_products(std::span(&term, 1), x, y, apply);
}

void MatrixSet::multiply(std::span<const Complex> factors, std::span<const Complex> x, std::span<Complex> y,
                         Apply apply) const {
  RESONA_ASSERT(factors.size() == count());
  std::vector<ScaledMatrix> terms;
  for (std::size_t k = 0; k < count(); ++k) {
    if (factors[k] == 0.0) continue;
    terms.push_back({apply == Apply::Plain ? factors[k] : std::conj(factors[k]), &local_rows(k)});
  }
  std::ranges::fill(y, Complex());
  add_products(terms, x, y, apply);
}

void MatrixSet::multiply_add_magnitudes(std::size_t k, double factor, std::span<const double> x, std::span<double> y,
                                        Apply apply) const {
  RESONA_ASSERT(x.size() == distribution_.local_size() && y.size() == x.size());
  const auto product = [&](std::span<const double> from, std::span<double> to) {
    add_magnitude_product(local_rows(k), factor, from, to, apply);
  };
  if (shared_) {
    shared_->with_ghosts(x, y, apply, product);
  } else {
    product(x, y);
  }
}

double MatrixSet::norm(std::size_t k) const {
  const SparseMatrix& matrix = local_rows(k);
  const std::vector<Offset>& starts = matrix.pattern->row_starts;
  double largest = 0;
  for (Index row = 0; row < matrix.size(); ++row) {
    double total = 0;
    for (Offset entry = starts[row]; entry < starts[row + 1]; ++entry) total += magnitude(matrix, entry);
    largest = std::max(largest, total);
  }
  distribution_.backend().maximum(std::span(&largest, 1));
  return largest;
}

std::vector<Complex> MatrixSet::diagonal(std::size_t k) const {
  const SparseMatrix& matrix = local_rows(k);
  std::vector<Complex> result(matrix.size());
  for (Index row = 0; row < matrix.size(); ++row) {
    if (const Offset entry = find_entry(*matrix.pattern, row, row); entry >= 0) result[row] = matrix.value(entry);
  }
  return result;
}

}  // namespace resona
