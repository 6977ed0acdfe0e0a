#include "Kernel/Expression/Graph.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace resona::symbolic {

Complex fold(const Node& node, Complex a, Complex b) {
  switch (node.op) {
    case Op::Add:
      return a + b;
    case Op::Subtract:
      return a - b;
    // Real operands stay in real arithmetic, where an infinity does not make the imaginary part NaN.
    case Op::Multiply:
      return node.real ? a.real() * b.real() : a * b;
    case Op::Divide:
      return node.real ? a.real() / b.real() : b.imag() == 0 ? a / b.real() : a / b;
    case Op::RealPart:
      return a.real();
    case Op::ImagPart:
      return a.imag();
    case Op::Compose:
      return {a.real(), b.real()};
    case Op::OfReals:
      return node.real_function(a.real(), b.real());
    default:
      return node.complex_function(a, b);
  }
}

namespace {

Scalar binary(Op op, Scalar a, Scalar b, bool nonnegative) {
  if ((op == Op::Add || op == Op::Multiply) && a.id > b.id) std::swap(a, b);
  return a.graph->add(Node{op, a.is_real() && b.is_real(), nonnegative, {a.id, b.id, -1}});
}

const Node& node_of(Scalar a) {
  return a.graph->nodes()[a.id];
}

}  // namespace

std::optional<Complex> Scalar::constant() const {
  const Node& node = node_of(*this);
  return node.op == Op::Constant ? std::optional(node.value) : std::nullopt;
}

bool Scalar::is_real() const {
  return node_of(*this).real;
}

bool Scalar::is_nonnegative() const {
  return node_of(*this).nonnegative;
}

std::size_t Graph::NodeHash::operator()(const Node& node) const {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
  auto hash = static_cast<std::uint64_t>(node.op);
  const auto mix = [&](std::uint64_t word) { hash = (std::rotl(hash, 29) ^ word) * golden_ratio; };
  for (const int operand : node.operands) mix(operand);
  mix(std::bit_cast<std::uint64_t>(node.value.real()));
  mix(std::bit_cast<std::uint64_t>(node.value.imag()));
  return hash;
}

Graph::Graph() {
  constant(0);
  guard_ = constant(1).id;
}

Scalar Graph::intern(const Node& node) {
  const int next = static_cast<int>(nodes_.size());
  // A NaN equals nothing, so that each would lengthen one chain of the table.
  const bool is_nan = std::isnan(node.value.real()) || std::isnan(node.value.imag());
  const int id = is_nan ? next : known_nodes_.try_emplace(node, next).first->second;
  if (id == next) nodes_.push_back(node);
  return {this, id};
}

Scalar Graph::constant(Complex value) {
  value += Complex(0.0, 0.0);  // -0 becomes +0
  const bool real = value.imag() == 0;
  return intern({.real = real, .nonnegative = real && value.real() >= 0, .value = value});
}

Scalar Graph::add(Node node) {
  const auto is_constant = [&](int id) { return id < 0 || nodes_[id].op == Op::Constant; };
  if (!std::all_of(node.operands.begin(), node.operands.end(), is_constant)) return intern(node);
  return constant(fold(node, nodes_[node.operands[0]].value, nodes_[std::max(node.operands[1], 0)].value));
}

std::vector<Scalar> Graph::results_of(const Task& task) {
  std::vector<Scalar> results;
  for (int k = 0; k < task.result_count; ++k) results.push_back({this, task.first_node + k});
  return results;
}

std::vector<Scalar> Graph::add(Task task) {
  task.guard = task.fill ? constant(1) : guard();
  const bool foldable = task.kind == Task::Kind::Pure || (task.kind == Task::Kind::Check && task.guard.is(1));
  if (foldable && std::all_of(task.operands.begin(), task.operands.end(), [](Scalar a) { return a.constant(); })) {
    std::vector<Complex> operands, values(task.result_count);
    for (const Scalar operand : task.operands) operands.push_back(*operand.constant());
    task.at_point(operands, values);
    std::vector<Scalar> results;
    results.reserve(values.size());
    for (const Complex value : values) results.push_back(constant(task.real ? value.real() : value));
    return results;
  }

  const int index = static_cast<int>(tasks_.size());
  if (!task.key.empty()) {
    std::vector<int> ids{task.guard.id};
    for (const Scalar operand : task.operands) ids.push_back(operand.id);
    const auto [known, fresh] = known_tasks_.try_emplace({task.key, std::move(ids)}, index);
    if (!fresh) return results_of(tasks_[known->second]);
  }
  task.first_node = static_cast<int>(nodes_.size());
  nodes_.insert(nodes_.end(), task.result_count, Node{.op = Op::Result, .real = task.real, .task = index});
  return results_of(tasks_.emplace_back(std::move(task)));
}

Scalar Graph::with_slope(Scalar value, Scalar operand, std::function<Scalar()> make) {
  if (operand.constant() || value.constant()) return value;
  std::vector<Slope>& slopes = slopes_[value.id];
  if (std::ranges::none_of(slopes, [&](const Slope& slope) { return slope.operand == operand.id; }))
    slopes.push_back({operand.id, std::move(make)});
  return value;
}

std::vector<Graph::Slope> Graph::slopes_of(int node) const {
  const auto found = slopes_.find(node);
  return found == slopes_.end() ? std::vector<Slope>() : found->second;
}

Scalar operator+(Scalar a, Scalar b) {
  if (a.is(0)) return b;
  if (b.is(0)) return a;
  return binary(Op::Add, a, b, a.is_nonnegative() && b.is_nonnegative());
}

Scalar operator-(Scalar a, Scalar b) {
  return b.is(0) ? a : binary(Op::Subtract, a, b, false);
}

Scalar operator-(Scalar a) {
  return a.graph->constant(0) - a;
}

Scalar operator*(Scalar a, Scalar b) {
  if (a.is(0) || b.is(1)) return a;
  if (b.is(0) || a.is(1)) return b;
  return binary(Op::Multiply, a, b, (a.id == b.id && a.is_real()) || (a.is_nonnegative() && b.is_nonnegative()));
}

Scalar operator/(Scalar a, Scalar b) {
  if (b.is(1) || (a.is(0) && !b.constant())) return a;
  return binary(Op::Divide, a, b, a.is_nonnegative() && b.is_nonnegative());
}

Scalar real(Scalar a) {
  if (a.is_real()) return a;
  if (node_of(a).op == Op::Compose) return {a.graph, node_of(a).operands[0]};
  return a.graph->add(Node{.op = Op::RealPart, .operands = {a.id, -1, -1}});
}

Scalar imag(Scalar a) {
  if (a.is_real()) return a.graph->constant(0);
  if (node_of(a).op == Op::Compose) return {a.graph, node_of(a).operands[1]};
  return a.graph->add(Node{.op = Op::ImagPart, .operands = {a.id, -1, -1}});
}

Scalar conj(Scalar a) {
  return compose(real(a), -imag(a));
}

Scalar compose(Scalar a, Scalar b) {
  a = real(a);
  b = real(b);
  return b.is(0) ? a : a.graph->add(Node{.op = Op::Compose, .real = false, .operands = {a.id, b.id, -1}});
}

Scalar select(Scalar condition, Scalar yes, Scalar no) {
  condition = real(condition);
  if (condition.is(0)) return no;
  if (condition.constant() || yes.id == no.id) return yes;
  return yes.graph->add(Node{Op::Select,
                             yes.is_real() && no.is_real(),
                             yes.is_nonnegative() && no.is_nonnegative(),
                             {condition.id, yes.id, no.id}});
}

Scalar apply(RealFunction function, Scalar a, std::optional<Scalar> b, bool nonnegative) {
  return a.graph->add(Node{.op = Op::OfReals,
                           .nonnegative = nonnegative,
                           .operands = {real(a).id, real(b.value_or(a)).id, -1},
                           .real_function = function});
}

Scalar apply(ComplexFunction function, Scalar a, std::optional<Scalar> b) {
  return a.graph->add(
      Node{.op = Op::OfComplex, .real = false, .operands = {a.id, b.value_or(a).id, -1}, .complex_function = function});
}

}  // namespace resona::symbolic
