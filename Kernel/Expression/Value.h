#pragma once

#include <array>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona {

/// A tensor has 9 components, by rows.
enum class Shape { Scalar = 1, Vector = 3, Tensor = 9 };

constexpr int component_count(Shape shape) {
  return static_cast<int>(shape);
}

struct Value {
  Shape shape = Shape::Scalar;
  std::array<Complex, 9> components{};
};

/// Values of one shape at many points, as [component][point].
struct Values {
  Shape shape = Shape::Scalar;
  std::size_t count = 0;
  std::vector<Complex> data;

  [[nodiscard]] Complex at(int component, std::size_t point) const { return data[component * count + point]; }
};

}  // namespace resona
