#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "Kernel/Base/Text.h"
#include "Kernel/Expression/Builtins.h"
#include "Parser/Bind/Keys.h"
#include "Parser/Script/Attributes.h"
#include "Parser/Script/Groups.h"

namespace resona {
namespace {

using syntax::Kind;
using syntax::Node;
using Arguments = const std::vector<Node>&;

Numbers exists(ConstantEvaluator& evaluator, Arguments arguments) {
  const Node& subject = arguments[0];
  if (subject.kind == Kind::Call) return evaluator.meaning(subject.head())->function.has_value();
  const Node& name = subject.kind == Kind::Subscript && subject.items().empty() ? subject.head() : subject;
  return evaluator.has_constant(name) || evaluator.meaning(name)->structure_tag;
}

/// The value of `a` or `a(i)` if there is one, and otherwise the second argument or 0.
Numbers get_forced(ConstantEvaluator& evaluator, Arguments arguments) {
  const Node& subject = arguments[0];
  const bool indexed = subject.kind == Kind::Subscript && subject.items().size() == 1;
  const Node& name = indexed ? subject.head() : subject;
  const std::shared_ptr<const Constant> constant = evaluator.find_constant(name);
  bool found = constant ? !constant->is_text : !indexed && evaluator.meaning(name)->structure_tag;
  if (found && indexed) {
    const double place = evaluator.number(subject.items().front());
    found = place > -1 && place < static_cast<double>(constant->size());
  }
  if (found) return evaluator.value(subject);
  return arguments.size() > 1 ? evaluator.number(arguments[1]) : 0.0;
}

std::vector<double> server_numbers(ConstantEvaluator& evaluator, const Node& name) {
  const std::optional<Parameter> parameter = evaluator.script().server.find(evaluator.text(name), false);
  return parameter ? parameter->numbers : std::vector<double>{};
}

Numbers get_number(ConstantEvaluator& evaluator, Arguments arguments) {
  const std::vector<double> values = server_numbers(evaluator, arguments[0]);
  if (!values.empty()) return values.front();
  return arguments.size() > 1 ? evaluator.number(arguments[1]) : 0.0;
}

Numbers define_number(ConstantEvaluator& evaluator, Arguments arguments) {
  return exchange(evaluator, Constant::of(evaluator.number(arguments[0])), arguments).numbers.front();
}

Numbers compare_strings(ConstantEvaluator& evaluator, Arguments arguments) {
  const std::string a = evaluator.text(arguments[0]), b = evaluator.text(arguments[1]);
  const auto [left, right] = std::mismatch(a.c_str(), a.c_str() + a.size(), b.c_str(), b.c_str() + b.size());
  return static_cast<unsigned char>(*left) - static_cast<unsigned char>(*right);
}

Numbers find_string(ConstantEvaluator& evaluator, Arguments arguments) {
  const std::string text = evaluator.text(arguments[0]), part = evaluator.text(arguments[1]);
  return memmem(text.data(), text.size(), part.data(), part.size()) != nullptr;  // linear, unlike find
}

Numbers linear_space(ConstantEvaluator& evaluator, Arguments arguments) {
  const double first = evaluator.number(arguments[0]), last = evaluator.number(arguments[1]);
  const double count = std::trunc(evaluator.number(arguments[2]));
  if (count < 0) throw Error(start_of(arguments[2]), fmt::format("a list cannot have {} values", count));
  evaluator.script().budget.make_list(count, start_of(arguments[2]));
  std::vector<double> values(static_cast<std::size_t>(count), first);
  for (std::size_t i = 1; i < values.size(); ++i) values[i] += (last - first) * static_cast<double>(i) / (count - 1);
  return values;
}

Numbers logarithmic_space(ConstantEvaluator& evaluator, Arguments arguments) {
  Numbers values = linear_space(evaluator, arguments);
  constexpr int cost_of_a_power = 16;
  evaluator.script().budget.spend(cost_of_a_power * std::ssize(*values.list));
  for (double& value : *values.list) value = std::pow(10.0, value);
  return values;
}

Numbers alternate(ConstantEvaluator& evaluator, Arguments arguments) {
  const std::vector<double> a = evaluator.numbers(arguments[0]), b = evaluator.numbers(arguments[1]);
  if (a.size() != b.size()) {
    throw Error(start_of(arguments[1]),
                fmt::format("ListAlt takes lists of one length, and these have {} and {} values", a.size(), b.size()));
  }
  evaluator.script().budget.make_list(2 * static_cast<double>(a.size()), start_of(arguments[0]));
  std::vector<double> values;
  for (std::size_t i = 0; i < a.size(); ++i) values.insert(values.end(), {a[i], b[i]});
  return values;
}

Numbers list_from_file(ConstantEvaluator& evaluator, Arguments arguments) {
  Script& script = evaluator.script();
  const SourcePosition& position = start_of(arguments[0]);
  const std::string path = path_from(position, evaluator.text(arguments[0]));
  const std::shared_ptr<const SourceFile> file = script.read(path, position);
  if (!file) {
    // Models read tables that an earlier run may or may not have written.
    script.warn(position, fmt::format("there is no file '{}', so the list is empty", path));
    return std::vector<double>{};
  }
  try {
    std::optional<Diagnostic> skipped;
    std::vector<double> values = read_number_table(file, &skipped);
    if (skipped) script.warn(skipped->position, skipped->message);
    script.budget.spend(Budget::token * std::ssize(values));
    script.budget.make_list(static_cast<double>(values.size()), position);
    return values;
  } catch (const Error& error) {
    throw error.seen_from(position, "read from here");
  }
}

Numbers read_table(ConstantEvaluator& evaluator, Arguments arguments) {
  Numbers values = list_from_file(evaluator, arguments);
  evaluator.script().tables[evaluator.text(arguments[1])] = *values.list;
  return values;
}

std::vector<int> tags_of(ConstantEvaluator& evaluator, const Node& node) {
  Regions regions = evaluate_group(evaluator, node).regions;
  if (regions.all) throw Error(start_of(node), "the regions of All are not known before the mesh is read");
  return std::move(regions.tags);
}

Numbers count_regions(ConstantEvaluator& evaluator, Arguments arguments) {
  if (!ConstantEvaluator::is_name(arguments[0])) return static_cast<double>(tags_of(evaluator, arguments[0]).size());
  const std::shared_ptr<const GroupValue> named = named_group(evaluator, arguments[0]);
  refuse_dimension(named->group(), arguments[0].position);
  return static_cast<double>(named->group().regions.tags.size());
}

/// Counts from 1.
Numbers get_region(ConstantEvaluator& evaluator, Arguments arguments) {
  const std::shared_ptr<const GroupValue> named = named_group(evaluator, arguments[0]);
  refuse_dimension(named->group(), arguments[0].position);
  const std::vector<int>& tags = named->group().regions.tags;
  const int place = evaluator.integer(arguments[1]);
  if (place >= 1 && place <= std::ssize(tags)) return tags[place - 1];
  throw Error(start_of(arguments[1]), fmt::format("there is no region {}: the group has {}", place, tags.size()));
}

Numbers get_regions(ConstantEvaluator& evaluator, Arguments arguments) {
  const std::vector<int> tags = tags_of(evaluator, arguments[0]);
  return std::vector<double>(tags.begin(), tags.end());
}

Numbers count_structures(ConstantEvaluator& evaluator, Arguments arguments) {
  const auto& spaces = evaluator.script().structures;
  const auto space = spaces.find(arguments.empty() ? "" : evaluator.name(arguments[0]));
  return space == spaces.end() ? 0.0 : static_cast<double>(space->second.count);
}

/// Knuth's MMIX generator, whose upper bits are good enough to scatter a model's constants.
double next_random(std::uint64_t& state) {
  state = state * 6364136223846793005U + 1442695040888963407U;
  return static_cast<double>(state >> 11) * 0x1p-53;
}

struct NumberFunction {
  std::string_view name;
  std::size_t least, most;
  Numbers (*evaluate)(ConstantEvaluator&, Arguments);
};

// clang-format off
constexpr NumberFunction script_functions[] = {
    {"Exists", 1, 1, exists},
    {"FileExists", 1, 1, [](ConstantEvaluator& e, Arguments a) -> Numbers {
       return e.script().exists(path_from(a[0].position, e.text(a[0]))); }},
    {"GroupExists", 1, 1, [](ConstantEvaluator& e, Arguments a) -> Numbers { return e.meaning(a[0])->group != nullptr; }},
    {"GetForced", 1, 2, get_forced},
    {"GetNumber", 1, 2, get_number},
    {"DefineNumber", 1, syntax::any_count, define_number},
    {"DimNameSpace", 0, 1, count_structures},
    {"StrCmp", 2, 2, compare_strings},
    {"StrFind", 2, 2, find_string},
    {"StrLen", 1, 1, [](ConstantEvaluator& e, Arguments a) -> Numbers { return double(e.text(a[0]).size()); }},
    {"NbrRegions", 1, 1, count_regions},
    {"GetRegion", 2, 2, get_region},
    {"GetRegions", 1, 1, get_regions},
    {"List", 1, 1, [](ConstantEvaluator& e, Arguments a) -> Numbers { return e.numbers(a[0]); }},
    {"ListAlt", 2, 2, alternate},
    {"LinSpace", 3, 3, linear_space},
    {"LogSpace", 3, 3, logarithmic_space},
    {"ListFromFile", 1, 1, list_from_file},
    {"ListFromServer", 1, 1, [](ConstantEvaluator& e, Arguments a) -> Numbers { return server_numbers(e, a[0]); }},
    {"ReadTable", 2, 2, read_table},
};
// clang-format on

[[noreturn]] void refuse_call(ConstantEvaluator& evaluator, const Node& node, const std::string& name) {
  if (evaluator.is_text(node)) throw_expected("a number", node);
  if (is_group_expression(node)) throw Error(node.position, "a group is defined only in a Group block");
  if (node.kind == Kind::Subscript && !is_builtin(name)) evaluator.throw_unknown_constant(node.head());
  if (evaluator.meaning(node.head())->function || is_builtin(name)) {
    throw Error(node.position, fmt::format("'{}' is evaluated at run time, and a constant is needed here; a function "
                                           "is defined as name[] = ...",
                                           name));
  }
  if (evaluator.meaning(node.head())->constant) {
    throw Error(node.position, fmt::format("'{0}' is a constant; an item of a list is written {0}(index)", name));
  }
  std::vector<std::string> known = builtin_names();
  for (const NumberFunction& function : script_functions) known.emplace_back(function.name);
  for (const auto& names : {ConstantEvaluator::string_function_names(), group_function_names()}) {
    known.insert(known.end(), names.begin(), names.end());
  }
  throw_unknown(node.position, "function", name, known);
}

}  // namespace

bool ConstantEvaluator::is_script_function(std::string_view name) {
  return find_word(script_functions, name) != nullptr;
}

Numbers ConstantEvaluator::call(const Node& node) {
  if (node.kind == Kind::Structure) return define_structure(*this, node);
  if (!is_name(node.head())) throw_expected("a number", node.head());
  const std::string called = name(node.head());
  Arguments arguments = node.items();
  if (called == "NbrRegions" && arguments.empty() && regions_of_piece) return static_cast<double>(*regions_of_piece);
  if (const NumberFunction* function = find_word(script_functions, called)) {
    syntax::check_count(called, node.position, arguments.size(), function->least, function->most);
    return function->evaluate(*this, arguments);
  }
  if (!is_builtin(called)) refuse_call(*this, node, called);
  if (const std::string fault = builtin_arity_fault(called, arguments.size(), 0); !fault.empty()) {
    throw Error(node.position, fault);
  }
  std::vector<double> operands;
  for (const Node& argument : arguments) operands.push_back(number(argument));
  if (operands.size() == 1 && called == "Rand") return operands[0] * next_random(script_.random_state);
  // Unlike the run-time function, GetDP's parser rounds halves upwards.
  if (operands.size() == 1 && called == "Round") return std::floor(operands[0] + 0.5);
  if (const std::optional<double> result = apply_real_builtin(called, operands)) return *result;
  refuse_call(*this, node, called);
}

}  // namespace resona
