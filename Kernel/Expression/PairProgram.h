#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "Kernel/Expression/Program.h"

namespace resona::symbolic {

/// Divides a graph over pairs of a target and a source. What no target changes is computed once for each source, into a
/// table. Only the rest is computed for each pair.
class PairSplit {
 public:
  /// The tasks whose keys are in `target_tasks` stand for the values of a target, from the place given on. `graph` must
  /// outlive this object, and have no task of the kind Carried.
  PairSplit(const Graph& graph, std::vector<Scalar> outputs, std::map<std::string, std::size_t> target_tasks);

  /// Computes `count` sources with the graph's other tasks. Returns their table, [row][source].
  std::vector<double> tabulate(std::size_t count);

 private:
  friend class PairProgram;

  const Graph& graph_;
  std::vector<Scalar> outputs_;
  std::map<std::string, std::size_t> target_tasks_;
  std::vector<bool> node_varies_, task_varies_;  ///< with the target
  std::vector<int> tabulated_;                   ///< nodes, each with one row, or two if it is complex
  Graph source_graph_;
  std::vector<Scalar> source_outputs_;
  std::optional<Program> source_program_;
};

/// The part of a split graph that is computed for each pair. Threads take one each.
class PairProgram {
 public:
  explicit PairProgram(const PairSplit& split);

  /// For one target, and the `count` sources of a table.
  void run(std::span<const Complex> target, std::span<const double> table, std::size_t count);
  /// [source], after `run`. `imag` is empty for a real output.
  [[nodiscard]] std::span<const double> real(std::size_t output) const { return program_->real(outputs_[output]); }
  [[nodiscard]] std::span<const double> imag(std::size_t output) const { return program_->imag(outputs_[output]); }

 private:
  Graph graph_;
  std::vector<Scalar> outputs_;
  std::optional<Program> program_;
  std::span<const Complex> target_;
  std::span<const double> table_;
  std::size_t count_ = 0;
};

}  // namespace resona::symbolic
