#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Search/Cover.h"
#include "Kernel/Spectrum/Search/DiscSearch.h"

namespace resona::spectral {

/// Covers parts of the plane with proven discs. An eigenvalue belongs to the first disc that holds it, so the searches
/// merge without loss or doubles, and a count, a region and several targets are all one job.
class Survey {
 public:
  /// Gives the first search its guesses, and a place for what it finds.
  using Primer = std::function<void(DiscTask&)>;

  Survey(SplitForm& form, const SearchOptions& options, Reporter& reporter, Primer primer);

  /// Finds what the options ask for. Call it once.
  std::vector<Mode> run();

  [[nodiscard]] const Holes& holes() const { return holes_; }
  /// The parts of the plane that were asked about.
  [[nodiscard]] const std::vector<Disc>& extents() const { return extents_; }
  /// The discs in which completeness could not be established.
  [[nodiscard]] const std::vector<Disc>& abandoned() const { return abandoned_; }
  [[nodiscard]] int searches() const { return searches_; }

 private:
  /// The goal, if these eigenvalues are found next.
  using GoalSource = std::function<Goal(std::span<const Complex>)>;

  /// A point at which eigenvalues may accumulate.
  struct Attractor {
    Complex point;
    double radius = 0;  ///< within which it is approached with care
  };

  /// What a search has proven beyond its disc.
  struct Outskirts {
    Lemniscate clear;
    std::vector<Complex> values;  ///< the eigenvalues that may be there
    double radius = 0;            ///< of the disc
  };

  void find_attractors();
  [[nodiscard]] bool in_region(Complex z) const;
  [[nodiscard]] bool is_new(Complex z) const;
  [[nodiscard]] std::vector<double> distances(Complex target, std::span<const Complex> further) const;
  [[nodiscard]] Disc extent(Complex target, std::span<const Complex> further) const;
  [[nodiscard]] DiscTask plan(const Goal& goal, Complex gap, int misses) const;

  std::vector<Mode> select();
  void complete(const GoalSource& source, Complex from, const std::function<int()>& missing);
  bool approach_attractor(const Goal& goal, Complex gap);
  void approach(const Attractor& attractor);
  bool retreat(DiscTask& task);
  bool cover_from_outskirts(Complex gap);
  [[nodiscard]] std::vector<const Mode*> known_near(const DiscTask& task) const;
  void search(DiscTask task, const GoalSource& source);
  void abandon(Complex gap);
  void keep_strays(std::vector<Mode> strays);
  void take_strays(const Disc& disc);

  SplitForm& form_;
  const SearchOptions& options_;
  Reporter& reporter_;
  Primer primer_;
  Holes holes_;
  Cover cover_;
  std::vector<Outskirts> outskirts_;
  std::vector<Attractor> attractors_;
  std::vector<Mode> modes_, strays_;
  std::vector<Disc> extents_, abandoned_, retreats_;
  std::optional<Complex> stuck_at_;
  int searches_ = 0, singular_shifts_ = 0, tiny_discs_ = 0;
  bool regular_ = false;  ///< T is regular at some shift
};

}  // namespace resona::spectral
