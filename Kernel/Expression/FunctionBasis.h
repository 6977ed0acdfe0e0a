#pragma once

#include <map>
#include <set>
#include <span>
#include <vector>

#include "Kernel/Expression/Graph.h"

namespace resona::symbolic {

/// A product of whole powers of nodes: [node], its exponent, which is not 0. The empty one is 1.
using Product = std::map<int, int>;

/// a b^exponent
Product times(Product a, const Product& b, int exponent = 1);
/// It adds nodes to the graph.
Scalar value_of(const Product& product, Graph& graph);

struct Multiple {
  Complex constant = 1;
  Product product;
};

/// The algebra of the nodes that are functions of one variable alone: which are multiples of one another, and which
/// are linear combinations of others. It reads that from how they are written, and never evaluates one.
class FunctionBasis {
 public:
  explicit FunctionBasis(Scalar variable) : graph_(*variable.graph), variable_(variable.id) {}

  /// Takes note of the next node of the graph that depends on the variable. `is_function` if on nothing else.
  void add(int id, bool is_function);
  /// Of a constant, or of a function. Its factors are no products or quotients.
  [[nodiscard]] Multiple multiple_of(int id) const;

  struct Reduction {
    std::vector<Product> basis;
    std::vector<std::vector<Complex>> weights;  ///< [function][member of the basis]
  };
  /// The functions themselves, unless fewer span them, or powers of the variable do. It adds nodes to the graph.
  Reduction reduce(std::span<const Product> functions);

 private:
  /// A sum of constants, with the sum of their moduli: what is left of a cancellation is rounding.
  struct Coefficient {
    Complex value;
    double size = 0;
  };
  using Polynomial = std::map<Product, Coefficient>;
  /// A linear combination of the functions.
  struct Row {
    Polynomial terms;
    std::vector<Complex> shares;  ///< [function]
    Product pivot;                ///< the monomial that it alone has, with the coefficient 1
  };

  [[nodiscard]] Multiple factorise(int id) const;
  [[nodiscard]] bool is_polynomial(const Product& product) const;
  [[nodiscard]] bool is_shared(const Product& product) const;
  void expand_sums();
  [[nodiscard]] Polynomial expand(const Product& product) const;
  static void add_to(Polynomial& sum, const Polynomial& other, Complex weight, const Product& factor = {});
  static std::vector<Row> echelon(std::span<const Polynomial> expansions);
  Multiple function_of(const Row& row, std::span<const Product> functions, std::span<const Polynomial> expansions);

  Graph& graph_;
  int variable_;
  std::map<int, Multiple> multiples_;  ///< [node]
  std::set<int> polynomials_;          ///< the sums that are polynomials in the variable
  std::map<Product, int> uses_;        ///< how many nodes take a multiple of it as an operand
  std::map<int, Polynomial> opened_;   ///< the sums that are multiplied out; any other node is an indeterminate
};

}  // namespace resona::symbolic
