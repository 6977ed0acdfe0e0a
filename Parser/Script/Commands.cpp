#include "Parser/Script/Commands.h"

#include <fmt/core.h>

#include <algorithm>

#include "Parser/Bind/Keys.h"
#include "Parser/Parser.h"
#include "Parser/Script/Attributes.h"

namespace resona {
namespace {

using syntax::any_count;
using syntax::Assignment;
using syntax::Entry;
using syntax::Kind;
using syntax::Node;

void assign_items(ConstantEvaluator& evaluator, const Node& target, Assignment how, const Node& value) {
  const std::vector<double> indices = evaluator.numbers(target.items()), values = evaluator.numbers(value);
  if (indices.size() != values.size()) {
    throw Error(start_of(value), fmt::format("{} items are given {} values", indices.size(), values.size()));
  }
  Constant& list = evaluator.script().symbols.edit_constant(evaluator.name(target.head()), 0, target.position);
  if (list.is_text) throw Error(target.position, "the items of a list of strings cannot be changed");
  for (std::size_t i = 0; i < indices.size(); ++i) {
    double& item = list.numbers[evaluator.index(indices[i], list.size(), start_of(target.items().front()))];
    item = how == Assignment::Set ? values[i] : how == Assignment::Add ? item + values[i] : item - values[i];
  }
}

/// `+=` adds to a number, and appends to a list. `-=` subtracts from a number, and removes values from a list.
void change(Constant& constant, bool as_list, Assignment how, const Constant& operand, Budget& budget,
            const SourcePosition& position) {
  if (constant.size() == 0) constant.is_text = operand.is_text;
  if (constant.is_text != operand.is_text && operand.size() > 0) {
    throw Error(position, "numbers and strings cannot be mixed in one constant");
  }
  if (!as_list && !constant.is_list) {
    if (constant.is_text) throw Error(position, "strings are joined with StrCat");
    if (operand.size() != 1) throw Error(position, "a list cannot be added to a number; write () after the name");
    constant.numbers[0] += how == Assignment::Add ? operand.numbers[0] : -operand.numbers[0];
    budget.release(operand.bytes());
    return;
  }
  constant.is_list = true;
  if (how == Assignment::Add) {
    const auto added = static_cast<double>(operand.size());
    budget.grow_list(static_cast<double>(constant.size()) + added, added, position);
    constant.numbers.insert(constant.numbers.end(), operand.numbers.begin(), operand.numbers.end());
    constant.strings.insert(constant.strings.end(), operand.strings.begin(), operand.strings.end());
    return;
  }
  if (constant.is_text) throw Error(position, "strings cannot be removed from a list");
  budget.release(operand.bytes());
  for (const double value : operand.numbers) {
    budget.make_list(static_cast<double>(constant.size()), position);
    const auto found = std::find(constant.numbers.begin(), constant.numbers.end(), value);
    if (found != constant.numbers.end()) constant.numbers.erase(found);
  }
}

/// Whether a value rests on no constant but Pi, and on no parameter of the front end. A menu would not follow those.
bool stands_alone(ConstantEvaluator& evaluator, const Node& node) {
  const auto all_do = [&](const std::vector<Node>& nodes) {
    return std::ranges::all_of(nodes, [&](const Node& each) { return stands_alone(evaluator, each); });
  };
  if (ConstantEvaluator::is_name(node)) return node.is_name("Pi");
  if (node.kind != Kind::Call && node.kind != Kind::Subscript) return all_do(node.children);
  const Node& function = node.head();
  const auto starts = [&](std::string_view word) { return function.text.starts_with(word); };
  return function.kind == Kind::Name && !evaluator.meaning(function)->constant && !starts("Get") && !starts("Define") &&
         !starts("ListFrom") && all_do(node.items());
}

/// `name`, `name{count}`, `name = value` or `name = {value, attributes}`, where a list's name ends in `()`.
void define_constant(ConstantEvaluator& evaluator, const Node& item) {
  Symbols& symbols = evaluator.script().symbols;
  if (item.kind != Kind::Binding) {
    for (const std::string& name : evaluator.declared_names(item)) {
      if (symbols.find(name)->constant) continue;
      symbols.set_constant(name, {.numbers = {0}, .adoptable = true}, item.position);
      evaluator.script().declared_numbers[name] = {0};
    }
    return;
  }
  const Node& target = item.children[0];
  const Node& value = item.children[1];
  const bool as_list = target.kind == Kind::Subscript && target.items().empty();
  const std::string name = evaluator.name(as_list ? target.head() : target);
  const bool braced = value.kind == Kind::List && !value.children.empty();
  const Node& given = braced ? value.head() : value;
  const std::shared_ptr<const Constant> earlier = symbols.find(name)->constant;
  const bool adopts = braced && !as_list && asks_to_adopt(evaluator, value.children);
  if (adopts) evaluator.script().library_inputs.try_emplace(name, item.position);
  if (earlier && !(earlier->adoptable && adopts && evaluator.is_text(given) == earlier->is_text)) return;
  const Constant local = earlier ? *earlier : evaluator.constant(given, as_list);
  Constant shared = braced ? exchange(evaluator, local, value.children) : local;
  shared.adoptable = !local.is_list && !(braced && has_attribute(value.children, "Name")) &&
                     (earlier ? earlier->adoptable : stands_alone(evaluator, given));
  if (shared.numbers != local.numbers || shared.strings != local.strings) {
    evaluator.script().changed_by_server[name] = shared;
  }
  evaluator.script().declared_numbers[name] = shared.numbers;
  symbols.set_constant(name, std::move(shared), item.position);
}

void define_constants(ConstantEvaluator& evaluator, const Entry& entry) {
  for (const Node* item : syntax::without_phrases(command_arguments(entry, 0, any_count))) {
    define_constant(evaluator, *item);
  }
}

/// A string names a parameter of the front end, and a name a constant.
void undefine_constants(ConstantEvaluator& evaluator, const Entry& entry) {
  for (const Node* item : syntax::without_phrases(command_arguments(entry, 0, any_count))) {
    if (ConstantEvaluator::is_name(*item)) {
      evaluator.script().symbols.erase_constant(evaluator.name(*item));
    } else {
      evaluator.script().server.clear(evaluator.text(*item));
    }
  }
}

void undefine_functions(ConstantEvaluator& evaluator, const Entry& entry) {
  for (const Node* item : syntax::without_phrases(command_arguments(entry, 0, any_count))) {
    evaluator.script().symbols.edit(evaluator.name(*item)).function.reset();
  }
}

void delete_constant(ConstantEvaluator& evaluator, const Entry& entry) {
  Script& script = evaluator.script();
  const Node& subject = command_arguments(entry, 1, 1).front();
  if (!subject.is_name("Struct")) return script.symbols.erase_constant(evaluator.name(subject));
  for (const std::string& name : script.structure_parts) {
    if (name.find('.') != std::string::npos) script.symbols.erase_constant(name);
    script.symbols.edit(name).structure_tag.reset();
  }
  script.structure_parts.clear();
  script.structures.clear();
}

void set_parameter(ConstantEvaluator& evaluator, const Entry& entry) {
  const std::vector<Node>& arguments = command_arguments(entry, 2, 2);
  const bool is_string = entry.key == "SetString";
  const std::string name = evaluator.text(arguments[0]);
  Parameter parameter = evaluator.script().server.find(name, is_string).value_or(Parameter{name, is_string});
  if (is_string) {
    parameter.strings = {evaluator.text(arguments[1])};
  } else {
    parameter.numbers = {evaluator.number(arguments[1])};
  }
  evaluator.script().server.set(parameter);
}

void show(Script& script, const std::string& line) {
  script.budget.spend(Budget::call + std::ssize(line));
  script.reporter.info(line);
}

void show_constant(Script& script, const std::string& name, const Constant& constant, const SourcePosition& position) {
  const auto item = [&](std::size_t i) {
    return constant.is_text ? constant.strings[i] : fmt::format("{:g}", constant.numbers[i]);
  };
  if (!constant.is_list) return show(script, fmt::format("{}: {}", name, item(0)));
  show(script, fmt::format("{}: Dimension {}", name, constant.size()));
  for (std::size_t i = 0; i < constant.size(); ++i) {
    if (script.budget.exhausted()) Budget::refuse(position);
    show(script, fmt::format(" ({}) {}", i, item(i)));
  }
}

void print_constants(ConstantEvaluator& evaluator, const Entry& entry) {
  command_arguments(entry, 0, 0);
  Script& script = evaluator.script();
  for (const std::string& name : script.symbols.constant_names()) {
    const std::shared_ptr<const Constant> constant = script.symbols.find(name)->constant;
    if (constant->source != Constant::Source::Language) show_constant(script, name, *constant, entry.position);
  }
}

/// On the screen, `%%` is a percent sign even in a format with no values.
std::string without_doubled_percents(std::string_view text) {
  std::string shown;
  for (std::size_t i = 0; i < text.size(); i += text.substr(i).starts_with("%%") ? 2 : 1) shown += text[i];
  return shown;
}

/// `Printf name`, or `Printf(format, values)` in round or square brackets, and then perhaps `> file` or `>> file`.
void print(ConstantEvaluator& evaluator, const Entry& entry) {
  Script& script = evaluator.script();
  const Node* tail = entry.values.size() == 1 ? &entry.values.front() : nullptr;
  if (tail && !entry.arguments && ConstantEvaluator::is_name(*tail)) {
    const std::shared_ptr<const Constant> constant = evaluator.find_constant(*tail);
    if (!constant) evaluator.throw_unknown_constant(*tail);
    return show_constant(script, evaluator.name(*tail), *constant, entry.position);
  }
  const bool to_file = tail && tail->kind == Kind::Operation &&
                       (tail->op == expr::Operator::Greater || tail->op == expr::Operator::ShiftRight);
  if (!to_file) {
    const std::vector<Node>& arguments = command_arguments(entry, 1, any_count);
    const std::string line = evaluator.formatted(arguments);
    return show(script, arguments.size() == 1 ? without_doubled_percents(line) : line);
  }
  if (!entry.arguments && tail->head().kind != Kind::Round) throw_expected("a format in brackets", tail->head());
  const std::vector<Node>& arguments = entry.arguments ? *entry.arguments : tail->head().children;
  syntax::check_count(entry.key, entry.position, arguments.size(), 1, any_count);
  const std::string line = evaluator.formatted(arguments) + '\n', file = evaluator.text(tail->children.back());
  script.budget.spend(Budget::call);
  if (script.settings.write_file) script.settings.write_file(file, line, tail->op == expr::Operator::ShiftRight);
}

void stop(ConstantEvaluator& evaluator, const Entry& entry) {
  throw Error(entry.position, evaluator.formatted(command_arguments(entry, 1, any_count)));
}

void change_files(ConstantEvaluator& evaluator, const Entry& entry) {
  const ParseSettings& settings = evaluator.script().settings;
  const std::size_t count = entry.key == "RenameFile" ? 2 : 1;
  const std::vector<Node>& arguments = command_arguments(entry, count, count);
  const std::string name = evaluator.text(arguments.front()), new_name = evaluator.text(arguments.back());
  evaluator.script().budget.spend(Budget::file_access);
  if (entry.key == "RenameFile") {
    if (settings.rename_file) settings.rename_file(name, new_name);
  } else if (const auto& act = entry.key == "DeleteFile" ? settings.remove_file : settings.create_directory) {
    act(name);
  }
}

void refuse_reading(ConstantEvaluator&, const Entry& entry) {
  throw Error(entry.position, "Read is not supported: use DefineConstant, and give the value with -setnumber");
}

struct Command {
  std::string_view name;
  void (*run)(ConstantEvaluator&, const Entry&);
  bool is_operation_too = false;
};

constexpr Command commands[] = {
    {"DefineConstant", define_constants},
    {"DefineVariable", define_constants},
    {"UndefineConstant", undefine_constants},
    {"UndefineFunction", undefine_functions},
    {"Delete", delete_constant},
    {"Struct", [](ConstantEvaluator& evaluator, const Entry& entry) { evaluator.number(entry.value()); }},
    {"SetNumber", set_parameter},
    {"SetString", set_parameter},
    {"Printf", print},
    {"MPI_Printf", print},
    {"PrintConstants", print_constants},
    {"Read", refuse_reading},
    {"Error", stop, true},
    {"CreateDir", change_files, true},
    {"CreateDirectory", change_files, true},
    {"DeleteFile", change_files, true},
    {"RenameFile", change_files, true},
};

}  // namespace

void assign_constant(ConstantEvaluator& evaluator, const Node& target, Assignment how, const Node& value) {
  Script& script = evaluator.script();
  const bool as_list = target.kind == Kind::Subscript;
  const Node& named = as_list ? target.head() : target;
  const bool has_indices = as_list && !target.items().empty();
  if (how == Assignment::Set && !has_indices) {
    return script.symbols.set_constant(evaluator.name(named), evaluator.constant(value, as_list), target.position);
  }
  if (!script.symbols.find(evaluator.name(named))->constant) evaluator.throw_unknown_constant(named);
  if (has_indices) return assign_items(evaluator, target, how, value);
  const Constant operand = evaluator.constant(value, as_list);
  Constant& constant = script.symbols.edit_constant(evaluator.name(named), operand.bytes(), target.position);
  change(constant, as_list, how, operand, script.budget, start_of(value));
}

bool run_command(ConstantEvaluator& evaluator, const Entry& entry, bool in_operation) {
  const Command* command = find_word(commands, entry.key);
  if (!command || (command->is_operation_too && in_operation && entry.arguments)) return false;
  try {
    command->run(evaluator, entry);
  } catch (const Error& error) {
    if (error.diagnostic().position.file) throw;
    throw error.seen_from(entry.position, "");
  }
  return true;
}

std::vector<std::string> command_names() {
  std::vector<std::string> names{"Include", "If",    "ElseIf", "Else", "EndIf", "For",
                                 "EndFor",  "Macro", "Return", "Call", "Parse"};
  for (const Command& command : commands) names.emplace_back(command.name);
  return names;
}

const std::vector<Node>& command_arguments(const Entry& entry, std::size_t least, std::size_t most) {
  if (entry.arguments || entry.values.empty() || entry.values.front().kind != Kind::Round) {
    return entry.expect_arguments(least, most);
  }
  const std::vector<Node>& arguments = entry.value().children;
  syntax::check_count(entry.key, entry.position, arguments.size(), least, most);
  return arguments;
}

}  // namespace resona
