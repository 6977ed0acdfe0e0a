#pragma once

#include <vector>

#include "Kernel/Base/Types.h"

namespace resona {

/// A function of one variable, as the sequence of the four operations by which it was written. Unlike the coefficients
/// of one ratio of polynomials, this loses nothing of a long sum of fractions.
struct RationalFormula {
  enum class Op { Constant, Variable, Add, Subtract, Multiply, Divide };
  struct Step {
    Op op = Op::Constant;
    int left = 0, right = 0;  ///< earlier steps
    Complex constant;
  };
  std::vector<Step> steps;  ///< the last one is the result

  /// Appends a step, and returns its number.
  int add(const Step& step) {
    steps.push_back(step);
    return static_cast<int>(steps.size()) - 1;
  }

  /// The value of each step, in the arithmetic of `Number`.
  template <class Number>
  [[nodiscard]] std::vector<Number> values_at(const Number& z) const {
    std::vector<Number> values(steps.size());
    for (std::size_t k = 0; k < steps.size(); ++k) {
      const Number &a = values[steps[k].left], &b = values[steps[k].right];
      switch (steps[k].op) {
        case Op::Constant:
          values[k] = Number(steps[k].constant);
          break;
        case Op::Variable:
          values[k] = z;
          break;
        case Op::Add:
          values[k] = a + b;
          break;
        case Op::Subtract:
          values[k] = a - b;
          break;
        case Op::Multiply:
          values[k] = a * b;
          break;
        case Op::Divide:
          values[k] = a / b;
          break;
      }
    }
    return values;
  }
};

}  // namespace resona
