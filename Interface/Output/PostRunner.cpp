#include "Interface/Output/PostRunner.h"

#include <utility>

#include "Interface/Output/Columns.h"
#include "Interface/Output/QuantityPrinter.h"
#include "Kernel/Base/TextFormat.h"

namespace resona {
namespace {

void write_text(const PostContext& context, const post::PrintText& print, const Step& step, TextStream& out) {
  const std::vector<Value> values = evaluate_at(context, print.values, step);
  if (print.formatted) {
    std::vector<double> numbers;
    for (const Value& value : values) numbers.push_back(value.components[0].real());
    out << format_numbers(print.text, numbers);
    return;
  }
  out << print.text;
  for (const Value& value : values)
    write_bracketed(value, context.is_complex(), out << (&value == values.data() ? "" : " "));
}

/// Text is printed once for each step, like a quantity. An Echo of nothing only asks Gmsh to show its file.
void print_text(PostSession& session, const PostContext& context, const PostAction& action) {
  const auto& print = std::get<post::PrintText>(action.kind);
  const Destination destination(session, context, action.options);
  if (context.scope.rehearsal) {
    evaluate_at(context, print.values, context.present());
    return destination.check();
  }
  std::vector<Step> steps = select_steps(context, action.options.steps, action.position);
  if (context.system().solutions.empty()) steps = {context.present()};
  if (print.text.empty() && print.values.empty()) steps.clear();
  destination.write([&](TextStream& out) {
    for (const Step& step : steps) {
      write_text(context, print, step, out);
      out << (action.options.new_line ? '\n' : ' ');
    }
  });
}

void run_file_command(PostSession& session, const post::FileCommand& command, bool rehearsal) {
  using Kind = post::FileCommand::Kind;
  if (rehearsal) {
    if (command.kind == Kind::CreateDirectory) session.files.expect_directory(command.name);
  } else if (command.kind == Kind::CreateDirectory) {
    session.files.create_directory(command.name);
  } else if (command.kind == Kind::Delete) {
    session.files.remove(command.name);
    session.collections.erase(command.name);
  } else if (session.files.settings().writes) {
    session.server.merge(session.files.path_to_read(command.name));
  }
}

/// With `measured`, the values of quantities go there, and nothing else is done.
void carry_out(PostSession& session, const PostOperation& operation, State& state, bool rehearsal,
               std::vector<double>* measured = nullptr) {
  if (!operation.refusals.empty()) throw Error(operation.refusals.front());
  PostContext context = make_post_context(state, state.problem.post_processings[operation.post_processing]);
  context.scope.team = state.team;
  context.scope.rehearsal = rehearsal;
  if (!rehearsal && !context.processing.system.empty()) state.read_spaces_from(*context.scope.system);
  for (const PostAction& action : operation.actions) {
    try {
      if (measured != nullptr) {
        if (std::holds_alternative<post::PrintQuantity>(action.kind))
          measure_quantity(session, context, action, *measured);
        continue;
      }
      if (!action.options.column.empty() && !fill_column(session, context, action)) continue;
      std::visit(Overloaded{[&](const post::PrintQuantity&) { print_quantity(session, context, action); },
                            [&](const post::PrintGroup&) { print_group(session, context, action); },
                            [&](const post::PrintText&) { print_text(session, context, action); },
                            [&](const post::FileCommand& command) { run_file_command(session, command, rehearsal); }},
                 action.kind);
    } catch (const Error& error) {
      const SourcePosition& place = error.diagnostic().position;
      if (place.file == action.position.file && place.line == action.position.line) throw;
      throw error.seen_from(action.position, "in this post-operation");
    }
  }
}

}  // namespace

PostRunner::PostRunner(OutputFiles& files, ParameterServer& server, PostSettings settings)
    : session_(std::make_unique<PostSession>(PostSession{files, server, std::move(settings)})) {}

PostRunner::~PostRunner() = default;

void PostRunner::check(const PostOperation& operation, State& state) {
  carry_out(*session_, operation, state, true);
}

std::vector<FilledCell> PostRunner::run(const PostOperation& operation, State& state) {
  session_->filled.clear();
  carry_out(*session_, operation, state, false);
  return std::exchange(session_->filled, {});
}

std::vector<double> PostRunner::measure(const PostOperation& operation, State& state, bool rehearsal) {
  std::vector<double> numbers;
  carry_out(*session_, operation, state, rehearsal, &numbers);
  return numbers;
}

}  // namespace resona
