#include "Kernel/Spectrum/Search/MultipleEigenvalues.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Spectrum/Pairs/InverseIteration.h"
#include "Kernel/Spectrum/Search/CompletenessTest.h"

namespace resona::spectral {
namespace {

/// Cost: the probe's shift is this share of the search's distance from the place.
constexpr double probe_share = 1e-3;

/// Steps back from z while the operator is too noisy to separate it from other eigenvalues.
std::unique_ptr<ShiftInvert> operator_beside(SplitForm& form, const Tile& tile, Complex z, double distance) {
  // Cost.
  constexpr double quiet = 1e-5, step_back = 20;
  for (double offset = probe_share * distance;; offset *= step_back) {
    auto op = std::make_unique<ShiftInvert>(form, tile, z + offset * oblique, offset, 0);
    if ((!op->singular() && op->noise() <= quiet) || offset * step_back > distance) return op;
  }
}

/// The radius within which the errors blur the eigenvalue at `centre`, with a margin.
double blur_radius(const Certificate& certificate, Complex centre, double offset) {
  // Answers: the least radius, as a share of the modulus and of the shift's offset; the centre is printed to twelve
  // digits. The steps by which the radius grows, of which one is the margin, and how many the polynomial may ask for.
  constexpr double least_share = 7e-11, step = 1.5;
  constexpr int steps_for_polynomial = 4;
  Disc disc{centre, unlimited};
  for (const RitzValue& value : certificate.values())
    disc.radius = std::min(disc.radius, 2 * std::abs(value.z - centre));
  disc.radius = std::max(disc.radius, least_share * std::max(std::abs(centre), offset));
  while (disc.radius < offset / 4 && !certificate.errors_spare_rim(disc)) disc.radius *= step;
  for (int k = 0; k < steps_for_polynomial && !certificate.clears_rim(disc); ++k) disc.radius *= step;
  return step * disc.radius;
}

}  // namespace

MultipleEigenvalues::MultipleEigenvalues(SplitForm& form, Ledger& ledger, int max_copies)
    : form_(form), ledger_(ledger), max_copies_(max_copies) {}

bool MultipleEigenvalues::probe(Complex z, double distance, const Tile& tile) {
  // Cost: a place is probed again from this share of the distance; the steps of the certificate beside it.
  constexpr double much_nearer = 1e-2;
  constexpr int steps = 16;
  const auto done = [&](const Disc& earlier) {
    return std::abs(z - earlier.centre) <= probe_share * earlier.radius && distance > much_nearer * earlier.radius;
  };
  if (form_.matrices().distribution().size() <= max_copies_ || !ledger_.is_new(z) || std::ranges::any_of(probed_, done))
    return false;
  probed_.push_back({z, distance});

  const std::unique_ptr<ShiftInvert> op = operator_beside(form_, tile, z, distance);
  if (op->singular()) return false;
  const std::optional<Eigenspace> space = find_eigenspace(form_, op->factorisation(), op->shift(), z, max_copies_ + 1);
  if (!space) return false;

  const InvariantSubspace nothing(*op);
  CompletenessTest test(*op, nothing);
  while (!test.finished() && test.steps() < steps) test.step();
  const ClusterDisc point{Cluster::Kind::Multiple, {space->value}, space->multiplicity};
  Certificate certificate = test.certificate({&point, 1});
  ClusterDisc cluster = classify({space->value, blur_radius(certificate, space->value, op->unit())});
  cluster.multiplicity = space->multiplicity;
  ledger_.leave_out(cluster, [&](const Mode& mode) { return stands_for(form_, mode, space->value); });
  ledger_.record(std::move(certificate), {});
  return true;
}

ClusterDisc MultipleEigenvalues::classify(const Disc& disc) const {
  if (disc.centre == 0.0) return {Cluster::Kind::NullSpace, disc};
  // Answers: a zero of a function is known to this share of its modulus.
  constexpr double accuracy = 1e-12;
  for (const TermFunction& function : form_.functions()) {
    // The zero of z - a, which a linear problem may have, is just an eigenvalue.
    if (function.zeros().size() + function.poles().size() < 2) continue;
    for (const Complex zero : function.zeros()) {
      if (std::abs(zero - disc.centre) <= disc.radius + accuracy * std::abs(zero)) return {Cluster::Kind::Zero, disc};
    }
  }
  return {Cluster::Kind::Multiple, disc};
}

}  // namespace resona::spectral
