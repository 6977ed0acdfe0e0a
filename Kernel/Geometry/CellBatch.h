#pragma once

#include <span>
#include <vector>

#include "Kernel/Element/Dual.h"
#include "Kernel/Geometry/Frame.h"
#include "Kernel/Geometry/Jacobian.h"
#include "Kernel/Mesh/Mesh.h"
#include "Kernel/Problem/Methods.h"

namespace resona {

/// Some cells of one block, seen at the same points of their reference cell, through one Jacobian. Its arrays run over
/// [cell][point]. One object serves batch after batch without allocating.
class CellBatch {
 public:
  /// `weights` are those of a quadrature rule, or none. Without `jacobian`, the plain map of the cell serves.
  CellBatch(const Mesh& mesh, Index block, std::vector<Vec3> reference_points, std::vector<double> weights,
            const JacobianKind* jacobian);

  /// Maps the points into `cells`, which count within the block.
  void load(std::span<const Index> cells);

  [[nodiscard]] const Mesh& mesh() const { return *mesh_; }
  [[nodiscard]] Index block() const { return block_; }
  [[nodiscard]] CellType type() const { return mesh_->blocks[block_].type; }
  [[nodiscard]] std::span<const Index> cells() const { return cells_; }
  [[nodiscard]] std::span<const Vec3> reference_points() const { return reference_points_; }
  [[nodiscard]] std::size_t size() const { return cells().size() * reference_points().size(); }
  [[nodiscard]] const Jacobian& jacobian() const { return jacobian_; }

  /// In the mesh: a shell transformation does not move them.
  [[nodiscard]] std::span<const Vec3> positions() const { return positions_; }
  /// The weight times |det J|: the integral of f is the sum of f times these. Without weights, |det J|.
  [[nodiscard]] std::span<const double> measures() const { return measures_; }

  // Below, `cell` counts within the batch.

  /// Whether each cell has the same frame at all of its points.
  [[nodiscard]] bool is_affine() const { return affine_; }
  [[nodiscard]] const Frame& frame(std::size_t cell, std::size_t point) const {
    return frames_[affine_ ? cell : cell * reference_points_.size() + point];
  }
  /// The Lagrange functions of a cell's nodes at a point, [node]; `Frame::gradient` carries their gradients into space.
  [[nodiscard]] std::span<const Dual> shape_functions(std::size_t point) const {
    return {shapes_.data() + point * corners_.size(), corners_.size()};
  }
  /// The unit normal: by the right hand on a surface, and t x e_z on a line. Throws, without a position, elsewhere.
  [[nodiscard]] Vec3 normal(std::size_t cell, std::size_t point) const;
  /// The unit tangent of a line, from its first node to its second. Throws, without a position, elsewhere.
  [[nodiscard]] Vec3 tangent(std::size_t cell, std::size_t point) const;

 private:
  [[nodiscard]] std::array<Vec3, 3> plain_tangents(std::size_t cell, std::size_t point) const;

  const Mesh* mesh_;
  Index block_;
  std::vector<Vec3> reference_points_;
  std::vector<double> weights_;
  Jacobian jacobian_;
  bool affine_;
  std::vector<Dual> shapes_;   ///< [point][node]
  std::vector<Vec3> corners_;  ///< [node], of the cell being loaded
  std::vector<Index> cells_;
  std::vector<Vec3> positions_;
  std::vector<double> measures_;
  std::vector<Frame> frames_;
};

}  // namespace resona
