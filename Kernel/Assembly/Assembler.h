#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "Kernel/Assembly/Task.h"

namespace resona {

struct MatrixLayout;
class SourceCurve;

/// This process's part in a run.
struct WorkShare {
  int rank;
  Team& team;
  /// [cell of the mesh], the rank that assembles it. Cells beyond its end, and global terms, go to rank 0.
  std::span<const int> cell_ranks;
};

/// Turns the terms of a system into one sparse matrix for each role. Terms that depend on no field, variable or time
/// are assembled once, so that a time step or a Newton iteration pays only for what changes.
class Assembler {
 public:
  Assembler(State& state, std::size_t system, WorkShare share);

  /// Finds the faults and doubtful points of the terms, before there is any solution. `with_values` also evaluates
  /// those that need none.
  void check(bool with_values) const;

  /// The parts of the wanted roles, in `regions`. A role may have two: its steady terms, and the others. A part that
  /// has not changed is the same object as the last time. Every rank gets the same list of roles.
  Parts assemble(const Regions& regions, const std::function<bool(const Role&)>& wanted,
                 Splitting splitting = Splitting::None);

  /// Lets `Splitting::Frequency` interpolate a source such as a plane wave over the band of these frequencies, to
  /// rounding.
  void expect_frequencies(std::span<const double> frequencies) {
    expected_.assign(frequencies.begin(), frequencies.end());
  }

  /// Drops what it keeps. Call it when nodes, cells or links have changed, or to free the memory.
  void forget();

 private:
  /// The terms of one role.
  struct Plan {
    Part blank;               ///< what its parts have in common
    std::vector<Task> tasks;  ///< those that are not in `steady`
    std::shared_ptr<const Part> steady;
    std::shared_ptr<const MatrixLayout> layout;  ///< holds the entries of `tasks`; null until it is needed
    bool is_wave = false;                        ///< see TaskPiece
    std::shared_ptr<const SourceCurve> curve;    ///< of a wave
  };
  struct Sums;

  [[nodiscard]] bool is_shared() const;
  void make_plans(const Regions& regions);
  [[nodiscard]] std::vector<Task> tasks_of(const Formulation& formulation, const Term& term,
                                           const Regions& regions) const;
  [[nodiscard]] std::vector<CellMatrices> networks() const;
  void lay_out(std::span<Plan* const> plans) const;
  void add_up(std::span<const Task* const> tasks, std::map<Role, Sums>& sums) const;
  /// The varying part of a wave, without assembling it. Null if that cannot be had.
  [[nodiscard]] std::shared_ptr<const Part> interpolate(Plan& plan) const;

  AssemblyContext context_;
  WorkShare share_;
  std::optional<Regions> planned_regions_;
  Splitting splitting_ = Splitting::None;
  std::vector<double> expected_;
  std::map<Role, Plan> plans_;
};

}  // namespace resona
