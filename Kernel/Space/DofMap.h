#pragma once

#include <span>
#include <vector>

#include "Kernel/Geometry/CellBatch.h"
#include "Kernel/Mesh/Topology.h"
#include "Kernel/Problem/Problem.h"

namespace resona {

/// One term of a sum over unknowns or equations.
struct Share {
  Index index;
  Complex weight;
};

/// A sum of dofs that must vanish, added into the equations of `dof`.
struct DofEquation {
  Index dof;
  std::vector<Share> terms;  ///< over dofs
};

/// What a space needs from the rest of a run to give its constraints their values.
class ConstraintEvaluator {
 public:
  virtual ~ConstraintEvaluator() = default;
  /// `expression` in `region`, at each position, as [position][component]. `nodes` is empty unless they are nodes.
  virtual std::vector<Complex> evaluate(const Expr& expression, int region, std::span<const Vec3> positions,
                                        std::span<const Index> nodes, int components) = 0;
};

/// The dofs of one system: one for each basis function of its spaces. Each is a fixed part plus a sum over unknowns,
/// which is a single unknown unless the dof is fixed or linked. The numbering does not depend on the number of ranks.
class DofMap {
 public:
  DofMap(const Problem& problem, const SystemDefinition& system, const Mesh& mesh, const Topology& topology,
         ConstraintEvaluator& evaluator);

  [[nodiscard]] Index dof_count() const;
  [[nodiscard]] Index unknown_count() const;
  /// Whether the system has unknowns or fixed values in this function space.
  [[nodiscard]] bool holds(std::size_t space) const;

  /// The unknowns that a dof follows: the columns of its trial function.
  [[nodiscard]] std::span<const Share> unknowns_of(Index dof) const;
  /// The equations that its test function adds to, with the weights of links conjugated.
  [[nodiscard]] std::span<const Share> equations_of(Index dof) const;

  /// [dof], the fixed parts now: values times time functions. Empty if all are zero.
  [[nodiscard]] std::vector<Complex> fixed_values(ConstraintEvaluator& evaluator) const;
  /// [dof], from [unknown] and `fixed_values`.
  [[nodiscard]] std::vector<Complex> expand(std::span<const Complex> unknowns, std::span<const Complex> fixed) const;
  /// [unknown], from [dof].
  [[nodiscard]] std::vector<Complex> restrict_to_unknowns(std::span<const Complex> dofs) const;
  /// Writes the values of Init constraints into [unknown]; `which` is 0 or 1, for the first or the last value given.
  void apply_initial_values(std::span<Complex> unknowns, int which) const;

  /// Gives the dofs under FromResolution constraints the values that they have in another system.
  void take_solution(const DofMap& source, std::span<const Complex> source_dofs);
  /// Evaluates the values and link coefficients in `regions` again.
  void update_constraints(const Regions& regions, ConstraintEvaluator& evaluator);

  /// The dof of a global quantity in a region, or `no_index`.
  [[nodiscard]] Index global_dof(const Quantity& quantity, int region) const;
  [[nodiscard]] std::vector<DofEquation> network_equations(const Formulation& formulation,
                                                           const GlobalEquation& equation) const;

  /// How many dofs a cell of `block` has for a local quantity; 0 outside its support.
  [[nodiscard]] int local_size(const Quantity& quantity, Index block) const;
  /// Fills `dofs`, [cell][function], with `no_index` for a function that a cell lacks.
  void local_dofs(const Quantity& quantity, Index block, std::span<const Index> cells, std::span<Index> dofs) const;

  /// Changes with the mesh, the spaces and the constraints that shape the numbering.
  [[nodiscard]] std::uint64_t fingerprint() const;
};

/// The basis functions of a quantity, under an operator, in the cells of a batch. Tabulates once, then only maps.
class LocalBasis {
 public:
  LocalBasis(const DofMap& dofs, const Quantity& quantity, FieldOperator op, const CellBatch& batch);

  /// Follows `CellBatch::load`.
  void load();

  [[nodiscard]] int size() const;
  [[nodiscard]] int components() const;  ///< 1 or 3
  /// [cell][function], as `DofMap::local_dofs` gives them.
  [[nodiscard]] std::span<const Index> dofs() const;
  /// [cell][function][component][point]
  [[nodiscard]] std::span<const double> values() const;
};

}  // namespace resona
