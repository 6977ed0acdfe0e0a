#pragma once

#include <array>

#include "Kernel/Base/Types.h"

namespace resona {

/// The Jacobian matrix of a cell at a point. Beyond the cell's dimension its rows are unit normals; under a symmetry
/// of revolution the last is the radius times e_z.
struct Frame {
  std::array<Vec3, 3> tangents;  ///< dx/du_i, the rows of J
  std::array<Vec3, 3> duals;     ///< grad u_i, the columns of the inverse of J; zero if J is singular
  double determinant = 0;        ///< negative in a clockwise cell under Vol
  double thickness = 1;          ///< the length of e_z: 1, or the radius

  /// The gradient in space of a function with this gradient in the reference cell.
  [[nodiscard]] constexpr Vec3 gradient(const Vec3& reference) const {
    return reference.x * duals[0] + reference.y * duals[1] + reference.z * duals[2];
  }
};

}  // namespace resona
