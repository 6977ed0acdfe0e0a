#include "Kernel/Spectrum/Functions/FormulaRoots.h"

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

/// Answers: a function with more zeros or more poles than this is left to approximation.
constexpr int most_roots = 1000;

/// A sum stays a list of terms until something needs its zeros. The empty list is 0.
using TermList = std::vector<RootForm>;

bool is_monomial(const TermList& terms) {
  const auto at_origin = [](const RootForm::Factor& factor) { return factor.root == 0.0L; };
  return terms.size() == 1 && std::ranges::all_of(terms.front().factors, at_origin);
}

bool is_manageable(const TermList& terms) {
  return std::ssize(terms) <= 2 * most_roots && std::ranges::all_of(terms, [](const RootForm& term) {
           int zeros = 0, poles = 0;
           for (const auto& factor : term.factors) (factor.power > 0 ? zeros : poles) += std::abs(factor.power);
           return std::max(zeros, poles) <= most_roots && std::isnormal(std::abs(term.gain));
         });
}

void add_term(TermList& terms, const RootForm& term) {
  const auto same = [](const auto& a, const auto& b) { return a.power == b.power && a.root == b.root; };
  const auto like = std::ranges::find_if(
      terms, [&](const RootForm& other) { return std::ranges::equal(other.factors, term.factors, same); });
  if (like == terms.end()) return terms.push_back(term);
  like->gain += term.gain;
  if (std::abs(like->gain) <= SumTolerances().noise * std::abs(term.gain)) terms.erase(like);
}

class FormulaFactoriser {
 public:
  FormulaFactoriser(const RationalFormula& formula, const SourcePosition& position)
      : formula_(formula), position_(position), values_(formula.steps.size()) {}

  std::optional<FormulaRoots> run() {
    for (std::size_t k = 0; k < values_.size(); ++k) {
      std::optional<TermList> value = value_of(formula_.steps[k]);
      if (!value || !is_manageable(*value)) return {};
      values_[k] = std::move(*value);
    }
    TermList& result = values_.back();
    if (!make_product(result) || !is_manageable(result)) return {};
    if (result.empty()) return FormulaRoots{};
    FormulaRoots roots{result.front(), std::move(cancelled_), std::move(faint_)};
    if (!std::isnormal(std::abs(Complex(roots.ratio.gain)))) return {};
    for (const RootForm::Factor& factor : roots.ratio.factors) {
      if (factor.power < -1) roots.simplified.emplace_back(factor.root);
    }
    std::erase(roots.simplified, 0.0);
    return roots;
  }

 private:
  using Op = RationalFormula::Op;

  std::optional<TermList> value_of(const RationalFormula::Step& step) {
    if (step.op == Op::Constant) return step.constant == 0.0 ? TermList{} : TermList{{step.constant}};
    if (step.op == Op::Variable) return TermList{{1, {{0, 1}}}};
    TermList &left = values_[step.left], &right = values_[step.right];
    if (step.op == Op::Multiply) return is_monomial(left) ? product(right, left, 1) : product(left, right, 1);
    if (step.op == Op::Divide) return product(left, right, -1);
    TermList sum = left;
    for (RootForm term : right) {
      if (step.op == Op::Subtract) term.gain = -term.gain;
      add_term(sum, term);
    }
    return sum;
  }

  /// a times b, or with `sign` -1, a over b. A power of the variable goes into each term, so that a polynomial in
  /// Horner's form has its zeros found only once.
  std::optional<TermList> product(TermList& a, TermList& b, int sign) {
    if (!make_product(b) || (!is_monomial(b) && !make_product(a))) return {};
    if (b.empty() && sign < 0) throw Error(position_, "the denominator of this function of the eigenvalue is zero");
    if (b.empty()) return TermList{};
    TermList result = a;
    for (RootForm& term : result) {
      term.gain = sign > 0 ? term.gain * b.front().gain : term.gain / b.front().gain;
      for (RootForm::Factor factor : b.front().factors) {
        factor.power *= sign;
        if (term.multiply(factor)) cancelled_.emplace_back(factor.root);
      }
    }
    return result;
  }

  /// Leaves one term at most.
  bool make_product(TermList& terms) {
    if (terms.size() <= 1) return true;
    const std::optional<RootForm> sum = sum_of(terms);
    if (!sum) return false;
    for (const RootForm& term : terms) {
      for (const RootForm::Factor& factor : term.factors) {
        const auto kept = [&](const auto& other) { return other.power <= factor.power && other.coincides(factor); };
        if (factor.power > 0 || std::ranges::any_of(sum->factors, kept)) continue;
        cancelled_.emplace_back(factor.root);
        // Only another term with that pole can truly cancel it.
        const auto has_it = [&](const RootForm& other) { return std::ranges::any_of(other.factors, kept); };
        if (std::ranges::count_if(terms, has_it) == 1) faint_.emplace_back(factor.root);
      }
    }
    terms = sum->gain == 0.0L ? TermList{} : TermList{*sum};
    return true;
  }

  const RationalFormula& formula_;
  const SourcePosition& position_;
  std::vector<TermList> values_;  ///< by step
  std::vector<Complex> cancelled_, faint_;
};

}  // namespace

std::optional<FormulaRoots> find_roots(const RationalFormula& formula, const SourcePosition& position) {
  return FormulaFactoriser(formula, position).run();
}

}  // namespace resona::spectral
