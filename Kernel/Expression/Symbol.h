#pragma once

#include <span>

#include "Kernel/Expression/Graph.h"
#include "Kernel/Expression/Value.h"
#include "Kernel/Problem/Expr.h"

namespace resona::symbolic {

/// A scalar, a vector or a tensor whose components are nodes of a graph.
class Symbol {
 public:
  Symbol(Scalar scalar) : graph_(scalar.graph), ids_{scalar.id} {}
  /// Of 1, 3 or 9 components.
  Symbol(std::span<const Scalar> components);
  Symbol(const std::vector<Scalar>& components) : Symbol(std::span(components)) {}
  Symbol(std::initializer_list<Scalar> components) : Symbol(std::span(components.begin(), components.size())) {}
  Symbol(Graph& graph, const Value& value);

  /// Stands for a value of which not even the shape is known: that of a branch which fails if it is taken, or of a
  /// variable during a check. Whatever is computed from it is unknown too. It reads as the scalar 0.
  static Symbol unknown(Graph& graph);

  [[nodiscard]] bool is_known() const { return known_; }
  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] int size() const { return component_count(shape_); }
  [[nodiscard]] Scalar operator[](int component) const { return {graph_, ids_[component]}; }
  [[nodiscard]] Scalar operator()(int row, int column) const { return (*this)[3 * row + column]; }
  [[nodiscard]] std::vector<Scalar> components() const;
  [[nodiscard]] bool is_real() const;
  [[nodiscard]] bool is_constant() const;

  /// The symbol of `shape` whose components are `component(c)`.
  template <class Function>
  static Symbol generate(Shape shape, Function component) {
    Symbol symbol(component(0));
    symbol.shape_ = shape;
    for (int c = 1; c < symbol.size(); ++c) symbol.ids_[c] = component(c).id;
    return symbol;
  }

  template <class Function>
  [[nodiscard]] Symbol map(Function function) const {
    return generate(shape_, [&](int c) { return function((*this)[c]); });
  }

 private:
  Graph* graph_;
  Shape shape_ = Shape::Scalar;
  bool known_ = true;
  std::array<int, 9> ids_{};
};

// The shapes are the caller's to check.
Symbol operator+(const Symbol& a, const Symbol& b);
Symbol operator-(const Symbol& a, const Symbol& b);
/// A scaling if either is a scalar, and otherwise the contraction of adjacent indices, with no conjugate.
Symbol operator*(const Symbol& a, const Symbol& b);
Symbol operator/(const Symbol& a, Scalar b);
Symbol cross(const Symbol& a, const Symbol& b);
Symbol outer(const Symbol& a, const Symbol& b);
Symbol diagonal(Scalar xx, Scalar yy, Scalar zz);
Symbol transpose(const Symbol& a);
Symbol inverse(const Symbol& a);
Scalar determinant(const Symbol& a);
Scalar squared_norm(const Symbol& a);
Scalar norm(const Symbol& a);

/// 1 where the real part of a is below that of b, and 0 elsewhere.
Scalar less(Scalar a, Scalar b);
/// The principal value; in real arithmetic, NaN where that is not real.
Scalar power(Scalar base, Scalar exponent, bool complex);

/// An operator other than `?:`, with `b` ignored by those of one operand. Throws if it does not take these shapes.
Symbol apply_operator(expr::Operator op, const Symbol& a, const Symbol& b, bool complex,
                      const SourcePosition& position);

}  // namespace resona::symbolic
