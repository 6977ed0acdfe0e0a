#include "Kernel/Expression/PairProgram.h"

#include <algorithm>

namespace resona::symbolic {
namespace {

/// Visits the tasks, and the nodes that are not their results, in the order in which they were added.
template <class OnNode, class OnTask>
void walk_graph(const Graph& graph, const OnNode& on_node, const OnTask& on_task) {
  int task = 0;
  for (int node = 0; node <= std::ssize(graph.nodes()); ++node) {
    for (; task < std::ssize(graph.tasks()) && graph.tasks()[task].first_node <= node; ++task) on_task(task);
    if (node < std::ssize(graph.nodes()) && graph.nodes()[node].op != Op::Result) on_node(node);
  }
}

/// Copies parts of one graph into another, and its constants as they are asked for.
class GraphCopier {
 public:
  GraphCopier(const Graph& from, Graph& to) : from_(from), to_(to), copies_(from.nodes().size()) {}

  [[nodiscard]] Scalar copy_of(int node) const {
    return from_.nodes()[node].op == Op::Constant ? to_.constant(from_.nodes()[node].value) : copies_[node];
  }
  void stand_in(int first_node, std::span<const Scalar> copies) {
    std::copy(copies.begin(), copies.end(), copies_.begin() + first_node);
  }
  void copy_node(int index) {
    Node node = from_.nodes()[index];
    if (node.op == Op::Constant) return;
    for (int& operand : node.operands) operand = operand < 0 ? operand : copy_of(operand).id;
    copies_[index] = to_.add(node);
  }
  void copy_task(int index) {
    Task task = from_.tasks()[index];
    const int first_node = task.first_node;
    for (Scalar& operand : task.operands) operand = copy_of(operand.id);
    to_.set_guard(copy_of(task.guard.id));
    stand_in(first_node, to_.add(std::move(task)));
  }

 private:
  const Graph& from_;
  Graph& to_;
  std::vector<Scalar> copies_;
};

}  // namespace

PairSplit::PairSplit(const Graph& graph, std::vector<Scalar> outputs, std::map<std::string, std::size_t> target_tasks)
    : graph_(graph),
      outputs_(std::move(outputs)),
      target_tasks_(std::move(target_tasks)),
      node_varies_(graph.nodes().size()),
      task_varies_(graph.tasks().size()) {
  std::vector<bool> crosses(graph.nodes().size());
  for (const Scalar output : outputs_) crosses[output.id] = true;
  const auto follow = [&](std::vector<int> inputs) {
    std::erase(inputs, -1);
    if (std::none_of(inputs.begin(), inputs.end(), [&](int input) { return node_varies_[input]; })) return false;
    for (const int input : inputs) crosses[input] = true;
    return true;
  };
  GraphCopier copier(graph, source_graph_);
  const auto on_node = [&](int node) {
    const std::array<int, 3>& operands = graph.nodes()[node].operands;
    node_varies_[node] = follow({operands.begin(), operands.end()});
    if (!node_varies_[node]) copier.copy_node(node);
  };
  const auto on_task = [&](int index) {
    const Task& task = graph.tasks()[index];
    std::vector<int> inputs{task.guard.id};
    for (const Scalar operand : task.operands) inputs.push_back(operand.id);
    task_varies_[index] = target_tasks_.contains(task.key) || follow(inputs);
    std::fill_n(node_varies_.begin() + task.first_node, task.result_count, task_varies_[index]);
    if (!task_varies_[index]) copier.copy_task(index);
  };
  walk_graph(graph, on_node, on_task);
  for (int node = 0; node < std::ssize(crosses); ++node) {
    if (!crosses[node] || node_varies_[node] || graph.nodes()[node].op == Op::Constant) continue;
    tabulated_.push_back(node);
    source_outputs_.push_back(copier.copy_of(node));
  }
  source_program_.emplace(source_graph_, source_outputs_);
}

std::vector<double> PairSplit::tabulate(std::size_t count) {
  source_program_->run(count);
  std::vector<double> table;
  for (const Scalar output : source_outputs_) {
    for (const auto row : {source_program_->real(output), source_program_->imag(output)}) {
      table.insert(table.end(), row.begin(), row.end());
    }
  }
  return table;
}

PairProgram::PairProgram(const PairSplit& split) {
  const Graph& whole = split.graph_;
  GraphCopier copier(whole, graph_);
  std::size_t row = 0;
  for (const int node : split.tabulated_) {
    const bool is_real = whole.nodes()[node].real;
    const auto fill = [this, row](std::span<const Column> out) {
      std::copy_n(table_.data() + row * count_, count_, out[0].real);
      if (out[0].imag != nullptr) std::copy_n(table_.data() + (row + 1) * count_, count_, out[0].imag);
    };
    copier.stand_in(node, graph_.add({.kind = Task::Kind::Reading, .result_count = 1, .real = is_real, .fill = fill}));
    row += is_real ? 1 : 2;
  }
  const auto on_node = [&](int node) {
    if (split.node_varies_[node]) copier.copy_node(node);
  };
  const auto on_task = [&](int index) {
    if (!split.task_varies_[index]) return;
    const Task& task = whole.tasks()[index];
    const auto target = split.target_tasks_.find(task.key);
    if (target == split.target_tasks_.end()) return copier.copy_task(index);
    const auto fill = [this, first = target->second](std::span<const Column> out) {
      for (std::size_t c = 0; c < out.size(); ++c) std::fill_n(out[c].real, count_, target_[first + c].real());
    };
    copier.stand_in(task.first_node,
                    graph_.add({.kind = Task::Kind::Reading, .result_count = task.result_count, .fill = fill}));
  };
  walk_graph(whole, on_node, on_task);
  for (const Scalar output : split.outputs_) outputs_.push_back(copier.copy_of(output.id));
  program_.emplace(graph_, outputs_);
}

void PairProgram::run(std::span<const Complex> target, std::span<const double> table, std::size_t count) {
  target_ = target;
  table_ = table;
  count_ = count;
  program_->run(count);
}

}  // namespace resona::symbolic
