#include "Kernel/Spectrum/Slepc/FoundPairs.h"

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

/// Cost: the radius of a disc that may hold a cluster, relative to its centre, or at 0 to the wanted eigenvalues.
constexpr double avoided_at_pole = 2e-2, avoided_at_zero = 3e-3;

}  // namespace

FoundPairs::FoundPairs(const SplitForm& form, const SearchOptions& options, double largest_step)
    : form_(form), options_(options), largest_step_(largest_step), avoided_(options.excluded) {
  avoided_.push_back({0.0, avoided_at_zero * form.scale()});
  for (const TermFunction& function : form.functions()) {
    for (const Complex pole : function.poles()) avoided_.push_back({pole, avoided_at_pole * std::abs(pole)});
    for (const Complex zero : function.zeros()) avoided_.push_back({zero, avoided_at_zero * std::abs(zero)});
  }
}

double FoundPairs::resolution(Complex z) const {
  // Cost: two runs give one eigenvalue closer than this. The vectors decide whether it is one pair.
  constexpr double relative = 1e-6;
  return relative * std::max(std::abs(z), form_.scale());
}

bool FoundPairs::accurate(const Mode& mode) const {
  // Cost: on a fine mesh a small backward error leaves the value in doubt, unless it is that of rounding.
  constexpr double rounding = 1e-13;
  return mode.residual.backward <= options_.tolerance &&
         (mode.residual.step <= largest_step_ * std::abs(mode.z) || mode.residual.backward <= rounding);
}

bool FoundPairs::in_region(Complex z) const {
  return options_.region.signed_distance(z) <= resolution(z) && !any_contains(options_.excluded, z);
}

bool FoundPairs::independent(const Mode& mode, std::span<const Mode* const> others) const {
  // Cost: a vector with less than this outside the span of the others repeats them.
  constexpr double least_new_part = 1e-3;
  std::vector<std::vector<Complex>> basis;
  const auto extend = [&](std::vector<Complex> x) {
    for (const std::vector<Complex>& q : basis) {
      Complex overlap = 0;
      for (std::size_t i = 0; i < x.size(); ++i) overlap += std::conj(q[i]) * x[i];
      form_.space().backend().sum(std::span(&overlap, 1));
      for (std::size_t i = 0; i < x.size(); ++i) x[i] -= overlap * q[i];
    }
    const double length = form_.space().normalise(x);
    basis.push_back(std::move(x));
    return length;
  };
  for (const Mode* other : others) extend(other->vector);
  return extend(mode.vector) > least_new_part;
}

bool FoundPairs::add(Mode mode) {
  if (!accurate(mode) || !in_region(mode.z)) return false;
  std::vector<const Mode*> copies;
  for (const Mode& other : modes_) {
    if (std::abs(other.z - mode.z) <= resolution(mode.z)) copies.push_back(&other);
  }
  if (std::ssize(copies) >= options_.max_copies || !independent(mode, copies)) return false;
  const bool counts = copies.empty() && !any_contains(avoided_, mode.z);
  if (counts) counted_.push_back(mode.z);
  modes_.push_back(std::move(mode));
  return counts;
}

double FoundPairs::extent(Complex target) const {
  if (options_.all || std::ssize(counted_) < options_.count) return unlimited;
  std::vector<double> distances;
  for (const Complex z : counted_) distances.push_back(std::abs(options_.offset(target, z)));
  std::ranges::sort(distances);
  return options_.reach(target, distances[options_.count - 1]);
}

std::vector<Mode> FoundPairs::take() {
  std::vector<Disc> wanted;
  for (const Complex target : options_.targets) {
    const double radius = extent(target);
    wanted.push_back({target, radius + resolution(std::abs(target) + radius)});
  }
  std::erase_if(modes_, [&](const Mode& mode) { return !any_contains(wanted, mode.z); });
  return std::move(modes_);
}

}  // namespace resona::spectral
