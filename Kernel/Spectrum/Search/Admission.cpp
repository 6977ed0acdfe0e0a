#include "Kernel/Spectrum/Search/Admission.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "Kernel/Spectrum/Pairs/InverseIteration.h"

namespace resona::spectral {
namespace {

/// Answers: values are one eigenvalue if they agree to the first share of their modulus, and to the second of the
/// distance to any other. That is how the rounding of a symmetric mesh splits a multiple one.
constexpr double same_relative = 3e-8, same_share_of_gap = 1e-4;
/// Answers: an eigenvalue may be this many tolerances off, relative, without being refined.
constexpr double usual_condition = 100;
/// Answers: what refinement leaves is listed, with a flag, if it is good to this share.
constexpr double trusted_share = 1e-3;

/// Locked values that a disc holds, and no other Ritz value.
struct Group {
  std::vector<int> members;
  Disc disc;
  double spread = 0;  ///< of the members around its centre
  double gap = 0;     ///< from its centre to the nearest other Ritz value
};

class Admitter {
 public:
  Admitter(Candidates candidates, const Certificate& certificate, const ShiftInvert& op, Ledger& ledger,
           double tolerance)
      : candidates_(std::move(candidates)),
        certificate_(certificate),
        values_(certificate.values()),
        op_(op),
        form_(op.form()),
        ledger_(ledger),
        asked_tolerance_(tolerance),
        tolerance_(std::max(tolerance, attainable_error)),
        pending_(values_.size(), nullptr) {
    for (const RitzValue& value : values_) nearest_ = std::min(nearest_, distance(value.z));
  }

  Admission run() {
    for (std::size_t k = 0; k < candidates_.numbers.size(); ++k) {
      Mode& mode = candidates_.modes[k];
      mode.residual = form_.residual(mode.z, mode.vector);
      mode.uncertainty = certificate_.uncertainty(candidates_.numbers[k]) + last_bits * std::abs(mode.z) / 4;
      if (!joins_cluster(mode)) pending_[candidates_.numbers[k]] = &mode;
    }
    for (const int number : candidates_.numbers) {
      if (pending_[number] == nullptr) continue;
      Group group{{number}};
      const bool isolated = isolate(group);
      std::vector<Mode> modes =
          take_members(group, isolated && group.members.size() > 1 ? joint_uncertainty(group) : unlimited);
      if (isolated && accept(group, modes)) {
        result_.enclosures.push_back({group.disc, std::move(modes)});
      } else {
        keep_uncertified(std::move(modes));
      }
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] double distance(Complex z) const { return std::abs(z - op_.shift()); }
  [[nodiscard]] bool wanted(const Mode& mode) const {
    return ledger_.open().meets({mode.z, mode.uncertainty + same_relative * distance(mode.z)}, candidates_.goal);
  }

  /// A member of a cluster is not listed. It widens the cluster, unless its search alone may have thrown it that far.
  bool joins_cluster(const Mode& mode) {
    constexpr double plausible_radii = 4;  // Cost: beyond, the place stays open for a nearer search.
    for (ClusterDisc point : ledger_.singular_points()) {
      if (point.kind == Cluster::Kind::Pole || !stands_for(form_, mode, point.disc.centre)) continue;
      const double offset = std::abs(mode.z - point.disc.centre);
      if (offset > plausible_radii * point.disc.radius && !candidates_.nearest_possible) return true;
      point.disc.radius = thrown_margin * offset;
      ledger_.leave_out(point);
      return true;
    }
    return false;
  }

  /// The other Ritz values, nearest first, after the group's centre and spread are brought up to date.
  std::vector<int> neighbours(Group& group) const {
    Complex sum = 0;
    for (const int i : group.members) sum += values_[i].z - values_[group.members.front()].z;
    group.disc.centre = values_[group.members.front()].z + sum / static_cast<double>(group.members.size());
    group.spread = 0;
    for (const int i : group.members) group.spread = std::max(group.spread, offset(group, i));
    std::vector<int> others(values_.size());
    std::iota(others.begin(), others.end(), 0);
    std::erase_if(others, [&](int i) { return std::ranges::count(group.members, i) > 0; });
    std::ranges::sort(others, {}, [&](int i) { return offset(group, i); });
    group.gap = others.empty() ? unlimited : offset(group, others.front());
    return others;
  }

  [[nodiscard]] double offset(const Group& group, int i) const { return std::abs(values_[i].z - group.disc.centre); }

  /// How many of the nearest `others` are the group's own eigenvalue again.
  [[nodiscard]] std::size_t count_copies(const Group& group, std::span<const int> others) const {
    std::size_t count = 0;
    while (count < others.size() && offset(group, others[count]) <= 2 * same_relative * std::abs(group.disc.centre))
      ++count;
    const auto apart = [&] {
      return count == others.size() ||
             offset(group, others[count - 1]) <= 2 * same_share_of_gap * offset(group, others[count]);
    };
    while (count > 0 && !apart()) --count;
    return count;
  }

  /// What the enclosure must stay within, whatever its neighbours among the Ritz values.
  [[nodiscard]] double room(Complex centre) const {
    // Answers: an approximation is trusted this share of its tile beyond the edge.
    constexpr double overhang = 1e-6;
    const Box& valid = certificate_.valid();
    const double depth =
        valid.bounded() ? overhang * valid.half_diagonal() - SearchRegion{valid}.signed_distance(centre) : unlimited;
    double room = std::min({distance(centre) / 4, ledger_.room_at(centre) / 2, depth});
    for (const Enclosure& other : result_.enclosures)
      room = std::min(room, (std::abs(centre - other.disc.centre) - other.disc.radius) / 2);
    return room;
  }

  /// What the members take up with their errors, if they are well conditioned, with a margin.
  [[nodiscard]] double least_radius(const Group& group) const {
    double error = 0;
    for (const int i : group.members) error = std::max(error, values_[i].error / std::abs(values_[i].theta));
    const Complex centre = group.disc.centre;
    return 4 * (group.spread + (error * distance(centre) + last_bits * std::abs(centre) / 4) / error_level);
  }

  /// The uncertainties of the nearly defective members of a group are each far larger than that of all together.
  [[nodiscard]] double joint_uncertainty(const Group& group) const {
    double radius = group.disc.radius / 2;
    while (radius > least_radius(group) / 2 && certificate_.errors_spare_rim({group.disc.centre, radius / 2}))
      radius /= 2;
    return std::sqrt(error_level) * radius;
  }

  /// Values that agree well enough to be copies share a disc, unless the shift is so near that it sees them apart.
  bool isolate(Group& group) const {
    const int first = group.members.front();
    const std::vector<int> others = neighbours(group);
    for (const int copy : std::span(others).first(count_copies(group, others))) {
      if (pending_[copy] != nullptr) group.members.push_back(copy);
    }
    const bool has_copies = group.members.size() > 1;
    if (enclose(group)) return true;
    if (!has_copies || room(group.disc.centre) >= least_radius(group)) return false;
    return enclose(group = Group{{first}});
  }

  /// Finds a large disc for the group, so that another search's view of its eigenvalues falls inside too. It takes in
  /// the neighbours that the errors cannot tell from it.
  bool enclose(Group& group) const {
    while (true) {
      const std::vector<int> others = neighbours(group);
      const double least = least_radius(group);
      const double limit = room(group.disc.centre);
      double& radius = group.disc.radius = std::min(group.gap / 4, limit);
      const auto sharp = [&] {
        return radius >= least && certificate_.errors_spare_rim({group.disc.centre, radius / 2});
      };
      if (sharp()) {
        while (!certificate_.isolates(group.disc) && radius >= least) radius /= 4;
        return sharp();
      }
      if (limit < group.gap / 4 || others.empty() || pending_[others.front()] == nullptr) return false;
      group.members.push_back(others.front());
    }
  }

  std::vector<Mode> take_members(const Group& group, double uncertainty) {
    std::vector<Mode> modes;
    for (const int i : group.members) {
      Mode& mode = modes.emplace_back(std::move(*std::exchange(pending_[i], nullptr)));
      mode.uncertainty = std::min(mode.uncertainty, uncertainty);
      mode.isolation = std::min(group.gap, distance(mode.z)) / 4;
      mode.resolution =
          std::max(3 * mode.uncertainty, std::min(same_relative * std::abs(mode.z), same_share_of_gap * group.gap));
    }
    return modes;
  }

  /// A fine mesh makes the backward error small for a poor eigenvalue too, so the Newton step must be small as well.
  [[nodiscard]] bool passes(const Mode& mode, double tolerance) const {
    // Answers: the backward error that rounding alone leaves.
    constexpr double rounding = 1e-14;
    const Residual& residual = mode.residual;
    return residual.backward <= tolerance &&
           (residual.step <= usual_condition * tolerance_ * std::abs(mode.z) || residual.backward <= rounding);
  }

  /// Whether no other search would see a Ritz value much better. A unit far from its distance may spoil its condition.
  [[nodiscard]] bool well_placed(int i) const {
    // Answers: by this factor at most, a search adds to the uncertainty that rounding leaves anyway.
    constexpr double factor = 100;
    const double d = distance(values_[i].z), theta = std::abs(values_[i].theta);
    return d <= factor * nearest_ && op_.error_of_image(theta) <= factor * op_.noise() * theta &&
           (values_[i].weight <= factor || (d <= factor * op_.unit() && factor * d >= op_.unit()));
  }

  /// Whether a nearer shift would lower the uncertainty of z. It does until the rounding of T shows in the noise.
  [[nodiscard]] bool gains_from_nearer(Complex z) const {
    // Answers: from this many moduli away, z may be 0 or not, and the noise must be this large to tell that it shows.
    // No shift need be nearer than this share of the mesh's highest eigenvalues.
    constexpr double far = 100, telling_noise = 1e-8, near_enough = 1e-12;
    if (candidates_.nearest_possible || distance(z) <= near_enough * form_.estimates().mesh_scale) return false;
    return op_.noise() < (distance(z) <= far * std::abs(z) ? attainable_error : telling_noise);
  }

  bool accept(const Group& group, std::vector<Mode>& modes) {
    const auto all_pass = [&](double tolerance) {
      return std::ranges::all_of(modes, [&](const Mode& mode) { return passes(mode, tolerance); });
    };
    const bool is_wanted = std::ranges::any_of(modes, [&](const Mode& mode) { return wanted(mode); });
    const bool placed = well_placed(group.members.front());
    const double uncertainty = std::ranges::max_element(modes, {}, &Mode::uncertainty)->uncertainty;
    const bool copies = modes.size() == 1 || uncertainty + group.spread <= 2 * same_share_of_gap * group.gap;
    if (!copies || uncertainty > usual_condition * tolerance_ * std::abs(group.disc.centre)) {
      const auto at_noise = [&](int i) {
        return values_[i].error <= 10 * op_.error_of_image(std::abs(values_[i].theta));
      };
      const bool precise = candidates_.precise || std::ranges::all_of(group.members, at_noise);
      if (!precise && is_wanted) result_.needs_precision = true;
      if (!precise || !placed || gains_from_nearer(group.disc.centre)) {
        if (is_wanted && modes.size() > 1) keep_in_reserve(group, modes);
        return false;
      }
    }
    if (!all_pass(asked_tolerance_)) {
      if (!is_wanted || !(placed || form_.approximated() || all_pass(tolerance_))) return false;
      if (copies) refine(form_, modes, asked_tolerance_, group.disc.radius / 2);
      const auto trusted = [&](const Mode& mode) {
        return passes(mode, tolerance_) || mode.residual.at_rounding(mode.z) ||
               mode.residual.step <= trusted_share * std::min(group.disc.radius, std::abs(mode.z));
      };
      if (!std::ranges::all_of(modes, trusted)) {
        // The error of a tile splits a defective eigenvalue into values that the certificate tells apart.
        if (modes.size() == 1) modes[0].uncertainty = std::max(modes[0].uncertainty, 2 * modes[0].residual.step);
        if (modes.size() > 1 || form_.approximated()) keep_in_reserve(group, modes);
        return false;
      }
    }
    // Cost: a value that may be this far off, relative, is worth a solve to learn how far it is.
    constexpr double doubtful = 1e-6;
    if (Mode& mode = modes.front();
        modes.size() == 1 && std::max(mode.uncertainty, mode.residual.step) > doubtful * std::abs(mode.z)) {
      mode.uncertainty = measure_error(form_, op_.factorisation(), op_.shift(), mode);
    }
    for (const std::span<Mode> same : group_copies(modes)) separate(form_, same, tolerance_);
    return true;
  }

  /// At a defective eigenvalue the Newton step says little, and where all functions vanish the backward error does.
  void keep_in_reserve(const Group& group, const std::vector<Mode>& modes) {
    const auto solves = [&](const Mode& mode) {
      return mode.residual.backward <= tolerance_ || mode.residual.step <= trusted_share * group.disc.radius;
    };
    if (std::ranges::all_of(modes, solves)) result_.reserves.push_back({group.disc, modes});
  }

  void keep_uncertified(std::vector<Mode> modes) {
    for (Mode& mode : modes) {
      if (wanted(mode) && passes(mode, tolerance_)) result_.uncertified.push_back(std::move(mode));
    }
  }

  Candidates candidates_;
  const Certificate& certificate_;
  const std::vector<RitzValue>& values_;
  const ShiftInvert& op_;
  SplitForm& form_;
  Ledger& ledger_;
  double asked_tolerance_, tolerance_;
  std::vector<Mode*> pending_;  ///< by Ritz value: its pair, while that is undecided
  double nearest_ = unlimited;  ///< the distance of the nearest Ritz value
  Admission result_;
};

}  // namespace

Admission admit(Candidates candidates, const Certificate& certificate, const ShiftInvert& op, Ledger& ledger,
                double tolerance) {
  return Admitter(std::move(candidates), certificate, op, ledger, tolerance).run();
}

}  // namespace resona::spectral
