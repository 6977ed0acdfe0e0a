#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "Kernel/Expression/Builtins.h"
#include "Parser/Bind/Binder.h"
#include "Parser/Libraries.h"
#include "Parser/Script/Groups.h"

namespace resona {
namespace {

using expr::Operator;
using syntax::Kind;
using syntax::Node;
using Role = expr::Field::Role;

constexpr Word<FieldOperator> field_operators[] = {
    {"NoOp", FieldOperator::None},
    {"d", FieldOperator::D},
    {"Grad", FieldOperator::Grad},
    {"Curl", FieldOperator::Curl},
    {"Rot", FieldOperator::Curl},
    {"Div", FieldOperator::Div},
    {"D1", FieldOperator::D1},
    {"D2", FieldOperator::D2},
    {"D3", FieldOperator::D3},
    {"dInv", FieldOperator::DInverse},
    {"GradInv", FieldOperator::DInverse},
    {"CurlInv", FieldOperator::DInverse},
    {"RotInv", FieldOperator::DInverse},
    {"DivInv", FieldOperator::DInverse},
};

constexpr Word<Role> roles[] = {{"Dof", Role::Dof}, {"BF", Role::Basis}, {"NoDof", Role::Value}};

/// These have a syntax of their own. They are bound as calls with no operands, and refused when they are compiled.
constexpr std::string_view refused_forms[] = {"MHTransform", "MHLinear",    "MHBilinear",       "MHJacNL",
                                              "SolidAngle",  "MaxOverTime", "FourierSteinmetz", "Order"};

template <class What>
Expr make(What what, std::vector<Expr> operands, const SourcePosition& position) {
  return std::make_shared<const ExprNode>(ExprNode{std::move(what), std::move(operands), position});
}

/// An argument is evaluated before the call, so a derivative would take it for a constant.
void refuse_arguments(const ExprNode& node) {
  if (std::holds_alternative<expr::Argument>(node.kind)) {
    throw Error(node.position,
                "DOmega cannot tell how the argument of a function depends on omega: write $Omega "
                "here, or DOmega around the call");
  }
  for (const Expr& operand : node.operands) refuse_arguments(*operand);
}

class ExpressionBinder {
 public:
  ExpressionBinder(Binder& binder, const Formulation* scope)
      : binder_(binder), evaluator_(binder.evaluator()), scope_(scope) {}

  Expr bind(const Node& node) {
    evaluator_.script().budget.keep(sizeof(ExprNode), node.position);
    if (ConstantEvaluator::is_name(node)) return constant(node);
    switch (node.kind) {
      case Kind::Number:
      case Kind::Structure:
        return constant(node);
      case Kind::Operation:
        return make(expr::Apply{node.op}, bind_all(node.children), node.position);
      case Kind::Sum:
        return sum(node.children, node.position);
      case Kind::Round:
        if (node.children.size() == 1) return bind(node.head());
        return constant(node);
      case Kind::Variable:
        return variable(node);
      case Kind::Binding:
        if (node.head().kind != Kind::Variable) break;
        return make(expr::Assign{variable_name(node.head())}, {bind(node.children[1])}, node.position);
      case Kind::Hash:
        if (node.head().kind == Kind::Subscript && node.head().items().empty()) return constant(node);
        return make(expr::Variable{register_name(node.head())}, {}, node.position);
      case Kind::Store:
        return make(expr::Assign{register_name(node.children[1])}, {bind(node.head())}, node.position);
      case Kind::Show:
        return make(expr::BuiltinCall{"Printf", {}, {}}, {bind(node.head())}, node.position);
      case Kind::Subscript:
        return subscript(node);
      case Kind::List:
        return field(node, Role::Value, {});
      case Kind::Call:
        return call(node, nullptr);
      case Kind::Braced:
        return braced(node);
      case Kind::Cast:
        return cast(node);
      default:
        break;
    }
    throw_expected("an expression", node);
  }

 private:
  Expr constant(const Node& node) { return make_number(evaluator_.number(node), node.position); }

  std::vector<Expr> bind_all(const std::vector<Node>& nodes) {
    // `f[.]` passes on all the arguments of the function that it stands in.
    if (nodes.size() == 1 && nodes[0].kind == Kind::Ellipsis) {
      return {make(expr::Argument{SIZE_MAX}, {}, nodes[0].position)};
    }
    std::vector<Expr> bound;
    for (const Node& node : nodes) bound.push_back(bind(node));
    return bound;
  }

  /// From left to right, as written. A long sum is halved, so that the depth grows only as its logarithm.
  Expr sum(std::span<const Node> terms, const SourcePosition& position) {
    constexpr std::size_t longest_run = 16;
    const bool shallow = std::all_of(terms.begin(), terms.end(), [](const Node& term) { return term.depth < 8; });
    if (terms.size() > (shallow ? longest_run : 4)) {
      const std::size_t half = terms.size() / 2;
      Expr left = sum(terms.first(half), position);
      return make(expr::Apply{Operator::Add}, {left, sum(terms.subspan(half), position)}, start_of(terms[half]));
    }
    Expr total = bind(terms[0]);
    for (std::size_t i = 1; i < terms.size(); ++i) {
      const Node& term = terms[i];
      const bool minus = term.kind == Kind::Operation && term.op == Operator::Negate;
      total = make(expr::Apply{minus ? Operator::Subtract : Operator::Add}, {total, bind(minus ? term.head() : term)},
                   i == 1 && !minus ? position : start_of(term));
    }
    return total;
  }

  std::string variable_name(const Node& node) {
    if (node.head().kind == Kind::Number) throw Error(node.position, "an argument cannot be assigned to");
    return evaluator_.name(node.head());
  }

  Expr variable(const Node& node) {
    if (node.head().kind != Kind::Number) return make(expr::Variable{variable_name(node)}, {}, node.position);
    const int number = evaluator_.integer(node.head());
    if (number < 1 || number != node.head().number) throw Error(node.position, "arguments are $1, $2 and so on");
    return make(expr::Argument{static_cast<std::size_t>(number - 1)}, {}, node.position);
  }

  std::string register_name(const Node& node) { return fmt::format("#{}", binder_.integer(node, 0)); }

  /// An item of a list, or a call that has round brackets as in Gmsh's files.
  Expr subscript(const Node& node) {
    const std::shared_ptr<const Meaning> meaning = evaluator_.meaning(node.head());
    const bool is_call = !meaning->constant && (meaning->function || is_builtin(evaluator_.name(node.head())));
    return is_call ? call(node, nullptr) : constant(node);
  }

  /// Null unless the node names a quantity of Type Integral, and no other.
  std::shared_ptr<const IntegralQuantity> integral_named(const Node& node) {
    if (!scope_) return nullptr;
    const std::string name = evaluator_.name(node);
    for (const auto& each : scope_->integral_quantities) {
      if (each->name == name && !find_word(scope_->quantities, name)) return each;
    }
    return nullptr;
  }

  std::size_t quantity(const Node& node) {
    const std::string name = evaluator_.name(node);
    if (!scope_) {
      throw Error(node.position, fmt::format("the field '{}' can stand only in a Formulation or a PostProcessing; a "
                                             "function takes it as an argument, $1",
                                             name));
    }
    const auto& quantities = scope_->quantities;
    const auto found =
        std::find_if(quantities.begin(), quantities.end(), [&](const auto& q) { return q.name == name; });
    if (found != quantities.end()) return static_cast<std::size_t>(found - quantities.begin());
    if (integral_named(node))
      throw Error(node.position, fmt::format("'{}' is of Type Integral, and in no system", name));
    std::vector<std::string> known;
    for (const Quantity& each : quantities) known.push_back(each.name);
    for (const auto& each : scope_->integral_quantities) known.push_back(each->name);
    throw_unknown(node.position, "quantity", name, known);
  }

  /// `{name}` or `{operator name}`.
  Expr field(const Node& list, Role role, std::vector<Expr> operands) {
    const std::vector<const Node*> words = syntax::without_phrases(list.children);
    const auto is_name = [](const Node* word) { return ConstantEvaluator::is_name(*word); };
    if (list.children.size() != 1 || words.size() > 2 || !std::all_of(words.begin(), words.end(), is_name)) {
      throw Error(list.position,
                  "in an expression, braces hold a field, as in {u} or {d u}; a vector is Vector[x, y, z]");
    }
    if (!operands.empty() && operands.size() != 1 && operands.size() != 3) {
      throw Error(list.position, "a field takes [steps back in time] or [x, y, z]");
    }
    if (const auto integral = integral_named(*words.back())) {
      require_supported(integral->unsupported);
      if (role != Role::Value || words.size() == 2) {
        throw Unsupported(list.position, fmt::format("'{0}' is a quantity of Type Integral, which is supported only as "
                                                     "{{{0}}}: not as an unknown, nor under an operator",
                                                     integral->name));
      }
      return make(expr::Integral{integral}, std::move(operands), list.position);
    }
    FieldRef reference{quantity(*words.back())};
    if (words.size() == 2) {
      const std::string op = evaluator_.name(*words[0]);
      if (op.starts_with("NSx") || op == "NPxGrad") {
        throw Unsupported(words[0]->position, fmt::format("the boundary-element operator {} is not supported", op));
      }
      reference.op = look_up(field_operators, op, words[0]->position, "operator").value;
    }
    return make(expr::Field{reference, role}, std::move(operands), list.position);
  }

  Expr braced(const Node& node) {
    if (node.head().kind == Kind::Call) return call(node.head(), &node.children.back());
    const std::string word = evaluator_.name(node.head());
    if (is_builtin(word))
      throw Error(node.position, fmt::format("a function's parameters follow brackets: {}[]{{...}}", word));
    return field(node.children.back(), look_up(roles, word, node.position, "prefix of a field").value, {});
  }

  Expr cast(const Node& node) {
    const Node& type = node.head();
    if (type.kind == Kind::Call)
      return make(expr::BuiltinCall{evaluator_.name(type.head()), {}, {}}, {}, type.position);
    const std::string name = evaluator_.name(type);
    syntax::check_count("<" + name + ">", node.position, node.items().size(), 1, 1);
    std::vector<Expr> operand{bind(node.items().front())};
    if (name == "Real" || name == "Complex") return make(expr::Cast{name == "Complex"}, operand, node.position);
    return make(expr::InSystemOf{quantity(type)}, operand, node.position);
  }

  Expr response_part(const std::string& name, const Node& node) {
    const std::vector<Node>& arguments = node.items();
    syntax::check_count(name, node.position, arguments.size(), 1, 2);
    if (!scope_) {
      throw Error(node.position, name +
                                     " can stand only in a PostProcessing, as a field can; a function takes its "
                                     "value as an argument");
    }
    expr::ResponsePart part{name == "Background"};
    if (arguments.size() > 1) {
      part.modes.emplace();
      for (const double number : binder_.numbers(arguments[1])) {
        if (!(number >= 0 && number <= INT32_MAX) || number != std::floor(number))
          throw Error(arguments[1].position, "the number of a mode is a whole number, from 0");
        part.modes->push_back(static_cast<int>(number));
      }
    }
    return make(std::move(part), {bind(arguments[0])}, node.position);
  }

  /// The calls that are part of the language, and not of the table of built-ins. Null for any other.
  Expr special_form(const std::string& name, const Node& node) {
    const std::vector<Node>& arguments = node.items();
    const auto is = [&](std::string_view form, std::size_t count) {
      if (name == form) syntax::check_count(name, node.position, arguments.size(), count, count);
      return name == form;
    };
    if (is("Dt", 1)) return make(expr::TimeDerivative{}, {bind(arguments[0])}, node.position);
    if (is("AtAnteriorTimeStep", 2)) {
      return make(expr::Earlier{binder_.integer(arguments[1], 0)}, {bind(arguments[0])}, node.position);
    }
    if (is("Trace", 2)) return make(expr::Trace{binder_.group(arguments[1])}, {bind(arguments[0])}, node.position);
    if (is("Adjoint", 1)) {
      if (!scope_) {
        throw Error(node.position,
                    "Adjoint can stand only in a PostProcessing or a Formulation, as a field can; a "
                    "function takes its value as an argument");
      }
      return make(expr::Adjoint{}, {bind(arguments[0])}, node.position);
    }
    if (name == "ModeShare" || name == "Background") return response_part(name, node);
    if (is("DOmega", 1)) {
      Expr operand = bind(arguments[0]);
      refuse_arguments(*operand);
      return make(expr::OmegaDerivative{}, {std::move(operand)}, node.position);
    }
    if (is("Column", 1)) return make(expr::Figure{binder_.text(arguments[0])}, {}, node.position);
    if (is("Cross", 2) || is("CrossProduct", 2)) {
      return make(expr::Apply{Operator::Cross}, bind_all(arguments), node.position);
    }
    if (is("Constant", 1) || is("Const", 1)) return constant(arguments[0]);
    if (is("Function", 1)) {
      const std::optional<std::size_t> function = evaluator_.meaning(arguments[0])->function;
      if (!function) throw_unknown_function(arguments[0]);
      return make(expr::UserCall{*function}, {}, node.position);
    }
    if (std::count(std::begin(refused_forms), std::end(refused_forms), name) > 0) {
      return make(expr::BuiltinCall{name, {}, {}}, {}, node.position);
    }
    return ConstantEvaluator::is_script_function(name) ? constant(node) : nullptr;
  }

  [[noreturn]] void throw_unknown_function(const Node& node) {
    const std::string name = evaluator_.name(node);
    const Symbols& symbols = evaluator_.script().symbols;
    const auto refuse = [&](std::string_view why) {
      return Error(node.position, fmt::format("unknown function '{}'; {}", name, why));
    };
    if (symbols.find(name)->function)
      throw refuse("it is defined only further on, and DefineFunction declares it earlier");
    if (evaluator_.meaning(node)->constant)
      throw refuse("the constant of that name is written with no square brackets");
    if (find_word(roles, name)) throw refuse(fmt::format("it takes braces, as in {}{{u}}", name));
    if (const std::optional<std::string> file = library_defining(name, evaluator_.script().settings))
      throw refuse(fmt::format(R"(Include "{}"; defines it)", *file));
    std::vector<std::string> known = symbols.function_names();
    for (std::string& builtin : builtin_names()) known.push_back(std::move(builtin));
    throw_unknown(node.position, "function", name, known);
  }

  void read_parameters(const Node& list, expr::BuiltinCall& call) {
    call.has_braces = true;
    const Node* only = list.children.size() == 1 ? &list.head() : nullptr;
    if (only && only->kind == Kind::Variable) {
      call.text = variable_name(*only);
    } else if (only && evaluator_.is_text(*only)) {
      call.text = binder_.text(*only);
    } else if (only && only->kind == Kind::Call && is_group_expression(*only)) {
      const Regions regions = binder_.group(*only).regions;
      call.parameters.assign(regions.tags.begin(), regions.tags.end());
    } else {
      call.parameters = binder_.numbers(list);
    }
  }

  Expr call(const Node& node, const Node* parameters) {
    const auto refuse_parameters = [&] {
      if (parameters) throw Error(parameters->position, "only built-in functions take parameters in braces");
    };
    if (node.head().kind == Kind::List) {
      refuse_parameters();
      return field(node.head(), Role::Value, bind_all(node.items()));
    }
    const std::string name = evaluator_.name(node.head());
    if (const std::optional<std::size_t> function = evaluator_.meaning(node.head())->function) {
      refuse_parameters();
      return make(expr::UserCall{*function}, bind_all(node.items()), node.position);
    }
    if (Expr special = special_form(name, node)) return special;
    if (evaluator_.is_text(node)) throw Error(node.position, "expected a number, but found a string");
    if (!is_builtin(name)) throw_unknown_function(node.head());
    expr::BuiltinCall builtin{name, {}, {}};
    if (parameters) read_parameters(*parameters, builtin);
    const bool passes_on = node.items().size() == 1 && node.items().front().kind == Kind::Ellipsis;
    const std::string fault = builtin_arity_fault(name, node.items().size(), builtin.parameters.size());
    // A library may call a function on a list that its user leaves empty, and then never evaluate it.
    const bool list_is_empty = parameters && builtin.parameters.empty() && !parameters->children.empty();
    if (!fault.empty() && !passes_on && !list_is_empty) throw Error(node.position, fault);
    return make(std::move(builtin), bind_all(node.items()), node.position);
  }

  Binder& binder_;
  ConstantEvaluator& evaluator_;
  const Formulation* scope_;
};

}  // namespace

Expr Binder::expression(const Node& node, const Formulation* scope) {
  return ExpressionBinder(*this, scope).bind(node);
}

}  // namespace resona
