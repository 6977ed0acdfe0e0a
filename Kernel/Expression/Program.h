#pragma once

#include <span>
#include <vector>

#include "Kernel/Expression/Graph.h"

namespace resona::symbolic {

/// Evaluates what some nodes of a graph need, and its checks and effects, one operation at a time over many points.
/// The graph must outlive it. A copy has its own storage.
class Program {
 public:
  Program(const Graph& graph, std::span<const Scalar> outputs);

  /// Whether `run` has nothing to do but to spread constants.
  [[nodiscard]] bool is_constant() const { return steps_.empty() && serial_steps_.empty(); }

  void run(std::size_t count);

  /// [point] of an output, after `run`. `imag` is empty for a real one.
  [[nodiscard]] std::span<const double> real(Scalar output) const { return row(slots_[output.id].real); }
  [[nodiscard]] std::span<const double> imag(Scalar output) const { return row(slots_[output.id].imag); }
  [[nodiscard]] Complex at(Scalar output, std::size_t point) const {
    return {real(output)[point], output.is_real() ? 0 : imag(output)[point]};
  }

 private:
  /// A node, or else a task.
  struct Step {
    int node = -1, task = -1;
  };
  /// The rows of the storage that hold a node.
  struct Slot {
    int real = -1, imag = -1;
  };

  [[nodiscard]] std::vector<int> inputs_of(Step step) const;
  [[nodiscard]] std::vector<int> outputs_of(Step step) const;
  [[nodiscard]] std::vector<Step> needed_steps(std::span<const Scalar> outputs) const;
  void split_serial_steps();
  void assign_rows(std::span<const Scalar> outputs);

  [[nodiscard]] std::span<const double> row(int index) const;
  Column column(int node);
  void execute(Step step, std::size_t begin, std::size_t end);
  void execute(const Task& task, std::size_t begin, std::size_t end);

  const Graph* graph_;
  std::vector<Step> steps_;
  std::vector<Step> serial_steps_;  ///< run after the others, point by point
  std::vector<Slot> slots_;         ///< [node]
  std::vector<int> constants_;
  int row_count_ = 0;

  std::size_t count_ = 0, capacity_ = 0;
  std::vector<double> storage_;  ///< [row][point]
  std::vector<Column> columns_;
  std::vector<Complex> numbers_;
};

}  // namespace resona::symbolic
