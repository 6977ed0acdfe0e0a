#pragma once

#include <span>

#include "Kernel/Element/Dual.h"
#include "Kernel/Geometry/Frame.h"
#include "Kernel/Problem/Methods.h"

namespace resona {

/// A `JacobianKind` made ready for cells of one shape, its parameters checked.
class Jacobian {
 public:
  /// Without `kind`, the cell is taken as it lies in space. Throws at the kind's position if it does not suit the
  /// shape.
  Jacobian(const JacobianKind* kind, CellShape shape, int mesh_dimension);

  /// Whether a straight simplex has one frame for all its points.
  [[nodiscard]] bool keeps_affine() const { return !axisymmetric_ && shell_ == JacobianKind::Shell::None; }
  /// How many of the coordinates x, y, z it reads. `Vol` sees a triangle's shadow on the plane xy.
  [[nodiscard]] int coordinate_count() const { return coordinate_count_; }
  [[nodiscard]] const SourcePosition& position() const { return position_; }

  /// The frame at `place` in the cell with these nodes, where the nodes' Lagrange functions are `shapes`.
  [[nodiscard]] Frame frame(std::span<const Vec3> nodes, std::span<const Dual> shapes, const Vec3& place) const;

 private:
  void read_shell(const JacobianKind& kind);
  void stretch(const Vec3& place, Frame& frame) const;
  void complete(Frame& frame) const;

  SourcePosition position_;
  int dimension_;
  int coordinate_count_ = 3;
  bool signed_in_plane_ = false;  ///< a plain cell that lies as `Vol` expects gets the determinant of `Vol`
  bool axisymmetric_ = false;
  bool squared_ = false;  ///< r^2 is interpolated, not r

  JacobianKind::Shell shell_ = JacobianKind::Shell::None;
  double inner_ = 0, outer_ = 0, power_ = 1;
  Vec3 centre_;
  Vec3 measured_;   ///< 1 for each coordinate that counts in the distance from the centre
  Vec3 stretched_;  ///< 1 for each coordinate that the shell scales
};

/// dx/du_i in a cell with these nodes, where their Lagrange functions are `shapes`.
inline std::array<Vec3, 3> tangents_of(std::span<const Vec3> nodes, std::span<const Dual> shapes) {
  std::array<Vec3, 3> tangents;
  for (std::size_t node = 1; node < nodes.size(); ++node) {
    const Vec3 offset = nodes[node] - nodes[0];  // keeps the digits of a small cell far from the origin
    for (int i = 0; i < 3; ++i) tangents[i] += shapes[node].gradient[i] * offset;
  }
  return tangents;
}

}  // namespace resona
