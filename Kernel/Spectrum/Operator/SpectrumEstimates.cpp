#include "Kernel/Spectrum/Operator/SpectrumEstimates.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "Kernel/Runtime/GatherItems.h"
#include "Kernel/Spectrum/Functions/RootForm.h"

namespace resona::spectral {
namespace {

struct Root {
  Complex z;
  double rows = 0;     ///< that its row stands for
  double highest = 0;  ///< the modulus of the largest root of its row
  double reach = 0;    ///< within this distance, a root of another row is its counterpart
};

/// Cost: fewer rows are sampled where each has many roots, whose price grows with the square of their number.
Index rows_to_sample(const std::vector<TermFunction>& functions) {
  constexpr Index most = 192, fewest = 24, roots_in_all = 3072;
  std::vector<Complex> poles;
  for (const TermFunction& function : functions) {
    for (const Complex pole : function.poles()) {
      if (std::ranges::find(poles, pole) == poles.end()) poles.push_back(pole);
    }
  }
  return std::clamp(roots_in_all / static_cast<Index>(poles.size() + 1), fewest, most);
}

/// The sum of entries[k] forms[k]; 0 if its roots are not to be had.
RationalFunction entry_function(const std::vector<RootForm>& forms, const std::vector<Complex>& entries) {
  constexpr long double accuracy = 1e-11L;  // Cost: enough to tell whether two rows share a root
  std::vector<RootForm> terms;
  for (std::size_t k = 0; k < forms.size(); ++k) {
    if (!std::isfinite(std::abs(entries[k]))) return {};
    if (entries[k] != 0.0 && forms[k].gain != 0.0L) terms.emplace_back(forms[k]).gain *= WideComplex(entries[k]);
  }
  return sum_of(terms, {.accuracy = accuracy}).value_or(RootForm()).rounded();
}

/// A wave has two roots that grow as its cell shrinks, and a diffusion one. The others stay at the materials' poles and
/// zeros, and must not pull the scale down however many they are. `roots` come largest first.
double scale_from_roots(std::span<const Complex> roots, std::ptrdiff_t degree) {
  if (degree < 2 || roots.size() < 2) return std::abs(roots[0]);
  return std::sqrt(std::abs(roots[0])) * std::sqrt(std::abs(roots[1]));
}

/// Cost: roots within this share of their modulus are one, and within that one they gather at one point.
constexpr double same_share = 1e-9, close_share = 4e-2;

/// Ends halfway to the next root of the same row, so that close lines of one material are kept apart.
double reach_of(Complex z, std::span<const Complex> row) {
  const double same = same_share * same_share * std::norm(z);
  double nearest = unlimited;
  for (const Complex other : row) {
    if (std::norm(other - z) > same) nearest = std::min(nearest, std::norm(other - z));
  }
  return std::min(close_share * std::abs(z), std::sqrt(nearest) / 2);
}

/// Where the norms of the terms of lowest and highest degree meet: for problems whose diagonal says nothing.
double scale_from_norms(const MatrixSet& matrices, const std::vector<TermFunction>& functions) {
  std::vector<std::pair<std::ptrdiff_t, double>> sizes;
  for (std::size_t k = 0; k < functions.size(); ++k) {
    const double norm = matrices.norm(k);
    const RationalFunction& f = functions[k].ratio();
    if (norm == 0 || f.gain == 0.0) continue;
    sizes.emplace_back(std::ssize(f.zeros) - std::ssize(f.poles), norm * std::abs(f.gain));
  }
  std::sort(sizes.begin(), sizes.end());
  if (sizes.empty() || sizes.front().first == sizes.back().first) return 1;
  const auto degree = static_cast<double>(sizes.back().first - sizes.front().first);
  return std::pow(sizes.front().second / sizes.back().second, 1 / degree);
}

/// Where the stiffness of one entry meets its term of the highest degree, or 0. The stiffness is that of the constant
/// functions, or else of those of the lowest degree.
double cutoff_of(const std::vector<TermFunction>& functions, const std::vector<Complex>& entries) {
  std::map<std::ptrdiff_t, double> by_degree;
  double constant = 0;
  for (std::size_t k = 0; k < functions.size(); ++k) {
    if (entries[k] == 0.0) continue;
    if (functions[k].approximated()) return 0;
    const RationalFunction& f = functions[k].ratio();
    const double size = std::abs(f.gain * entries[k]);
    if (size > 0) by_degree[std::ssize(f.zeros) - std::ssize(f.poles)] += size;
    if (f.zeros.empty() && f.poles.empty()) constant += size;
  }
  if (by_degree.empty()) return 0;
  const auto [high, mass] = *by_degree.rbegin();
  const auto [low, stiffness] =
      constant > 0 ? std::pair<const std::ptrdiff_t, double>(0, constant) : *by_degree.begin();
  return high > low ? std::pow(stiffness / mass, 1 / static_cast<double>(high - low)) : 0;
}

/// Passes over the rows of gradients, which have no stiffness, and over the few with a penalty.
double upper_quartile(std::vector<double> values) {
  const auto place = values.begin() + std::ssize(values) * 3 / 4;
  std::ranges::nth_element(values, place);
  return *place;
}

auto lies_within(double distance, Complex z) {
  return [disc = Disc{z, distance}](const Root& root) { return disc.contains(root.z); };
}

/// A root that unlike rows share exactly is the material's own. Failing that, the stiffest row's is the closest.
Complex centre_of(std::span<const Root> members) {
  constexpr double unlike = 1.01;  // Cost: rows whose largest roots differ by this ratio
  for (const Root& member : members) {
    const auto shares = lies_within(same_share * std::abs(member.z), member.z);
    const auto confirms = [&](const Root& other) { return shares(other) && other.highest > unlike * member.highest; };
    if (std::any_of(members.begin(), members.end(), confirms)) return member.z;
  }
  return std::max_element(members.begin(), members.end(),
                          [](const Root& a, const Root& b) { return a.highest < b.highest; })
      ->z;
}

std::vector<SpectrumEstimates::SharedRoot> find_shared_roots(std::vector<Root> roots) {
  constexpr int fewest_samples = 3;  // Cost: fewer may meet by chance
  std::vector<SpectrumEstimates::SharedRoot> shared_roots;
  std::stable_sort(roots.begin(), roots.end(), [](const Root& a, const Root& b) { return a.highest > b.highest; });
  for (auto first = roots.begin(); first != roots.end();) {
    const auto last = std::stable_partition(first, roots.end(), lies_within(first->reach, first->z));
    if (last - first >= fewest_samples) {
      shared_roots.push_back({centre_of({first, last}), first->rows * static_cast<double>(last - first)});
    }
    first = last;
  }
  return shared_roots;
}

}  // namespace

SpectrumEstimates estimate_spectrum(const MatrixSet& matrices, const std::vector<TermFunction>& functions) {
  const Distribution& distribution = matrices.distribution();
  // An odd stride, so as not to keep to one component or one kind of basis function.
  const Index stride = (distribution.size() / rows_to_sample(functions)) | 1;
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
  std::vector<double> scales;
  std::vector<RootForm> forms;
  for (const TermFunction& function : functions) forms.push_back(RootForm::of(function.ratio()));
  for (const std::vector<Complex>& entries : samples) {
    RationalFunction entry = entry_function(forms, entries);
    const std::ptrdiff_t degree = std::ssize(entry.zeros) - std::ssize(entry.poles);
    std::vector<Complex>& found = entry.zeros;
    std::erase_if(found, [](Complex z) { return !std::isnormal(std::abs(z)); });
    if (found.empty()) continue;
    std::ranges::sort(found, std::greater(), [](Complex z) { return std::norm(z); });
    for (const Complex z : found)
      roots.push_back({z, static_cast<double>(stride), std::abs(found[0]), reach_of(z, found)});
    scales.push_back(scale_from_roots(found, degree));
  }
  roots = gather_items(distribution.backend(), roots);
  scales = gather_items(distribution.backend(), scales);
  if (scales.empty()) scales = {scale_from_norms(matrices, functions)};

  SpectrumEstimates estimates;
  estimates.highest = estimates.mesh_scale = upper_quartile(std::move(scales));
  for (const Root& root : roots) estimates.highest = std::max(estimates.highest, std::abs(root.z));
  for (const std::vector<Complex>& entries : samples)
    estimates.cutoff = std::max(estimates.cutoff, cutoff_of(functions, entries));
  distribution.backend().maximum({&estimates.cutoff, 1});
  estimates.shared_roots = find_shared_roots(std::move(roots));
  return estimates;
}

}  // namespace resona::spectral
