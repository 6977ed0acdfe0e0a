#include "Interface/Driver/JobHost.h"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>

#include "Interface/Driver/ModeLog.h"
#include "Interface/Formats/Views/ViewFile.h"
#include "Kernel/Base/Text.h"
#include "Kernel/Problem/Operation.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona {
namespace {

/// Rank 0 alone writes files, and all ranks read them.
void wait_for_all_ranks(const Backend& backend) {
  double nothing = 0;
  backend.sum(std::span(&nothing, 1));
}

}  // namespace

JobHost::JobHost(const Options& options, const Environment& environment, const JobContext& context, OutputFiles& files,
                 ResultStore& results)
    : options_(options),
      environment_(environment),
      context_(context),
      files_(files),
      results_(results),
      post_runner_(
          files, environment.server,
          {.mesh_based = options.mesh_based_views, .binary = options.binary, .view_order = options.view_order}) {}

void JobHost::check(const Resolution& resolution, State& state) {
  bool commands = false;  // which may make any directory
  const auto visitor =
      Overloaded{[&](const op::SystemCommand&) {
                   if (!options_.allow_system)
                     throw Error("SystemCommand runs only with -allow_system, or RESONA_ALLOW_SYSTEM=1");
                   commands = true;
                 },
                 [&](const op::CreateDirectory& directory) { files_.expect_directory(directory.path); },
                 [&](const op::SaveSolution&) { results_.require_writable(); },
                 [&](const op::PrintValues& print) {
                   if (!print.file.empty() && !commands) files_.require_writable(print.file, WriteMode::Append);
                 },
                 [&](const op::RunPostOperation& post) {
                   if (!commands) check(*state.problem.post_operations[post.post_operation], state);
                 },
                 [](const auto&) {}};
  for_each_operation(*resolution.operations, [&](const Operation& operation) {
    try {
      std::visit(visitor, operation.kind);
    } catch (const Error& error) {
      throw error.seen_from(operation.position, "in this operation");
    }
  });
}

void JobHost::found_modes(const ModeSet& found, State& state) {
  ModeTable table = table_of(found, state);
  if (context_.on_modes) context_.on_modes(found, state, table);
  log_modes(found, table, environment_.reporter);
  modes_.more_columns = table.more_columns;
  modes_.rows.insert(modes_.rows.end(), table.rows.begin(), table.rows.end());
}

void JobHost::run_post_operation(const PostOperation& operation, State& state) {
  const Stage stage(environment_.reporter, "post-processing");
  post_runner_.run(operation, state);
}

void JobHost::save_solutions(const State& state, std::size_t system, std::span<const Solution> solutions) {
  const Stage stage(environment_.reporter, "saving");
  results_.save(state, system, solutions);
}

void JobHost::load_solutions(State& state, std::size_t system) {
  wait_for_all_ranks(environment_.backend);
  const bool found = results_.load(state, system);
  wait_for_all_ranks(environment_.backend);  // or the next save could change the file under a reader
  if (found) return;
  throw Error(fmt::format("{} has no solution of system '{}'", results_.paths().front(),
                          state.systems[system].definition->name));
}

void JobHost::write_file(const std::string& name, std::string_view text, bool append) {
  files_.write(name, text, append ? WriteMode::Append : WriteMode::Replace);
}

void JobHost::run_command(const std::string& command) {
  std::string failure;
  if (environment_.backend.rank() == 0) {
    environment_.reporter.detail("SystemCommand: " + command);
    std::fflush(nullptr);
    const int status = std::system(command.c_str());
    if (status != 0) failure = WIFEXITED(status) ? fmt::format("status {}", WEXITSTATUS(status)) : "a signal";
  }
  environment_.backend.broadcast(failure);
  if (!failure.empty()) throw Error(fmt::format("the command '{}' ended with {}", command, failure));
}

std::string JobHost::input_path(const std::string& name) const {
  wait_for_all_ranks(environment_.backend);
  return files_.path_to_read(name);
}

std::vector<std::shared_ptr<const View>> JobHost::read_views(const std::string& name, const Mesh& mesh) {
  return resona::read_views(input_path(name), &mesh);
}

std::vector<double> JobHost::read_numbers(const std::string& name) {
  std::optional<Diagnostic> skipped;
  std::vector<double> numbers = read_number_table(read_text(input_path(name)), &skipped);
  if (skipped) environment_.reporter.warning(*skipped);
  return numbers;
}

}  // namespace resona
