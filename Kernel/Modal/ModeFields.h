#pragma once

#include <functional>
#include <set>

#include "Kernel/Element/Quadrature.h"
#include "Kernel/Field/State.h"
#include "Kernel/Modal/Layer.h"

namespace resona {

struct Bounds {
  Vec3 low, high;
};

/// Around the cells of the mesh's highest dimension, but for those in `excluded`.
Bounds bounding_box(const Mesh& mesh, const Regions& excluded = {});

/// Points of space, found in a mesh. For a field of a low degree, each is moved to the nearest of some fixed places in
/// its cell, so that the basis is tabulated once for many of them.
struct Probes {
  struct Batch {
    Index block = no_index;
    Vec3 reference_point;
    std::vector<Index> cells;
    std::vector<std::size_t> points;  ///< [cell of the batch], which of the points it holds
    std::vector<Vec3> exact;          ///< [cell of the batch], where that lies in the reference cell
  };

  Probes() = default;
  Probes(const Mesh& mesh, std::span<const Vec3> points);

  std::size_t size = 0;
  std::vector<Batch> batches;  ///< without the points that are outside the mesh
  bool is_exact = false;       ///< no point is moved, whatever the degree
};

/// The field u of the modes of a system: the `Field` that its resolution declares, or else its unknowns. In each
/// region, u is then the first quantity of the formulation that a term there tests, so auxiliary unknowns do not count,
/// and a field that is split into subdomains counts whole. Other quantities that live wherever u does are further parts
/// of the field, as the component along the axis of a guide is.
class ModeFields {
 public:
  using Vector3 = std::array<Complex, 3>;  ///< a scalar is the first component

  /// `solutions` are the places of the modes in the system's.
  ModeFields(State& state, std::size_t system, std::vector<std::size_t> solutions);

  [[nodiscard]] std::size_t size() const { return solutions_.size(); }
  /// Part 0 is u.
  [[nodiscard]] std::size_t part_count() const;
  /// Those of the mesh's highest dimension that have u.
  [[nodiscard]] std::vector<Index> blocks() const;
  [[nodiscard]] bool has_high_degree() const;

  /// [mode], the share of the integral of |u| that lies in `regions`.
  [[nodiscard]] std::vector<double> shares_in(const Regions& regions) const;

  /// Integrals of a squared modulus.
  struct Square {
    double whole = 0;
    /// Of the components that a boundary condition acts on: a scalar and its normal derivative, or the tangential parts
    /// of a 1-form and of its curl.
    double trace = 0;
    double measure = 0;  ///< of what they are taken over

    void add(const Square& more, double weight = 1) {
      whole += weight * more.whole;
      trace += weight * more.trace;
      measure += weight * more.measure;
    }
  };

  /// What an integral is taken over: a whole cell, or at a high degree one point of a rule.
  struct Piece {
    Layer::Side side;
    double distance = 0;    ///< from the entrance of the layer
    double exposure = 0;    ///< times this, the integral is its share of that over the far end
    bool on_facet = false;  ///< it has no volume, and counts for the far end alone
  };
  using SquareSink = std::function<void(const Piece&, bool of_derivative, std::span<const Square>)>;

  /// Hands over the integrals, [mode], of each part and of each derivative of it that the formulation tests. Traces are
  /// across the normals of `layer`.
  void integrate_squares(const Layer& layer, const SquareSink& take) const;

  /// Calls `take(mode, point, value)` for each of `modes`, at each point where the part is defined.
  void sample(const Probes& probes, std::span<const std::size_t> modes,
              const std::function<void(std::size_t, std::size_t, const Vector3&)>& take, std::size_t part = 0) const;

 private:
  struct Carrier {
    const Quantity* quantity = nullptr;  ///< null for a declared field, whose one derivative is its curl
    const JacobianKind* jacobian = nullptr;
    int high_degree = 0;
    std::set<FieldOperator> operators{FieldOperator::None};
  };

  class Reader;

  /// All the quantities that terms test there, of the first formulation that has any, in its order.
  [[nodiscard]] std::vector<Carrier> carriers_in(Index block) const;
  /// [block][part]
  [[nodiscard]] std::vector<std::vector<Carrier>> parts_by_block() const;
  /// The points at which to integrate.
  struct Sampling {
    Index block;
    std::vector<Index> cells;
    QuadratureRule rule;
    bool by_point;  ///< each has a sum of its own
  };
  [[nodiscard]] Sampling whole_block(Index block, const Carrier& carrier) const;
  /// Calls `add(sum, cell, op u, measure)` at the points for each mode, and `take(cell, point, position, sums)` after
  /// each cell, or each point. Cells go by their number through the mesh.
  template <class Sum, class Add, class Take>
  void integrate(Reader& reader, const Sampling& sampling, const Carrier& carrier, FieldOperator op, const Add& add,
                 const Take& take) const;
  void integrate_squares(Reader& reader, const Layer& layer, Index block, const Carrier& part, FieldOperator op,
                         const SquareSink& take) const;

  State& state_;
  std::size_t system_;
  const ModeDeclarations::Field* declared_;
  std::vector<std::size_t> solutions_;
};

}  // namespace resona
