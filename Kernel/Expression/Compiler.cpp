#include "Kernel/Expression/Compiler.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "Kernel/Expression/BuiltinTable.h"
#include "Kernel/Expression/Builtins.h"
#include "Kernel/Expression/Derivative.h"

namespace resona::symbolic {
namespace {

bool all_known(std::span<const Symbol> symbols) {
  return std::all_of(symbols.begin(), symbols.end(), [](const Symbol& s) { return s.is_known(); });
}

std::string describe_variable(const std::string& name) {
  return name.starts_with('#') ? "register " + name : "variable $" + name;
}

/// `condition ? yes : no`, where a plain 0 may stand for a vector or a tensor. None if the shapes differ otherwise.
std::optional<Symbol> merge(Scalar condition, const Symbol& yes, const Symbol& no) {
  if (!yes.is_known()) return no;
  if (!no.is_known()) return yes;
  const Shape shape = std::max(yes.shape(), no.shape());
  const auto fits = [&](const Symbol& s) { return s.shape() == shape || (s.shape() == Shape::Scalar && s[0].is(0)); };
  if (!fits(yes) || !fits(no)) return {};
  return Symbol::generate(shape, [&](int c) { return select(condition, yes[c % yes.size()], no[c % no.size()]); });
}

[[noreturn]] void refuse_depth(const SourcePosition& position, const Function* function) {
  throw Error(position, fmt::format("operations and calls nest more than {} deep here{}", max_expression_depth,
                                    function != nullptr
                                        ? fmt::format("; is the recursion of function '{}' endless?", function->name)
                                        : ""));
}

[[noreturn]] void refuse_size(const SourcePosition& position) {
  throw Error(position, fmt::format("this expression exceeds the limit of {} operations once its functions are "
                                    "written out",
                                    max_expression_size));
}

/// These are compiled apart, or at another frequency, so that a derivative would miss what they owe to omega.
void require_no_derivative(const Context& context, const ExprNode& node, std::string_view what) {
  if (context.omega) throw Error(node.position, fmt::format("DOmega cannot differentiate {}", what));
}

[[noreturn]] void refuse_derivative(const ExprNode& maker, bool omega_is_real) {
  const auto* call = std::get_if<expr::BuiltinCall>(&maker.kind);
  throw Error(maker.position,
              fmt::format("DOmega cannot differentiate {}{}", call != nullptr ? call->name : "this operation",
                          omega_is_real ? "" : " with respect to a complex omega"));
}

}  // namespace

Scalar real_with_warning(const Site& site, Environment& environment, Scalar value, const std::string& text) {
  if (value.is_real()) return value;
  constexpr double rounding = 1e-13;
  site.graph.add({.kind = Task::Kind::Check,
                  .key = text,
                  .operands = {value},
                  .at_point = [&environment, position = site.position, text, warned = false](auto in, auto) mutable {
                    if (warned || !(std::abs(in[0].imag()) > rounding * std::abs(in[0].real()))) return;
                    warned = true;
                    environment.warn(position, text);
                  }});
  return real(value);
}

Symbol fit_arithmetic(const Site& site, Environment& environment, const Symbol& value) {
  if (site.context.complex || value.is_real()) return value;
  const std::string text = "the imaginary part is dropped, because the system is real; `Type Complex` keeps it";
  return value.map([&](Scalar x) { return real_with_warning(site, environment, x, text); });
}

void add_failure(Graph& graph, const Error& error) {
  graph.add({.kind = Task::Kind::Failure, .at_point = [error](auto, auto) { throw Error(error.diagnostic()); }});
}

Symbol Compiler::compile(const Expr& expression, const Context& context, const StandIns& stand_ins) {
  stand_ins_ = stand_ins;
  size_ = 0;
  try {
    return lower(*expression, {context});
  } catch (const Error& error) {
    const SourcePosition &fault = error.diagnostic().position, &start = expression->position;
    if (!start.file || (fault.file == start.file && fault.line == start.line)) throw;
    throw error.seen_from(start, "in the expression used here");
  }
}

Symbol Compiler::lower(const ExprNode& node, const Frame& frame) {
  if (++size_ > max_expression_size || graph_.nodes().size() > max_expression_size) refuse_size(node.position);
  if (++depth_ > max_expression_depth) refuse_depth(node.position, frame.function);
  const int first = static_cast<int>(graph_.nodes().size());
  Symbol symbol = std::visit([&](const auto& kind) { return lower(kind, node, frame); }, node.kind);
  for (int id = first; frame.context.omega && id < std::ssize(graph_.nodes()); ++id) makers_.emplace(id, &node);
  --depth_;
  return symbol;
}

std::vector<Symbol> Compiler::lower_operands(const ExprNode& node, const Frame& frame) {
  std::vector<Symbol> operands;
  operands.reserve(node.operands.size());
  for (const Expr& operand : node.operands) {
    const auto* argument = std::get_if<expr::Argument>(&operand->kind);
    if (argument != nullptr && argument->index == SIZE_MAX) {  // `f[.]` passes all arguments on
      operands.insert(operands.end(), frame.arguments.begin(), frame.arguments.end());
    } else {
      operands.push_back(lower(*operand, frame));
    }
  }
  return operands;
}

Symbol Compiler::lower_in(const Context& context, const ExprNode& node, const Frame& frame) {
  Frame inner = frame;
  inner.context = context;
  // The user asks for this change of arithmetic, so that an imaginary part goes without a warning.
  const Symbol value = lower(*node.operands[0], inner);
  return frame.context.complex || value.is_real() ? value : value.map([](Scalar x) { return real(x); });
}

Symbol Compiler::lower(const expr::Number& number, const ExprNode&, const Frame&) {
  return graph_.constant(number.value);
}

Symbol Compiler::lower(const expr::Apply& apply, const ExprNode& node, const Frame& frame) {
  if (apply.op == expr::Operator::Choose) return choose(node, frame);
  const std::vector<Symbol> operands = lower_operands(node, frame);
  if (!all_known(operands)) return Symbol::unknown(graph_);
  return apply_operator(apply.op, operands.front(), operands.back(), frame.context.complex, node.position);
}

Symbol Compiler::choose(const ExprNode& node, const Frame& frame) {
  const Symbol condition = lower(*node.operands[0], frame);
  if (!condition.is_known()) return condition;
  if (condition.shape() != Shape::Scalar) {
    throw Error(node.position,
                fmt::format("the condition of ?: must be a scalar, not a {}", name_of(condition.shape())));
  }
  const Scalar test = real(condition[0]), zero = graph_.constant(0), outer = graph_.guard();
  if (test.constant()) return lower(*node.operands[test.is(0) ? 2 : 1], frame);

  const Symbol yes = branch(select(test, outer, zero), *node.operands[1], frame);
  const Symbol no = branch(select(test, zero, outer), *node.operands[2], frame);
  if (const std::optional<Symbol> either = merge(test, yes, no)) return *either;
  throw Error(node.position,
              fmt::format("one branch of ?: is a {} and the other a {}", name_of(yes.shape()), name_of(no.shape())));
}

// A fault in a branch counts only at the points that take it. That also ends a recursion on a varying argument.
Symbol Compiler::branch(Scalar taken, const ExprNode& node, const Frame& frame) {
  const Scalar outer = graph_.guard();
  const int depth = depth_;
  graph_.set_guard(taken);
  Symbol result = Symbol::unknown(graph_);
  try {
    result = lower(node, frame);
  } catch (const Error& error) {
    if (size_ > max_expression_size || graph_.nodes().size() > max_expression_size) throw;
    constexpr std::size_t cost_of_throwing = 100;  // in operations, so that the limit on size bounds the time too
    size_ += cost_of_throwing;
    depth_ = depth;
    graph_.set_guard(taken);
    add_failure(graph_, error);
  }
  graph_.set_guard(outer);
  return result;
}

Symbol Compiler::lower(const expr::BuiltinCall& call, const ExprNode& node, const Frame& frame) {
  Frame inner = frame;
  inner.context = context_of_operands(call, frame.context);
  std::vector<Symbol> operands = lower_operands(node, inner);
  const std::size_t first_task = graph_.tasks().size();
  Symbol result = call_builtin({site(node, frame), *this, call, std::move(operands)});
  const auto tasks = std::span(graph_.tasks()).subspan(first_task);
  if (std::any_of(tasks.begin(), tasks.end(), [](const Task& task) { return task.is_effect(); })) {
    dependence_.effects = true;
    ++effect_count_;
  }
  return result;
}

const ExprNode& Compiler::body_of(const Function& function, const ExprNode& call, const Frame& frame) const {
  const std::optional<int> region = frame.context.pieces ? frame.context.pieces : frame.context.region;
  if (const auto piece = region ? function.pieces.find(*region) : function.pieces.end();
      piece != function.pieces.end()) {
    return *piece->second;
  }
  if (function.elsewhere) return *function.elsewhere;
  const std::string cause = region ? "is undefined in region " + environment_.describe_region(*region)
                                   : "is defined by regions, and is undefined here, outside any";
  Diagnostic diagnostic{call.position, fmt::format("function '{}' {}", function.name, cause)};
  if (function.position.file) diagnostic.notes.push_back({"the function is first named here", function.position});
  throw Error(diagnostic);
}

Symbol Compiler::lower(const expr::UserCall& call, const ExprNode& node, const Frame& frame) {
  const Function& function = problem_.functions[call.function];
  if (function.unsupported) throw Error(*function.unsupported);
  if (function.pieces.empty() && !function.elsewhere) {
    graph_.add({.kind = Task::Kind::Check,
                .at_point = [&environment = environment_, position = node.position, &function, warned = false](
                                auto, auto) mutable {
                  if (std::exchange(warned, true)) return;
                  environment.warn(position,
                                   fmt::format("function '{}' is declared, but has no definition; as in GetDP, it is 0",
                                               function.name));
                }});
    return graph_.constant(0);
  }
  const std::vector<Symbol> arguments = lower_operands(node, frame);
  const int effects_before = effect_count_;
  CallKey key{call.function, frame.context, {graph_.guard().id, effects_before}};
  for (const Symbol& argument : arguments) {
    std::get<2>(key).push_back(argument.is_known() ? argument.size() : 0);
    for (int c = 0; c < argument.size(); ++c) std::get<2>(key).push_back(argument[c].id);
  }
  if (const auto known = calls_.find(key); known != calls_.end()) return known->second;

  Symbol result = lower(body_of(function, node, frame), {frame.context, arguments, &function, &node.position});
  if (effect_count_ == effects_before) calls_.emplace(std::move(key), result);
  return result;
}

Symbol Compiler::lower(const expr::Argument& argument, const ExprNode& node, const Frame& frame) {
  if (argument.index < frame.arguments.size()) return frame.arguments[argument.index];
  if (frame.function == nullptr) {
    throw Error(node.position, fmt::format("${} has no value outside a function", argument.index + 1));
  }
  throw Error({*frame.call,
               fmt::format("function '{}' needs at least {} argument{}, but is given {}", frame.function->name,
                           argument.index + 1, argument.index == 0 ? "" : "s", frame.arguments.size()),
               {{"the missing argument is used here", node.position}}});
}

Symbol Compiler::read_variable(const Site& site, const std::string& name) {
  if (const auto assigned = assigned_.find(name); assigned != assigned_.end()) {
    return fit_arithmetic(site, environment_, assigned->second);
  }
  dependence_.variables = true;
  read_.emplace(name, site.position);
  std::optional<Value> value = environment_.variable(name);
  const auto in_branch = assigned_in_branch_.find(name);
  if (in_branch != assigned_in_branch_.end()) value = Value{in_branch->second};
  if (!value && environment_.is_rehearsal()) return Symbol::unknown(graph_);
  if (!value) {
    graph_.add({.kind = Task::Kind::Check,
                .at_point = [&environment = environment_, position = site.position, name](auto, auto) {
                  environment.warn(position, describe_variable(name) + " has no value yet; 0 is assumed");
                }});
  }
  if (!carried_.contains(name) && in_branch == assigned_in_branch_.end()) {
    return fit_arithmetic(site, environment_, Symbol(graph_, value.value_or(Value())));
  }
  return graph_.add({.kind = Task::Kind::Carried,
                     .result_count = component_count(value.value_or(Value()).shape),
                     .real = !site.context.complex,
                     .at_point = [&environment = environment_, name](auto, std::span<Complex> out) {
                       const Value now = environment.variable(name).value_or(Value());
                       std::copy_n(now.components.begin(), out.size(), out.begin());
                     }});
}

void Compiler::assign_variable(const std::string& name, const Symbol& value) {
  dependence_.effects = true;
  ++effect_count_;
  if (read_.contains(name)) updated_.insert(name);
  graph_.add({.kind = Task::Kind::Effect,
              .operands = value.components(),
              .at_point = [&environment = environment_, name, shape = value.shape()](auto in, auto) {
                Value stored{shape};
                std::copy(in.begin(), in.end(), stored.components.begin());
                environment.set_variable(name, stored);
              }});
  // Where this branch is not taken the old value stays, which only a read at each point can tell.
  if (graph_.guard().is(1)) {
    assigned_.insert_or_assign(name, value);
  } else {
    assigned_.erase(name);
    assigned_in_branch_.insert_or_assign(name, value.shape());
  }
}

Symbol Compiler::lower(const expr::Variable& variable, const ExprNode& node, const Frame& frame) {
  const Site here = site(node, frame);
  const std::string& name = variable.name;
  if (frame.context.omega) {
    const Scalar omega{&graph_, *frame.context.omega};
    if (name == "Omega") return omega;
    if (name == "Lambda") return Complex(0, 1) * omega;
    if (main_name_of_current_value(name).starts_with("Time") && !name.starts_with("Time"))
      require_no_derivative(frame.context, node, fmt::format("${}, a part of omega: write $Omega", name));
  }
  // A variable of the model hides these.
  const bool is_hidden =
      (name == "Omega" || name == "Lambda") && (assigned_.contains(name) || assigned_in_branch_.contains(name));
  if (is_hidden) return read_variable(here, name);
  if (const std::optional<Symbol> value = environment_.current_value(here, name)) return *value;
  return read_variable(here, variable.name);
}

Symbol Compiler::lower(const expr::Assign& assign, const ExprNode& node, const Frame& frame) {
  Symbol value = lower(*node.operands[0], frame);
  if (is_current_value(assign.name)) {
    environment_.warn(node.position, fmt::format("the solver sets ${}, so this assignment has no effect", assign.name));
  } else {
    assign_variable(assign.name, value);
  }
  return value;
}

Symbol Compiler::lower(const expr::Field& field, const ExprNode& node, const Frame& frame) {
  const std::optional<Value>& stand_in = field.role == expr::Field::Role::Dof ? stand_ins_.dof : stand_ins_.test;
  if (stand_in && field.role != expr::Field::Role::Basis && node.operands.empty()) return Symbol(graph_, *stand_in);
  return read_quantity(node, frame, [&](const Site& here, const Symbol* where, int dimension) {
    return environment_.field(here, field, where, dimension);
  });
}

Symbol Compiler::lower(const expr::Integral& integral, const ExprNode& node, const Frame& frame) {
  require_no_derivative(frame.context, node, "a quantity of Type Integral");
  return read_quantity(node, frame, [&](const Site& here, const Symbol* where, int) {
    return environment_.integral(here, *integral.quantity, where);
  });
}

Symbol Compiler::read_quantity(const ExprNode& node, const Frame& frame,
                               const std::function<Symbol(const Site&, const Symbol*, int)>& read) {
  const std::vector<Symbol> operands = lower_operands(node, frame);
  if (!all_known(operands) || (environment_.is_rehearsal() && !operands.empty() && !operands.back().is_constant())) {
    return Symbol::unknown(graph_);
  }

  // The forms are [], [steps], [x, y, z], [x, y, z, dimension] and [position, dimension].
  const bool by_vector = !operands.empty() && operands.size() <= 2 && operands[0].shape() == Shape::Vector;
  const std::size_t coordinates = by_vector ? 1 : operands.size() >= 3 ? 3 : 0;
  const bool scalars = std::all_of(operands.begin() + (by_vector ? 1 : 0), operands.end(),
                                   [](const Symbol& s) { return s.shape() == Shape::Scalar; });
  if (!scalars || operands.size() > coordinates + 1) {
    throw Error(node.position, "a quantity takes [steps], [x, y, z], [x, y, z, dimension] or [position, dimension]");
  }
  int count = -1;
  if (operands.size() > coordinates) {
    const std::optional<Complex> given = operands.back()[0].constant();
    if (!given || !(std::abs(given->real()) <= max_expression_size) || (coordinates == 0 && given->real() < 0)) {
      throw Error(node.position, coordinates > 0 ? "the dimension must be a constant from 0 to 3"
                                                 : "the number of steps back must be a constant, and not negative");
    }
    count = static_cast<int>(given->real());
  }
  if (coordinates > 0) {
    const Symbol where = by_vector ? operands[0] : Symbol{operands[0][0], operands[1][0], operands[2][0]};
    return read(site(node, frame), &where, count);
  }
  Frame earlier = frame;
  earlier.context.steps_back += std::max(count, 0);
  return read(site(node, earlier), nullptr, -1);
}

Symbol Compiler::lower(const expr::TimeDerivative&, const ExprNode& node, const Frame& frame) {
  const Symbol now = lower(*node.operands[0], frame);
  if (!now.is_known()) return now;
  const Dependence so_far = dependence_;
  if (const std::optional<Complex> factor = environment_.derivative_factor(site(node, frame))) {
    if (!frame.context.omega) return Symbol(graph_.constant(*factor)) * now;
    dependence_ = so_far;  // the factor itself is not used
    return Symbol(Complex(0, 1) * Scalar{&graph_, *frame.context.omega}) * now;
  }
  dependence_.time = true;
  Context earlier = frame.context;
  if (const std::span<const double> weights = environment_.derivative_weights(frame.context); !weights.empty()) {
    Symbol sum(graph_, Value{now.shape()});
    for (const double weight : weights.subspan(1)) {
      ++earlier.steps_back;
      const Symbol before = lower_in(earlier, node, frame);
      if (!before.is_known()) return before;
      const Symbol change = apply_operator(expr::Operator::Subtract, before, now, false, node.position);
      sum = sum + Symbol(graph_.constant(weight)) * change;
    }
    return sum;
  }
  ++earlier.steps_back;
  const double interval = environment_.time(frame.context) - environment_.time(earlier);
  if (interval == 0) return Symbol(graph_, Value{now.shape()});
  const Symbol before = lower_in(earlier, node, frame);
  if (!before.is_known()) return before;
  return apply_operator(expr::Operator::Subtract, now, before, false, node.position) / graph_.constant(interval);
}

Symbol Compiler::lower(const expr::Earlier& earlier, const ExprNode& node, const Frame& frame) {
  Context context = frame.context;
  context.steps_back += earlier.steps;
  return lower_in(context, node, frame);
}

Symbol Compiler::lower(const expr::InSystemOf& system, const ExprNode& node, const Frame& frame) {
  require_no_derivative(frame.context, node, "an expression in another system");
  return lower_in(environment_.context_of(site(node, frame), system.quantity), node, frame);
}

Symbol Compiler::lower(const expr::Cast& cast, const ExprNode& node, const Frame& frame) {
  Context context = frame.context;
  context.complex = cast.complex;
  return lower_in(context, node, frame);
}

Symbol Compiler::lower(const expr::Trace& trace, const ExprNode& node, const Frame& frame) {
  require_no_derivative(frame.context, node, "Trace: write it around DOmega");
  return environment_.trace(site(node, frame), node.operands[0], trace.group, stand_ins_.dof);
}

Symbol Compiler::lower(const expr::Adjoint&, const ExprNode& node, const Frame& frame) {
  Context context = frame.context;
  context.adjoint = !context.adjoint;
  return lower_in(context, node, frame);
}

Symbol Compiler::lower(const expr::ResponsePart& part, const ExprNode& node, const Frame& frame) {
  if (frame.context.part != nullptr) throw Error(node.position, "ModeShare and Background do not nest");
  Context context = frame.context;
  context.part = &part;
  return lower_in(context, node, frame);
}

Symbol Compiler::lower(const expr::OmegaDerivative&, const ExprNode& node, const Frame& frame) {
  const Symbol value = lower(expr::Variable{"Omega"}, node, frame);
  if (!value.is_known()) return value;
  if (value.shape() != Shape::Scalar) throw Error(node.position, "DOmega needs $Omega to be a scalar");
  Scalar omega = value[0];
  if (const std::optional<Complex> number = omega.constant()) {
    // As a constant it would be folded away.
    omega = graph_.add(
        {.kind = Task::Kind::Reading, .result_count = 1, .real = omega.is_real(), .at_point = [number](auto, auto out) {
           out[0] = *number;
         }})[0];
  }
  Frame inner = frame;
  inner.context.omega = omega.id;
  const Symbol operand = lower(*node.operands[0], inner);
  if (!operand.is_known()) return operand;
  return differentiate(operand, omega, [&](int obstacle) {
    refuse_derivative(makers_.contains(obstacle) ? *makers_.at(obstacle) : node, omega.is_real());
  });
}

Symbol Compiler::lower(const expr::Figure& figure, const ExprNode& node, const Frame& frame) {
  return environment_.figure(site(node, frame), figure.name);
}

}  // namespace resona::symbolic
