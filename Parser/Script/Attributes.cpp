#include "Parser/Script/Attributes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Suggestion.h"
#include "Parser/Bind/Keys.h"

namespace resona {
namespace {

using syntax::Entry;
using syntax::Kind;
using syntax::Node;

/// An attribute with no value stands for 1.
Constant value_of(ConstantEvaluator& evaluator, const Entry& attribute) {
  if (attribute.expect_values(0, 1).empty()) return Constant::of(1);
  const Node& value = attribute.value();
  const bool string_list = (value.kind == Kind::Call || value.kind == Kind::Subscript) && value.items().size() == 1 &&
                           value.items().front().kind == Kind::List;
  return evaluator.constant(value, string_list);
}

struct Attribute {
  ConstantEvaluator& evaluator;
  const Entry& entry;
  Parameter& parameter;

  [[nodiscard]] double number() const {
    return entry.expect_values(0, 1).empty() ? 1 : evaluator.number(entry.value());
  }

  /// Models write flags both as `Closed 1` and as `Closed "1"`.
  [[nodiscard]] std::string text() const {
    if (entry.values.empty() || !evaluator.is_text(entry.value())) return fmt::format("{}", number());
    return evaluator.text(entry.value());
  }
  [[nodiscard]] bool flag() const { return text() != "0"; }
};

/// `value = "label"`, `condition ? value = "label"` or `values() = labels()`.
void add_labelled_choices(const Attribute& attribute, const Node& item) {
  ConstantEvaluator& evaluator = attribute.evaluator;
  if (item.children.size() == 3 && !evaluator.condition(item.children[2])) return;
  const std::vector<double> values = evaluator.numbers(item.children[0]);
  const std::vector<std::string> labels = evaluator.texts(item.children[1]);
  if (values.size() != labels.size()) {
    throw Error(start_of(item), fmt::format("{} choices have {} labels", values.size(), labels.size()));
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(values[i])) throw Error(start_of(item), "this choice is not a number (NaN)");
    attribute.parameter.number_choices.push_back(values[i]);
    attribute.parameter.value_labels[values[i]] = labels[i];
  }
}

void set_choices(const Attribute& attribute) {
  const Node& value = attribute.entry.value();
  if (value.kind == Kind::List && !value.children.empty() && value.head().kind == Kind::Binding) {
    for (const Node& item : value.children) {
      if (item.kind != Kind::Binding) throw_expected("a choice with its label, as in 1 = \"label\"", item);
      add_labelled_choices(attribute, item);
    }
    return;
  }
  Constant choices = value_of(attribute.evaluator, attribute.entry);
  attribute.parameter.number_choices = std::move(choices.numbers);
  attribute.parameter.string_choices = std::move(choices.strings);
}

void set_range(const Attribute& attribute) {
  const std::vector<double> range = attribute.evaluator.numbers(attribute.entry.value());
  if (range.size() != 2 && range.size() != 3) {
    throw Error(attribute.entry.position, "'Range' takes {minimum, maximum} or {minimum, maximum, step}");
  }
  attribute.parameter.min = range[0];
  attribute.parameter.max = range[1];
  if (range.size() == 3) attribute.parameter.step = range[2];
}

void pass_on(const Attribute& attribute) {
  attribute.parameter.attributes[attribute.entry.key] = attribute.text();
}

constexpr Word<void (*)(const Attribute&)> attributes[] = {
    {"Name", [](const Attribute& a) { a.parameter.name = a.evaluator.text(a.entry.value()); }},
    {"Adopt", [](const Attribute&) {}},  // DefineConstant has read it
    {"Label", [](const Attribute& a) { a.parameter.label = a.text(); }},
    {"ShortHelp", [](const Attribute& a) { a.parameter.label = a.text(); }},
    {"Help", [](const Attribute& a) { a.parameter.help = a.text(); }},
    {"Kind", [](const Attribute& a) { a.parameter.kind = a.text(); }},
    {"Visible", [](const Attribute& a) { a.parameter.visible = a.flag(); }},
    {"ReadOnly", [](const Attribute& a) { a.parameter.read_only = a.flag(); }},
    {"NeverChanged", [](const Attribute& a) { a.parameter.changed_value *= a.flag() ? 0 : 1; }},
    {"ChangedValue", [](const Attribute& a) { a.parameter.changed_value = a.evaluator.integer(a.entry.value()); }},
    {"Min", [](const Attribute& a) { a.parameter.min = a.number(); }},
    {"Max", [](const Attribute& a) { a.parameter.max = a.number(); }},
    {"Step", [](const Attribute& a) { a.parameter.step = a.number(); }},
    {"Range", set_range},
    {"Choices", set_choices},
    {"AutoCheck", pass_on},
    {"Autocheck", [](const Attribute& a) { a.parameter.attributes["AutoCheck"] = a.text(); }},  // a common spelling
    {"Closed", pass_on},
    {"GmshOption", pass_on},
    {"Graph", pass_on},
    {"Highlight", pass_on},
    {"Loop", pass_on},
    {"Macro", pass_on},
    {"MultipleSelection", pass_on},
    {"NumberFormat", pass_on},
    {"Path", pass_on},
    {"ReadOnlyRange", pass_on},
    {"ServerAction", pass_on},
    {"Units", pass_on},
};

/// ONELAB lets a model make up attributes, so only one that looks like a slip is worth a warning.
void pass_on_unknown(const Attribute& attribute) {
  const Constant value = value_of(attribute.evaluator, attribute.entry);
  if (value.size() == 1) {
    attribute.parameter.attributes[attribute.entry.key] =
        value.is_text ? value.strings.front() : fmt::format("{}", value.numbers.front());
  }
  std::vector<std::string> known;
  for (const auto& row : attributes) known.emplace_back(row.name);
  if (const std::string hint = did_you_mean(attribute.entry.key, known); !hint.empty()) {
    attribute.evaluator.script().warn(attribute.entry.position,
                                      fmt::format("unknown attribute '{}'{}", attribute.entry.key, hint));
  }
}

}  // namespace

Constant exchange(ConstantEvaluator& evaluator, Constant local, const std::vector<Node>& items) {
  Parameter parameter;
  for (std::size_t i = 1; i < items.size(); ++i) {
    const Entry entry = syntax::option(items[i]);
    const auto* known = find_word(attributes, entry.key);
    (known ? known->value : pass_on_unknown)({evaluator, entry, parameter});
  }
  if (parameter.name.empty()) return local;
  parameter.is_string = local.is_text;
  parameter.numbers = local.numbers;
  parameter.strings = local.strings;
  parameter = evaluator.script().server.exchange(std::move(parameter));
  Constant shared{std::move(parameter.numbers), std::move(parameter.strings), local.is_text, local.is_list};
  if (local.is_list) return shared;
  if (shared.size() == 0) return local;
  return shared.is_text ? Constant::of(shared.strings.front()) : Constant::of(shared.numbers.front());
}

bool has_attribute(const std::vector<Node>& items, std::string_view key) {
  return std::any_of(items.begin() + 1, items.end(), [&](const Node& item) { return syntax::option(item).key == key; });
}

bool asks_to_adopt(ConstantEvaluator& evaluator, const std::vector<Node>& items) {
  Parameter unused;
  return std::any_of(items.begin() + 1, items.end(), [&](const Node& item) {
    const std::optional<Entry> entry = syntax::as_option(item);
    return entry && entry->key == "Adopt" && Attribute{evaluator, *entry, unused}.flag();
  });
}

int define_structure(ConstantEvaluator& evaluator, const Node& node) {
  Script& script = evaluator.script();
  const std::string name = evaluator.name(node.head());
  const bool append = node.children.size() == 3 && append_level(evaluator, append_in_brackets(node.children[1])) > 0;
  const std::optional<int> old_tag = script.symbols.find(name)->structure_tag;
  if (old_tag && !append) {
    throw Error(node.head().position, fmt::format("the structure '{}' is already defined; (Append) adds to it", name));
  }
  const auto set_member = [&](const std::string& member, Constant value) {
    script.structure_parts.push_back(name + '.' + member);
    script.symbols.set_constant(script.structure_parts.back(), std::move(value), node.position);
  };
  std::optional<int> tag = old_tag;
  for (const Node& item : node.items()) {
    const Entry member = syntax::option(item);
    if (member.key == "Tag") {
      tag = evaluator.integer(member.value());
    } else {
      set_member(member.key, value_of(evaluator, member));
    }
  }
  const std::size_t scope = name.rfind("::");
  StructureSpace& space = script.structures[scope == std::string::npos ? "" : name.substr(0, scope)];
  if (!tag) tag = evaluator.to_integer(space.names.empty() ? 1.0 : space.names.rbegin()->first + 1.0, node.position);
  space.names[*tag] = scope == std::string::npos ? name : name.substr(scope + 2);
  if (!old_tag) ++space.count;
  set_member("Tag", Constant::of(*tag));
  script.structure_parts.push_back(name);
  script.symbols.edit(name).structure_tag = tag;
  return *tag;
}

int append_level(ConstantEvaluator& evaluator, const Entry& append) {
  constexpr int every_level = 99;
  return append.expect_values(0, 1).empty() ? every_level : evaluator.integer(append.value());
}

Entry append_in_brackets(const Node& round) {
  if (round.children.size() == 1) {
    Entry entry = syntax::option(round.head());
    if (entry.key == "Append") return entry;
  }
  throw Error(round.position, "expected (Append) or (Append level)");
}

}  // namespace resona
