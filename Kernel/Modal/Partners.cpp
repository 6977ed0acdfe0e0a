#include "Kernel/Modal/Partners.h"

#include <algorithm>
#include <numeric>

namespace resona {
namespace {

/// A mode has no partner unless the other side holds this share of its squared norm.
constexpr double least_kept = 0.5;

/// a^H b
Complex sketch_product(const Signature& a, const Signature& b) {
  // Sums that do not wait for each other, which the compiler turns into vector instructions.
  constexpr std::size_t lanes = 8;
  std::array<float, lanes> real{}, imaginary{};
  std::size_t k = 0;
  for (; k + lanes <= a.size(); k += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      real[lane] += a[k + lane].real() * b[k + lane].real() + a[k + lane].imag() * b[k + lane].imag();
      imaginary[lane] += a[k + lane].real() * b[k + lane].imag() - a[k + lane].imag() * b[k + lane].real();
    }
  }
  Complex sum(std::reduce(real.begin(), real.end()), std::reduce(imaginary.begin(), imaginary.end()));
  for (; k < a.size(); ++k) sum += std::conj(a[k]) * b[k];
  return sum;
}

/// From 0 to 1.
double relative_gap(Complex a, Complex b) {
  return a == b ? 0 : std::abs(a - b) / (std::abs(a) + std::abs(b));
}

/// Modes that a chain of close eigenvalues joins.
class Multiplet {
 public:
  void add(const Signature& sketch) {
    // Modes of an open structure are not orthogonal. What little a nearly parallel one adds is the error of sampling.
    constexpr double least_new = 0.05;
    Signature rest = sketch;
    for (const Signature& known : basis_) {
      const std::complex<float> along(sketch_product(known, rest));
      for (std::size_t k = 0; k < rest.size(); ++k) rest[k] -= along * known[k];
    }
    const double size = std::sqrt(sketch_product(rest, rest).real());
    if (size < least_new) return;
    for (std::complex<float>& entry : rest) entry /= static_cast<float>(size);
    basis_.push_back(std::move(rest));
  }

  /// Whether most of the field lies in their span, beyond the share that a sketch gives any field by chance.
  [[nodiscard]] bool holds(const Signature& sketch) const {
    double kept = 0;
    for (const Signature& known : basis_) kept += std::norm(sketch_product(known, sketch));
    const double by_chance = static_cast<double>(basis_.size()) / static_cast<double>(sketch.size());
    return by_chance >= 1 || kept - by_chance >= least_kept * (1 - by_chance);
  }

 private:
  std::vector<Signature> basis_;  ///< orthonormal
};

/// [mode of `others`][mode of `modes`], whether the multiplet of the second holds the first.
std::vector<std::vector<bool>> held_by_multiplets(std::span<const SketchedMode> others,
                                                  std::span<const SketchedMode> modes, double degenerate) {
  std::vector<std::vector<bool>> held(others.size(), std::vector<bool>(modes.size()));
  std::vector<bool> placed(modes.size());
  for (std::size_t first = 0; first < modes.size(); ++first) {
    if (placed[first]) continue;
    placed[first] = true;
    std::vector<std::size_t> members{first};
    Multiplet multiplet;
    for (std::size_t next = 0; next < members.size(); ++next) {
      const SketchedMode& member = modes[members[next]];
      multiplet.add(member.sketch);
      for (std::size_t k = first; k < modes.size(); ++k) {
        if (placed[k] || 2 * relative_gap(member.omega, modes[k].omega) > degenerate) continue;
        placed[k] = true;
        members.push_back(k);
      }
    }
    for (std::size_t other = 0; other < others.size(); ++other) {
      if (!multiplet.holds(others[other].sketch)) continue;
      for (const std::size_t member : members) held[other][member] = true;
    }
  }
  return held;
}

}  // namespace

std::vector<std::optional<std::size_t>> find_partners(std::span<const SketchedMode> before,
                                                      std::span<const SketchedMode> after, double degenerate) {
  struct Candidate {
    double cost;
    std::size_t before, after;
  };
  const auto held_after = held_by_multiplets(before, after, degenerate);
  const auto held_before = held_by_multiplets(after, before, degenerate);
  std::vector<Candidate> candidates;
  for (std::size_t i = 0; i < before.size(); ++i) {
    for (std::size_t j = 0; j < after.size(); ++j) {
      if (!held_after[i][j] && !held_before[j][i]) continue;
      // The eigenvalues decide among equal fields, which the branches of a polariton have, and omega and -omega.
      const double unlike = 1 - std::norm(sketch_product(before[i].sketch, after[j].sketch));
      candidates.push_back({unlike + relative_gap(before[i].omega, after[j].omega), i, j});
    }
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::cost);

  std::vector<std::optional<std::size_t>> partners(before.size());
  std::vector<bool> taken(after.size());
  for (const Candidate& candidate : candidates) {
    if (partners[candidate.before] || taken[candidate.after]) continue;
    partners[candidate.before] = candidate.after;
    taken[candidate.after] = true;
  }
  return partners;
}

}  // namespace resona
