#include "Kernel/Algebra/Symmetriser.h"

#include <algorithm>
#include <numeric>

namespace resona {
namespace {

/// Entries that agree this closely are the same number, computed twice.
constexpr double same_entry = 1e-10;
/// A factor is used if it makes this share of a field's coupling symmetric. Bloch phases may spoil the rest.
constexpr double convincing_share = 0.9;

bool agree(Complex a, Complex b) {
  return a != 0.0 && std::norm(a - b) <= same_entry * same_entry * std::norm(a);
}

/// A *field* is a set of unknowns that symmetric entries connect. Returns the first unknown of each one's field.
std::vector<Index> find_fields(const SparseMatrix& matrix, const SymmetricPattern& symmetric) {
  const Pattern& pattern = *matrix.pattern;
  std::vector<Index> field(matrix.size());
  std::iota(field.begin(), field.end(), 0);
  const auto first_of = [&](Index at) {
    while (field[at] != at) at = field[at] = field[field[at]];
    return at;
  };
  for (Index row = 0; row < matrix.size(); ++row) {
    for (Offset entry = pattern.row_starts[row]; pattern.columns[entry] < row; ++entry) {
      const Index a = first_of(row), b = first_of(pattern.columns[entry]);
      if (a != b && agree(matrix.value(entry), matrix.value(symmetric.mirror(entry)))) {
        field[std::max(a, b)] = std::min(a, b);
      }
    }
  }
  for (Index& first : field) first = field[first];
  return field;
}

/// How one field is coupled to the largest.
struct FieldCoupling {
  Complex factor = 1;  ///< from the strongest entry
  double strongest = 0, total = 0, symmetric = 0;
};

}  // namespace

// Only the fields next to the largest are scaled. Along a chain, as convection makes, factors would grow without bound.
std::vector<Complex> symmetrising_factors(const SparseMatrix& matrix, const SymmetricPattern& symmetric) {
  const Pattern& pattern = *matrix.pattern;
  const std::vector<Index> field = find_fields(matrix, symmetric);
  std::vector<Index> sizes(field.size(), 0);
  for (const Index first : field) ++sizes[first];
  const auto largest = static_cast<Index>(std::ranges::max_element(sizes) - sizes.begin());
  if (sizes[largest] == matrix.size()) return {};

  std::vector<FieldCoupling> couplings(field.size());
  const auto for_each_link = [&](auto action) {
    for (Index row = 0; row < matrix.size(); ++row) {
      for (Offset entry = pattern.row_starts[row]; field[row] != largest && entry < pattern.row_starts[row + 1];
           ++entry) {
        if (field[pattern.columns[entry]] != largest) continue;
        action(couplings[field[row]], matrix.value(entry), matrix.value(symmetric.mirror(entry)));
      }
    }
  };
  for_each_link([](FieldCoupling& coupling, Complex own, Complex mirror) {
    coupling.total += std::abs(mirror);
    if (own == 0.0 || std::abs(mirror) <= coupling.strongest) return;
    coupling.strongest = std::abs(mirror);
    coupling.factor = mirror / own;
  });
  for_each_link([](FieldCoupling& coupling, Complex own, Complex mirror) {
    if (agree(mirror, coupling.factor * own)) coupling.symmetric += std::abs(mirror);
  });

  std::vector<Complex> factors;
  for (Index row = 0; row < matrix.size(); ++row) {
    const FieldCoupling& coupling = couplings[field[row]];
    if (coupling.symmetric <= convincing_share * coupling.total) continue;
    factors.resize(field.size(), 1);
    factors[row] = coupling.factor;
  }
  return factors;
}

}  // namespace resona
