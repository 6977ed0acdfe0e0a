#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona {

/// MPI, PETSc and SLEPc, for the life of the process. Make one. Without a launcher they start on first use, so that a
/// run which needs none of them does not wait for them.
class Backend {
 public:
  /// `options` are the words of the command line that are meant for PETSc and SLEPc.
  explicit Backend(std::vector<std::string> options);
  ~Backend();

  [[nodiscard]] int rank() const;
  [[nodiscard]] int rank_count() const;
  /// How many threads this process may keep busy.
  [[nodiscard]] int threads() const;
  void set_threads(int count);

  /// Adds the ranks' values, and gives each rank the sum.
  void sum(std::span<Complex> values) const;
  void broadcast(std::string& bytes, int root = 0) const;
  /// Reports a failure on this rank. Returns whether this rank is the one to print it; `abort` must follow.
  [[nodiscard]] bool claim_failure();
  /// Ends all ranks with `status`.
  [[noreturn]] void abort(int status);

  /// The value of an option such as "-nep_target", empty for a bare flag. It then counts as used.
  [[nodiscard]] std::optional<std::string> option(const std::string& name);
  /// Adds options from a model. Those of the command line win.
  void add_model_options(const std::string& text);
  [[nodiscard]] std::vector<std::string> unused_options() const;
  /// Versions of the libraries, for `-info`.
  [[nodiscard]] static std::string describe();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace resona
