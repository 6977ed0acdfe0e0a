#pragma once

#include <string>

#include "Kernel/Problem/PostOperation.h"
#include "Kernel/Resolution/Simulation.h"

namespace resona::test {

/// Runs operations on pair.pro, and stands for the world outside. What reaches it becomes an entry of its log: a saved
/// solution, a request to the host, a parameter, a warning, an error, or a printed line that starts with '='.
class Rig : Reporter, ParameterServer, Host {
 public:
  explicit Rig(const std::string& operations, SimulationSettings settings = {});

  Simulation& simulation() { return simulation_; }
  /// Checks and runs. Returns the entries, joined by "; ", with numbers to 7 digits.
  std::string run();
  std::string resume();

 private:
  Problem parse(const std::string& operations);
  void note(const std::string& entry) { log_ += (log_.empty() ? "" : "; ") + entry; }

  void warning(const Diagnostic& diagnostic) override { note("warning: " + diagnostic.message); }
  void message(Verbosity level, std::string_view line) override;

  std::optional<Parameter> find(const std::string& name, bool is_string) override;
  void set(const Parameter& parameter) override;
  void append(const Parameter& parameter) override;

  void found_modes(const ModeSet& modes, State& state) override;
  void run_post_operation(const PostOperation& operation, State& /*state*/) override { note("post " + operation.name); }
  /// The first dof of the first system.
  std::vector<double> measure(const PostOperation& /*operation*/, State& state) override {
    return {state.systems[0].solutions.back().dofs[0].real()};
  }
  void save_solutions(const State& state, std::size_t system, std::span<const Solution> solutions) override;
  /// Gives (6, 7) as step 4, at the time 1.5.
  void load_solutions(State& state, std::size_t system) override;
  void write_file(const std::string& name, std::string_view text, bool append) override;
  void create_directory(const std::string& name) override { note("create " + name); }
  void delete_file(const std::string& name) override { note("delete " + name); }
  void rename_file(const std::string& from, const std::string& to) override { note("rename " + from + " to " + to); }
  void run_command(const std::string& command) override { note("run " + command); }
  /// Two views on the first line: 10 x and 20 x.
  std::vector<std::shared_ptr<const View>> read_views(const std::string& name, const Mesh& mesh) override;
  /// The rows 3, 1.5 and 9, -2.
  std::vector<double> read_numbers(const std::string& name) override;

  std::string log_;
  Problem problem_;
  Mesh mesh_;
  Topology topology_{mesh_};
  Backend backend_{{}};
  EigenSolver eigen_solver_{backend_, *this};
  Simulation simulation_;
};

}  // namespace resona::test
