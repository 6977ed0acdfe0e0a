#pragma once

#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "Kernel/Spectrum/EigenSolver.h"
#include "Kernel/Spectrum/SlepcOptions.h"

namespace resona::test {

using Values = std::vector<Complex>;
using Entries = std::map<std::pair<int, int>, Complex>;

/// An eigenproblem that owns its matrices.
struct Model {
  struct Term {
    SpectralFunction function;
    Entries entries;
  };
  int size = 0;
  std::vector<Term> terms;
  EigenProblem::Kind kind = EigenProblem::Kind::Nonlinear;

  /// T(lambda) x, or its derivative by central differences.
  [[nodiscard]] Values multiply(Complex lambda, const Values& x) const;
  [[nodiscard]] Values multiply_slope(Complex lambda, const Values& x) const;
  /// Adds an uncoupled problem, on further unknowns.
  void append(const Model& other);
  /// Multiplies the eigenvalues by `unit`.
  void change_unit(double unit);
  void scale(const std::vector<double>& rows, const std::vector<double>& columns);
};

/// A model as the eigensolver takes it, with this rank's share of each matrix.
class Assembled {
 public:
  Assembled(const Model& model, const Backend& backend);
  Assembled(const Assembled&) = delete;
  Assembled& operator=(const Assembled&) = delete;

  [[nodiscard]] const EigenProblem& problem() const { return problem_; }

 private:
  std::vector<SparseMatrix> matrices_;
  EigenProblem problem_;
};

struct Answer {
  Spectrum spectrum;
  Values lambdas;
  std::string warnings;
  std::vector<std::string> unused_options;
  int factorisations = 0, solves = 0;
};

/// One solver for several problems. `options` are words between spaces.
class Session : Reporter {
 public:
  explicit Session(const std::string& options);
  Answer solve(const Model& model, const EigenRequest& request, const SearchRequest& search = {});

 private:
  void warning(const Diagnostic& diagnostic) override;
  void message(Verbosity level, std::string_view line) override;
  void enter_stage(std::string_view name) override;

  Backend backend_;
  EigenSolver solver_;
  Answer answer_;
};

Answer solve(const Model& model, int count, Complex target, const std::string& options = "");
/// The message of the Error that solving throws.
std::string refusal(const Model& model, const std::string& options, int count = 1);

SpectralFunction ratio(Values numerator, Values denominator = {1.0});
SpectralFunction power(int degree);
Values times(const Values& a, const Values& b);
Values plus(Values a, const Values& b, Complex factor = 1.0);
/// By LAPACK on the companion pencil, and Newton's method.
Values roots(const Values& polynomial);

/// a(lambda) K + b(lambda) M, for a string of unit length with fixed ends and linear elements.
Model string_model(int size, const SpectralFunction& a, const SpectralFunction& b);
/// The eigenvalues of K x = k M x.
std::vector<double> string_values(int size);
/// The roots of a k + b over those k, for polynomials a and b.
Values string_roots(int size, const Values& a, const Values& b);
/// f(lambda) I.
Model multiple_of_identity(int size, const SpectralFunction& f);

Values nearest(Values values, Complex target, std::size_t count);
Values inside(Values values, double re_min, double re_max, double im_min, double im_max);
/// Whether the two lists pair off one to one.
testing::AssertionResult same_values(Values found, const Values& expected, double tolerance = 1e-8);
double length(const Values& x);
Complex dot(const Values& x, const Values& y);

}  // namespace resona::test
