#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <utility>

#include "Kernel/Base/TextFormat.h"
#include "Parser/Bind/Keys.h"
#include "Parser/Script/Attributes.h"

namespace resona {
namespace {

using syntax::Kind;
using syntax::Node;

/// A call of a string function. Some are written with no brackets.
struct Call {
  ConstantEvaluator& evaluator;
  const std::vector<Node>& arguments;
  const SourcePosition& position;

  [[nodiscard]] std::string text(std::size_t i) const { return evaluator.text(arguments[i]); }
  [[nodiscard]] std::string text_or_empty(std::size_t i) const { return i < arguments.size() ? text(i) : ""; }
};

std::string join(const Call& call, std::string_view separator) {
  std::string joined;
  bool first = true;
  for (const Node& argument : call.arguments) {
    for (const std::string& part : call.evaluator.texts(argument)) {
      if (!std::exchange(first, false)) joined += separator;
      joined += part;
    }
    if (joined.size() > limits::string_bytes) break;  // and is refused by the caller
  }
  return joined;
}

// By hand, as the C library's case follows the locale.
char upper(char c) {
  return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}

char lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

std::string with_case(std::string text, char (*change)(char)) {
  std::transform(text.begin(), text.end(), text.begin(), change);
  return text;
}

/// Lower case, but for the first letter and those after an underscore.
std::string lower_case_inside(const Call& call) {
  std::string text = call.text(0);
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i - 1] != '_') text[i] = lower(text[i]);
  }
  return text;
}

std::string substring(const Call& call) {
  const std::string text = call.text(0);
  const int start = call.evaluator.integer(call.arguments[1]);
  if (start < 0 || start > std::ssize(text)) {
    throw Error(start_of(call.arguments[1]), fmt::format("a string of {} bytes has no place {}", text.size(), start));
  }
  const int count = call.arguments.size() > 2 ? call.evaluator.integer(call.arguments[2]) : -1;
  return text.substr(start, count < 0 ? std::string::npos : count);
}

std::string without_extension(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  return dot != std::string::npos && path[dot] == '.' ? path.substr(0, dot) : path;
}

std::string without_folder(const std::string& path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

std::string current_folder(const Call& call) {
  const std::string folder = absolute_path(folder_of(file_of(call.position)));
  return folder.ends_with('/') ? folder : folder + '/';
}

std::string date(const Call& call) {
  const std::string format = call.arguments.empty() ? "%a %b %e %H:%M:%S %Y" : call.text(0);
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  std::array<char, 1024> buffer{};
  return {buffer.data(), std::strftime(buffer.data(), buffer.size(), format.c_str(), &local)};
}

std::string get_string(const Call& call) {
  const std::optional<Parameter> parameter = call.evaluator.script().server.find(call.text(0), true);
  return parameter && !parameter->strings.empty() ? parameter->strings.front() : call.text_or_empty(1);
}

std::string get_forced(const Call& call) {
  const std::shared_ptr<const Constant> constant = call.evaluator.find_constant(call.arguments[0]);
  return constant && constant->is_text ? call.text(0) : call.text_or_empty(1);
}

std::string define_string(const Call& call) {
  return exchange(call.evaluator, Constant::of(call.text(0)), call.arguments).strings.front();
}

/// Of `#tag` or `space::#tag`.
std::string structure_name(const Call& call) {
  const Node& argument = call.arguments[0];
  const bool scoped = argument.kind == Kind::Scoped;
  const Node& hash = scoped ? argument.children.back() : argument;
  if (hash.kind != Kind::Hash) throw_expected("#tag or namespace::#tag", argument);
  const int tag = call.evaluator.integer(hash.head());
  const StructureSpace& space = call.evaluator.script().structures[scoped ? call.evaluator.name(argument.head()) : ""];
  const auto found = space.names.find(tag);
  if (found == space.names.end()) throw Error(hash.position, fmt::format("no structure has the tag {}", tag));
  return found->second;
}

struct StringFunction {
  std::string_view name;
  std::size_t least, most;
  std::string (*evaluate)(const Call&);
};

constexpr std::size_t many = syntax::any_count;

// clang-format off
constexpr StringFunction string_functions[] = {
    {"StrCat", 1, many, [](const Call& c) { return join(c, ""); }},
    {"Str", 0, many, [](const Call& c) { return join(c, "\n"); }},
    {"Sprintf", 1, many, [](const Call& c) { return c.evaluator.formatted(c.arguments); }},
    {"StrChoice", 3, 3, [](const Call& c) { return c.text(c.evaluator.condition(c.arguments[0]) ? 1 : 2); }},
    {"StrSub", 2, 3, substring},
    {"StrPrefix", 1, 1, [](const Call& c) { return without_extension(c.text(0)); }},
    {"StrRelative", 1, 1, [](const Call& c) { return without_folder(c.text(0)); }},
    {"UpperCase", 1, 1, [](const Call& c) { return with_case(c.text(0), upper); }},
    {"LowerCase", 1, 1, [](const Call& c) { return with_case(c.text(0), lower); }},
    {"LowerCaseIn", 1, 1, lower_case_inside},
    {"NameToString", 1, 1, [](const Call& c) { return c.evaluator.name(c.arguments[0]); }},
    {"N2S", 1, 1, [](const Call& c) { return c.evaluator.name(c.arguments[0]); }},
    {"NameStruct", 1, 1, structure_name},
    {"GetString", 1, 2, get_string},
    {"GetForcedStr", 1, 2, get_forced},
    {"DefineString", 1, many, define_string},
    {"DirName", 1, 1, [](const Call& c) { return folder_of(c.text(0)); }},
    {"FixRelativePath", 1, 1, [](const Call& c) { return path_from(c.position, c.text(0)); }},
    {"AbsolutePath", 1, 1, [](const Call& c) { return absolute_path(path_from(c.position, c.text(0))); }},
    {"CurrentDirectory", 0, 0, current_folder},
    {"CurrentDir", 0, 0, current_folder},
    {"CurrentFileName", 0, 0, [](const Call& c) { return without_folder(file_of(c.position)); }},
    {"BaseFileName", 0, 0, [](const Call& c) { return without_extension(without_folder(file_of(c.position))); }},
    {"Date", 0, 1, date},
};
// clang-format on

bool has_head(const Node& node) {
  return node.kind == Kind::Call || node.kind == Kind::Subscript;
}

/// The string function that the node calls, if it calls one. A constant of the same name hides one with no `[...]`.
const StringFunction* called_function(ConstantEvaluator& evaluator, const Node& node) {
  const Node& name = has_head(node) ? node.head() : node;
  if (name.kind != Kind::Name) return nullptr;
  const StringFunction* function = find_word(string_functions, name.text);
  if (!function || (node.kind != Kind::Call && evaluator.meaning(name)->constant)) return nullptr;
  return has_head(node) || (function->least == 0 && function->name != "Str") ? function : nullptr;
}

bool is_string_list(const Node& node) {
  return has_head(node) && node.head().is_name("Str");
}

}  // namespace

std::vector<std::string> ConstantEvaluator::string_function_names() {
  std::vector<std::string> names;
  for (const StringFunction& function : string_functions) names.emplace_back(function.name);
  return names;
}

bool ConstantEvaluator::is_text(const Node& node) {
  if (node.kind == Kind::String || called_function(*this, node)) return true;
  if (node.kind == Kind::Round || node.kind == Kind::List) return !node.children.empty() && is_text(node.head());
  const Node& name = node.kind == Kind::Subscript ? node.head() : node;
  if (!is_name(name)) return false;
  const std::shared_ptr<const Meaning> found = meaning(name);
  return found->constant && found->constant->is_text;
}

std::string ConstantEvaluator::text(const Node& node) {
  std::vector<std::string> all = texts(node);
  if (all.size() == 1) return std::move(all.front());
  throw Error(start_of(node), fmt::format("expected one string, but this is a list of {}", all.size()));
}

std::vector<std::string> ConstantEvaluator::texts(const Node& node) {
  const auto one = [&](std::string result) {
    script_.budget.make_string(result.size(), node.position);
    return std::vector{std::move(result)};
  };
  if (node.kind == Kind::String) return one(node.text);
  if (node.kind == Kind::Round || node.kind == Kind::List) return texts(node.children);
  if (const StringFunction* function = called_function(*this, node)) {
    const std::vector<Node>& arguments = has_head(node) ? node.items() : node.children;
    syntax::check_count(function->name, node.position, arguments.size(), function->least, function->most);
    return one(function->evaluate({*this, arguments, node.position}));
  }
  if (node.kind == Kind::Call && node.head().kind == Kind::Name) {
    if (!is_script_function(node.head().text)) look_up(string_functions, node.head().text, node.position, "function");
  }
  const Node& named = node.kind == Kind::Subscript ? node.head() : node;
  if (!is_name(named)) throw_expected("a string", node);
  const std::shared_ptr<const Constant> constant = find_constant(named);
  if (!constant) throw_unknown_constant(named);
  if (!constant->is_text && constant->size() > 0) {
    throw Error(node.position, fmt::format("'{}' is a number, and a string is needed", name(named)));
  }
  if (node.kind != Kind::Subscript || node.items().empty()) {
    script_.budget.make_string(constant->bytes(), node.position);
    return constant->strings;
  }
  syntax::check_count(name(named), node.position, node.items().size(), 1, 1);
  const Node& place = node.items().front();
  return one(constant->strings[index(number(place), constant->strings.size(), start_of(place))]);
}

std::vector<std::string> ConstantEvaluator::texts(const std::vector<Node>& items) {
  std::vector<std::string> all;
  for (const Node& item : items) {
    for (std::string& part : texts(item)) all.push_back(std::move(part));
  }
  return all;
}

std::string ConstantEvaluator::formatted(const std::vector<Node>& items) {
  const std::string format = text(items.front());
  if (items.size() == 1) return format;
  const std::vector<double> values = numbers(items, 1);
  constexpr int tokens_of_a_conversion = 8;
  script_.budget.spend(tokens_of_a_conversion * Budget::token * std::ssize(values));
  if (script_.budget.exhausted()) Budget::refuse(items.front().position);
  try {
    const std::size_t count = count_conversions(format);
    if (count > 0 && count < values.size()) {
      throw Error(fmt::format("the format takes only {} of the {} values", count, values.size()));
    }
    if (count > 0) return format_numbers(format, values);
    // This is how a model prints a list whose length it does not know.
    std::string line = format;
    for (std::size_t i = 0; i < values.size(); ++i) line += fmt::format(" [{}]{:g}", i, values[i]);
    return line;
  } catch (const Error& error) {
    throw error.seen_from(items.front().position, "in this format");
  }
}

Constant ConstantEvaluator::constant(const Node& node, bool as_list) {
  Constant result;
  result.is_text = is_text(node);
  if (result.is_text) {
    result.strings = as_list && is_string_list(node) ? texts(node.items()) : texts(node);
  } else {
    result.numbers = numbers(node);
  }
  result.is_list = as_list || result.size() != 1;
  return result;
}

}  // namespace resona
