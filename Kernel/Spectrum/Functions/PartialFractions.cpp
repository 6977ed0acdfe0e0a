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

/// [k]: that over the first k + 1 nodes, of the product of (z - zero) over that of (z - pole). Leibniz's rule gives
/// them one factor at a time, and never divides by the distance between two nodes.
template <class Number>
std::vector<WideComplex> divided_differences(std::span<const WideComplex> zeros, std::span<const WideComplex> poles,
                                             std::span<const WideComplex> nodes) {
  std::vector<Number> differences(nodes.size());
  differences.front() = Number(1.0L);
  const auto before = [&](std::size_t k) { return k > 0 ? differences[k - 1] : Number(); };
  for (std::size_t n = 0; n < std::max(zeros.size(), poles.size()); ++n) {
    for (std::size_t k = nodes.size(); n < zeros.size() && k-- > 0;) {
      differences[k] = differences[k] * (Number(nodes[k]) - Number(zeros[n])) + before(k);
    }
    for (std::size_t k = 0; n < poles.size() && k < nodes.size(); ++k) {
      differences[k] = (differences[k] - before(k)) * reciprocal(Number(nodes[k]) - Number(poles[n]));
    }
  }
  return std::vector<WideComplex>(differences.begin(), differences.end());
}

class FractionSplitter {
 public:
  FractionSplitter(const RootForm& form, const Box& bounds) : form_(form), f_(form.rounded()) {
    // Answers: how far beyond all roots the pieces are still held to the function. Modes may lie far below every line
    // of a material, and far above a rate of collisions. The order of a fraction matters only `above` the roots, since
    // farther up a higher power of z rules in this term or in another.
    constexpr double beyond = 1e8, above = 16;
    double least = unlimited, greatest = 0;
    for (const std::vector<Complex>* roots : {&f_.zeros, &f_.poles}) {
      for (const Complex root : *roots) {
        if (root != 0.0) least = std::min(least, std::abs(root));
        greatest = std::max(greatest, std::abs(root));
      }
    }
    const double inner = bounds.nearest_distance(0.0);
    const double outer = bounds.farthest_distance(0.0) > 0 ? bounds.farthest_distance(0.0) : unlimited;
    highest_ = std::min(outer, beyond * std::max(greatest, inner));
    const double top = std::min(outer, above * std::max(greatest, inner));
    for (const Disc& circle : circles_about(0.0, std::max(inner, std::min(least, top) / beyond), top)) {
      rings_.push_back({circle, size_on(f_, circle)});
    }
  }

  /// Nothing if the function is better left whole.
  [[nodiscard]] std::optional<std::vector<RationalFunction>> pieces() const {
    std::vector<RationalFunction> pieces;
    for (const Group& group : groups()) {
      const std::optional<RationalFunction> fraction = fraction_of(group.poles);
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

  struct Group {
    std::vector<Complex> poles;
    std::optional<RationalFunction> part;  ///< the principal part there
  };

  /// Each group of poles takes in another one for as long as its principal part is too large on a circle around it.
  [[nodiscard]] std::vector<Group> groups() const {
    std::vector<Group> groups;
    for (const Complex pole : f_.poles) {
      const auto same = std::ranges::find(groups, pole, [](const Group& group) { return group.poles.front(); });
      (same == groups.end() ? groups.emplace_back() : *same).poles.push_back(pole);
    }
    for (Group& group : groups) group.part = principal_part(form_, group.poles);
    for (std::size_t i = 0; i < groups.size() && groups.size() > 1;) {
      const std::optional<std::size_t> j = partner_of(groups, i);
      if (!j) {
        ++i;
        continue;
      }
      Group& kept = groups[std::min(i, *j)];
      const auto lost = groups.begin() + static_cast<std::ptrdiff_t>(std::max(i, *j));
      kept.poles.insert(kept.poles.end(), lost->poles.begin(), lost->poles.end());
      kept.part = principal_part(form_, kept.poles);
      groups.erase(lost);
      i = std::min(i, *j);
    }
    return groups;
  }

  /// If group i cancels with others: the one that offsets most of it, or failing that the nearest.
  [[nodiscard]] std::optional<std::size_t> partner_of(const std::vector<Group>& groups, std::size_t i) const {
    auto [partner, distance] = nearest_group(groups, i);
    const std::optional<RationalFunction>& part = groups[i].part;
    if (!part) return partner;
    const std::vector<Disc> circles = circles_about(groups[i].poles.front(), distance / 2, highest_);
    const double tolerated = tolerated_cancellation(groups[i].poles.size() + 1);
    const auto circle =
        std::ranges::find_if(circles, [&](const Disc& c) { return size_on(*part, c) > tolerated * size_on(f_, c); });
    if (circle == circles.end()) return {};
    const Complex z = point_on(*circle, 0, 1), value = (*part)(z);
    double least = std::abs(value) / 2;
    for (std::size_t j = 0; j < groups.size(); ++j) {
      if (j == i || !groups[j].part) continue;
      const double left = std::abs(value + (*groups[j].part)(z));
      if (left < least) std::tie(least, partner) = std::pair(left, j);
    }
    return partner;
  }

  static std::pair<std::size_t, double> nearest_group(const std::vector<Group>& groups, std::size_t i) {
    std::pair<std::size_t, double> nearest{i == 0 ? 1 : 0, unlimited};
    for (std::size_t j = 0; j < groups.size(); ++j) {
      if (j == i) continue;
      for (const Complex a : groups[i].poles) {
        for (const Complex b : groups[j].poles) {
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
  others.insert(others.end(), order, 0.0L);
  // The numerator interpolates the rest of f at the poles. With several, its differences cancel if a zero is near one.
  const std::vector<WideComplex> differences = nodes.size() == 1
                                                   ? divided_differences<WideComplex>(zeros, others, nodes)
                                                   : divided_differences<QuadComplex>(zeros, others, nodes);
  std::vector<RootForm> terms;
  RootForm term;
  term.multiply({0, order});
  for (std::size_t k = nodes.size(); k-- > 0;) {
    term.gain = f.gain * differences[k];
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
