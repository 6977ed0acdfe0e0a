#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Kernel/Base/Types.h"
#include "Kernel/Problem/Expr.h"

namespace resona {

struct Quantity {
  std::string name;
  std::size_t space = 0;
  std::optional<std::size_t> global_quantity;  ///< in the space; none for a local quantity
  std::vector<std::size_t> sub_spaces;         ///< none for the whole space
  std::optional<std::size_t> index_of_system;  ///< into the system's OriginSystem
  SourcePosition position;
};

/// A quantity of Type Integral: at each point, the integral over `domain` of a function of that point and the source.
struct IntegralQuantity {
  std::string name;
  Expr integrand;
  Group domain;
  std::size_t jacobian = 0, integration = 0;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;  ///< or its fault, which counts only where an expression uses it
};

enum class TermOperator { None, NeverDt, Dt, DtDof, DtDt, DtDtDof, JacNL, DtDofJacNL, Eig };

/// `Galerkin { op[left, right]; ... }` or a GlobalTerm.
struct Term {
  bool global = false;
  TermOperator op = TermOperator::None;
  Expr left, right;
  std::optional<FieldRef> trial;  ///< the one `Dof{}` in `left`; none for a source term
  FieldRef test;                  ///< the test function in `right`, which is nearly always all of it
  Group domain;
  std::optional<Group> sub_region;
  std::optional<std::size_t> jacobian, integration;  ///< without: the cell's own measure, and a sufficient rule
  std::optional<Vec3> point;                         ///< of OnPoint: the term is its integrand there

  // An Eig term has at most one of these.
  std::optional<int> order;
  std::optional<int> rational;  ///< counts from 1
  Expr factor;

  SourcePosition position;

  /// Whether it is an Eig term whose sides themselves name the eigenvalue.
  [[nodiscard]] bool holds_eigenvalue() const { return op == TermOperator::Eig && !order && !rational && !factor; }
};

/// Kirchhoff's laws on the circuits of a Network constraint.
struct GlobalEquation {
  struct Branches {
    std::size_t node = 0, loop = 0, equation = 0;  ///< quantities
    Group domain;
  };
  std::size_t constraint = 0;
  std::vector<Branches> branches;
  SourcePosition position;
};

struct Formulation {
  std::string name;
  std::vector<Quantity> quantities;
  std::vector<std::shared_ptr<const IntegralQuantity>> integral_quantities;
  std::vector<Term> terms;
  std::vector<GlobalEquation> global_equations;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;
};

}  // namespace resona
