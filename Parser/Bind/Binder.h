#pragma once

#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "Kernel/Base/Reporter.h"
#include "Kernel/Problem/Problem.h"
#include "Parser/Bind/Keys.h"

namespace resona {

class ConstantEvaluator;

/// The kinds of named objects, in the order in which they are bound once the whole text is read.
// clang-format off
enum class ObjectKind {
  Jacobian, Integration, Constraint, FunctionSpace, Formulation, PostProcessing, PostOperation, Resolution,
};
// clang-format on

class Declarations;

/// Gives nodes their values. Constants, groups and functions are those of the place where the node was written.
/// Each function throws an Error at a node that is not what it reads.
class Binder {
 public:
  Binder(ConstantEvaluator& evaluator, const Declarations& declarations, const Problem& problem, Reporter& reporter)
      : evaluator_(evaluator), declarations_(declarations), problem_(problem), reporter_(reporter) {}

  /// It holds all groups and functions, and all objects of the kinds before the one being bound.
  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Reporter& reporter() const { return reporter_; }
  [[nodiscard]] ConstantEvaluator& evaluator() const { return evaluator_; }
  [[nodiscard]] const Declarations& declarations() const { return declarations_; }

  /// Runs `bind` for one part of the model. Returns why that part cannot be used, if it is out of scope or has a fault
  /// that may be deferred.
  std::optional<Diagnostic> try_part(const std::function<void()>& bind);

  /// A finite number.
  double number(const syntax::Node& node);
  /// A number, cut towards zero, that is at least `least`.
  int integer(const syntax::Node& node, int least = INT32_MIN);
  /// `Key` is true, and `Key n` is whether n is not zero.
  bool flag(const syntax::Entry& entry);
  /// A number, a range, `list()`, or `{...}` of those.
  std::vector<double> numbers(const syntax::Node& node);

  /// Whether the node is a string, a string function or a constant that holds a string.
  bool is_text(const syntax::Node& node);
  std::string text(const syntax::Node& node);
  /// A string, `list()`, or `{...}` of those.
  std::vector<std::string> texts(const syntax::Node& node);

  /// A bare name.
  static const std::string& name(const syntax::Node& node);
  /// The Name nodes of `a` or `{a, b}`.
  static std::vector<const syntax::Node*> names(const syntax::Node& node);
  /// The name of `$name`, without the `$`.
  static std::string variable(const syntax::Node& node);
  /// The value that a table of Words gives to a bare name.
  template <class Table>
  static auto choice(const Table& table, const syntax::Node& node, std::string_view what) {
    return look_up(table, name(node), node.position, what).value;
  }

  /// A group's name, `All`, `#1`, `Region[...]`, `NodesOf[..., Not ...]` and so on.
  Group group(const syntax::Node& node);
  /// The same where cells are meant, so that it may be `ElementsOf[..., Dimension d]`.
  Group cells(const syntax::Node& node);

  /// A run-time expression. `{u}` and `Dof{u}` name quantities of `scope`, and are an Error without one.
  Expr expression(const syntax::Node& node, const Formulation* scope = nullptr);
  /// Those of `{a, b}`.
  std::vector<Expr> expressions(const syntax::Node& node, const Formulation* scope = nullptr);

  /// The place, in its list in the Problem, of the object that a bare name names. It may be written later in the
  /// text, and be of a kind that is not bound yet.
  [[nodiscard]] std::size_t object(ObjectKind kind, const syntax::Node& node) const;
  [[nodiscard]] std::optional<std::size_t> find_object(ObjectKind kind, const std::string& name) const;

 private:
  ConstantEvaluator& evaluator_;
  const Declarations& declarations_;
  const Problem& problem_;
  Reporter& reporter_;
};

// Each of these binds the block `{ Name ...; ... }` of one object. `Name` is there, `Append` is not: the entries of
// the blocks that append to the object follow its own, so any key may come more than once. The caller sets the
// result's `name` and `position`. `PostOperation X UsingPost Y {...}` arrives as
// `{ Name X; NameOfPostProcessing Y; Operation {...} }`.
JacobianMethod bind_jacobian(Binder& binder, const syntax::Block& block);
IntegrationMethod bind_integration(Binder& binder, const syntax::Block& block);
Constraint bind_constraint(Binder& binder, const syntax::Block& block);
FunctionSpace bind_function_space(Binder& binder, const syntax::Block& block);
Formulation bind_formulation(Binder& binder, const syntax::Block& block);
PostProcessing bind_post_processing(Binder& binder, const syntax::Block& block);
PostOperation bind_post_operation(Binder& binder, const syntax::Block& block);
Resolution bind_resolution(Binder& binder, const syntax::Block& block);

/// Completes the BF_Global functions of a space, once the formulations that they come from are bound.
void bind_global_functions(Binder& binder, const syntax::Block& block, FunctionSpace& space);

}  // namespace resona
