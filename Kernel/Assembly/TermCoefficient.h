#pragma once

#include <span>
#include <vector>

#include "Kernel/Assembly/CellKernel.h"
#include "Kernel/Assembly/Task.h"

namespace resona {

/// The left side of a term on each unit vector, and then the right side on each.
std::vector<Request> requests_of(const Term& term, int test_components, int trial_components);

/// The matrix C for which a term is test . C trial. Both sides of a term are linear, so the column b of a side is its
/// value with the unit vector b in place of the basis function; what is constant folds as they are compiled.
class TermCoefficient {
 public:
  /// In the cells of `batch`, or without cells in the task's region. A source counts as having one trial component.
  TermCoefficient(const AssemblyContext& context, const Task& task, int test_components, int trial_components,
                  const CellBatch* batch);

  [[nodiscard]] const Dependence& dependence() const { return evaluator_.dependence(); }
  [[nodiscard]] bool is_real() const { return real_; }

  /// The entries that can be other than zero, among the active components, times `measures`.
  std::span<const CoefficientEntry> evaluate(std::span<const double> measures, unsigned active_test,
                                             unsigned active_trial);

 private:
  /// A component of the left side times one of the right side: the same one, unless a Factor is a tensor.
  struct Product {
    int test, trial, left, right;
    Complex weight;
  };

  [[nodiscard]] std::size_t right(int test_component) const { return trial_components_ + test_component; }
  void add(const Product& product, std::span<const double> measures, CoefficientEntry& entry) const;

  Evaluator evaluator_;
  std::size_t trial_components_;
  bool real_ = true;
  std::vector<Product> products_;  ///< by test, then by trial component
  std::vector<CoefficientEntry> entries_;
};

}  // namespace resona
