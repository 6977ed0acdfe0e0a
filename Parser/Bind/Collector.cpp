#include "Parser/Bind/Collector.h"

#include <fmt/core.h>

#include <tuple>

#include "Parser/Script/Commands.h"

namespace resona {

using syntax::Assignment;
using syntax::Entry;
using syntax::Kind;
using syntax::Node;

void Collector::assign(const Node& target, Assignment how, const Node& value) {
  if (target.kind == Kind::Call) {
    if (!directly_in("Function")) {
      throw Error(target.position,
                  "a function is defined only in a Function block; an item of a list is written name(i)");
    }
    if (how != Assignment::Set) throw Error(target.position, "a function is defined with '='");
    definitions_.define_function(target, value);
  } else if (directly_in("Group") && target.kind != Kind::Subscript && definitions_.is_group(value)) {
    definitions_.assign_group(target, how, value);
  } else {
    assign_constant(evaluator_, target, how, value);
  }
}

bool Collector::stops_with_text(const Node& value) {
  return value.kind == Kind::Round && !value.children.empty() && evaluator_.is_text(value.children.front());
}

void Collector::add(Entry entry) {
  // In the block Modes, `Error 1;` is a key, and `Error("...");` still the command.
  const bool is_error_key = entry.key == "Error" && !open_.empty() && open_.back().head.key == "Modes" &&
                            !entry.arguments && (entry.values.empty() || !stops_with_text(entry.values.front()));
  if (!is_error_key && run_command(evaluator_, entry, in_operation())) return;
  if (entry.key == "DefineGroup") return definitions_.declare_groups(entry);
  if (entry.key == "DefineFunction") return definitions_.declare_functions(entry);
  const bool reads_views =
      entry.key == "GmshRead" || entry.key == "GmshMerge" || entry.key == "GmshOpen" || entry.key == "GmshClearAll";
  if (reads_views && !in_operation()) return defer_view_reading(std::move(entry));
  // `Group {};` has the look of a list.
  const bool empty_block =
      entry.values.size() == 1 && entry.values[0].kind == Kind::List && entry.values[0].children.empty();
  if (empty_block && open_.empty() && (entry.key == "Group" || entry.key == "Function" || object_kind(entry.key)))
    return;
  if (!in_object()) refuse(entry, false);
  resolve(entry);
  if (entry.key == "NameOfConstraint" && entry.values.size() == 1)
    declarations_.note_use_of_constraint(entry.values[0]);
  open_.back().head.blocks.back().entries.push_back(std::move(entry));
}

void Collector::open(Entry head, SourcePosition brace) {
  const bool defines = head.key == "Group" || head.key == "Function";
  if (!in_object() && !(open_.empty() && (defines || object_kind(head.key)))) refuse(head, true);
  resolve(head);
  head.blocks.push_back({{}, std::move(brace)});
  if (open_.empty() && defines) std::ignore = head.block();
  const bool short_post_operation = open_.empty() && head.key == "PostOperation" && !head.values.empty();
  const bool operations = in_operation() || head.key == "Operation" || short_post_operation;
  open_.push_back({std::move(head), operations});
}

void Collector::close() {
  Entry entry = std::move(open_.back().head);
  open_.pop_back();
  if (open_.empty()) {
    if (const std::optional<ObjectKind> kind = object_kind(entry.key))
      declarations_.add(evaluator_, *kind, std::move(entry));
    return;
  }
  std::vector<Entry>& siblings = open_.back().head.blocks.back().entries;
  const bool continues = entry.key.empty() && !entry.arguments && !siblings.empty() && siblings.back().arguments &&
                         !siblings.back().blocks.empty();
  if (continues) {
    siblings.back().blocks.push_back(std::move(entry.blocks.back()));  // the second block of `Test[c] {...} {...}`
  } else {
    siblings.push_back(std::move(entry));
  }
}

void Collector::resolve(Entry& entry) {
  evaluator_.script().budget.keep(sizeof(Entry), entry.position);
  for (Node& value : entry.values) evaluator_.resolve(value);
  if (!entry.arguments) return;
  for (Node& argument : *entry.arguments) evaluator_.resolve(argument);
}

/// Views belong to a run, so they are read when each resolution starts.
void Collector::defer_view_reading(Entry entry) {
  resolve(entry);
  if (entry.arguments && !entry.arguments->empty()) {
    Node& name = entry.arguments->front();
    Node path{Kind::String};
    path.text = absolute_path(path_from(name.position, evaluator_.text(name)));
    path.position = name.position;
    name = std::move(path);
  }
  view_readings_.entries.push_back(std::move(entry));
}

void Collector::refuse(const Entry& entry, bool has_block) const {
  const bool is_block_key = entry.key == "Group" || entry.key == "Function" || object_kind(entry.key);
  if (entry.key.empty()) throw Error(entry.position, fmt::format("unexpected '{}'", entry.arguments ? '[' : '{'));
  if (is_block_key && !open_.empty()) {
    const Entry& outer = open_.front().head;
    throw Error({entry.position,
                 fmt::format("{} cannot stand in a {} block; is a '}}' missing?", entry.key, outer.key),
                 {{"that block starts here", outer.blocks.back().position}}});
  }
  if (is_block_key) throw Error(entry.position, fmt::format("expected a block in braces after {}", entry.key));
  std::vector<std::string> known{"Group", "Function"};
  for (int kind = 0; kind <= static_cast<int>(ObjectKind::Resolution); ++kind) {
    known.emplace_back(keyword_of(static_cast<ObjectKind>(kind)));
  }
  if (has_block) throw_unknown(entry.position, "kind of block", entry.key, known);
  for (std::string& command : command_names()) known.push_back(std::move(command));
  known.insert(known.end(), {"DefineGroup", "DefineFunction"});
  throw_unknown(entry.position, "command", entry.key, known);
}

}  // namespace resona
