#include "Kernel/Spectrum/Operator/SpectrumEstimates.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Spectrum/Operator/Exchange.h"

namespace resona::spectral {
namespace {

constexpr Index sampled_rows = 192;
/// The relative error of an assembled matrix, with a margin.
constexpr double assembly_error = 1e-14;

struct Root {
  Complex z;
  double rows = 0;     ///< that its row stands for
  double highest = 0;  ///< the modulus of the largest root of its row
};

struct RowScale {
  double mean = 0;  ///< geometric, of the roots that are not 0
  double null_radius = 0;
};

/// The roots, other than 0, of the sum of entries[k] f_k(z) over the rational terms.
std::vector<Complex> entry_roots(const std::vector<TermFunction>& functions, const std::vector<Complex>& entries) {
  std::vector<RationalFunction> terms;
  std::vector<Complex> all_poles;
  for (std::size_t k = 0; k < functions.size(); ++k) {
    if (entries[k] == 0.0 || functions[k].approximated() || functions[k].pieces().empty()) continue;
    RationalFunction& term = terms.emplace_back(functions[k].pieces().front());
    term.gain *= entries[k];
    all_poles.insert(all_poles.end(), term.poles.begin(), term.poles.end());
  }
  // High powers of SI magnitudes would overflow.
  double unit = 0;
  for (const Complex pole : all_poles) unit = std::max(unit, std::abs(pole));
  if (unit == 0) unit = 1;
  std::vector<Complex> sum;
  for (RationalFunction& term : terms) {
    std::vector<Complex> roots = all_poles;
    for (const Complex pole : term.poles) roots.erase(std::find(roots.begin(), roots.end(), pole));
    roots.insert(roots.end(), term.zeros.begin(), term.zeros.end());
    for (Complex& root : roots) root /= unit;
    term.gain *= std::pow(unit, std::ssize(term.zeros) - std::ssize(term.poles));
    const std::vector<Complex> coefficients = polynomial_with_roots(roots);
    sum.resize(std::max(sum.size(), coefficients.size()));
    for (std::size_t k = 0; k < coefficients.size(); ++k) sum[k] += term.gain * coefficients[k];
  }
  if (!std::all_of(sum.begin(), sum.end(), [](Complex c) { return std::isfinite(std::abs(c)); })) return {};
  std::vector<Complex> roots = polynomial_roots(sum);
  for (Complex& root : roots) root *= unit;
  std::erase_if(roots, [](Complex z) { return !std::isnormal(std::abs(z)); });
  return roots;
}

/// Where the norms of the terms of lowest and highest degree meet: for problems whose diagonal says nothing.
RowScale scale_from_norms(const MatrixSet& matrices, const std::vector<TermFunction>& functions) {
  std::vector<std::pair<std::ptrdiff_t, double>> sizes;
  for (std::size_t k = 0; k < functions.size(); ++k) {
    const double norm = matrices.norm(k);
    if (norm == 0 || functions[k].approximated() || functions[k].pieces().empty()) continue;
    const RationalFunction& f = functions[k].pieces().front();
    sizes.emplace_back(std::ssize(f.zeros) - std::ssize(f.poles), norm * std::abs(f.gain));
  }
  std::sort(sizes.begin(), sizes.end());
  if (sizes.empty() || sizes.front().first == sizes.back().first) return {1, assembly_error};
  const auto degree = static_cast<double>(sizes.back().first - sizes.front().first);
  const double mean = std::pow(sizes.front().second / sizes.back().second, 1 / degree);
  return {mean, mean * (degree > 1 ? std::sqrt(assembly_error) : assembly_error)};
}

/// Passes over the rows of gradients, which have no stiffness, and over the few with a penalty.
template <class Item>
Item upper_quartile(std::vector<Item> items, double Item::*key) {
  const auto place = items.begin() + std::ssize(items) * 3 / 4;
  std::nth_element(items.begin(), place, items.end(), [&](const Item& a, const Item& b) { return a.*key < b.*key; });
  return *place;
}

auto within_share(double share, Complex z) {
  return [disc = Disc{z, share * std::abs(z)}](const Root& root) { return disc.contains(root.z); };
}

/// A root that unlike rows share exactly is the material's own. Failing that, the stiffest row's is the closest.
Complex centre_of(std::span<const Root> members, double same) {
  constexpr double unlike = 1.01;
  for (const Root& member : members) {
    const auto shares = within_share(same, member.z);
    const auto confirms = [&](const Root& other) { return shares(other) && other.highest > unlike * member.highest; };
    if (std::any_of(members.begin(), members.end(), confirms)) return member.z;
  }
  return std::max_element(members.begin(), members.end(),
                          [](const Root& a, const Root& b) { return a.highest < b.highest; })
      ->z;
}

std::vector<SpectrumEstimates::Gathering> find_gatherings(std::vector<Root> roots) {
  constexpr double close = 4e-2, same = 1e-9;
  constexpr int fewest_samples = 3;
  std::vector<SpectrumEstimates::Gathering> gatherings;
  std::stable_sort(roots.begin(), roots.end(), [](const Root& a, const Root& b) { return a.highest > b.highest; });
  for (auto first = roots.begin(); first != roots.end();) {
    const auto last = std::stable_partition(first, roots.end(), within_share(close, first->z));
    if (last - first >= fewest_samples) {
      const Complex point = centre_of({first, last}, same);
      gatherings.push_back({point, first->rows * static_cast<double>(last - first),
                            !std::all_of(first, last, within_share(same, point))});
    }
    first = last;
  }
  return gatherings;
}

}  // namespace

SpectrumEstimates estimate_spectrum(const MatrixSet& matrices, const std::vector<TermFunction>& functions) {
  const Distribution& distribution = matrices.distribution();
  // An odd stride, so as not to keep to one component or one kind of basis function.
  const Index stride = (distribution.size() / sampled_rows) | 1;
  std::vector<std::vector<Complex>> samples;  // [row][term]
  for (std::size_t k = 0; k < matrices.count(); ++k) {
    const std::vector<Complex> diagonal = matrices.diagonal(k);
    std::size_t sample = 0;
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
      if (distribution.rows()[i] % stride != 0) continue;
      if (k == 0) samples.emplace_back();
      samples[sample++].push_back(diagonal[i]);
    }
  }
  std::vector<Root> roots;
  std::vector<RowScale> scales;
  for (const std::vector<Complex>& entries : samples) {
    const std::vector<Complex> found = entry_roots(functions, entries);
    if (found.empty()) continue;
    double logarithm = 0, highest = 0;
    for (const Complex z : found) highest = std::max(highest, std::abs(z));
    for (const Complex z : found) {
      roots.push_back({z, static_cast<double>(stride), highest});
      logarithm += std::log(std::abs(z)) / static_cast<double>(found.size());
    }
    const double mean = std::exp(logarithm);
    scales.push_back({mean, mean * (found.size() > 1 ? std::sqrt(assembly_error) : assembly_error)});
  }
  roots = gather_items(distribution.backend(), roots);
  scales = gather_items(distribution.backend(), scales);
  if (scales.empty()) scales = {scale_from_norms(matrices, functions)};

  SpectrumEstimates estimates;
  estimates.highest = estimates.mesh_scale = upper_quartile(scales, &RowScale::mean).mean;
  const RowScale widest = upper_quartile(scales, &RowScale::null_radius);
  estimates.null_radius = widest.null_radius;
  estimates.null_is_double = widest.null_radius > 2 * assembly_error * widest.mean;
  for (const Root& root : roots) estimates.highest = std::max(estimates.highest, std::abs(root.z));
  estimates.gatherings = find_gatherings(std::move(roots));
  return estimates;
}

}  // namespace resona::spectral
