#pragma once

#include <span>
#include <vector>

namespace resona {

/// Basis functions in a batch of cells.
struct BasisTable {
  std::span<const double> values;  ///< [cell][function][component][point]
  int size = 1;
  int components = 1;
};

/// The entry of a term's coefficient between a test and a trial component, times the measure, over [cell][point].
struct CoefficientEntry {
  int test = 0, trial = 0;
  std::vector<double> real, imag;  ///< `imag` is empty unless the term is complex
};

/// The dense products of assembly. It owns its scratch space: threads take one each.
class CellKernel {
 public:
  /// Adds, for each cell, the sum over points and entries of test_i[a] C[a][b] trial_j[b] to [cell][i][j]. Entries that
  /// are left out count as zero. `imag` is empty for a real term.
  void integrate(const BasisTable& test, const BasisTable& trial, std::span<const CoefficientEntry> coefficient,
                 int points, std::span<double> real, std::span<double> imag);

 private:
  std::vector<double> weighted_, product_;
  std::vector<int> offsets_;
};

/// A bit for each component that is not zero throughout. In the plane, that spares a third to two thirds of the work.
unsigned active_components(const BasisTable& basis, int points);

}  // namespace resona
