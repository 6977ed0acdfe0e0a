#include "Kernel/Spectrum/Functions/PartialFractions.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace resona::spectral {
namespace {

/// Answers: the ratio of the radii of the circles on which sizes are compared.
constexpr double circle_ratio = 4;

/// Answers: by how much a fraction may exceed the function before a piece with this many poles is the lesser evil. The
/// poles of one piece make a chain in the linearisation, which is taken to lose a bit with each link.
double tolerated_cancellation(std::size_t poles) {
  return 25 * std::exp2(static_cast<double>(poles));
}

Complex point_on(const Disc& circle, int k, int count) {
  return circle.centre + std::polar(circle.radius, 1 + 2 * std::numbers::pi * k / count);
}

/// The median of |f| at three points, which one zero or pole nearby does not disturb.
double size_on(const RationalFunction& f, const Disc& circle) {
  std::array<double, 3> sizes{};
  for (int k = 0; k < 3; ++k) sizes[k] = std::abs(f(point_on(circle, k, 3)));
  return std::max(std::min(sizes[0], sizes[1]), std::min(std::max(sizes[0], sizes[1]), sizes[2]));
}

std::vector<Disc> circles_about(Complex centre, double least, double greatest) {
  std::vector<Disc> circles{{centre, least}};
  while (circles.back().radius < greatest) {
    circles.push_back({centre, std::min(circle_ratio * circles.back().radius, greatest)});
  }
  return circles;
}

class FractionSplitter {
 public:
  FractionSplitter(const RootForm& form, const Box& bounds) : form_(form), f_(form.rounded()) {
    // Answers: how far below and above all roots the pieces are still held to the function. Modes may lie far below
    // every line of a material, where a term of the polynomial part is all that matters.
    constexpr double below = 1e-8, above = 16;
    double least = unlimited, greatest = 0;
    for (const std::vector<Complex>* roots : {&f_.zeros, &f_.poles}) {
      for (const Complex root : *roots) {
        if (root != 0.0) least = std::min(least, std::abs(root));
        greatest = std::max(greatest, std::abs(root));
      }
    }
    const double inner = bounds.nearest_distance(0.0), outer = bounds.farthest_distance(0.0);
    highest_ = std::min(outer > 0 ? outer : unlimited, above * std::max(greatest, inner));
    for (const Disc& circle : circles_about(0.0, std::max(inner, below * std::min(least, highest_)), highest_)) {
      rings_.push_back({circle, size_on(f_, circle)});
    }
  }

  /// Nothing if the function is better left whole.
  [[nodiscard]] std::optional<std::vector<RationalFunction>> pieces() const {
    std::vector<RationalFunction> pieces;
    for (const std::vector<Complex>& group : groups()) {
      const std::optional<RationalFunction> fraction = fraction_of(group);
      if (!fraction) return {};
      pieces.push_back(*fraction);
    }
    const std::optional<RootForm> polynomial = remainder(pieces);
    if (!polynomial) return {};
    if (polynomial->gain != 0.0L) pieces.insert(pieces.begin(), polynomial->rounded());
    return pieces;
  }

 private:
  struct Ring {
    Disc circle;
    double size;  ///< of the function
  };

  /// Each group of poles takes in the nearest other one for as long as its fraction is too large around it.
  [[nodiscard]] std::vector<std::vector<Complex>> groups() const {
    std::vector<std::vector<Complex>> groups;
    for (const Complex pole : f_.poles) {
      const auto same = std::ranges::find(groups, pole, [](const auto& group) { return group.front(); });
      (same == groups.end() ? groups.emplace_back() : *same).push_back(pole);
    }
    for (std::size_t i = 0; i < groups.size() && groups.size() > 1;) {
      const auto [j, distance] = nearest_group(groups, i);
      const std::optional<RationalFunction> part = principal_part(form_, groups[i]);
      const double tolerated = tolerated_cancellation(groups[i].size() + groups[j].size());
      const auto cancels = [&](const Disc& circle) { return size_on(*part, circle) > tolerated * size_on(f_, circle); };
      if (part && std::ranges::none_of(circles_about(groups[i].front(), distance / 2, highest_), cancels)) {
        ++i;
        continue;
      }
      const std::size_t kept = std::min(i, j), lost = std::max(i, j);
      groups[kept].insert(groups[kept].end(), groups[lost].begin(), groups[lost].end());
      groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(lost));
      i = kept;
    }
    return groups;
  }

  static std::pair<std::size_t, double> nearest_group(const std::vector<std::vector<Complex>>& groups, std::size_t i) {
    std::pair<std::size_t, double> nearest{i == 0 ? 1 : 0, unlimited};
    for (std::size_t j = 0; j < groups.size(); ++j) {
      if (j == i) continue;
      for (const Complex a : groups[i]) {
        for (const Complex b : groups[j]) {
          if (std::abs(a - b) < nearest.second) nearest = {j, std::abs(a - b)};
        }
      }
    }
    return nearest;
  }

  /// That of the lowest order which nowhere exceeds the function by much. Then the polynomial does not either.
  [[nodiscard]] std::optional<RationalFunction> fraction_of(const std::vector<Complex>& group) const {
    const bool at_origin = std::ranges::find(group, 0.0) != group.end();
    std::optional<RationalFunction> best;
    double least = unlimited;
    for (int order = 0; order <= (at_origin ? 0 : std::ssize(f_.zeros)); ++order) {
      const std::optional<RationalFunction> part = principal_part(form_, group, order);
      if (!part) break;
      double excess = 0;
      for (const Ring& ring : rings_) excess = std::max(excess, size_on(*part, ring.circle) / ring.size);
      if (!(excess < least)) break;
      best = part;
      least = excess;
      if (least <= tolerated_cancellation(group.size())) break;
    }
    return least <= tolerated_cancellation(f_.poles.size()) ? best : std::nullopt;
  }

  /// The polynomial that the fractions leave. Each coefficient comes from Cauchy's formula on the circle where it
  /// stands out most, so that a small one is not lost beside a large one.
  [[nodiscard]] std::optional<RootForm> remainder(const std::vector<RationalFunction>& fractions) const {
    constexpr long double rounding = 1e-15L;  // Answers: a coefficient below this share of the pieces is 0
    const auto degree_of = [](const RationalFunction& f) { return std::ssize(f.zeros) - std::ssize(f.poles); };
    int count = static_cast<int>(degree_of(f_)) + 1;
    for (const RationalFunction& fraction : fractions) count = std::max<int>(count, degree_of(fraction) + 1);
    if (count <= 0) return RootForm{};
    std::vector<WideComplex> coefficients(count);
    std::vector<long double> magnitudes(count, unlimited);
    for (const Ring& ring : rings_) {
      std::vector<WideComplex> sums(count);
      long double magnitude = 0;
      for (int j = 0; j < count; ++j) {
        const Complex z = point_on(ring.circle, j, count);
        WideComplex rest = f_(z);
        magnitude += std::abs(rest) / count;
        for (const RationalFunction& fraction : fractions) {
          const Complex value = fraction(z);
          rest -= value;
          magnitude += std::abs(value) / count;
        }
        for (int k = 0; k < count; ++k, rest /= WideComplex(z)) sums[k] += rest / static_cast<long double>(count);
      }
      for (int k = 0; k < count; ++k, magnitude /= ring.circle.radius) {
        if (magnitude < magnitudes[k]) std::tie(coefficients[k], magnitudes[k]) = std::pair(sums[k], magnitude);
      }
    }
    std::vector<RootForm> monomials;
    for (int k = 0; k < count; ++k) {
      if (!std::isfinite(magnitudes[k])) return {};
      if (std::abs(coefficients[k]) <= rounding * magnitudes[k]) continue;
      monomials.emplace_back(RootForm{coefficients[k]}).multiply({0, k});
    }
    return sum_of(monomials, exact_terms);
  }

  const RootForm& form_;
  RationalFunction f_;
  double highest_ = 0;       ///< the largest modulus that matters
  std::vector<Ring> rings_;  ///< about 0, over the moduli that matter
};

}  // namespace

std::optional<RationalFunction> principal_part(const RootForm& f, std::span<const Complex> poles, int order) {
  // The residue of a weak line is the distance from its pole to a zero, and so needs the roots before they are rounded.
  std::vector<WideComplex> zeros, nodes, others;
  for (const RootForm::Factor& factor : f.factors) {
    const bool chosen = std::ranges::find(poles, Complex(factor.root)) != poles.end();
    std::vector<WideComplex>& roots = factor.power > 0 ? zeros : chosen ? nodes : others;
    roots.insert(roots.end(), std::abs(factor.power), factor.root);
  }
  // The numerator interpolates the rest of f at the poles. Leibniz's rule gives its divided differences one factor at a
  // time, and never divides by the distance between two of these poles.
  std::vector<WideComplex> differences(nodes.size());
  differences.front() = f.gain;
  const auto multiply = [&](WideComplex root) {
    for (std::size_t k = nodes.size(); k-- > 0;) {
      differences[k] = differences[k] * (nodes[k] - root) + (k > 0 ? differences[k - 1] : 0);
    }
  };
  const auto divide = [&](WideComplex root) {
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      differences[k] = (differences[k] - (k > 0 ? differences[k - 1] : 0)) * reciprocal(nodes[k] - root);
    }
  };
  for (std::size_t k = 0; k < std::max(zeros.size(), others.size()); ++k) {
    if (k < zeros.size()) multiply(zeros[k]);
    if (k < others.size()) divide(others[k]);
  }
  for (int k = 0; k < order; ++k) divide(0);

  std::vector<RootForm> terms;
  RootForm term;
  term.multiply({0, order});
  for (std::size_t k = nodes.size(); k-- > 0;) {
    term.gain = differences[k];
    term.multiply({nodes[k], -1});
    terms.push_back(term);
  }
  const std::optional<RootForm> sum = sum_of(terms, exact_terms);
  if (!sum || !std::isnormal(std::abs(Complex(sum->gain)))) return {};
  return sum->rounded();
}

std::vector<RationalFunction> partial_fractions(const RootForm& form, const Box& bounds) {
  const RationalFunction f = form.rounded();
  // With one pole, or one multiple pole, the whole is as short a chain as its fraction would be.
  if (std::ranges::all_of(f.poles, [&](Complex pole) { return pole == f.poles.front(); })) return {f};
  return FractionSplitter(form, bounds).pieces().value_or(std::vector{f});
}

}  // namespace resona::spectral
