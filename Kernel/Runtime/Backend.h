#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "Kernel/Base/Team.h"
#include "Kernel/Base/Types.h"

namespace resona {

/// The changes to the whole process that its owner allows, and makes. With none, the process keeps its settings.
struct ProcessPolicy {
  /// Gives the BLAS this many threads. A large factorisation by MUMPS asks for the team's, and then for 1.
  std::function<void(int count)> set_blas_threads;
  /// Calls `start`, which starts MPI, for a process that is `alone` or one of several. MPI then keeps whatever signal
  /// handlers it installs.
  std::function<void(bool alone, const std::function<void()>& start)> start_mpi;
  /// The process works by itself, even as one rank of several: the others are its owner's business.
  bool solitary = false;
};

/// MPI, PETSc and SLEPc, for the life of the process. Make one. Without a launcher they start on first use, so that a
/// run which needs none of them does not wait for them.
class Backend {
 public:
  /// `options` are the words of the command line that are meant for PETSc and SLEPc.
  explicit Backend(const std::vector<std::string>& options, ProcessPolicy policy = {});
  ~Backend();

  [[nodiscard]] int rank() const;
  [[nodiscard]] int rank_count() const;
  /// The threads that this process may keep busy.
  [[nodiscard]] Team& team() const;
  [[nodiscard]] int threads() const { return team().size(); }
  void set_threads(int count);

  /// Adds the ranks' values, and gives each rank the sum.
  void sum(std::span<Complex> values) const;
  void sum(std::span<double> values) const;
  /// Gives each rank the largest of the ranks' values, entry by entry.
  void maximum(std::span<double> values) const;
  [[nodiscard]] bool on_any_rank(bool condition) const;
  void broadcast(std::string& bytes, int root = 0) const;
  /// Every rank's bytes, by rank, on every rank.
  [[nodiscard]] std::vector<std::string> gather(const std::string& bytes) const;

  /// Deals the ranks into `count` groups of neighbours, and returns this rank's group. Until `join`, the ranks, the
  /// sums and the solvers made since are those of the group alone.
  int split(int count);
  void join();
  /// For a rank that has failed after `split`: whether the rest of its group calls this too, within some seconds. If
  /// so, the group may go on with other work.
  [[nodiscard]] bool failed_together();
  /// Whether the owner of the process has finalised MPI. No object of PETSc can then be used, or destroyed.
  [[nodiscard]] static bool ended();
  /// Whether the process is part of an MPI job, since MPI runs or a launcher started it. If not, it may fork.
  [[nodiscard]] bool started() const;

  /// Reports a failure on this rank. Returns whether this rank is the one to print it; `abort` must follow.
  [[nodiscard]] bool claim_failure();
  /// Ends all ranks with `status`.
  [[noreturn]] void abort(int status);

  /// The value of an option such as "-nep_target", empty for a bare flag. It then counts as used.
  [[nodiscard]] std::optional<std::string> option(const std::string& name);
  /// Whether `name` is given by a stronger source than `other` is, as the command line is stronger than the model.
  [[nodiscard]] bool outranks(const std::string& name, const std::string& other) const;
  /// Every value of an option that may be repeated, in order.
  [[nodiscard]] std::vector<std::string> option_values(const std::string& name);
  /// The names of the options that begin with `start`. They do not count as used.
  [[nodiscard]] std::vector<std::string> option_names(std::string_view start) const;
  /// Adds options from a model. Those of the command line win.
  void add_model_options(const std::string& text);
  /// Forgets the options of the command line and of models, and takes `options` as a new command line.
  void replace_options(const std::vector<std::string>& options);
  [[nodiscard]] std::vector<std::string> unused_options() const;
  /// Versions of the libraries, for `-info`.
  [[nodiscard]] static std::string describe();

  struct State;
  /// For this module alone.
  [[nodiscard]] State& state() const { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

}  // namespace resona
