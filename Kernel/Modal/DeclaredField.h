#pragma once

#include <array>

#include "Kernel/Post/QuantityEvaluator.h"

namespace resona {

/// The post quantity that `Modes { Field }` names, in some modes of a system.
class DeclaredField {
 public:
  /// That of the system's resolution. Null if there is none, or if it reads another system.
  static const ModeDeclarations::Field* of(const State& state, std::size_t system);
  /// The Jacobian of its term in a block. Throws if it has no value at each point there.
  static const JacobianKind* jacobian_in(const State& state, const ModeDeclarations::Field& field, Index block);

  DeclaredField(State& state, std::size_t system, const ModeDeclarations::Field& field,
                std::span<const std::size_t> solutions);
  DeclaredField(const DeclaredField&) = delete;
  DeclaredField& operator=(const DeclaredField&) = delete;

  /// How many cells a batch should hold.
  [[nodiscard]] std::size_t batch_size(std::size_t points_per_cell) const {
    return evaluator_.batch_size(points_per_cell);
  }
  /// Vectors, at the points of a loaded batch.
  Samples values(const CellBatch& batch);
  /// Their curls in the coordinates of the mesh, by differences within each cell.
  Samples curls(const CellBatch& batch);

 private:
  Samples values_at(const CellBatch& batch, std::span<const Vec3> points);

  PostContext context_;
  const PostQuantity& quantity_;
  QuantityEvaluator evaluator_;
};

}  // namespace resona
