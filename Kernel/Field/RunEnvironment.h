#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "Kernel/Expression/Environment.h"
#include "Kernel/Field/Evaluator.h"
#include "Kernel/Space/LocalBasis.h"

namespace resona {

/// Shows a state, and the points at hand, to a compiler and to the program that it makes.
class RunEnvironment : public symbolic::Environment {
 public:
  using Context = symbolic::Context;
  using Site = symbolic::Site;
  using Symbol = symbolic::Symbol;

  /// `batch` is null without cells.
  RunEnvironment(State& state, Scope scope, const CellBatch* batch)
      : state_(state), scope_(std::move(scope)), batch_(batch) {}

  /// That in which an expression starts, for a solution of the scope's system or for its current one.
  [[nodiscard]] Context initial_context(std::optional<std::size_t> solution) const;

  [[nodiscard]] const CellBatch* batch() const { return batch_; }
  void rebind(const CellBatch& batch);
  void set_node(Index node) { node_ = node; }
  /// Precedes each run of the program. Without `positions`, those of the batch serve.
  void begin_run(std::span<const Vec3> positions, std::span<const Index> nodes);

  /// GetDP takes all terms cell by cell, so that one may leave a variable for the next. Here that does not work.
  void warn_if_left_by_cells(const std::string& name, const SourcePosition& position);

  /// A print stores one value, however many steps it has, and that does not serve the others.
  void warn_if_left_by_steps(const std::string& name, const SourcePosition& position, std::size_t solution);

  void warn(const SourcePosition& position, const std::string& text) override;
  void print(const std::string& line) override;
  double random() override;
  [[nodiscard]] std::string describe_region(int region) const override;
  [[nodiscard]] bool is_rehearsal() const override { return scope_.rehearsal; }

  std::optional<Symbol> current_value(const Site& site, const std::string& name) override;
  std::optional<Value> variable(const std::string& name) override;
  std::optional<Shape> shape_of_family(const std::string& prefix) override;
  void set_variable(const std::string& name, const Value& value) override;
  std::optional<double> parameter(const std::string& name) override;
  void set_parameter(const std::string& name, double value, bool append) override;
  std::span<const double> table_entry(const std::string& name, std::int64_t key) override;
  std::optional<Complex> derivative_factor(const Site& site) override;
  std::span<const double> derivative_weights(const Context& context) override;
  double time(const Context& context) override { return clock_at(context).time; }
  double fact(const Site& site, symbolic::Fact what, std::span<const double> regions) override;

  // In PointSources.cpp.
  Symbol probe(const Site& site, symbolic::Probe what) override;
  Symbol view(const Site& site, const symbolic::ViewQuery& query, const Symbol& where, symbolic::Scalar step) override;

  // In RegionShapes.cpp.
  std::array<Vec3, 2> bounds(const Site& site, std::span<const double> regions) override;
  Vec3 boundary_corner(const Site& site, std::span<const double> regions) override;
  symbolic::LayerPlace layer(const Site& site, std::span<const double> regions) override;

  // In ModeValues.cpp.
  Symbol figure(const Site& site, const std::string& name) override;

  // In SourceIntegral.cpp.
  Symbol integral(const Site& site, const IntegralQuantity& quantity, const Symbol* where) override;

  // In FieldSources.cpp.
  Symbol field(const Site& site, const expr::Field& field, const Symbol* where, int dimension) override;
  Symbol trace(const Site& site, const Expr& operand, const Group& group, const std::optional<Value>& dof) override;
  Context context_of(const Site& site, std::size_t quantity) override;

 private:
  /// A quantity under an operator, with the coefficients to give it.
  struct Source {
    const Quantity* quantity;
    FieldOperator op;
    const DofMap* map;
    const std::vector<Complex>* dofs;
    int components;
    bool real;
  };
  struct LoadedBasis {
    LocalBasis basis;
    std::uint64_t run = 0;
  };

  /// The place among a system's solutions of the one that a context reads, if it has any.
  [[nodiscard]] std::optional<std::size_t> solution_index(std::size_t system, const Context& context) const;
  [[nodiscard]] const Solution* solution_of(std::optional<std::size_t> system, const Context& context) const;
  [[nodiscard]] bool is_complex(std::size_t system, const Context& context) const;
  [[nodiscard]] Clock clock_at(const Context& context) const;

  /// `$Omega`, where it has a value outside a Factor.
  [[nodiscard]] std::optional<Complex> omega_at(const Site& site) const;
  /// What stands for a field under `Adjoint[]`, in a solution that has no partner.
  Symbol missing_partner(const Site& site, const SystemState& owner, const Solution& solution, int components);
  /// [dof], of the part of a response that the site's context names.
  const std::vector<Complex>& response_part(const Site& site, const SystemState& owner, const Solution& solution);

  [[nodiscard]] Vec3 measure(symbolic::Probe what, std::size_t point) const;

  [[nodiscard]] const Quantity& quantity_at(const Site& site, std::size_t index) const;
  [[nodiscard]] std::size_t system_holding(const Site& site, const Quantity& quantity) const;
  [[nodiscard]] const JacobianKind* jacobian_of(Index block) const;
  const std::vector<Complex>& basis_coefficients(const Site& site, const DofMap& map, std::size_t space);
  Symbol global_value(const Site& site, const Source& source) const;
  Symbol value_in_batch(const Site& site, const Source& source);
  Symbol value_at(const Site& site, const Source& source, const Symbol& where, int dimension);

  State& state_;
  Scope scope_;
  const CellBatch* batch_;
  std::span<const Vec3> positions_;
  std::span<const Index> nodes_;
  Index node_ = no_index;
  std::uint64_t run_ = 0;
  std::map<std::string, Value> first_assigned_;
  std::map<std::pair<const Solution*, expr::ResponsePart>, std::vector<Complex>> response_parts_;
  std::map<const SpaceLayout*, std::vector<Complex>> basis_coefficients_;
  std::map<std::tuple<const DofMap*, const Quantity*, FieldOperator>, LoadedBasis> bases_;
};

}  // namespace resona
