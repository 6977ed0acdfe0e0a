#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "Kernel/Algebra/MatrixSet.h"
#include "Kernel/Base/Reporter.h"

namespace resona {

/// The inverse of one matrix T, as a fixed linear operator on local vectors (see Distribution). It is equilibrated, and
/// was checked on a trial vector: it refines by itself where the factors alone fall short. Any number may be alive.
/// It must not outlive its MatrixSet. All ranks must make the same calls.
class Factorisation {
 public:
  enum class Status {
    Regular,
    /// Pivots vanished to rounding. They were replaced, so that `solve` gives one solution of a consistent system and
    /// finite nonsense for another. A matrix that is merely close to singular is `Regular`.
    Singular
  };

  virtual ~Factorisation() = default;

  [[nodiscard]] virtual Status status() const = 0;
  /// How many pivots vanished: an estimate of the dimension of the null space.
  [[nodiscard]] virtual Index null_pivots() const = 0;
  /// The memory of the factors over all ranks, or 0 if it is not known.
  [[nodiscard]] virtual std::size_t bytes() const = 0;

  /// Replaces x by T^-1 x or T^-H x. `x` holds `count` vectors end to end, and a block is cheaper than its vectors.
  virtual void solve(std::span<Complex> x, int count = 1, Apply apply = Apply::Plain) = 0;

  /// What is known of a solution, in the equilibrated system.
  struct Accuracy {
    double residual = 0;       ///< |b - T x| / |b|
    double amplification = 0;  ///< a lower bound of the condition number, or 0
    bool iterative = false;    ///< the user's method and tolerance set the residual
    int iterations = 1;
  };
  /// Solves T x = b, and refines until the backward error is that of rounding or stops falling.
  virtual Accuracy solve_accurately(std::span<const Complex> b, std::span<Complex> x) = 0;
};

/// Factorises sums of scaled matrices. It keeps the symbolic analysis for as long as their patterns stay the same,
/// from one shift to the next and from one MatrixSet to the next. It honours the options of a KSP, such as `-pc_type`.
class Factoriser {
 public:
  /// Options are those under any of `prefixes`, such as {"st_", "nep_nleigs_"}, of which the first wins. Options that
  /// choose or tune a package, such as `-mat_mumps_icntl_14`, need no prefix.
  Factoriser(Backend& backend, Reporter& reporter, std::vector<std::string> prefixes = {});
  ~Factoriser();

  /// T is the sum of factors[k] A_k. Throws an Error if memory runs out, or if T is not finite.
  /// A caller that knows the units of the equations gives `row_scales`, by local row, that make T about symmetric.
  [[nodiscard]] std::unique_ptr<Factorisation> factorise(const MatrixSet& matrices, std::span<const Complex> factors,
                                                         std::span<const double> row_scales = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace resona
