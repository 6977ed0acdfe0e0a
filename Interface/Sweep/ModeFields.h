#pragma once

#include <functional>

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
/// tests, so auxiliary unknowns do not count, and a field that is split into subdomains counts whole.
class ModeFields {
 public:
  using Vector3 = std::array<Complex, 3>;  ///< a scalar is the first component

  /// `solutions` are the places of the modes in the system's.
  ModeFields(const State& state, std::size_t system, std::vector<std::size_t> solutions);

  /// [mode], the share of the integral of |u| that lies in `regions`.
  [[nodiscard]] std::vector<double> shares_in(const Regions& regions) const;

  /// Calls `take(mode, point, u)` for each of `modes`, at each point where u is defined.
  void sample(const Probes& probes, std::span<const std::size_t> modes,
              const std::function<void(std::size_t, std::size_t, const Vector3&)>& take) const;

 private:
  struct Carrier {
    const Quantity* quantity = nullptr;
    const JacobianKind* jacobian = nullptr;
  };

  [[nodiscard]] Carrier carrier_in(Index block) const;
  [[nodiscard]] const std::vector<Complex>& dofs_of(std::size_t mode) const;

  const State& state_;
  const SystemState& system_;
  std::vector<std::size_t> solutions_;
};

}  // namespace resona
