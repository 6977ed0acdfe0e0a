#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona::symbolic {

class Graph;

/// A number that may differ from point to point: a node of a graph. Arithmetic on it adds nodes.
struct Scalar {
  Graph* graph = nullptr;
  int id = 0;

  [[nodiscard]] std::optional<Complex> constant() const;
  [[nodiscard]] bool is(double number) const { return constant() == Complex(number); }
  [[nodiscard]] bool is_real() const;
  [[nodiscard]] bool is_nonnegative() const;
};

using RealFunction = double (*)(double, double);
using ComplexFunction = Complex (*)(Complex, Complex);

enum class Op : std::uint8_t {
  Constant,
  Add,
  Subtract,
  Multiply,
  Divide,
  RealPart,
  ImagPart,
  Compose,    ///< a + i b, of real a and b
  Select,     ///< a != 0 ? b : c, of real a
  OfReals,    ///< a `RealFunction` of real a and b
  OfComplex,  ///< a `ComplexFunction`
  Result,     ///< one result of a task
};

struct Node {
  Op op = Op::Constant;
  bool real = true;
  bool nonnegative = false;
  std::array<int, 3> operands{-1, -1, -1};  ///< earlier nodes
  Complex value;
  RealFunction real_function = nullptr;
  ComplexFunction complex_function = nullptr;
  int task = -1;

  friend bool operator==(const Node&, const Node&) = default;
};

/// The value of a node that is no constant, choice or result, from those of its operands.
Complex fold(const Node& node, Complex a, Complex b);

/// One number at each point. `imag` is null for a real one.
struct Column {
  double* real = nullptr;
  double* imag = nullptr;

  [[nodiscard]] Complex at(std::size_t point) const { return {real[point], imag != nullptr ? imag[point] : 0}; }
  void set(std::size_t point, Complex value) const {
    real[point] = value.real();
    if (imag != nullptr) imag[point] = value.imag();
  }
};

/// Work that arithmetic cannot express: reading a field, searching a table, storing a variable.
struct Task {
  enum class Kind {
    Pure,     ///< a function of its operands alone: done at once if they are constant
    Reading,  ///< also reads from outside
    Check,    ///< pure, and run though nothing uses its results
    Failure,  ///< throws, and only once the program runs
    Effect,   ///< run each time it is written, in order
    Carried,  ///< an effect that reads what the point before has left, so that points must run one by one
  };
  Kind kind = Kind::Pure;
  std::string key;  ///< tasks with one key, if it is not empty, and equal operands are one task
  std::vector<Scalar> operands;
  int result_count = 0;
  bool real = true;

  // It has one of these two.
  /// Maps operands to results, which start as zero, at each point where the task's branch of `?:` is taken.
  std::function<void(std::span<const Complex>, std::span<Complex>)> at_point;
  /// Fills the results at all points.
  std::function<void(std::span<const Column>)> fill;

  Scalar guard;        ///< set by the graph: where its branch is taken
  int first_node = 0;  ///< set by the graph: that of its first result, or the next node if it has none

  [[nodiscard]] bool always_runs() const { return kind >= Kind::Check; }
  [[nodiscard]] bool is_effect() const { return kind == Kind::Effect || kind == Kind::Carried; }
};

/// Scalar operations in the order of their evaluation. It folds constants, products with 0 and 1 included, and holds
/// each operation on the same operands once. So a diagonal tensor or a real coefficient costs no more than it must.
class Graph {
 public:
  Graph();
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  Scalar constant(Complex value);
  /// The node, or the constant that it makes of constant operands.
  Scalar add(Node node);
  /// The results of a task, which runs where `guard()` is not 0.
  std::vector<Scalar> add(Task task);
  /// Makes a check or a failure pure.
  void run_only_if_used(std::size_t task) { tasks_[task].kind = Task::Kind::Pure; }

  /// The derivative of a function's value with respect to one of its operands. It is made only on demand.
  struct Slope {
    int operand;
    std::function<Scalar()> make;
  };
  /// Returns `value`, which now has a derivative with respect to `operand`.
  Scalar with_slope(Scalar value, Scalar operand, std::function<Scalar()> make);
  [[nodiscard]] std::vector<Slope> slopes_of(int node) const;

  [[nodiscard]] Scalar guard() { return {this, guard_}; }
  void set_guard(Scalar guard) { guard_ = guard.id; }

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Task>& tasks() const { return tasks_; }

 private:
  struct NodeHash {
    std::size_t operator()(const Node& node) const;
  };
  Scalar intern(const Node& node);
  std::vector<Scalar> results_of(const Task& task);

  std::vector<Node> nodes_;
  std::vector<Task> tasks_;
  std::unordered_map<Node, int, NodeHash> known_nodes_;
  std::map<std::pair<std::string, std::vector<int>>, int> known_tasks_;
  std::map<int, std::vector<Slope>> slopes_;
  int guard_ = 0;
};

Scalar operator+(Scalar a, Scalar b);
Scalar operator-(Scalar a, Scalar b);
Scalar operator*(Scalar a, Scalar b);
Scalar operator/(Scalar a, Scalar b);
Scalar operator-(Scalar a);
inline Scalar operator*(Complex a, Scalar b) {
  return b.graph->constant(a) * b;
}
inline Scalar operator+(Scalar a, Complex b) {
  return a + a.graph->constant(b);
}

Scalar real(Scalar a);
Scalar imag(Scalar a);
Scalar conj(Scalar a);
/// a + i b, of the real parts of a and b.
Scalar compose(Scalar a, Scalar b);
/// `yes` where the real part of `condition` is not 0. The value not taken may be anything, NaN too.
Scalar select(Scalar condition, Scalar yes, Scalar no);
/// A function of the real parts. One of a single operand ignores its second.
Scalar apply(RealFunction function, Scalar a, std::optional<Scalar> b = {}, bool nonnegative = false);
Scalar apply(ComplexFunction function, Scalar a, std::optional<Scalar> b = {});

}  // namespace resona::symbolic
