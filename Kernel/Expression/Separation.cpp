#include "Kernel/Expression/Separation.h"

#include <algorithm>

namespace resona::symbolic {
namespace {

/// Cost: a product of two full dispersive tensors has 81, before like functions are joined.
constexpr std::size_t most_products = 256;
constexpr std::string_view too_many = "multiplied out, it has more than 256 functions";

void add_term(std::map<Product, Scalar>& terms, const Product& function, Scalar rest) {
  if (rest.is(0)) return;
  if (const auto [entry, fresh] = terms.try_emplace(function, rest); !fresh) entry->second = entry->second + rest;
}

void run_task(const Task& task, std::span<Complex> values) {
  if (values[task.guard.id] == 0.0) return;
  std::vector<Complex> operands;
  for (const Scalar operand : task.operands) operands.push_back(values[operand.id]);
  const std::span results = values.subspan(task.first_node, task.result_count);
  std::ranges::fill(results, 0.0);
  task.at_point(operands, results);
  for (Complex& result : results) result = task.real ? result.real() : result;
}

}  // namespace

/// A function of the variable is one also in a branch of `?:` that only some points take: its g is 0 at the others.
unsigned Separation::reach_of(const Task& task) const {
  const bool is_pure =
      task.kind == Task::Kind::Pure || task.kind == Task::Kind::Check || task.kind == Task::Kind::Failure;
  unsigned reach = is_pure && task.at_point ? Nothing : Others;
  for (const Scalar operand : task.operands) reach |= reach_[operand.id];
  // A table fails outside its range, and a real variable does without this by assembling again.
  const bool may_run_anywhere = task.kind == Task::Kind::Check || !at(variable_).is_real();
  if (reach == Variable && reach_[task.guard.id] == Others && may_run_anywhere) return reach;
  return reach | reach_[task.guard.id];
}

void Separation::classify() {
  for (int id = static_cast<int>(reach_.size()); id < std::ssize(graph_.nodes()); ++id) {
    const Node& node = graph_.nodes()[id];
    unsigned reach = Nothing;
    if (id == variable_) {
      reach = Variable;
    } else if (node.task >= 0) {
      reach = reach_of(graph_.tasks()[node.task]);
    } else {
      for (const int operand : node.operands) reach |= operand < 0 ? 0U : reach_[operand];
    }
    reach_.push_back(reach);
    if ((reach & Variable) != 0) basis_.add(id, reach == Variable);
  }
}

bool Separation::separates_checks() {
  classify();
  return std::ranges::none_of(graph_.tasks(),
                              [&](const Task& task) { return task.always_runs() && reach_of(task) == Both; });
}

bool Separation::varies(Scalar value) {
  classify();
  return (reach_[value.id] & Variable) != 0;
}

void Separation::leave_out_checks() {
  classify();
  for (std::size_t t = 0; t < graph_.tasks().size(); ++t) {
    if (reach_of(graph_.tasks()[t]) == Variable) graph_.run_only_if_used(t);
  }
}

/// Constant factors go from the function to the rest, so that like functions are one.
void Separation::add(Sum& sum, Scalar function, Scalar rest) {
  classify();
  const Multiple multiple = basis_.multiple_of(function.id);
  add_term(sum.terms, multiple.product, multiple.constant * rest);
}

std::optional<std::vector<Separation::Summand>> Separation::separate(std::span<const Scalar> values) {
  classify();
  std::vector<Product> functions;
  for (const Scalar value : values) {
    // In the order of the nodes, so that a deep expression needs no deep recursion.
    while (std::ssize(sums_) <= value.id) sums_.push_back(expand(static_cast<int>(sums_.size())));
    obstacle_ = sums_[value.id].obstacle;
    if (!obstacle_.empty()) return {};
    for (const auto& term : sums_[value.id].terms) {
      if (std::ranges::find(functions, term.first) == functions.end()) functions.push_back(term.first);
    }
  }
  const FunctionBasis::Reduction reduction = basis_.reduce(functions);
  std::vector<Summand> summands;
  for (const Product& member : reduction.basis) {
    summands.push_back({member, std::vector(values.size(), graph_.constant(0))});
  }
  for (std::size_t v = 0; v < values.size(); ++v) {
    for (const auto& [function, rest] : sums_[values[v].id].terms) {
      const auto& weights = reduction.weights[std::ranges::find(functions, function) - functions.begin()];
      for (std::size_t k = 0; k < summands.size(); ++k) summands[k].rests[v] = summands[k].rests[v] + weights[k] * rest;
    }
  }
  return summands;
}

bool Separation::is_wave(const Node& node) const {
  if (!is_exponential(node)) return false;
  const Sum& phase = sums_[node.operands[0]];
  return phase.obstacle.empty() && std::ranges::all_of(phase.terms, [&](const auto& term) {
           return term.first.empty() || term.first == Product{{variable_, 1}};
         });
}

Separation::Sum Separation::expand(int id) {
  const bool wave = reach_[id] == Both && allows_waves_ && is_wave(graph_.nodes()[id]);
  has_waves_ = has_waves_ || wave;
  if (reach_[id] == Both && !wave) {
    Sum sum = expand_mixed(Node(graph_.nodes()[id]));
    return sum.terms.size() <= most_products ? sum : Sum{.obstacle = too_many};
  }
  Sum sum;
  const Scalar one = graph_.constant(1);
  add(sum, reach_[id] == Variable ? at(id) : one, reach_[id] == Variable ? one : at(id));
  return sum;
}

Separation::Sum Separation::multiply(const Sum& a, const Sum& b, bool divides) {
  if (divides && b.terms.size() != 1) {
    return {.obstacle = "a denominator, or a tensor that is inverted, is a sum that depends on both"};
  }
  Sum product;
  for (const auto& [f, g] : a.terms) {
    for (const auto& [other, h] : b.terms) {
      add_term(product.terms, times(f, other, divides ? -1 : 1), divides ? g / h : g * h);
    }
    if (product.terms.size() > most_products) break;
  }
  return product;
}

Separation::Sum Separation::expand_mixed(const Node& node) {
  if (node.op == Op::OfReals || node.op == Op::OfComplex || node.op == Op::Result) {
    return {.obstacle = "a function such as Sqrt or Exp, a power or a comparison has an argument that depends on both"};
  }
  const bool chooses = node.op == Op::Select;
  const int last = node.operands[chooses ? 2 : 1];
  const Sum none, &first = sums_[node.operands[chooses ? 1 : 0]], &second = last < 0 ? none : sums_[last];
  if (!first.obstacle.empty()) return first;
  if (!second.obstacle.empty()) return second;
  if (node.op == Op::Multiply || node.op == Op::Divide) return multiply(first, second, node.op == Op::Divide);
  const Scalar condition = at(node.operands[0]), zero = graph_.constant(0);
  if (chooses && reach_[condition.id] == Both) return {.obstacle = "the condition of a ?: depends on both"};
  const bool by_variable = reach_[condition.id] == Variable;

  Sum sum;
  for (const auto& [f, g] : first.terms) {
    if (node.op == Op::RealPart || node.op == Op::ImagPart) {
      add(sum, real(value_of(f, graph_)), node.op == Op::RealPart ? real(g) : imag(g));
      add(sum, imag(value_of(f, graph_)), node.op == Op::RealPart ? -imag(g) : real(g));
    } else if (chooses && by_variable) {
      add(sum, select(condition, value_of(f, graph_), zero), g);
    } else {
      add_term(sum.terms, f, chooses ? select(condition, g, zero) : g);
    }
  }
  for (const auto& [f, g] : second.terms) {
    if (chooses && by_variable) {
      add(sum, select(condition, zero, value_of(f, graph_)), g);
    } else if (chooses) {
      add_term(sum.terms, f, select(condition, zero, g));
    } else {
      add_term(sum.terms, f, node.op == Op::Subtract ? -g : node.op == Op::Compose ? Complex(0, 1) * g : g);
    }
  }
  return sum;
}

std::function<Complex(Complex)> Separation::evaluator(Scalar function) {
  classify();
  std::vector<bool> needed(reach_.size());
  const auto need_inputs = [&](const Task& task) {
    needed[task.guard.id] = true;
    for (const Scalar operand : task.operands) needed[operand.id] = true;
    if (task.result_count > 0) needed[task.first_node] = true;
  };
  std::vector<Task> checks;
  for (const Task& task : graph_.tasks()) {
    if (task.result_count == 0 && reach_of(task) == Variable) need_inputs(checks.emplace_back(task));
  }
  needed[function.id] = true;
  std::vector<int> steps;                           // the last first
  std::vector<Complex> values(reach_.size(), 1.0);  // a guard that is not about the variable stays 1
  for (int id = static_cast<int>(reach_.size()); id-- > 0;) {
    if (!needed[id] || (reach_[id] & Others) != 0 || id == variable_) continue;
    const Node& node = graph_.nodes()[id];
    if (node.op == Op::Constant) values[id] = node.value;
    if (node.op != Op::Constant) steps.push_back(id);
    if (node.task >= 0) need_inputs(graph_.tasks()[node.task]);
    for (const int operand : node.operands) needed[std::max(operand, 0)] = true;
  }
  return [function, variable = variable_, steps, checks, values](Complex z) mutable {
    const Graph& graph = *function.graph;
    values[variable] = z;
    for (auto id = steps.rbegin(); id != steps.rend(); ++id) {
      const Node& node = graph.nodes()[*id];
      if (node.op == Op::Result) {
        if (graph.tasks()[node.task].first_node == *id) run_task(graph.tasks()[node.task], values);
      } else if (node.op == Op::Select) {
        values[*id] = values[node.operands[values[node.operands[0]] != 0.0 ? 1 : 2]];
      } else {
        values[*id] = fold(node, values[node.operands[0]], values[std::max(node.operands[1], 0)]) + Complex(0.0, 0.0);
      }
    }
    for (const Task& check : checks) run_task(check, values);
    return values[function.id];
  };
}

}  // namespace resona::symbolic
