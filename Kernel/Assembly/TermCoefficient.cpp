#include "Kernel/Assembly/TermCoefficient.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "Kernel/Field/Memory.h"

namespace resona {
namespace {

Evaluator compile(const AssemblyContext& context, const Task& task, int test_components, int trial_components,
                  const CellBatch* batch) {
  State& state = context.state;
  const std::vector<Request> requests = requests_of(*task.term, test_components, trial_components);
  Scope scope = context.scope_of(task);
  if (const std::optional<double> frequency = state.systems[context.system].frequency;
      frequency && task.term->holds_eigenvalue() && !task.frequency_piece && !context.rehearsal) {
    // As in a Factor, a variable of the model does not hide them.
    const double omega = 2 * std::numbers::pi * *frequency;
    scope.variables = {{"Omega", Value::scalar(omega)}, {"Lambda", Value::scalar({0, omega})}};
  }
  return batch ? Evaluator(state, scope, requests, *batch) : Evaluator(state, scope, requests);
}

bool is_diagonal(const Evaluator& evaluator, std::size_t request) {
  const auto vanishes = [&](int component) { return evaluator.constant(request, component) == 0.0; };
  return evaluator.shape(request) == Shape::Tensor && std::ranges::all_of(std::array{1, 2, 3, 5, 6, 7}, vanishes);
}

/// One component of a result, at any point.
class Reader {
 public:
  Reader(const Evaluator& evaluator, std::size_t request, int component)
      : constant_(evaluator.constant(request, component)) {
    if (constant_) return;
    real_ = evaluator.real(request, component);
    imag_ = evaluator.imag(request, component);
  }

  [[nodiscard]] bool is_constant() const { return constant_.has_value(); }
  Complex operator[](std::size_t p) const {
    return constant_ ? *constant_ : Complex(real_[p], imag_.empty() ? 0 : imag_[p]);
  }

 private:
  std::optional<Complex> constant_;
  std::span<const double> real_, imag_;
};

}  // namespace

std::vector<Request> requests_of(const Term& term, int test_components, int trial_components) {
  std::vector<Request> requests;
  for (int b = 0; b < trial_components; ++b) {
    requests.push_back({.expression = term.left, .dof = Value::unit(static_cast<Shape>(trial_components), b)});
  }
  for (int a = 0; a < test_components; ++a) {
    requests.push_back({.expression = term.right, .test = Value::unit(static_cast<Shape>(test_components), a)});
  }
  return requests;
}

TermCoefficient::TermCoefficient(const AssemblyContext& context, const Task& task, int test_components,
                                 int trial_components, const CellBatch* batch)
    : evaluator_(compile(context, task, test_components, trial_components, batch)),
      trial_components_(trial_components) {
  const Term& term = *task.term;
  if (!evaluator_.is_known(0) || !evaluator_.is_known(right(0))) return;  // only in a rehearsal
  const Shape shape = evaluator_.shape(0), other = evaluator_.shape(right(0));
  // Models for GetDP write a plain 0 for a vector source, and a diagonal tensor for a scalar coefficient.
  if (!term.trial && shape == Shape::Scalar && evaluator_.constant(0, 0) == 0.0) return;
  if (task.tensor && shape != Shape::Vector) {
    throw Error(term.factor->position,
                fmt::format("this Factor is a tensor, so the left side of its term must be a vector, not a {}",
                            name_of(shape)));
  }
  if (other == Shape::Scalar && is_diagonal(evaluator_, 0)) {
    warn_once(context.state, term.left->position,
              "the left side of this term is a tensor; as in GetDP, only its xx component counts");
  } else if (shape != other) {
    throw Error(term.left->position,
                fmt::format("the left side of this term is a {} and its right side a {}: they must "
                            "have one shape",
                            name_of(shape), name_of(other)));
  }
  for (int a = 0; a < test_components; ++a) {
    for (int b = 0; b < trial_components; ++b) {
      for (int k = 0; k < component_count(other); ++k) {
        for (int j = 0; j < component_count(other); ++j) {
          const Complex weight = task.tensor ? task.tensor->components[3 * k + j] : Complex(j == k ? 1 : 0);
          if (weight == 0.0 || evaluator_.constant(b, j) == 0.0 || evaluator_.constant(right(a), k) == 0.0) continue;
          products_.push_back({a, b, j, k, weight});
          real_ = real_ && evaluator_.is_real(b) && evaluator_.is_real(right(a)) && weight.imag() == 0;
        }
      }
    }
  }
}

void TermCoefficient::add(const Product& product, std::span<const double> measures, CoefficientEntry& entry) const {
  const Reader trial(evaluator_, product.trial, product.left);
  const Reader test(evaluator_, right(product.test), product.right);
  if (trial.is_constant() && test.is_constant()) {
    const Complex value = product.weight * trial[0] * test[0];
    for (std::size_t p = 0; p < entry.real.size(); ++p) entry.real[p] += value.real() * measures[p];
    for (std::size_t p = 0; p < entry.imag.size(); ++p) entry.imag[p] += value.imag() * measures[p];
    return;
  }
  const bool is_weighted = product.weight != 1.0;
  for (std::size_t p = 0; p < measures.size(); ++p) {
    Complex value = trial[p] * test[p] * measures[p];
    if (is_weighted) value *= product.weight;
    entry.real[p] += value.real();
    if (!real_) entry.imag[p] += value.imag();
  }
}

std::span<const CoefficientEntry> TermCoefficient::evaluate(std::span<const double> measures, unsigned active_test,
                                                            unsigned active_trial) {
  if (!evaluator_.is_constant()) evaluator_.evaluate();
  std::size_t count = 0;
  for (const Product& product : products_) {
    if ((active_test >> product.test & active_trial >> product.trial & 1U) == 0) continue;
    if (count == 0 || entries_[count - 1].test != product.test || entries_[count - 1].trial != product.trial) {
      if (count == entries_.size()) entries_.emplace_back();
      CoefficientEntry& entry = entries_[count++];
      entry.test = product.test;
      entry.trial = product.trial;
      entry.real.assign(measures.size(), 0.0);
      entry.imag.assign(real_ ? 0 : measures.size(), 0.0);
    }
    add(product, measures, entries_[count - 1]);
  }
  return {entries_.data(), count};
}

}  // namespace resona
