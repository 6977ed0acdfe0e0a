#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "Kernel/Algebra/MatrixSet.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/LinearSolver/Pivots.h"

namespace resona {

/// No direct method has given accurate factors. A matrix that is singular to the last bit can do that.
class InaccurateFactors : public Error {
 public:
  using Error::Error;
};

/// The inverse of one matrix T, as an operator on local vectors (see Distribution) that is exact but for
/// `backward_error()`: it refines by itself where its method alone falls short. Any number may be alive.
/// It must not outlive its MatrixSet. All ranks must make the same calls.
class Factorisation {
 public:
  enum class Status {
    Regular,
    /// There are null pivots (see TinyPivots). If they were replaced, `solve` gives one solution of a consistent system
    /// and finite nonsense for another. A matrix that is merely close to singular is `Regular`.
    Singular
  };

  virtual ~Factorisation() = default;

  [[nodiscard]] virtual Status status() const = 0;
  /// How many pivots vanished: an estimate of the dimension of the null space.
  [[nodiscard]] virtual Index null_pivots() const = 0;
  /// The memory of the factors over all ranks, or 0 if it is not known.
  [[nodiscard]] virtual std::size_t bytes() const = 0;
  /// The accuracy of `solve`: the largest |b - T x| / (|T| |x| + |b|) so far, in the maximum norm of the equilibrated
  /// system, and never less than the unit of rounding. Default factors that reach 1e-12 on a trial vector are taken
  /// at that trial's word. With any other method each solve is measured and refined, so ask after the solves.
  [[nodiscard]] virtual double backward_error() const = 0;
  /// log det T, but for a multiple of 2 pi i. There is none if T is `Singular`, or if the method has no factors that
  /// are accurate without refinement.
  [[nodiscard]] virtual std::optional<Complex> log_determinant() const = 0;

  /// Replaces x by T^-1 x or T^-H x. `x` holds `count` vectors end to end, and a block is cheaper than its vectors.
  /// Throws an Error if refinement leaves a backward error above 1e-10, unless pivots were replaced.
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
  Factoriser(Backend& backend, Reporter& reporter, std::vector<std::string> prefixes = {},
             TinyPivots tiny_pivots = TinyPivots::Replace);
  /// One that heeds no option, for a caller that needs complete and exact factors.
  [[nodiscard]] static Factoriser direct(Backend& backend, Reporter& reporter, TinyPivots tiny_pivots);
  ~Factoriser();

  /// T is the sum of factors[k] A_k. Throws an Error if memory runs out, or if T is not finite.
  /// A caller that knows the units of the equations gives `row_scales`, by local row, that make T about symmetric.
  [[nodiscard]] std::unique_ptr<Factorisation> factorise(const MatrixSet& matrices, std::span<const Complex> factors,
                                                         std::span<const double> row_scales = {});

 private:
  struct State;
  explicit Factoriser(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace resona
