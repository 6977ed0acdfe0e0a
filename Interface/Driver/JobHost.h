#pragma once

#include <functional>

#include "Interface/Driver/Inputs.h"
#include "Interface/Driver/Modes/FigureLog.h"
#include "Interface/Driver/ResultStore.h"
#include "Interface/Output/PostRunner.h"
#include "Kernel/Resolution/Host.h"

namespace resona {

/// Sees the modes of an EigenSolve while the state is as that left it.
using ModeObserver = std::function<void(const ModeSet&, State&)>;

/// Serves a resolution with the files, the console and the shell.
class JobHost : public Host {
 public:
  JobHost(LoadedModel& model, const Context& context, ResultStore& results, Notation notation);

  /// Throws for what a resolution would later ask in vain: a forbidden command, a faulty post-operation, a file that
  /// cannot be written.
  void check(const Resolution& resolution, State& state);
  void check(const PostOperation& operation, State& state) { post_runner_.check(operation, state); }

  void observe_modes(ModeObserver observer) { observer_ = std::move(observer); }

  [[nodiscard]] const FigureLog& figures() const { return figures_; }
  FigureLog& figures() { return figures_; }

  void found_modes(const ModeSet& found, State& state) override;
  void run_post_operation(const PostOperation& operation, State& state) override;
  std::vector<double> measure(const PostOperation& operation, State& state) override;
  void save_solutions(const State& state, std::size_t system, std::span<const Solution> solutions) override;
  void load_solutions(State& state, std::size_t system) override;
  void write_file(const std::string& name, std::string_view text, bool append) override;
  void create_directory(const std::string& name) override { files_.create_directory(name); }
  void delete_file(const std::string& name) override { files_.remove(name); }
  void rename_file(const std::string& from, const std::string& to) override { files_.rename(from, to); }
  void run_command(const std::string& command) override;
  std::vector<std::shared_ptr<const View>> read_views(const std::string& name, const Mesh& mesh) override;
  std::vector<double> read_numbers(const std::string& name) override;

 private:
  /// A file that the run has written, or else one beside the model.
  [[nodiscard]] std::string input_path(const std::string& name) const;

  bool allow_system_;
  Context context_;
  OutputFiles& files_;
  ResultStore& results_;
  PostRunner post_runner_;
  ModeObserver observer_;
  FigureLog figures_;
};

}  // namespace resona
