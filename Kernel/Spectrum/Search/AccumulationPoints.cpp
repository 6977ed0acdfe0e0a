#include "Kernel/Spectrum/Search/AccumulationPoints.h"

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

/// Answers: the neighbourhood of a point, as a share of its modulus. A cluster is at most a quarter as wide.
constexpr double neighbourhood_share = 0.16;

}  // namespace

AccumulationPoints::AccumulationPoints(const SplitForm& form, const SearchOptions& options, const Ledger& ledger)
    : options_(options), ledger_(ledger) {
  // Cost: without a point, all of its eigenvalues are listed. Poles this close are one point; the roots of diagonal
  // entries are a point if this many rows have them, and if they are not just the mesh's highest eigenvalues.
  constexpr double same_pole = 1e-5, many_rows = 200, below_mesh_scale = 0.3;
  for (const ClusterDisc& pole : ledger.singular_points())
    add({Cluster::Kind::PoleAccumulation, pole.disc}, same_pole, form.scale());
  std::vector<SpectrumEstimates::SharedRoot> shared_roots = form.estimates().shared_roots;
  std::ranges::stable_sort(shared_roots, std::greater(), &SpectrumEstimates::SharedRoot::rows);
  for (const SpectrumEstimates::SharedRoot& shared : shared_roots) {
    if (shared.rows >= many_rows && std::abs(shared.point) < below_mesh_scale * form.estimates().mesh_scale)
      add({Cluster::Kind::Accumulation, {shared.point}}, neighbourhood_share / 2, form.scale());
  }
  for (ClusterDisc& point : neighbourhoods_) {
    for (const ClusterDisc& other : neighbourhoods_) {
      if (&other != &point)
        point.disc.radius = std::min(point.disc.radius, std::abs(other.disc.centre - point.disc.centre) / 2);
    }
  }
}

void AccumulationPoints::add(ClusterDisc point, double merged_share, double scale) {
  const Complex centre = point.disc.centre;
  const auto same = [&](const ClusterDisc& other) {
    return std::abs(other.disc.centre - centre) <= merged_share * std::abs(centre);
  };
  if (std::ranges::any_of(neighbourhoods_, same)) return;
  point.disc.radius = neighbourhood_share * (centre == 0.0 ? scale : std::abs(centre));
  neighbourhoods_.push_back(point);
}

std::optional<AccumulationPoints::Front> AccumulationPoints::front(Complex gap, const Disc& goal) const {
  // Answers: a region that stops this share of the neighbourhood short of the point has all its eigenvalues listed.
  constexpr double short_share = 1e-3;
  for (const ClusterDisc& point : neighbourhoods_) {
    const Disc& near = point.disc;
    if (std::abs(gap - near.centre) > near.radius / 4 || !goal.contains(near.centre) ||
        options_.region.signed_distance(near.centre) > short_share * near.radius) {
      continue;
    }
    Front front{{point.kind, {near.centre, 0}}, gap, ledger_.open().component(gap, near)};
    front.outermost = ledger_.open().outermost(front.boxes, near).value_or(gap);
    for (const Box& box : front.boxes)
      front.cluster.disc.radius = std::max(front.cluster.disc.radius, box.farthest_distance(near.centre));
    front.crowded = crowded(front, near.radius);
    return front;
  }
  return std::nullopt;
}

/// Of two rings that halve towards a point, the inner has fewer eigenvalues in an ordinary spectrum, and more in an
/// accumulation.
bool AccumulationPoints::crowded(const Front& front, double neighbourhood) const {
  // Answers: how many times more; and the piece must reach in to this share of its radius.
  constexpr double growth = 1.2, inner_share = 0.25;
  const Disc& disc = front.cluster.disc;
  const auto reaches_in = [&](const Box& box) {
    return box.nearest_distance(disc.centre) <= inner_share * disc.radius;
  };
  if (4 * disc.radius > neighbourhood || std::ranges::none_of(front.boxes, reaches_in)) return false;
  int inner = 0, outer = 0;
  for (const Mode* mode : ledger_.modes()) {
    const double radii = std::abs(mode->z - disc.centre) / disc.radius;
    if (radii > 1 && radii <= 4) ++(radii <= 2 ? inner : outer);
  }
  return inner > options_.max_copies && inner >= growth * outer;
}

}  // namespace resona::spectral
