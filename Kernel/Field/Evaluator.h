#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "Kernel/Expression/Factor.h"
#include "Kernel/Expression/Linearity.h"
#include "Kernel/Field/State.h"
#include "Kernel/Geometry/CellBatch.h"

namespace resona {

class Evaluation;

/// Where an expression is evaluated.
struct Scope {
  /// The system whose arithmetic and frequency hold, and whose solution `{u}` reads unless another holds its space.
  /// With none, arithmetic is complex.
  std::optional<std::size_t> system;
  const Formulation* formulation = nullptr;  ///< names the quantities
  std::vector<std::size_t> origins;          ///< for IndexOfSystem; if empty, the OriginSystem of `system`
  std::optional<int> region;                 ///< selects the pieces of functions; a batch of cells brings its own
  const JacobianMethod* jacobian = nullptr;  ///< serves the other cells that `{u}[x, y, z]` reaches
  std::map<std::string, Value> variables;    ///< such as A or EigenvalueReal; they hide those of the state
  Team* team = nullptr;                      ///< idle threads, for the sums of quantities of Type Integral
  /// Compiles for faults only, before the run, and has no effects. A system without a solution then reads as zero, and
  /// a view or a variable that does not exist yet makes a result unknown.
  bool rehearsal = false;
  std::optional<int> sub_region;  ///< `BF{u}` is the basis function of u that belongs to this region
  bool complex = false;           ///< arithmetic is complex even if the system is real
  /// The results are only what multiplies this one of their `frequency_functions`, or `eigenvalue_functions`.
  std::optional<std::size_t> frequency_piece;
  bool omega_is_eigenvalue = false;  ///< for those
};

/// One result of an evaluator.
struct Request {
  Expr expression;
  /// Stands for `Dof{}`. Without it, `Dof{u}` reads the solution like `{u}`.
  std::optional<Value> dof;
  /// Stands for every plain `{op u}`: the test function, in the right side of a term.
  std::optional<Value> test;
  /// The solution of the scope's system to read, in place of its current one; it then sets $Time and $TimeStep too.
  /// Other systems read the solution of that number, or else their last.
  std::optional<std::size_t> solution;
};

/// Expressions, compiled together for one region and one moment, so that they share what they have in common. Time,
/// variables and global quantities become constants: make a new evaluator once they or the solutions have changed.
/// Threads take one each, unless `dependence().effects`. Faults of shape and undefined functions throw on construction.
class Evaluator {
 public:
  /// In the cells of `batch`, which need not be loaded yet.
  Evaluator(State& state, const Scope& scope, std::span<const Request> requests, const CellBatch& batch);
  /// Without cells: in `scope.region`, where global quantities have values, or in no region.
  Evaluator(State& state, const Scope& scope, std::span<const Request> requests);
  Evaluator(Evaluator&&) noexcept;
  Evaluator& operator=(Evaluator&&) noexcept;
  ~Evaluator();

  [[nodiscard]] const Dependence& dependence() const;
  /// False only in a rehearsal, for a result that rests on what does not exist yet. It reads as the scalar 0.
  [[nodiscard]] bool is_known(std::size_t request) const;
  [[nodiscard]] Shape shape(std::size_t request) const;
  /// Whether all results are the same at every point and `evaluate` has no effects, so that it need not be called.
  [[nodiscard]] bool is_constant() const;
  /// A component that is the same at every point. The zeros of a diagonal tensor are such.
  [[nodiscard]] std::optional<Complex> constant(std::size_t request, int component) const;
  /// Whether two components are known to be equal at every point, as those of a symmetric tensor are.
  [[nodiscard]] bool are_same(std::size_t request, int component, int other) const;
  /// Whether a result is known to have no imaginary part.
  [[nodiscard]] bool is_real(std::size_t request) const;

  /// Follows `CellBatch::load`. Without cells, evaluates at one point, the origin.
  void evaluate();
  /// At `positions`, which in cells stand for those of the batch. `nodes` is empty unless they are nodes of the mesh.
  void evaluate(std::span<const Vec3> positions, std::span<const Index> nodes = {});

  /// [point] of one component, after `evaluate`, without a copy. `imag` is empty where it is known to vanish.
  [[nodiscard]] std::span<const double> real(std::size_t request, int component) const;
  [[nodiscard]] std::span<const double> imag(std::size_t request, int component) const;
  /// A copy of a result, after `evaluate`.
  [[nodiscard]] Values values(std::size_t request) const;
  [[nodiscard]] Value value(std::size_t request, std::size_t point) const;

  /// Moves to another batch of the same block, with other reference points, without compiling again.
  void rebind(const CellBatch& batch);
  /// The node that VirtualWork displaces, for a print on `NodesOf`.
  void set_node(Index node);

 private:
  std::unique_ptr<Evaluation> evaluation_;
};

/// One value, without cells, and with the effects of the expression: for Evaluate, Print, or a filter.
Value evaluate(State& state, const Expr& expression, const Scope& scope = {}, const Vec3& position = {});

/// The real part of a scalar, for a time, a count or a test. Anything else, or not a number, is an error.
double evaluate_real(State& state, const Expr& expression, const Scope& scope = {});

/// The `Factor` of a term in `scope.region`. One that varies in space or reads a field is an error.
std::vector<FactorPiece> compile_factor(State& state, const Expr& factor, const Scope& scope);

/// Writes the product of a term's sides, the requests without and with a `test`, as a sum of functions of a real omega
/// times the rest, and returns those functions; none if it is no such sum. The rest depends on the place alone, unless
/// `dependence.frequency`: it is then a source, and analytic in omega. `batch` is null without cells.
std::vector<FactorFunction> frequency_functions(State& state, const Scope& scope, std::span<const Request> requests,
                                                const CellBatch* batch);

struct EigenvalueFunctions {
  std::vector<FactorFunction> functions;  ///< none if the term is 0
  Dependence dependence;                  ///< of the whole term
};
/// Likewise for functions of the eigenvalue. Throws at `position` if the term is no such sum.
EigenvalueFunctions eigenvalue_functions(State& state, const Scope& scope, std::span<const Request> requests,
                                         const CellBatch* batch, const SourcePosition& position);

/// The one region of a term's SubRegion, if it has such.
inline std::optional<int> sole_region(const std::optional<Group>& group) {
  return group && group->regions.tags.size() == 1 ? std::optional(group->regions.tags[0]) : std::nullopt;
}

/// Gives the constraints of one system their values, at the time that the state has when it is asked.
class SystemConstraintEvaluator : public ConstraintEvaluator {
 public:
  SystemConstraintEvaluator(State& state, std::size_t system) : state_(state), system_(system) {}

  bool is_vector(const Expr& expression, int region) override;
  std::vector<Complex> evaluate_in_cells(const Expr& expression, int region, std::span<const Vec3> centres,
                                         std::span<const Index> cells) override;
  std::vector<Complex> evaluate(const Expr& expression, int region, std::span<const Vec3> positions,
                                std::span<const Index> nodes, int components) override;
  std::vector<Complex> link_coefficients(const ConstraintCase& link, int region, std::span<const Vec3> positions,
                                         std::span<const Index> nodes) override;

 private:
  std::vector<Complex> evaluate_in(const Scope& scope, const Expr& expression, std::span<const Vec3> positions,
                                   std::span<const Index> nodes, int components);

  State& state_;
  std::size_t system_;
};

}  // namespace resona
