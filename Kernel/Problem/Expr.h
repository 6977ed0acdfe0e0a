#pragma once

#include <compare>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "Kernel/Base/Error.h"
#include "Kernel/Problem/Group.h"

namespace resona {

struct ExprNode;
struct IntegralQuantity;

/// A run-time expression, with its names bound and its constants replaced by their values. Null where absent.
using Expr = std::shared_ptr<const ExprNode>;

enum class FieldOperator { None, D, Grad, Curl, Div, D1, D2, D3, DInverse };

/// `{op name}`, where `quantity` indexes the quantities of the enclosing formulation.
struct FieldRef {
  std::size_t quantity = 0;
  FieldOperator op = FieldOperator::None;

  friend bool operator==(const FieldRef&, const FieldRef&) = default;
};

namespace expr {

// clang-format off
enum class Operator {
  Negate, Not,
  Add, Subtract, Multiply, Divide, Modulo, Power, Cross,
  Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual, ApproximatelyEqual,
  And, Or, BitAnd, BitOr, ShiftLeft, ShiftRight,
  Choose,  ///< `a ? b : c`
};
// clang-format on

struct Number {
  double value;
};

/// An operator on one, two or three operands.
struct Apply {
  Operator op;
};

/// `Name[operands]{parameters}`, a built-in function.
struct BuiltinCall {
  std::string name;
  std::vector<double> parameters;
  std::string text;         ///< a parameter that is a string, or the name of a `$variable`
  bool has_braces = false;  ///< which may hold an empty list
};

/// `name[operands]`, where `function` indexes the problem's functions.
struct UserCall {
  std::size_t function;
};

/// `$1` has index 0.
struct Argument {
  std::size_t index;
};

/// `$name` without its `$`: a current value such as Time, or a user's variable. Register 3 is named "#3".
struct Variable {
  std::string name;
};

/// `$name = operand` or `operand#3`.
struct Assign {
  std::string name;
};

/// `{u}`, `Dof{d u}` or `BF{u}`. One operand is a number of time steps back; three are a position.
struct Field {
  enum class Role { Value, Dof, Basis };
  FieldRef field;
  Role role = Role::Value;
};

/// `{g}`, of a quantity of Type Integral. Its operands are those of a Field.
struct Integral {
  std::shared_ptr<const IntegralQuantity> quantity;
};

/// `Dt[operand]`.
struct TimeDerivative {};

/// `AtAnteriorTimeStep[operand, steps]`.
struct Earlier {
  int steps;
};

/// `<u>[operand]`: evaluated in the arithmetic, and at the frequency, of the system that holds the quantity.
struct InSystemOf {
  std::size_t quantity;
};

/// `<Real>[operand]` or `<Complex>[operand]`.
struct Cast {
  bool complex;
};

/// `Trace[operand, group]`: evaluated in the cell of `group` that the current cell bounds.
struct Trace {
  Group group;
};

/// `Adjoint[operand]`: evaluated on the mode's partner.
struct Adjoint {};

/// `ModeShare[operand, modes]` or `Background[operand, modes]`: evaluated on what those modes add to a response, or on
/// the rest of it.
struct ResponsePart {
  bool background = false;
  std::optional<std::vector<int>> modes;  ///< none for all

  friend auto operator<=>(const ResponsePart&, const ResponsePart&) = default;
};

/// `DOmega[operand]`: the derivative with respect to `$Omega`.
struct OmegaDerivative {};

/// `Column["name"]`: what an earlier print has put into that column for the mode at hand.
struct Figure {
  std::string name;
};

}  // namespace expr

struct ExprNode {
  std::variant<expr::Number, expr::Apply, expr::BuiltinCall, expr::UserCall, expr::Argument, expr::Variable,
               expr::Assign, expr::Field, expr::TimeDerivative, expr::Earlier, expr::InSystemOf, expr::Cast,
               expr::Trace, expr::Integral, expr::Adjoint, expr::OmegaDerivative, expr::Figure, expr::ResponsePart>
      kind;
  std::vector<Expr> operands;
  SourcePosition position;
};

inline Expr make_number(double value, SourcePosition position = {}) {
  return std::make_shared<const ExprNode>(ExprNode{expr::Number{value}, {}, std::move(position)});
}

}  // namespace resona
