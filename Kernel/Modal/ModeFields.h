#pragma once

#include <functional>
#include <set>

#include "Kernel/Field/State.h"

namespace resona {

struct Bounds {
  Vec3 low, high;
};

/// Around the cells of the mesh's highest dimension, but for those in `excluded`.
Bounds bounding_box(const Mesh& mesh, const Regions& excluded = {});

/// Points of space, found in a mesh. Each is moved to the nearest of some fixed places in its cell, so that
/// the basis is tabulated once for many of them.
struct Probes {
  struct Batch {
    Index block = no_index;
    Vec3 reference_point;
    std::vector<Index> cells;
    std::vector<std::size_t> points;  ///< [cell of the batch], which of the points it holds
  };

  Probes(const Mesh& mesh, std::span<const Vec3> points);

  std::size_t size = 0;
  std::vector<Batch> batches;  ///< without the points that are outside the mesh
};

/// The field u of the modes of a system. In each region, u is the first quantity of the formulation that a term there
/// tests, so auxiliary unknowns do not count, and a field that is split into subdomains counts whole. Other quantities
/// that live wherever u does are further parts of the field, as the component along the axis of a guide is.
class ModeFields {
 public:
  using Vector3 = std::array<Complex, 3>;  ///< a scalar is the first component

  /// `solutions` are the places of the modes in the system's.
  ModeFields(const State& state, std::size_t system, std::vector<std::size_t> solutions);

  [[nodiscard]] std::size_t size() const { return solutions_.size(); }
  /// Part 0 is u.
  [[nodiscard]] std::size_t part_count() const;
  /// Those of the mesh's highest dimension that have u.
  [[nodiscard]] std::vector<Index> blocks() const;

  /// [mode], the share of the integral of |u| that lies in `regions`.
  [[nodiscard]] std::vector<double> shares_in(const Regions& regions) const;

  /// Integrals of a squared modulus.
  struct Square {
    double whole = 0;
    /// Of the components that a boundary condition acts on: a scalar and its normal derivative, or the tangential parts
    /// of a 1-form and of its curl.
    double trace = 0;

    void add(const Square& more, double weight = 1) {
      whole += weight * more.whole;
      trace += weight * more.trace;
    }
  };

  /// Calls `take(cell, of_derivative, integrals)` with the number of each cell through the mesh, for each part and each
  /// derivative of it that the formulation tests. `integrals` are [mode], and traces are across `normals`, [cell].
  void integrate_squares(std::span<const Vec3> normals,
                         const std::function<void(Index, bool, std::span<const Square>)>& take) const;

  /// Calls `take(mode, point, value)` for each of `modes`, at each point where the part is defined.
  void sample(const Probes& probes, std::span<const std::size_t> modes,
              const std::function<void(std::size_t, std::size_t, const Vector3&)>& take, std::size_t part = 0) const;

 private:
  struct Carrier {
    const Quantity* quantity = nullptr;
    const JacobianKind* jacobian = nullptr;
    std::set<FieldOperator> operators{FieldOperator::None};
  };

  /// All the quantities that terms test there, of the first formulation that has any, in its order.
  [[nodiscard]] std::vector<Carrier> carriers_in(Index block) const;
  /// [block][part]
  [[nodiscard]] std::vector<std::vector<Carrier>> parts_by_block() const;
  /// For each cell of the block, calls `add(sum, cell, op u, measure)` at its quadrature points for each mode, and then
  /// `take(cell, sums)`.
  template <class Sum, class Add, class Take>
  void integrate(Index block, const Carrier& carrier, FieldOperator op, const Add& add, const Take& take) const;
  [[nodiscard]] const std::vector<Complex>& dofs_of(std::size_t mode) const;

  const State& state_;
  const SystemState& system_;
  std::vector<std::size_t> solutions_;
};

}  // namespace resona
