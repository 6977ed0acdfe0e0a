#include "Interface/Driver/JobHost.h"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>

#include "Interface/Driver/PartnerUse.h"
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

JobHost::JobHost(LoadedModel& model, const Context& context, ResultStore& results, Notation notation)
    : allow_system_(model.settings.allow_system),
      context_(context),
      files_(model.files),
      results_(results),
      post_runner_(model.files, context.server,
                   {.mesh_based = model.settings.files.mesh_based_views,
                    .binary = model.settings.files.binary_views,
                    .view_order = model.settings.files.view_order}),
      figures_(std::move(notation)) {}

void JobHost::check(const Resolution& resolution, State& state) {
  bool commands = false;  // which may make any directory
  const auto check_criteria = [&](std::span<const op::Criterion> criteria) {
    for (const op::Criterion& criterion : criteria) {
      if (!criterion.post_operation) continue;
      post_runner_.measure(*state.problem.post_operations[*criterion.post_operation], state, true);
    }
  };
  const auto visitor =
      Overloaded{[&](const op::SystemCommand&) {
                   if (!allow_system_)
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
                 [&](const op::IterativeLoop& loop) { check_criteria(loop.criteria); },
                 [&](const op::AdaptiveTimeLoop& loop) { check_criteria(loop.criteria); },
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
  if (observer_) observer_(found, state);
}

void JobHost::run_post_operation(const PostOperation& operation, State& state) {
  const Stage stage(context_.reporter, "post-processing");
  if (results_.loaded_without_partners() && reads_partners(state.problem, operation)) {
    throw Error(
        operation.position,
        fmt::format("this post-operation uses Adjoint, but {} was saved without the partners of its modes: solve "
                    "again, with the model as it is now",
                    results_.paths().front()));
  }
  figures_.note(post_runner_.run(operation, state), state);
}

std::vector<double> JobHost::measure(const PostOperation& operation, State& state) {
  const Stage stage(context_.reporter, "post-processing");
  return post_runner_.measure(operation, state);
}

void JobHost::save_solutions(const State& state, std::size_t system, std::span<const Solution> solutions) {
  const Stage stage(context_.reporter, "saving");
  results_.save(state, system, solutions);
}

void JobHost::load_solutions(State& state, std::size_t system) {
  wait_for_all_ranks(context_.backend);
  const bool found = results_.load(state, system);
  wait_for_all_ranks(context_.backend);  // or the next save could change the file under a reader
  if (found) return;
  throw Error(fmt::format("{} has no solution of system '{}'", results_.paths().front(),
                          state.systems[system].definition->name));
}

void JobHost::write_file(const std::string& name, std::string_view text, bool append) {
  files_.write(name, text, append ? WriteMode::Append : WriteMode::Replace);
}

void JobHost::run_command(const std::string& command) {
  std::string failure;
  if (context_.backend.rank() == 0) {
    context_.reporter.detail("SystemCommand: " + command);
    std::fflush(nullptr);
    const int status = std::system(command.c_str());
    if (status != 0) failure = WIFEXITED(status) ? fmt::format("status {}", WEXITSTATUS(status)) : "a signal";
  }
  context_.backend.broadcast(failure);
  if (!failure.empty()) throw Error(fmt::format("the command '{}' ended with {}", command, failure));
}

std::string JobHost::input_path(const std::string& name) const {
  wait_for_all_ranks(context_.backend);
  return files_.path_to_read(name);
}

std::vector<std::shared_ptr<const View>> JobHost::read_views(const std::string& name, const Mesh& mesh) {
  return resona::read_views(input_path(name), &mesh, context_.reporter);
}

std::vector<double> JobHost::read_numbers(const std::string& name) {
  std::optional<Diagnostic> skipped;
  std::vector<double> numbers = read_number_table(read_text(input_path(name)), &skipped);
  if (skipped) context_.reporter.warning(*skipped);
  return numbers;
}

}  // namespace resona
