#pragma once

#include <compare>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "Kernel/Base/PmlShape.h"
#include "Kernel/Expression/Symbol.h"

namespace resona::symbolic {

/// What may change within an expression, under `<u>[]`, `Dt[]` and their kin.
struct Context {
  bool complex = true;
  std::optional<int> region;
  std::optional<std::size_t> system;
  std::optional<std::size_t> solution;  ///< of `system`, if not its current one
  std::int64_t steps_back = 0;
  bool adjoint = false;      ///< fields are those of the mode's partner
  std::optional<int> omega;  ///< the node that `$Omega` is, where it must not be folded away, as in `DOmega[]`
  const expr::ResponsePart* part = nullptr;  ///< fields are those of this part of a response
  std::optional<int> pieces;                 ///< the region whose pieces of functions hold, if not `region`

  friend auto operator<=>(const Context&, const Context&) = default;
};

/// A place in an expression that is being compiled.
struct Site {
  Graph& graph;
  const Context& context;
  const SourcePosition& position;
  Dependence& dependence;
};

/// What the current point or its cell can tell.
enum class Probe {
  Position,
  Normal,
  Tangent,
  CellCentre,
  CellMeasure,
  CellSize,
  CellTag,
  PointIndex,
  EntityTag,     ///< of the current node if there is one, and otherwise of the cell
  NodeGradient,  ///< of the shape function of the current node
};

/// A number that holds for a whole region, mesh or process.
enum class Fact { RegionMeasure, CellCount, NodeCount, Rank, CpuTime, WallClockTime, Memory };

/// An absorbing layer, and where the points at hand are.
struct LayerPlace {
  enum class Cell {
    None,
    Lower,  ///< of a lower dimension than the mesh, so that its region does not tell
    Interior,
    Layer,
  };
  std::shared_ptr<const PmlShape> shape;
  Cell cell = Cell::None;
};

struct ViewQuery {
  std::span<const double> tags;  ///< none for the last view
  std::optional<Shape> shape;    ///< none for that of the view, with a second step as the imaginary part
  bool complex = false;
  bool gradient = false;
  bool in_same_cell = false;  ///< where cells of a view meet, take the one that covers the current cell
};

/// The run in which an expression is compiled, and which outlives its program. This base class is none: it knows no
/// variable, ignores effects, and refuses whatever needs a mesh or a solution.
class Environment {
 public:
  virtual ~Environment() = default;

  virtual void warn(const SourcePosition& /*position*/, const std::string& /*text*/) {}
  /// A table is interpolated at a point that is not a constant.
  virtual void note_interpolation(const SourcePosition& /*position*/, std::span<const Symbol> /*where*/) {}
  virtual void print(const std::string& /*line*/) {}
  /// Uniform in [0, 1].
  virtual double random() { return 0; }
  /// For messages: the number of a region, and its name if it has one.
  [[nodiscard]] virtual std::string describe_region(int region) const { return std::to_string(region); }
  /// Whether the model is only being checked, before its variables have values.
  [[nodiscard]] virtual bool is_rehearsal() const { return false; }

  /// `$name`, if the solver sets it.
  virtual std::optional<Symbol> current_value(const Site& /*site*/, const std::string& /*name*/) { return {}; }
  virtual std::optional<Value> variable(const std::string& /*name*/) { return {}; }
  /// The shape of some variable whose name starts with `prefix`.
  virtual std::optional<Shape> shape_of_family(const std::string& /*prefix*/) { return {}; }
  virtual void set_variable(const std::string& /*name*/, const Value& /*value*/) {}
  /// A number of the front end.
  virtual std::optional<double> parameter(const std::string& /*name*/) { return {}; }
  virtual void set_parameter(const std::string& /*name*/, double /*value*/, bool /*append*/) {}
  /// The entry of a table for a node, a cell or another key; empty if it has none.
  virtual std::span<const double> table_entry(const std::string& /*name*/, std::int64_t /*key*/) { return {}; }

  /// The factor that a time derivative amounts to: i omega in a harmonic system or a mode, and none in time.
  virtual std::optional<Complex> derivative_factor(const Site& /*site*/) { return {}; }
  /// [steps back], where a time derivative is a backward difference of Gear's. Otherwise empty.
  virtual std::span<const double> derivative_weights(const Context& /*context*/) { return {}; }
  virtual double time(const Context& /*context*/) { return 0; }

  virtual Symbol probe(const Site& site, Probe /*what*/) { refuse(site); }
  virtual Symbol source_probe(const Site& site, Probe /*what*/) {
    throw Error(site.position, "this needs a source point, which only a quantity of Type Integral has");
  }
  /// A quantity of Type Integral at the current point, or at the vector `where`.
  virtual Symbol integral(const Site& site, const IntegralQuantity& /*quantity*/, const Symbol* /*where*/) {
    refuse(site);
  }
  virtual double fact(const Site& site, Fact /*what*/, std::span<const double> /*regions*/) { refuse(site); }
  /// The lowest and the highest corner of the box around some regions, or around the mesh if none is listed.
  virtual std::array<Vec3, 2> bounds(const Site& site, std::span<const double> /*regions*/) { refuse(site); }
  /// The highest corner of the box around the boundary of the mesh, less what lies in some regions or bounds them.
  virtual Vec3 boundary_corner(const Site& site, std::span<const double> /*regions*/) { refuse(site); }
  virtual LayerPlace layer(const Site& site, std::span<const double> /*regions*/) { refuse(site); }
  /// A quantity at the current point, or at the vector `where` in a cell of `dimension` (any, if negative).
  virtual Symbol field(const Site& site, const expr::Field& /*field*/, const Symbol* /*where*/, int /*dimension*/) {
    refuse(site);
  }
  virtual Symbol view(const Site& site, const ViewQuery& /*query*/, const Symbol& /*where*/, Scalar /*step*/) {
    refuse(site);
  }
  /// `dof` stands for a `Dof{}` in the operand.
  virtual Symbol trace(const Site& site, const Expr& /*operand*/, const Group& /*group*/,
                       const std::optional<Value>& /*dof*/) {
    refuse(site);
  }
  /// What a column of the table of modes holds for the mode at hand.
  virtual Symbol figure(const Site& site, const std::string& /*name*/) { refuse(site); }
  /// The site's context, in the system that holds a quantity.
  virtual Context context_of(const Site& site, std::size_t /*quantity*/) { refuse(site); }

 private:
  [[noreturn]] static void refuse(const Site& site) { throw Error(site.position, "this has no value without a mesh"); }
};

}  // namespace resona::symbolic
