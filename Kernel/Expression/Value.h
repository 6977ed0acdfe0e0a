#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona {

/// A tensor has 9 components, by rows.
enum class Shape { Scalar = 1, Vector = 3, Tensor = 9 };

constexpr int component_count(Shape shape) {
  return static_cast<int>(shape);
}

constexpr std::string_view name_of(Shape shape) {
  return shape == Shape::Scalar ? "scalar" : shape == Shape::Vector ? "vector" : "tensor";
}

struct Value {
  Shape shape = Shape::Scalar;
  std::array<Complex, 9> components{};

  static Value scalar(Complex number) { return {Shape::Scalar, {number}}; }
  static Value vector(const Vec3& v) { return {Shape::Vector, {v.x, v.y, v.z}}; }
  /// 1 in one component, and 0 in the others.
  static Value unit(Shape shape, int component) {
    Value value{shape};
    value.components[component] = 1;
    return value;
  }
};

/// Values of one shape at many points, as [component][point].
struct Values {
  Shape shape = Shape::Scalar;
  std::size_t count = 0;
  std::vector<Complex> data;

  [[nodiscard]] Complex at(int component, std::size_t point) const { return data[component * count + point]; }
  [[nodiscard]] Value at(std::size_t point) const {
    Value value{shape};
    for (int c = 0; c < component_count(shape); ++c) value.components[c] = at(c, point);
    return value;
  }
};

/// What the value of a compiled expression rests on, whether or not that was folded into a constant.
struct Dependence {
  bool position = false;   ///< coordinates, or the geometry of cells and regions
  bool fields = false;     ///< a solution, a view or a table
  bool time = false;       ///< the time, its step, or another value of the clock
  bool frequency = false;  ///< the frequency of a system
  bool variables = false;  ///< run-time variables, registers, parameters of the front end, or the machine's own clock
  bool effects = false;    ///< it assigns, prints or draws random numbers: evaluate it on the main thread alone

  /// Whether compiling it again later must give the same values, as long as the mesh stays.
  [[nodiscard]] bool steady() const { return !(fields || time || frequency || variables || effects); }

  Dependence& operator|=(const Dependence& b) {
    return *this = {position || b.position,   fields || b.fields,       time || b.time,
                    frequency || b.frequency, variables || b.variables, effects || b.effects};
  }
};

}  // namespace resona
