#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"
#include "Kernel/Spectrum/Search/OpenArea.h"

namespace resona::spectral {

/// A disc with all of its eigenpairs.
struct Enclosure {
  Disc disc;
  std::vector<Mode> modes;
};

/// A disc whose eigenvalues are not all listed, with what is known of them.
struct ClusterDisc {
  Cluster::Kind kind = Cluster::Kind::Multiple;
  Disc disc;
  std::optional<std::int64_t> multiplicity;
};

/// Answers: a cluster's disc is this many times wider than the farthest that rounding has thrown one of its members.
inline constexpr double thrown_margin = 1.5;

/// Accounts for every point of the region. A point leaves the open area in one of four ways: a certificate clears it;
/// it is in an enclosure; the user excludes it; or it is in a cluster or an unresolved disc, which the run names.
/// Enclosures never overlap, so no eigenvalue is listed twice.
class Ledger {
 public:
  /// Nothing beyond the box `horizon` is looked at.
  Ledger(const SplitForm& form, const SearchOptions& options, const Box& horizon);

  [[nodiscard]] const OpenArea& open() const { return open_; }
  [[nodiscard]] const std::vector<Enclosure>& enclosures() const { return enclosures_; }
  /// The poles of the functions and the eigenvalues of high multiplicity, each in the disc that is left out for it.
  [[nodiscard]] const std::vector<ClusterDisc>& singular_points() const { return singular_points_; }
  /// The accumulations, and the singular points that may hold eigenvalues.
  [[nodiscard]] std::vector<ClusterDisc> clusters() const;
  /// The discs in which completeness could not be established.
  [[nodiscard]] const std::vector<Disc>& unresolved() const { return unresolved_; }

  /// Whether z is outside every disc that has been accounted for.
  [[nodiscard]] bool is_new(Complex z) const;
  /// The radius that a new enclosure around z must stay within.
  [[nodiscard]] double room_at(Complex z) const;

  /// The certificate must isolate each of the enclosures.
  void record(Certificate certificate, std::vector<Enclosure> enclosures);
  /// Adds an enclosure that an earlier certificate isolated. There must still be room for it.
  void record(Enclosure enclosure);
  /// Adds a singular point, or widens the one with that centre.
  void leave_out(const ClusterDisc& point);
  /// Adds a multiple eigenvalue, widened to hold the modes that are its `members`. Those are no longer listed.
  void leave_out(ClusterDisc point, const std::function<bool(const Mode&)>& member);
  /// Gives up the `boxes`, which are open ones within the disc. The rest of the disc stays open.
  void add_accumulation(const ClusterDisc& cluster, std::span<const Box> boxes);
  /// Gives up a disc, and keeps those of the `modes` that are in it and new.
  void give_up(const Disc& disc, std::vector<Mode> modes);

  /// Those of the enclosures, and then those of the unresolved discs.
  [[nodiscard]] std::vector<const Mode*> modes() const;
  [[nodiscard]] std::vector<Mode> take_modes();

 private:
  void add_poles(std::span<const Complex> poles, const Box& within, double scale);
  void check_against_open_area(const Mode& mode);

  const SearchRegion& region_;
  std::vector<Disc> excluded_;
  OpenArea open_;
  std::vector<Box> searched_;  ///< the open area at the start
  std::vector<Enclosure> enclosures_;
  std::vector<ClusterDisc> singular_points_, accumulations_;
  std::vector<bool> cleared_;  ///< by singular point
  std::vector<Disc> unresolved_;
  std::vector<Mode> uncertified_;
};

}  // namespace resona::spectral
