#include "Kernel/Expression/Program.h"

#include <algorithm>

namespace resona::symbolic {
namespace {

/// r = f(a, b), in a loop for each mix of real and complex operands, so that each can be vectorised.
template <class Function>
void combine(Function f, Column r, Column a, Column b, std::size_t begin, std::size_t end) {
  const auto loop = [&](auto left, auto right) {
    for (std::size_t p = begin; p < end; ++p) {
      const Complex value = f(left(p), right(p));
      r.real[p] = value.real();
      r.imag[p] = value.imag();
    }
  };
  const auto real = [](Column c) { return [c](std::size_t p) { return c.real[p]; }; };
  const auto complex = [](Column c) { return [c](std::size_t p) { return Complex(c.real[p], c.imag[p]); }; };
  if (r.imag == nullptr) {
    for (std::size_t p = begin; p < end; ++p) r.real[p] = f(a.real[p], b.real[p]);
  } else if (a.imag == nullptr) {
    loop(real(a), complex(b));
  } else if (b.imag == nullptr) {
    loop(complex(a), real(b));
  } else {
    loop(complex(a), complex(b));
  }
}

}  // namespace

Program::Program(const Graph& graph, std::span<const Scalar> outputs) : graph_(&graph), steps_(needed_steps(outputs)) {
  split_serial_steps();
  assign_rows(outputs);
}

std::vector<int> Program::inputs_of(Step step) const {
  std::vector<int> inputs;
  if (step.task >= 0) {
    const Task& task = graph_->tasks()[step.task];
    inputs.push_back(task.guard.id);
    for (const Scalar operand : task.operands) inputs.push_back(operand.id);
  } else {
    for (const int operand : graph_->nodes()[step.node].operands) {
      if (operand >= 0) inputs.push_back(operand);
    }
  }
  return inputs;
}

std::vector<int> Program::outputs_of(Step step) const {
  if (step.task < 0) return {step.node};
  const Task& task = graph_->tasks()[step.task];
  std::vector<int> outputs(task.result_count);
  for (int k = 0; k < task.result_count; ++k) outputs[k] = task.first_node + k;
  return outputs;
}

std::vector<Program::Step> Program::needed_steps(std::span<const Scalar> outputs) const {
  const std::vector<Node>& nodes = graph_->nodes();
  const std::vector<Task>& tasks = graph_->tasks();
  std::vector<bool> node_needed(nodes.size()), task_needed(tasks.size());
  for (const Scalar output : outputs) node_needed[output.id] = true;

  std::vector<Step> steps;
  const auto need = [&](Step step) {
    steps.push_back(step);
    for (const int input : inputs_of(step)) node_needed[input] = true;
  };
  int task = static_cast<int>(tasks.size()) - 1;
  for (int node = static_cast<int>(nodes.size()) - 1; node >= 0; --node) {
    for (; task >= 0 && tasks[task].first_node > node; --task) {
      if (task_needed[task] || tasks[task].always_runs()) need({.task = task});
    }
    if (!node_needed[node] || nodes[node].op == Op::Constant) continue;
    if (nodes[node].op == Op::Result) {
      task_needed[nodes[node].task] = true;
    } else {
      need({.node = node});
    }
  }
  std::reverse(steps.begin(), steps.end());
  return steps;
}

void Program::split_serial_steps() {
  const std::vector<Task>& tasks = graph_->tasks();
  if (std::none_of(tasks.begin(), tasks.end(), [](const Task& t) { return t.kind == Task::Kind::Carried; })) return;
  std::vector<bool> serial(graph_->nodes().size());
  std::vector<Step> others;
  for (const Step step : steps_) {
    const std::vector<int> inputs = inputs_of(step);
    const bool is_serial = (step.task >= 0 && tasks[step.task].is_effect()) ||
                           std::any_of(inputs.begin(), inputs.end(), [&](int input) { return serial[input]; });
    for (const int output : outputs_of(step)) serial[output] = is_serial;
    (is_serial ? serial_steps_ : others).push_back(step);
  }
  steps_ = std::move(others);
}

// A row serves again once its node has been read for the last time, which keeps a long program within the cache.
void Program::assign_rows(std::span<const Scalar> outputs) {
  const std::vector<Node>& nodes = graph_->nodes();
  std::vector<Step> steps = steps_;
  steps.insert(steps.end(), serial_steps_.begin(), serial_steps_.end());
  std::vector<int> readers(nodes.size());
  for (const Scalar output : outputs) ++readers[output.id];
  for (const Step step : steps) {
    for (const int input : inputs_of(step)) ++readers[input];
  }

  slots_.resize(nodes.size());
  std::vector<int> spare;
  const auto take_row = [&] {
    if (spare.empty()) return row_count_++;
    const int index = spare.back();
    spare.pop_back();
    return index;
  };
  const auto place = [&](int node) { slots_[node] = {take_row(), nodes[node].real ? -1 : take_row()}; };
  for (int node = 0; node < static_cast<int>(nodes.size()); ++node) {
    if (nodes[node].op != Op::Constant || readers[node] == 0) continue;
    constants_.push_back(node);
    place(node);
  }
  for (const Step step : steps) {
    for (const int output : outputs_of(step)) place(output);
    for (const int input : inputs_of(step)) {
      if (--readers[input] > 0 || nodes[input].op == Op::Constant) continue;
      spare.push_back(slots_[input].real);
      if (!nodes[input].real) spare.push_back(slots_[input].imag);
    }
  }
}

std::span<const double> Program::row(int index) const {
  if (index < 0) return {};
  return {storage_.data() + index * capacity_, count_};
}

Column Program::column(int node) {
  if (node < 0) return {};
  const Slot slot = slots_[node];
  return {storage_.data() + slot.real * capacity_, slot.imag < 0 ? nullptr : storage_.data() + slot.imag * capacity_};
}

void Program::run(std::size_t count) {
  count_ = count;
  if (count == 0) return;
  if (count > capacity_) {
    capacity_ = count;
    storage_.resize(row_count_ * capacity_);
    for (const int node : constants_) {
      const Column constant = column(node);
      for (std::size_t p = 0; p < count; ++p) constant.set(p, graph_->nodes()[node].value);
    }
  }
  for (const Step step : steps_) execute(step, 0, count);
  if (serial_steps_.empty()) return;
  for (std::size_t p = 0; p < count; ++p) {
    for (const Step step : serial_steps_) execute(step, p, p + 1);
  }
}

void Program::execute(const Task& task, std::size_t begin, std::size_t end) {
  columns_.clear();
  for (const Scalar operand : task.operands) columns_.push_back(column(operand.id));
  for (int k = 0; k < task.result_count; ++k) columns_.push_back(column(task.first_node + k));
  if (task.fill) return task.fill(columns_);

  numbers_.resize(columns_.size());
  const std::size_t operand_count = task.operands.size();
  const std::span<Complex> results = std::span(numbers_).subspan(operand_count);
  const double* guard = column(task.guard.id).real;
  for (std::size_t p = begin; p < end; ++p) {
    std::fill(results.begin(), results.end(), Complex());
    if (guard[p] != 0) {
      for (std::size_t k = 0; k < operand_count; ++k) numbers_[k] = columns_[k].at(p);
      task.at_point(std::span(numbers_).first(operand_count), results);
    }
    for (std::size_t k = operand_count; k < columns_.size(); ++k) columns_[k].set(p, numbers_[k]);
  }
}

void Program::execute(Step step, std::size_t begin, std::size_t end) {
  if (step.task >= 0) return execute(graph_->tasks()[step.task], begin, end);
  const Node& node = graph_->nodes()[step.node];
  const Column r = column(step.node);
  const Column a = column(node.operands[0]), b = column(node.operands[1]), c = column(node.operands[2]);
  const auto copy = [&](const double* from, double* to) { std::copy(from + begin, from + end, to + begin); };
  switch (node.op) {
    case Op::Add:
      return combine(std::plus(), r, a, b, begin, end);
    case Op::Subtract:
      return combine(std::minus(), r, a, b, begin, end);
    case Op::Multiply:
      return combine(std::multiplies(), r, a, b, begin, end);
    case Op::Divide:
      return combine(std::divides(), r, a, b, begin, end);
    case Op::RealPart:
      return copy(a.real, r.real);
    case Op::ImagPart:
      return copy(a.imag, r.real);
    case Op::Compose:
      copy(a.real, r.real);
      return copy(b.real, r.imag);
    case Op::Select:
      for (std::size_t p = begin; p < end; ++p) r.set(p, a.real[p] != 0 ? b.at(p) : c.at(p));
      return;
    case Op::OfReals:
      for (std::size_t p = begin; p < end; ++p) r.real[p] = node.real_function(a.real[p], b.real[p]);
      return;
    case Op::OfComplex:
      for (std::size_t p = begin; p < end; ++p) r.set(p, node.complex_function(a.at(p), b.at(p)));
      return;
    case Op::Constant:
    case Op::Result:
      return;
  }
}

}  // namespace resona::symbolic
