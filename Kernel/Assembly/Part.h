#pragma once

#include <compare>
#include <memory>
#include <vector>

#include "Kernel/Algebra/SparseMatrix.h"
#include "Kernel/Expression/Factor.h"
#include "Kernel/Problem/Formulation.h"

namespace resona {

/// What multiplies a term once the system is put together. Terms of one role share a matrix.
struct Role {
  enum class Kind {
    Power,     ///< lambda, or d/dt, to the power `index`
    NeverDt,   ///< 1, at the new time step alone
    Jacobian,  ///< as Power, but in the matrix of Newton's method alone
    Rational,  ///< function `index` of EigenSolve's lists, from 1
    Factor,    ///< the term's own function; `index` tells the distinct ones apart
  };
  Kind kind = Kind::Power;
  int index = 0;

  friend auto operator<=>(const Role&, const Role&) = default;
};

/// The entry of a fixed dof in an equation.
struct Coupling {
  Index equation;
  Index dof;
  Complex value;
};

/// This rank's share of some terms of one role. Their residual is `matrix` x + `couplings` fixed + `source`.
struct Part {
  Role role;
  const Term* term = nullptr;  ///< the first one, for messages; none for the equations of a network
  FactorFunction factor;       ///< of Role::Kind::Factor
  /// The functions of its terms, for their checks of the frequency, such as ValidBetween.
  std::vector<std::function<Complex(Complex)>> checks;
  SparseMatrix matrix;              ///< without a pattern if all the terms are sources
  std::vector<Coupling> couplings;  ///< those of one equation are in the order of the cells
  std::vector<Complex> source;      ///< empty if there is none

  [[nodiscard]] bool has_matrix() const { return matrix.pattern != nullptr; }
};

using Parts = std::vector<std::shared_ptr<const Part>>;

}  // namespace resona
