#include "Kernel/Spectrum/Functions/SumZeros.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace resona::spectral {
namespace {

/// Answers: the rounding errors of a sum in the two arithmetics, relative to its terms and with a margin.
constexpr long double wide_rounding = 4e-18L, quad_rounding = 1e-31L;
/// Answers: however uncertain roots are, joining or cancelling them changes the function by no more than this,
/// relative, at distances like their modulus.
constexpr long double largest_change = 1e-12L;

/// Takes the slow arithmetic only where the fast one cannot place the zero.
TermSum::Value value_near_zero(const TermSum& sum, WideComplex z, long double accuracy) {
  constexpr long double safety = 1e3;  // Cost: fewer correct digits than these give poor steps
  const TermSum::Value at = sum.at(z);
  const long double error = wide_rounding * at.magnitude;
  const bool lost = std::abs(at.value) < safety * error && error > accuracy * std::abs(z * at.slope);
  return lost ? sum.precisely_at(z) : at;
}

/// Aberth, "Iteration methods for finding all zeros of a polynomial simultaneously", Math. Comp. 27 (1973).
std::optional<std::vector<RootForm::Factor>> aberth_zeros(const TermSum& sum, const SumTolerances& tolerances) {
  std::vector<RootForm::Factor> zeros;
  for (const WideComplex guess : sum.guesses()) zeros.push_back({guess});
  std::vector<RootForm::Factor*> moving;
  for (RootForm::Factor& zero : zeros) moving.push_back(&zero);
  const auto settles = [&](RootForm::Factor* zero) {
    const WideComplex z = zero->root;
    const TermSum::Value at = value_near_zero(sum, z, tolerances.accuracy);
    const long double residual = std::abs(at.value), slope = std::abs(at.slope), modulus = std::abs(z);
    zero->uncertainty = tolerances.noise * (modulus + at.magnitude / slope);
    if (!std::isnormal(at.magnitude)) return false;
    if (residual <= quad_rounding * at.magnitude) return true;
    WideComplex repulsion;
    for (const RootForm::Factor& other : zeros) {
      if (other.root != z) repulsion += reciprocal(z - other.root);
    }
    const WideComplex step = at.value / (at.slope - at.value * repulsion);
    if (std::isfinite(std::norm(step))) zero->root -= step;
    return residual <= tolerances.accuracy * modulus * slope;
  };
  // Answers: ten sweeps are usual, and some forty at a multiple zero.
  const std::size_t most_sweeps = 300 + zeros.size();
  for (std::size_t sweep = 0; sweep < most_sweeps && !moving.empty(); ++sweep) std::erase_if(moving, settles);
  if (!moving.empty()) return {};
  return zeros;
}

/// [k] for k from 0 to `highest`: the sum of ((zero - centre) / |centre|)^k over the zeros in a circle. Unlike the
/// single zeros of a cluster these are well conditioned. Delves and Lyness, "A numerical method for locating the zeros
/// of an analytic function", Math. Comp. 21 (1967).
std::vector<WideComplex> power_sums(const TermSum& sum, WideComplex centre, long double radius, int highest) {
  // Answers: the rule's error falls by a factor of 3 with each point.
  const int count = 40 + highest;
  std::vector<WideComplex> sums(highest + 1);
  for (int j = 0; j < count; ++j) {
    const WideComplex offset = std::polar(radius, 1 + 2 * std::numbers::pi_v<long double> * j / count);
    const TermSum::Value at = sum.precisely_at(centre + offset);
    WideComplex term = offset * at.slope / at.value / static_cast<long double>(count);
    for (WideComplex& entry : sums) {
      entry += term;
      term *= offset / std::abs(centre);
    }
  }
  return sums;
}

/// The multiple zero from which noise has split `cluster`, if there is one. `others` are the remaining zeros.
std::optional<RootForm::Factor> multiple_zero(const TermSum& sum, std::span<const RootForm::Factor> cluster,
                                              std::span<const RootForm::Factor> others, long double noise) {
  const int count = static_cast<int>(cluster.size());
  WideComplex centre;
  for (const RootForm::Factor& zero : cluster) centre += zero.root / static_cast<long double>(count);
  // The circle stays a factor of 3 from the zeros on either side.
  long double radius = std::abs(centre) / 2;
  for (const RootForm::Factor& zero : others) radius = std::min(radius, std::abs(zero.root - centre) / 3);
  if (std::ranges::any_of(cluster, [&](const auto& zero) { return 3 * std::abs(zero.root - centre) >= radius; })) {
    return {};
  }
  centre += power_sums(sum, centre, radius, 1)[1] * (std::abs(centre) / count);
  const TermSum::Value at = sum.precisely_at(centre);
  if (!(std::abs(at.value) <= 4 * noise * at.magnitude)) return {};
  const std::vector<WideComplex> sums = power_sums(sum, centre, radius, count);
  const auto small = [&](WideComplex entry) { return std::abs(entry) <= count * largest_change; };
  if (!std::all_of(sums.begin() + 1, sums.end(), small)) return {};
  return RootForm::Factor{centre, count, cluster.front().uncertainty};
}

std::vector<RootForm::Factor> join_multiple_zeros(const TermSum& sum, std::vector<RootForm::Factor> zeros,
                                                  long double noise) {
  constexpr long double reach = 100;  // Cost: in uncertainties; a zero with no other so near is simple
  std::vector<RootForm::Factor> joined;
  while (!zeros.empty()) {
    RootForm::Factor first = zeros.front();
    const auto distance = [z = first.root](const RootForm::Factor& zero) { return std::norm(zero.root - z); };
    const long double near = reach * reach * first.uncertainty * first.uncertainty;
    auto count = std::ranges::count_if(zeros, [&](const RootForm::Factor& zero) { return distance(zero) <= near; });
    if (count > 1) std::ranges::stable_sort(zeros, {}, distance);
    for (; count > 1; --count) {
      std::vector<RootForm::Factor> others = joined;
      others.insert(others.end(), zeros.begin() + count, zeros.end());
      if (const auto multiple = multiple_zero(sum, std::span(zeros).first(count), others, noise)) {
        first = *multiple;
        break;
      }
    }
    joined.push_back(first);
    zeros.erase(zeros.begin(), zeros.begin() + first.power);
  }
  return joined;
}

}  // namespace

std::optional<std::vector<RootForm::Factor>> find_zeros(const TermSum& sum, const SumTolerances& tolerances) {
  std::optional<std::vector<RootForm::Factor>> zeros = aberth_zeros(sum, tolerances);
  if (!zeros) return {};
  zeros = join_multiple_zeros(sum, std::move(*zeros), tolerances.noise);
  for (RootForm::Factor& zero : *zeros) {
    const long double modulus = std::abs(zero.root);
    zero.uncertainty = std::min(zero.uncertainty, largest_change * modulus);
    // A line without loss has its poles on the axis, and not a rounding error to one side.
    if (std::abs(zero.root.real()) <= wide_rounding * modulus) zero.root.real(0);
    if (std::abs(zero.root.imag()) <= wide_rounding * modulus) zero.root.imag(0);
  }
  return zeros;
}

}  // namespace resona::spectral
