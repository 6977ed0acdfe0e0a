#include "Kernel/Spectrum/Search/Holes.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Spectrum/Pairs/InverseIteration.h"
#include "Kernel/Spectrum/Search/Proof.h"

namespace resona::spectral {
namespace {

/// How many times farther than foreseen rounding may throw a copy.
constexpr double far_flung = 100;

}  // namespace

Holes::Holes(SplitForm& form, const SearchOptions& options)
    : form_(form), max_copies_(options.max_copies), discs_(options.excluded) {
  // Where a pole's matrix is singular the operator has false eigenvalues on the pole, in Jordan blocks of its order.
  constexpr double rounding = 1e-15, least_share = 1e-8, greatest_share = 3e-3;
  for (const TermFunction& function : form.functions()) {
    discs_.insert(discs_.end(), function.failures().begin(), function.failures().end());
    for (const RationalFunction& piece : function.pieces()) {
      for (const Complex pole : piece.poles) {
        const auto order = static_cast<double>(std::count(piece.poles.begin(), piece.poles.end(), pole));
        const double share = std::clamp(10 * std::pow(rounding, 1 / order), least_share, greatest_share);
        const Disc hole{pole, pole == 0.0 ? share * form.scale() : share * std::abs(pole)};
        const auto covers = [&](const Disc& disc) { return disc.centre == pole && disc.radius >= hole.radius; };
        if (std::none_of(discs_.begin(), discs_.end(), covers)) discs_.push_back(hole);
      }
    }
  }
}

bool Holes::contain(Complex z) const {
  return any_contains(discs_, z);
}

bool Holes::contain_as_point(Complex z, Complex shift) const {
  constexpr double point_share = 0.1;
  return std::any_of(discs_.begin(), discs_.end(), [&](const Disc& disc) {
    return disc.contains(z) && disc.radius < point_share * std::abs(disc.centre - shift);
  });
}

bool Holes::expected(Complex z) const {
  const Disc near{z, 10 * form_.resolution(z)};
  const auto is_near = [&](Complex other) { return near.contains(other); };
  if (is_near(0.0)) return true;
  for (const TermFunction& function : form_.functions()) {
    for (const RationalFunction& piece : function.pieces()) {
      if (std::any_of(piece.zeros.begin(), piece.zeros.end(), is_near)) return true;
    }
  }
  const std::vector<SpectrumEstimates::Gathering>& gatherings = form_.estimates().gatherings;
  return std::any_of(gatherings.begin(), gatherings.end(), [&](const auto& g) { return near.contains(g.point); });
}

bool Holes::inspect(std::span<const Complex> converged, std::span<const Complex> pending) {
  const Disc null{0.0, far_flung * form_.resolution(0.0)};
  const auto near_null = [&](Complex z) { return null.contains(z) && !contain(z); };
  bool found = false;
  if (std::any_of(converged.begin(), converged.end(), near_null) ||
      std::any_of(pending.begin(), pending.end(), near_null)) {
    found = probe(0.0);
  }
  for (const Complex z : converged) {
    // Symmetry often makes two or three copies.
    constexpr int usual_copies = 3;
    const Disc near{z, 2 * form_.resolution(z)};
    const auto copies =
        std::count_if(converged.begin(), converged.end(), [&](Complex other) { return near.contains(other); });
    if (!contain(z) && (copies > usual_copies || expected(z))) found = probe(z) || found;
  }
  return found;
}

bool Holes::probe(Complex z) {
  if (any_contains(probed_, z)) return false;
  probed_.push_back({z, far_flung * form_.resolution(z)});
  const std::optional<Multitude> multitude = probe_multiplicity(form_, z, max_copies_, expected(z));
  if (!multitude) return false;
  Cluster::Kind kind = z == 0.0 ? Cluster::Kind::NullSpace : Cluster::Kind::MaterialZero;
  for (const SpectrumEstimates::Gathering& gathering : form_.estimates().gatherings) {
    // A formulation that was multiplied by a denominator has exact copies where the material has its pole.
    if (gathering.scattered && probed_.back().contains(gathering.point)) kind = Cluster::Kind::MaterialPole;
  }
  const auto degree_above_one = [](const TermFunction& function) {
    return function.approximated() ||
           (!function.pieces().empty() &&
            function.pieces().front().zeros.size() + function.pieces().front().poles.size() > 1);
  };
  const bool dispersive = std::any_of(form_.functions().begin(), form_.functions().end(), degree_above_one);
  if (z != 0.0 && !(dispersive && multitude->exact)) kind = Cluster::Kind::Other;
  clusters_.push_back({kind, discs_.size(), multitude->copies});
  discs_.push_back({z, multitude->radius});
  add_guard(discs_.back());
  return true;
}

/// From afar, rounding lets no proof tell a cluster from what is just outside it. One from close by can, and the wider
/// disc that it finds empty then serves the others as a hole.
void Holes::add_guard(Disc cluster) {
  constexpr double offset_in_radii = 3, least_in_radii = 300, most_in_radii = 1e6, share = 1e-2;
  const double offset = offset_in_radii * cluster.radius;
  const double modulus = cluster.centre == 0.0 ? form_.scale() : std::abs(cluster.centre);
  const double wanted = std::clamp(share * modulus, least_in_radii * cluster.radius, most_in_radii * cluster.radius);

  ShiftInvert op(form_, cluster.centre + offset * oblique, std::min(wanted, modulus), 0);
  if (op.singular()) return;
  const Proof proof = prove_empty(op, Dense(op.states().length(), 0), discs_, {.needed = 2 * wanted, .last = true});
  const double radius = std::min(wanted, proof.radius / 2 - offset);
  if (radius > cluster.radius) discs_.push_back({cluster.centre, radius});
}

void Holes::absorb(const Mode& mode) {
  constexpr double rounding = 1e-13;
  for (const Found& cluster : clusters_) {
    Disc& disc = discs_[cluster.disc];
    const double distance = std::abs(mode.z - disc.centre);
    if (distance > far_flung * disc.radius || disc.radius > far_flung * far_flung * form_.resolution(disc.centre))
      continue;
    if (form_.residual(disc.centre, mode.vector).backward < rounding) {
      disc.radius = std::max(disc.radius, 2 * distance);
    }
  }
}

void Holes::add_accumulation(const Disc& disc) {
  std::erase_if(clusters_, [&](const Found& cluster) { return disc.contains(discs_[cluster.disc].centre); });
  clusters_.push_back({Cluster::Kind::MaterialPole, discs_.size(), std::nullopt});
  discs_.push_back(disc);
}

}  // namespace resona::spectral
