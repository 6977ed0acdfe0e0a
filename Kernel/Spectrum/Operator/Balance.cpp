#include "Kernel/Spectrum/Operator/Balance.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <queue>

#include "Kernel/Runtime/GatherItems.h"

namespace resona::spectral {
namespace {

/// Sums along rows or columns that are within this factor of each other count as balanced.
constexpr double balanced = 30;
/// Cost: an entry and its mirror image that are within the first factor count as equal. Where the sums are balanced, a
/// weak coupling may still be out of scale, and then only the second factor shows units and not physics.
constexpr double equal_entries = 1.5, equal_units = 1e3;

/// The sums along the rows of R W C, or along its columns.
std::vector<double> sums(const MatrixSet& matrices, std::span<const double> weights, const Balance& scaling,
                         Apply apply) {
  const bool by_row = apply == Apply::Plain;
  std::vector<double> result(scaling.rows.size());
  for (std::size_t k = 0; k < matrices.count(); ++k) {
    matrices.multiply_add_magnitudes(k, weights[k], by_row ? scaling.columns : scaling.rows, result, apply);
  }
  for (std::size_t i = 0; i < result.size(); ++i) result[i] *= by_row ? scaling.rows[i] : scaling.columns[i];
  return result;
}

/// This rank's part of W, in the global numbering.
SparseMatrix magnitudes(const MatrixSet& matrices, std::span<const double> weights) {
  std::vector<SparseMatrix> parts;
  for (const SparseMatrix* part : matrices.parts()) {
    SparseMatrix& copy = parts.emplace_back(SparseMatrix{part->pattern, part->real, {}});
    for (std::size_t e = 0; e < copy.real.size(); ++e) {
      copy.real[e] = std::abs(copy.real[e]) + (part->imag.empty() ? 0 : std::abs(part->imag[e]));
    }
  }
  std::vector<ScaledMatrix> terms;
  for (std::size_t k = 0; k < parts.size(); ++k) terms.push_back({weights[k], &parts[k]});
  return combine(terms);
}

/// Calls `visit(i, j, W_ij, W_ji)` for each i < j where neither entry is zero.
template <class Visit>
void for_each_mirrored(const SparseMatrix& w, Visit visit) {
  const Pattern& pattern = *w.pattern;
  const auto columns = pattern.columns.begin();
  for (Index i = 0; i < w.size(); ++i) {
    for (Offset e = pattern.row_starts[i]; e < pattern.row_starts[i + 1]; ++e) {
      const Index j = columns[e];
      if (j <= i || w.real[e] == 0) continue;
      const auto end = columns + pattern.row_starts[j + 1];
      const auto mirror = std::lower_bound(columns + pattern.row_starts[j], end, i);
      if (mirror != end && *mirror == i && w.real[mirror - columns] > 0)
        visit(i, j, w.real[e], w.real[mirror - columns]);
    }
  }
}

/// Names each row's block by its last row. Rows are in one block if a chain of symmetric entries joins them.
std::vector<double> symmetric_blocks(const Backend& backend, const SparseMatrix& w, double symmetric) {
  std::vector<Index> parents(w.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](Index i) {
    while (parents[i] != i) i = parents[i] = parents[parents[i]];
    return i;
  };
  bool changed = false;
  const auto join = [&](Index i, Index j) {
    const Index a = root(i), b = root(j);
    parents[std::min(a, b)] = std::max(a, b);
    changed = changed || a != b;
  };
  for_each_mirrored(w, [&](Index i, Index j, double forth, double back) {
    if (forth < symmetric * back && back < symmetric * forth) join(i, j);
  });
  std::vector<double> names(w.size());
  do {
    for (Index i = 0; i < w.size(); ++i) names[i] = root(i);
    backend.maximum(names);
    changed = false;
    for (Index i = 0; i < w.size(); ++i) join(i, static_cast<Index>(names[i]));
  } while (backend.on_any_rank(changed));
  return names;
}

/// The sums of the entries from one block to another, and of their mirror images.
struct Coupling {
  Index from = 0, to = 0;
  double forth = 0, back = 0;
};

/// A factor for each equation that makes W symmetric between its blocks, as far as a spanning tree of them can.
std::vector<double> symmetrising_factors(const MatrixSet& matrices, std::span<const double> weights, double symmetric) {
  // A matrix that drifts along a chain, as with strong convection, must not overflow.
  constexpr double widest = 1e100;
  const Backend& backend = matrices.distribution().backend();
  const SparseMatrix w = magnitudes(matrices, weights);
  const std::vector<double> blocks = symmetric_blocks(backend, w, symmetric);

  std::map<Index, std::map<Index, Coupling>> couplings;
  const auto add = [&](Index from, Index to, double forth, double back) {
    Coupling& sum = couplings[from][to];
    sum = {from, to, sum.forth + forth, sum.back + back};
  };
  for_each_mirrored(w, [&](Index i, Index j, double forth, double back) {
    if (blocks[i] != blocks[j]) add(static_cast<Index>(blocks[i]), static_cast<Index>(blocks[j]), forth, back);
  });
  std::vector<Coupling> own;
  for (const auto& row : couplings) {
    for (const auto& entry : row.second) own.push_back(entry.second);
  }
  couplings.clear();
  for (const Coupling& coupling : gather_items(backend, own)) {
    add(coupling.from, coupling.to, coupling.forth, coupling.back);
    add(coupling.to, coupling.from, coupling.back, coupling.forth);
  }

  std::map<Index, double> factors;
  for (const auto& seed : couplings) {
    std::queue<Index> queue;
    if (factors.emplace(seed.first, 1).second) queue.push(seed.first);
    for (; !queue.empty(); queue.pop()) {
      for (const auto& [to, coupling] : couplings[queue.front()]) {
        const double factor = std::clamp(factors[coupling.from] * coupling.forth / coupling.back, 1 / widest, widest);
        if (factors.emplace(to, factor).second) queue.push(to);
      }
    }
  }
  std::vector<double> result;
  for (const Index row : matrices.distribution().rows()) {
    const auto found = factors.find(static_cast<Index>(blocks[row]));
    result.push_back(found == factors.end() ? 1 : found->second);
  }
  return result;
}

/// Scales E W on both sides to a unit diagonal. A row without one, as a multiplier's, goes by its neighbours.
Balance unit_diagonal(const MatrixSet& matrices, std::span<const double> weights, const std::vector<double>& e) {
  const std::size_t size = e.size();
  std::vector<double> diagonal(size);
  for (std::size_t k = 0; k < matrices.count(); ++k) {
    const std::vector<Complex> entries = matrices.diagonal(k);
    for (std::size_t i = 0; i < size; ++i) diagonal[i] += weights[k] * std::sqrt(std::norm(entries[i]));
  }
  Balance scaling{e, std::vector<double>(size)};
  for (std::size_t i = 0; i < size; ++i) scaling.columns[i] = diagonal[i] > 0 ? 1 / std::sqrt(e[i] * diagonal[i]) : 0;
  if (matrices.distribution().backend().on_any_rank(std::count(diagonal.begin(), diagonal.end(), 0.0) > 0)) {
    const std::vector<double> neighbours = sums(matrices, weights, scaling, Apply::Plain);
    for (std::size_t i = 0; i < size; ++i) {
      if (diagonal[i] == 0) scaling.columns[i] = neighbours[i] > 0 ? 1 / neighbours[i] : 1;
    }
  }
  for (std::size_t i = 0; i < size; ++i) scaling.rows[i] *= scaling.columns[i];
  return scaling;
}

}  // namespace

Balance balance(const MatrixSet& matrices, std::span<const double> weights) {
  const Backend& backend = matrices.distribution().backend();
  const std::size_t size = matrices.distribution().local_size();
  Balance scaling = unit_diagonal(matrices, weights, std::vector<double>(size, 1));
  // Each sweep halves the exponent of what is left over, and doubles have exponents up to 2^10.
  constexpr int sweeps = 12;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const std::vector<double> rows = sums(matrices, weights, scaling, Apply::Plain);
    const std::vector<double> columns = sums(matrices, weights, scaling, Apply::Adjoint);
    constexpr double rounding = 1e-13;
    bool unsymmetric = false, lopsided = false, large = false;
    for (std::size_t i = 0; i < size; ++i) {
      unsymmetric = unsymmetric || std::abs(rows[i] - columns[i]) > rounding * rows[i];
      lopsided = lopsided || rows[i] > balanced * columns[i] || columns[i] > balanced * rows[i];
      large = large || std::max(rows[i], columns[i]) > balanced * balanced;
    }
    if (!backend.on_any_rank(large || (unsymmetric && sweep == 0))) break;
    if (sweep == 0) {
      const double symmetric = backend.on_any_rank(large || lopsided) ? equal_entries : equal_units;
      scaling = unit_diagonal(matrices, weights, symmetrising_factors(matrices, weights, symmetric));
      continue;
    }
    for (std::size_t i = 0; i < size; ++i) {
      scaling.rows[i] /= std::sqrt(std::max(rows[i] / balanced, 1.0));
      scaling.columns[i] /= std::sqrt(std::max(columns[i] / balanced, 1.0));
    }
  }
  return scaling;
}

}  // namespace resona::spectral
