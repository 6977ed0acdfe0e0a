#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "Kernel/Expression/FunctionBasis.h"

namespace resona::symbolic {

/// Writes nodes of a graph as sums of products f(variable) g, in which g does not depend on the variable.
class Separation {
 public:
  /// `variable` is a reading. The graph must outlive this, and the functions that it makes.
  /// With `allows_waves`, a g may hold exponentials, sines and cosines of what is linear in the variable.
  Separation(Scalar variable, bool allows_waves)
      : graph_(*variable.graph), variable_(variable.id), allows_waves_(allows_waves), basis_(variable) {}

  /// One f, and its g in each of some values.
  struct Summand {
    Product function;
    std::vector<Scalar> rests;
  };
  /// With as few f as it can find, always in the same order. None if arithmetic alone finds no such sums. It adds
  /// nodes to the graph.
  std::optional<std::vector<Summand>> separate(std::span<const Scalar> values);
  /// Why the last values did not separate, of which "it" is the variable.
  [[nodiscard]] std::string_view obstacle() const { return obstacle_; }
  /// Whether some g so far may hold a wave.
  [[nodiscard]] bool has_waves() const { return has_waves_; }
  /// Whether each check of the graph is about the variable alone, or not about it at all.
  [[nodiscard]] bool separates_checks();
  /// Whether a node depends on the variable.
  [[nodiscard]] bool varies(Scalar value);
  /// From now on, programs of the graph leave out the checks that are about the variable.
  void leave_out_checks();
  /// Evaluates an f, and runs the checks that are about the variable. It serves one thread at a time.
  std::function<Complex(Complex)> evaluator(Scalar function);

 private:
  /// What a node depends on. The values are bits.
  enum Reach : unsigned { Nothing = 0, Variable = 1, Others = 2, Both = 3 };
  /// The g of each f, or why there are none.
  struct Sum {
    std::map<Product, Scalar> terms;
    std::string_view obstacle;
  };

  void classify();
  [[nodiscard]] unsigned reach_of(const Task& task) const;
  Sum expand(int id);
  Sum expand_mixed(const Node& node);
  Sum multiply(const Sum& a, const Sum& b, bool divides);
  [[nodiscard]] bool is_wave(const Node& node) const;
  void add(Sum& sum, Scalar function, Scalar rest);
  [[nodiscard]] Scalar at(int id) const { return {&graph_, id}; }

  Graph& graph_;
  int variable_;
  bool allows_waves_, has_waves_ = false;
  std::string_view obstacle_;
  FunctionBasis basis_;
  std::vector<unsigned> reach_;  ///< [node]
  std::vector<Sum> sums_;        ///< [node]
};

/// Whether a node is an exponential, a sine or a cosine. It is defined beside those.
bool is_exponential(const Node& node);

}  // namespace resona::symbolic
