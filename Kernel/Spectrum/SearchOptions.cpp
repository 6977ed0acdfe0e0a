#include "Kernel/Spectrum/SearchOptions.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

bool is_finite(Complex z) {
  return std::isfinite(std::abs(z));
}

bool is_size(double size) {
  return size > 0 && size < unlimited;
}

bool is_valid(const Box& box) {
  return box.re_min <= box.re_max && box.im_min <= box.im_max && box.half_diagonal() > 0 &&
         is_finite(box.nearest_point(0.0));
}

bool is_valid(const Ellipse& ellipse) {
  return is_finite(ellipse.centre) && is_size(ellipse.re_radius) && is_size(ellipse.im_radius);
}

bool is_valid(const Polygon& polygon) {
  return polygon.vertices.size() >= 3 && std::ranges::all_of(polygon.vertices, is_finite);
}

bool is_valid(const Ring& ring) {
  return is_finite(ring.centre) && ring.inner_radius >= 0 && ring.inner_radius <= ring.outer_radius &&
         is_size(ring.outer_radius) && is_size(ring.im_scale) && std::isfinite(ring.start) && ring.turns > 0 &&
         ring.turns <= 1;
}

bool is_valid(const SquaredBox& squared) {
  return is_valid(squared.roots);
}

SearchRegion region_of_omegas(Box omegas, EigenProblem::Kind kind, const Notation& notation) {
  if (kind != EigenProblem::Kind::Linear)
    return {Box{0.0 - omegas.im_max, 0.0 - omegas.im_min, omegas.re_min, omegas.re_max}};
  if (omegas.re_max < 0 || (omegas.re_max == 0 && omegas.im_max <= 0)) {
    throw Error(fmt::format("this problem is linear in {0}^2, and gives the root with Re {0} >= 0: the region has none",
                            notation.symbol()));
  }
  omegas.re_min = std::max(omegas.re_min, 0.0);
  return {SquaredBox{omegas}};
}

void check_area(const SearchOptions& options) {
  const SearchRegion& region = options.region;
  if (!std::visit([](const auto& shape) { return is_valid(shape); }, region.shape) ||
      (region.complement && SearchRegion{region.shape}.whole_plane())) {
    throw Error("the region of the search is empty, or has a size or a place that is not finite");
  }
  if (options.all && !region.bounds().bounded())
    throw Error("a search for all eigenvalues needs a bounded region, such as -region RE0,RE1,IM0,IM1");
  for (const Disc& disc : options.excluded) {
    if (!is_finite(disc.centre) || !is_size(disc.radius)) throw Error("an excluded disc needs a positive radius");
  }
}

/// More than the bound is as good as no limit, and a few such numbers can be added.
int positive_count(int count, const char* what, const SourcePosition& position = {}) {
  if (count < 1) throw Error(position, fmt::format("{} must be positive, not {}", what, count));
  return std::min(count, std::numeric_limits<int>::max() / 8);
}

}  // namespace

std::string option_prefix(EigenProblem::Kind family) {
  return family == EigenProblem::Kind::Linear ? "-eps_" : family == EigenProblem::Kind::Polynomial ? "-pep_" : "-nep_";
}

std::string SlepcChoice::name() const {
  const bool linear = family == EigenProblem::Kind::Linear;
  return (linear ? "EPS " : family == EigenProblem::Kind::Polynomial ? "PEP " : "NEP ") + type;
}

Complex SearchOptions::offset(Complex target, Complex z) const {
  if (!ranks_roots) return z - target;
  const Complex root = std::sqrt(z), centre = std::sqrt(target);
  return Complex(0, 1) * ((std::norm(root - centre) <= std::norm(root + centre) ? root : -root) - centre);
}

double SearchOptions::reach(Complex target, double offset) const {
  return ranks_roots ? offset * (2 * std::sqrt(std::abs(target)) + offset) : offset;
}

SearchOptions settle_search(EigenProblem::Kind kind, const EigenRequest& model, const SearchRequest& search) {
  SearchOptions options;
  options.targets = {search.omega_target ? target_at(kind, *search.omega_target)
                                         : search.target.value_or(model.target)};
  options.ranks_roots = search.omega_target && kind == EigenProblem::Kind::Linear;
  options.targets.insert(options.targets.end(), search.further_targets.begin(), search.further_targets.end());
  if (!std::ranges::all_of(options.targets, is_finite)) throw Error(model.position, "the target is not finite");

  options.all = search.all.value_or(options.all);
  options.region = search.omega_region ? region_of_omegas(*search.omega_region, kind, search.notation)
                                       : search.region.value_or(options.region);
  options.excluded = search.excluded;
  check_area(options);

  options.count = search.count.value_or(model.count);
  if (!options.all || options.count > 0) {
    options.count = positive_count(options.count, "the number of eigenvalues", model.position);
  }
  options.tolerance = search.tolerance.value_or(options.tolerance);
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw Error(fmt::format("the tolerance must lie between 0 and 1, not {:g}", options.tolerance));
  }
  if (search.max_copies) options.max_copies = positive_count(*search.max_copies, "the largest multiplicity");
  if (search.basis_size) options.basis_size = positive_count(*search.basis_size, "the size of the Krylov basis");
  if (search.max_restarts) options.max_restarts = positive_count(*search.max_restarts, "the number of restarts");
  options.verify = search.verify.value_or(options.verify);
  options.slepc_solver = search.slepc_solver;
  options.normalise = search.normalise;
  options.notation = search.notation;
  options.left_vectors = model.left_vectors || search.left_vectors || search.normalise;
  options.near_copies = search.near_copies * (kind == EigenProblem::Kind::Linear ? 2 : 1);
  return options;
}

}  // namespace resona::spectral
