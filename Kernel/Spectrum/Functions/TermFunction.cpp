#include "Kernel/Spectrum/Functions/TermFunction.h"

#include <algorithm>
#include <cmath>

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

bool is_zero(const std::vector<Complex>& coefficients) {
  return std::all_of(coefficients.begin(), coefficients.end(), [](Complex c) { return c == 0.0; });
}

bool is_finite(const std::vector<Complex>& coefficients) {
  return std::all_of(coefficients.begin(), coefficients.end(), [](Complex c) { return std::isfinite(std::abs(c)); });
}

}  // namespace

TermFunction::TermFunction(const SpectralFunction& function, EigenProblem::Kind kind, const SearchOptions& options)
    : numerator_(function.numerator),
      denominator_(function.denominator),
      general_(function.general),
      position_(function.position) {
  if (general_) {
    if (!options.region.bounds().bounded()) {
      throw Error(position_,
                  "this Factor is not a rational function, so it needs a bounded region on which to approximate it: "
                  "give -rg_interval_endpoints re_min,re_max,im_min,im_max, in lambda = i omega");
    }
    model_ = approximate(general_, options.region, options.excluded);
    if (model_.pieces.empty()) throw Error(position_, "this Factor is not finite anywhere in the region");
    return;
  }
  if (!is_finite(numerator_) || !is_finite(denominator_)) {
    throw Error(position_, "a coefficient of this function of the eigenvalue is not finite");
  }
  if (is_zero(denominator_)) throw Error(position_, "the denominator of this function of the eigenvalue is zero");
  if (is_zero(numerator_)) return;
  if (kind == EigenProblem::Kind::Linear) {
    numerator_ = in_omega_squared(numerator_, position_);
    denominator_ = in_omega_squared(denominator_, position_);
  }
  model_.pieces = {RationalFunction::from_coefficients(numerator_, denominator_)};
  RationalFunction& ratio = model_.pieces.front();
  if (kind != EigenProblem::Kind::Linear && function.as_written) {
    as_written_ = function.as_written;
    std::vector<Complex> poles;
    for (const std::vector<Complex>& factor : function.denominator_factors) {
      const std::vector<Complex> roots = polynomial_roots(factor);
      poles.insert(poles.end(), roots.begin(), roots.end());
    }
    if (poles.size() == ratio.poles.size()) ratio.poles = std::move(poles);
    ratio.fit_zeros(as_written_);
  }
  common_roots_ = ratio.cancel();
  ratio_ = ratio;
}

Complex TermFunction::stated(Complex z) const {
  if (general_) return general_(z);
  // Near a common root the stated ratio is 0 / 0, and its limit is meant.
  constexpr double near = 1e-2;
  const auto cancels = [&](Complex root) { return std::abs(z - root) <= near * std::abs(root); };
  if (std::any_of(common_roots_.begin(), common_roots_.end(), cancels)) return model(z);
  const Complex value = as_written_ ? as_written_(z) : evaluate_ratio(numerator_, denominator_, z);
  return std::isfinite(std::abs(value)) ? value : model(z);
}

Complex TermFunction::model(Complex z) const {
  Complex sum = 0;
  for (const RationalFunction& piece : model_.pieces) sum += piece(z);
  return sum;
}

Complex TermFunction::derivative(Complex z) const {
  Complex sum = 0;
  for (const RationalFunction& piece : model_.pieces) sum += piece.derivative(z);
  return sum;
}

}  // namespace resona::spectral
