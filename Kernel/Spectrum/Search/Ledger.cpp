#include "Kernel/Spectrum/Search/Ledger.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "Kernel/Base/Assert.h"

namespace resona::spectral {
namespace {

/// Answers: around a Ritz value that no disc accounts for, this share of its distance from the shift stays open,
/// however small its error seems. A later search must then look at it from nearby.
constexpr double unclaimed_share = 1e-4;

std::vector<Box> boxes_to_search(const Tiling& tiling, const Box& bounds) {
  std::vector<Box> boxes;
  for (const Tile& tile : tiling.tiles) boxes.push_back(tile.box.intersection(bounds));
  return boxes;
}

auto holds_point(Complex z) {
  return [z](const auto& entry) { return entry.disc.contains(z); };
}

}  // namespace

Ledger::Ledger(const SplitForm& form, const SearchOptions& options, const Box& horizon)
    : region_(options.region),
      excluded_(options.excluded),
      open_(region_, boxes_to_search(form.tiling(), region_.bounds().intersection(horizon))),
      searched_(open_.boxes()) {
  for (const Disc& disc : excluded_) open_.exclude(disc);
  for (std::size_t k = 0; k < form.functions().size(); ++k) {
    if (form.support_size(k) == 0) continue;
    add_poles(form.functions()[k].poles(), Box{}, form.scale());
    if (!form.functions()[k].approximated()) continue;
    for (const Tile& tile : form.tiling().tiles) {
      for (const RationalFunction& piece : tile.pieces[k]) add_poles(piece.poles, tile.box, form.scale());
    }
  }
}

/// Where a pole's matrix is singular, the operator has false eigenvalues on the pole, in Jordan blocks of its order.
void Ledger::add_poles(std::span<const Complex> poles, const Box& within, double scale) {
  // Answers: the radius of the disc that is left out, as a share of the modulus.
  constexpr double rounding = 1e-15, least_share = 1e-8, greatest_share = 3e-3;
  for (const Complex pole : poles) {
    if (within.nearest_distance(pole) > 0) continue;
    const auto order = static_cast<double>(std::ranges::count(poles, pole));
    const double share = std::clamp(10 * std::pow(rounding, 1 / order), least_share, greatest_share);
    leave_out({Cluster::Kind::Pole, {pole, share * (pole == 0.0 ? scale : std::abs(pole))}});
  }
}

std::vector<ClusterDisc> Ledger::clusters() const {
  std::vector<ClusterDisc> all = accumulations_;
  for (std::size_t i = 0; i < singular_points_.size(); ++i) {
    const Disc& disc = singular_points_[i].disc;
    const auto holds = [&](const ClusterDisc& outer) {
      return std::abs(disc.centre - outer.disc.centre) + disc.radius <= outer.disc.radius;
    };
    if (!cleared_[i] && std::ranges::none_of(accumulations_, holds)) all.push_back(singular_points_[i]);
  }
  return all;
}

bool Ledger::is_new(Complex z) const {
  return std::isfinite(std::abs(z)) && std::ranges::none_of(enclosures_, holds_point(z)) &&
         std::ranges::none_of(singular_points_, holds_point(z)) && !any_contains(unresolved_, z);
}

double Ledger::room_at(Complex z) const {
  double room = unlimited;
  const auto avoid = [&](const Disc& disc) { room = std::min(room, std::abs(z - disc.centre) - disc.radius); };
  for (const Enclosure& enclosure : enclosures_) avoid(enclosure.disc);
  for (const Mode& mode : uncertified_) avoid({mode.z, 0});
  // The outer half of such a disc is only a margin.
  for (const ClusterDisc& point : singular_points_) avoid({point.disc.centre, point.disc.radius / 2});
  return room;
}

/// An eigenvalue where a certificate has ruled one out shows that an error was underrated. It is listed, and the run
/// says that its neighbourhood is in doubt.
void Ledger::check_against_open_area(const Mode& mode) {
  const Disc near{mode.z, mode.resolution};
  const auto was_open = [&](const Box& box) { return box.nearest_distance(mode.z) == 0; };
  if (region_.signed_distance(mode.z) <= 0 && std::ranges::any_of(searched_, was_open) &&
      !any_contains(excluded_, mode.z) && std::ranges::none_of(accumulations_, holds_point(mode.z)) &&
      !open_.meets(near, near)) {
    unresolved_.push_back({mode.z, mode.isolation});
  }
}

void Ledger::record(Certificate certificate, std::vector<Enclosure> enclosures) {
  for (Enclosure& enclosure : enclosures) {
    RESONA_ASSERT(enclosure.disc.radius <= room_at(enclosure.disc.centre));
    const auto locked = std::span(certificate.values()).first(certificate.locked());
    const auto inside = [&](const auto& entry) { return enclosure.disc.contains(entry.z); };
    RESONA_ASSERT(std::ranges::count_if(locked, inside) == std::ssize(enclosure.modes));
    RESONA_ASSERT(std::ranges::all_of(enclosure.modes, inside));
    check_against_open_area(enclosure.modes.front());
    enclosures_.push_back(std::move(enclosure));
  }
  std::vector<Disc> isolated;
  for (int i = 0; i < std::ssize(certificate.values()); ++i) {
    const Complex z = certificate.values()[i].z;
    if (const auto owner = std::ranges::find_if(enclosures_, holds_point(z)); owner != enclosures_.end()) {
      isolated.push_back(owner->disc);
    } else if (is_new(z)) {
      certificate.keep_off(i, unclaimed_share);
    }
  }
  open_.subtract(certificate, isolated);
  for (std::size_t i = 0; i < singular_points_.size(); ++i) {
    const ClusterDisc& point = singular_points_[i];
    if (point.kind != Cluster::Kind::Pole || certificate.valid().nearest_distance(point.disc.centre) > 0) continue;
    if (certificate.judge(point.disc) == Certificate::Verdict::Clear) cleared_[i] = true;
  }
}

void Ledger::record(Enclosure enclosure) {
  RESONA_ASSERT(enclosure.disc.radius <= room_at(enclosure.disc.centre));
  open_.exclude(enclosure.disc);
  enclosures_.push_back(std::move(enclosure));
}

void Ledger::leave_out(const ClusterDisc& point) {
  const auto known = std::ranges::find(singular_points_, point.disc.centre,
                                       [](const ClusterDisc& other) { return other.disc.centre; });
  if (known == singular_points_.end()) {
    singular_points_.push_back(point);
    cleared_.push_back(false);
  } else if (point.disc.radius > known->disc.radius) {
    known->disc.radius = point.disc.radius;
    cleared_[known - singular_points_.begin()] = false;
  } else {
    return;
  }
  open_.exclude(point.disc);
}

void Ledger::leave_out(ClusterDisc point, const std::function<bool(const Mode&)>& member) {
  const auto absorb = [&](const Mode& mode) {
    if (!member(mode)) return false;
    point.disc.radius = std::max(point.disc.radius, thrown_margin * std::abs(mode.z - point.disc.centre));
    return true;
  };
  for (Enclosure& enclosure : enclosures_) std::erase_if(enclosure.modes, absorb);
  std::erase_if(uncertified_, absorb);
  leave_out(point);
}

void Ledger::add_accumulation(const ClusterDisc& cluster, std::span<const Box> boxes) {
  for (const Box& box : boxes) RESONA_ASSERT(box.farthest_distance(cluster.disc.centre) <= cluster.disc.radius);
  open_.remove(boxes);
  for (ClusterDisc& known : accumulations_) {
    if (known.disc.centre != cluster.disc.centre) continue;
    known.disc.radius = std::max(known.disc.radius, cluster.disc.radius);
    return;
  }
  accumulations_.push_back(cluster);
}

void Ledger::give_up(const Disc& disc, std::vector<Mode> modes) {
  for (Mode& mode : modes) {
    if (disc.contains(mode.z) && is_new(mode.z)) uncertified_.push_back(std::move(mode));
  }
  unresolved_.push_back(disc);
  open_.exclude(disc);
}

std::vector<const Mode*> Ledger::modes() const {
  std::vector<const Mode*> all;
  for (const Enclosure& enclosure : enclosures_) {
    for (const Mode& mode : enclosure.modes) all.push_back(&mode);
  }
  for (const Mode& mode : uncertified_) all.push_back(&mode);
  return all;
}

std::vector<Mode> Ledger::take_modes() {
  std::vector<Mode> all;
  for (Enclosure& enclosure : enclosures_) std::ranges::move(enclosure.modes, std::back_inserter(all));
  std::ranges::move(uncertified_, std::back_inserter(all));
  return all;
}

}  // namespace resona::spectral
