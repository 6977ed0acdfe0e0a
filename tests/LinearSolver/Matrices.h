#pragma once

#include <algorithm>
#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "Kernel/Algebra/SparseMatrix.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/Runtime/Backend.h"

namespace resona::test {

using Vector = std::vector<Complex>;

/// A matrix as a list of entries, which may repeat. Its products are the reference for those under test.
struct Entries {
  struct Entry {
    Index row, column;
    Complex value;
  };

  void add(Index row, Index column, Complex value) { list.push_back({row, column, value}); }
  /// A spring between two unknowns, the second of which is seen through a Bloch phase.
  void link(Index a, Index b, Complex stiffness, Complex phase = 1) {
    add(a, a, stiffness);
    add(b, b, stiffness);
    add(a, b, -stiffness * phase);
    add(b, a, -stiffness * std::conj(phase));
  }

  /// This rank's share, as if its cells had made that run of the list.
  [[nodiscard]] SparseMatrix part(const Backend& backend) const {
    const auto cut = [&](int rank) { return list.begin() + list.size() * rank / backend.rank_count(); };
    std::vector<std::vector<Entry>> rows(size);
    std::for_each(cut(backend.rank()), cut(backend.rank() + 1), [&](const Entry& e) { rows[e.row].push_back(e); });
    auto pattern = std::make_shared<Pattern>();
    SparseMatrix matrix{pattern, {}, {}};
    for (std::vector<Entry>& row : rows) {
      std::stable_sort(row.begin(), row.end(), [](const Entry& a, const Entry& b) { return a.column < b.column; });
      for (std::size_t i = 0; i < row.size(); ++i) {
        if (i == 0 || row[i].column != row[i - 1].column) {
          pattern->columns.push_back(row[i].column);
          matrix.real.push_back(0);
          matrix.imag.push_back(0);
        }
        matrix.real.back() += row[i].value.real();
        matrix.imag.back() += row[i].value.imag();
      }
      pattern->row_starts.push_back(static_cast<Offset>(matrix.real.size()));
    }
    if (std::count(matrix.imag.begin(), matrix.imag.end(), 0.0) == matrix.imag.size()) matrix.imag.clear();
    return matrix;
  }

  [[nodiscard]] Vector times(const Vector& x, Apply apply = Apply::Plain) const {
    Vector y(size);
    for (const Entry& e : list) {
      if (apply == Apply::Plain) y[e.row] += e.value * x[e.column];
      if (apply == Apply::Adjoint) y[e.column] += std::conj(e.value) * x[e.row];
    }
    return y;
  }

  Index size = 0;
  std::vector<Entry> list;
};

/// The Laplacian of an nx by ny by nz grid plus `shift`, periodic in x with `phase` unless that is 0.
inline Entries grid(Index nx, Index ny, Index nz, Complex shift, Complex phase = 0) {
  Entries matrix{nx * ny * nz, {}};
  for (Index at = 0; at < matrix.size; ++at) {
    matrix.add(at, at, shift);
    if (at % nx + 1 < nx) matrix.link(at, at + 1, 1);
    if (at % nx + 1 == nx && phase != 0.0) matrix.link(at, at + 1 - nx, 1, phase);
    if (at / nx % ny + 1 < ny) matrix.link(at, at + nx, 1);
    if (at + nx * ny < matrix.size) matrix.link(at, at + nx * ny, 1);
  }
  return matrix;
}

inline Vector random_vector(Index size, unsigned seed = 1) {
  std::mt19937 engine(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Vector x(size);
  for (Complex& entry : x) entry = {uniform(engine), uniform(engine)};
  return x;
}

/// The largest difference; infinite if any is not a number.
inline double distance(const Vector& a, const Vector& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, difference);
  }
  return largest;
}

struct Recorder : Reporter {
  void warning(const Diagnostic& diagnostic) override { warnings.push_back(diagnostic.message); }
  void message(Verbosity /*level*/, std::string_view line) override { (log += line) += '\n'; }
  void enter_stage(std::string_view name) override { stages.emplace_back(name); }

  [[nodiscard]] bool said(std::string_view text) const { return log.find(text) != std::string::npos; }
  [[nodiscard]] auto times_in(std::string_view stage) const { return std::count(stages.begin(), stages.end(), stage); }

  std::vector<std::string> warnings, stages;
  std::string log;
};

}  // namespace resona::test
