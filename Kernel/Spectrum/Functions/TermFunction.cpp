#include "Kernel/Spectrum/Functions/TermFunction.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Assert.h"
#include "Kernel/Spectrum/Functions/Differentiation.h"
#include "Kernel/Spectrum/Functions/FormulaRoots.h"
#include "Kernel/Spectrum/Functions/PartialFractions.h"
#include "Kernel/Spectrum/Functions/Precision.h"

namespace resona::spectral {
namespace {

/// An even polynomial of lambda, as one of omega^2 = -lambda^2.
std::vector<Complex> in_omega_squared(const std::vector<Complex>& coefficients, const SourcePosition& position) {
  std::vector<Complex> result;
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    if (k % 2 == 0) {
      result.push_back(k % 4 == 0 ? coefficients[k] : -coefficients[k]);
    } else if (coefficients[k] != 0.0) {
      throw Error(position, "a problem in omega^2 cannot have an odd power of the eigenvalue");
    }
  }
  return result;
}

/// The ratio of the function's two polynomials, each by Horner's rule.
RationalFormula formula_of_coefficients(const SpectralFunction& function, EigenProblem::Kind kind) {
  using Op = RationalFormula::Op;
  RationalFormula formula;
  const int variable = formula.add({.op = Op::Variable});
  const auto horner = [&](std::vector<Complex> coefficients) {
    if (!std::ranges::all_of(coefficients, [](Complex c) { return std::isfinite(std::abs(c)); })) {
      throw Error(function.position, "a coefficient of this function of the eigenvalue is not finite");
    }
    if (kind == EigenProblem::Kind::Linear) coefficients = in_omega_squared(coefficients, function.position);
    int value = formula.add({.constant = coefficients.empty() ? 0.0 : coefficients.back()});
    for (auto k = std::ssize(coefficients) - 2; k >= 0; --k) {
      value = formula.add({Op::Multiply, value, variable});
      if (coefficients[k] != 0.0) value = formula.add({Op::Add, value, formula.add({.constant = coefficients[k]})});
    }
    return value;
  };
  formula.add({Op::Divide, horner(function.numerator), horner(function.denominator)});
  return formula;
}

template <class Number>
std::function<Complex(Complex)> evaluator_of(const RationalFormula& formula) {
  return [formula](Complex z) { return Complex(WideComplex(formula.values_at(Number(z)).back())); };
}

bool is_finite_somewhere(const std::function<Complex(Complex)>& function, const SearchRegion& region) {
  constexpr int points = 64;  // Cost: what these miss ends as a gap of the tiling
  const Complex centre = region.bounds().centre();
  return std::ranges::any_of(region.outline(points), [&](Complex z) {
    return std::isfinite(std::abs(function(z))) || std::isfinite(std::abs(function((z + centre) / 2.0)));
  });
}

}  // namespace

TermFunction::TermFunction(const SpectralFunction& function, EigenProblem::Kind kind, const SearchOptions& options)
    : general_(function.general), region_size_(options.region.bounds().half_diagonal()), position_(function.position) {
  RESONA_ASSERT(!function.formula || kind != EigenProblem::Kind::Linear);
  if (!general_) {
    const RationalFormula formula = function.formula ? *function.formula : formula_of_coefficients(function, kind);
    // The terms of an expanded polynomial cancel between close roots, by many more digits than a long double has to
    // spare.
    const bool expanded = std::max(function.numerator.size(), function.denominator.size()) > 3;
    const auto stated = expanded ? evaluator_of<QuadComplex>(formula) : evaluator_of<WideComplex>(formula);
    if (std::optional<FormulaRoots> roots = find_roots(formula, position_)) {
      rational_ = stated;
      ratio_ = roots->ratio.rounded();
      simplified_ = std::move(roots->simplified);
      faint_poles_ = std::move(roots->faint_poles);
      if (ratio_.gain != 0.0) pieces_ = partial_fractions(roots->ratio, options.region.bounds());
      return;
    }
    general_ = stated;
  }
  if (!options.region.bounds().bounded()) {
    const std::string fault = function.general ? "this Factor is not a rational function"
                                               : "the degree of this function is too high to find its poles and zeros";
    throw Error(position_, fault +
                               ", so it needs a bounded region on which to approximate it: give "
                               "-rg_interval_endpoints re_min,re_max,im_min,im_max, in lambda = i omega");
  }
  if (!is_finite_somewhere(general_, options.region)) {
    throw Error(position_, "this Factor is not finite anywhere in the region");
  }
}

Complex TermFunction::stated(Complex z) const {
  if (general_) return general_(z);
  // Answers: this near a common or multiple root, relative, the formula shows the rounding of its constants.
  constexpr double near = 1e-2;
  const auto cancels = [&](Complex root) { return Disc{root, near * std::abs(root)}.contains(z); };
  if (ratio_.gain == 0.0 || std::ranges::any_of(simplified_, cancels)) return sum_of_pieces(z);
  const Complex value = rational_(z);
  return std::isfinite(value.real()) && std::isfinite(value.imag()) ? value : ratio_(z);
}

Complex TermFunction::sum_of_pieces(Complex z) const {
  Complex sum = 0;
  for (const RationalFunction& piece : pieces_) sum += piece(z);
  return sum;
}

Complex TermFunction::derivative(Complex z) const {
  if (general_) return differentiate(general_, z, region_size_);
  Complex sum = 0;
  for (const RationalFunction& piece : pieces_) sum += piece.derivative(z);
  return sum;
}

}  // namespace resona::spectral
