#pragma once

#include <span>
#include <vector>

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

  [[nodiscard]] const Mesh& mesh() const;
  [[nodiscard]] Index block() const;
  [[nodiscard]] std::span<const Index> cells() const;
  [[nodiscard]] std::span<const Vec3> reference_points() const;
  [[nodiscard]] std::size_t size() const { return cells().size() * reference_points().size(); }

  [[nodiscard]] std::span<const Vec3> positions() const;
  /// The weight times |det J|: the integral of f is the sum of f times these.
  [[nodiscard]] std::span<const double> measures() const;
};

}  // namespace resona
