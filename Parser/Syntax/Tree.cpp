#include "Parser/Syntax/Tree.h"

#include <fmt/core.h>

namespace resona::syntax {
namespace {

using expr::Operator;

bool starts_with_child(const Node& node) {
  if (node.kind == Kind::Operation) return node.children.size() > 1;
  return node.kind == Kind::Sum || node.kind == Kind::Range || node.kind == Kind::Phrase ||
         node.kind == Kind::Binding || node.kind == Kind::Store;
}

/// A node of `kind` in the place of `model`, with no children yet.
Node shell(const Node& model, Kind kind) {
  return {kind, model.op, model.depth, 0, {}, {}, {}, model.position};
}

/// The grammar reads `Key -1` as a difference, and `Key (a) / 2` as a subscript in a quotient. This is the value that
/// is left of such a node without the name that it starts with, which goes to `key`.
std::optional<Node> without_key(const Node& node, const Node*& key) {
  if (node.children.empty()) return {};
  const Node& first = node.children.front();
  if (first.kind == Kind::Name) {
    key = &first;
    if (node.kind == Kind::Braced || node.kind == Kind::Subscript) return node.children.back();
    if (node.kind != Kind::Sum && node.kind != Kind::Store) return {};
    if (node.kind == Kind::Sum && node.children.size() == 2) return node.children.back();
    Node rest = shell(node, node.kind == Kind::Sum ? Kind::Sum : Kind::Hash);
    rest.children.assign(node.children.begin() + 1, node.children.end());
    return rest;
  }
  if (!starts_with_child(node)) return {};
  std::optional<Node> shortened = without_key(first, key);
  if (!shortened) return {};
  Node rest = shell(node, node.kind);
  rest.children.push_back(std::move(*shortened));
  rest.children.insert(rest.children.end(), node.children.begin() + 1, node.children.end());
  return rest;
}

/// In `OnGrid g {..}` or `SendToServer StrCat[..] {0}` the braces are a value of their own, and no parameters.
bool has_separate_braces(const Node& node) {
  if (node.kind != Kind::Braced) return false;
  const Node& head = node.head();
  if (head.kind == Kind::Name) return head.text != "Dof" && head.text != "BF";
  return head.kind == Kind::Call && (head.head().text.starts_with("Str") || head.head().text == "Sprintf");
}

void add_value(Entry& entry, const Node& value) {
  if (has_separate_braces(value)) {
    entry.values.insert(entry.values.end(), value.children.begin(), value.children.end());
  } else {
    entry.values.push_back(value);
  }
}

std::string plural(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string how_many(std::size_t least, std::size_t most, std::string_view noun) {
  if (most == 0) return fmt::format("no {}s", noun);
  if (least == most) return plural(least, noun);
  if (most == any_count) return "at least " + plural(least, noun);
  return fmt::format("{} {} {} {}s", least, most == least + 1 ? "or" : "to", most, noun);
}

std::string subject(const Entry& entry) {
  return entry.key.empty() ? "this" : fmt::format("'{}'", entry.key);
}

void check_blocks(const Entry& entry, std::size_t least, std::size_t most) {
  if (entry.blocks.size() >= least && entry.blocks.size() <= most) return;
  if (entry.blocks.size() > most) {
    throw Error(entry.blocks[most].position,
                fmt::format("unexpected block: {} takes {}", subject(entry), how_many(least, most, "block")));
  }
  throw Error(entry.position, fmt::format("{} takes {} in braces", subject(entry), how_many(least, most, "block")));
}

[[noreturn]] void refuse_extra(const Entry& entry, const Node& extra) {
  throw Error(start_of(extra), fmt::format("{} is too much for {}; is a ';' or a ',' missing before it?",
                                           describe(extra), subject(entry)));
}

}  // namespace

const SourcePosition& start_of(const Node& node) {
  return starts_with_child(node) ? start_of(node.children.front()) : node.position;
}

std::string describe(const Node& node) {
  switch (node.kind) {
    case Kind::Number:
      return fmt::format("the number {}", node.number);
    case Kind::String:
      return "a string";
    case Kind::Name:
      return fmt::format("the name '{}'", node.text);
    case Kind::Variable:
      return "a run-time variable";
    case Kind::List:
      return "a list in braces";
    case Kind::Range:
      return "a range";
    case Kind::Binding:
      return "an assignment";
    case Kind::Ellipsis:
      return "a placeholder";
    case Kind::Call:
      return node.head().kind == Kind::Name ? fmt::format("'{}[...]'", node.head().text) : "an expression";
    default:
      return "an expression";
  }
}

void throw_expected(std::string_view wanted, const Node& found) {
  if (found.kind == Kind::Phrase) {
    throw Error(start_of(found.children[1]),
                fmt::format("expected ',' or an operator before {}", describe(found.children[1])));
  }
  throw Error(start_of(found), fmt::format("expected {}, but found {}", wanted, describe(found)));
}

void check_count(std::string_view name, const SourcePosition& position, std::size_t count, std::size_t least,
                 std::size_t most) {
  if (count >= least && count <= most) return;
  throw Error(position, fmt::format("'{}' takes {}, and is given {}", name, how_many(least, most, "argument"), count));
}

const Node& Entry::value() const {
  return expect_values(1, 1).front();
}

const std::vector<Node>& Entry::expect_values(std::size_t least, std::size_t most) const {
  if (arguments) throw Error(position, fmt::format("{} takes no arguments in square brackets", subject(*this)));
  if (values.size() > most) refuse_extra(*this, values[most]);
  check_blocks(*this, 0, 0);
  if (values.size() >= least) return values;
  throw Error(position, fmt::format("{} takes {}", subject(*this), how_many(least, most, "value")));
}

const std::vector<Node>& Entry::expect_arguments(std::size_t least, std::size_t most, std::size_t least_blocks,
                                                 std::size_t most_blocks) const {
  const std::size_t allowed_values = arguments || most == 0 ? 0 : 1;
  if (values.size() > allowed_values) refuse_extra(*this, values[allowed_values]);
  const std::vector<Node>& given = arguments ? *arguments : values;
  check_count(key.empty() ? "[...]" : key, position, given.size(), least, most);
  check_blocks(*this, least_blocks, most_blocks);
  return given;
}

const Block& Entry::block() const {
  if (arguments) throw Error(position, fmt::format("{} takes no arguments in square brackets", subject(*this)));
  if (!blocks.empty() && !values.empty()) refuse_extra(*this, values.front());
  check_blocks(*this, 1, 1);
  return blocks.front();
}

std::vector<const Block*> Entry::records() const {
  return records_in(block(), *this);
}

std::vector<const Block*> records_in(const Block& block, const Entry& owner) {
  std::vector<const Block*> inner;
  for (const Entry& record : block.entries) {
    if (!record.key.empty() || record.arguments) {
      throw Error(record.position, fmt::format("expected '{{': each item of {} has braces of its own", subject(owner)));
    }
    inner.push_back(&record.block());
  }
  return inner;
}

std::optional<Entry> as_option(const Node& argument) {
  const bool phrase = argument.kind == Kind::Phrase;
  const Node& first = phrase ? argument.children.front() : argument;
  const Node* key = &first;
  Entry entry;
  std::string_view suffix;
  const bool redirects = first.kind == Kind::Operation && first.head().kind == Kind::Name &&
                         (first.op == Operator::Greater || first.op == Operator::ShiftRight);
  if (redirects) {
    key = &first.head();
    suffix = first.op == Operator::Greater ? " >" : " >>";
    entry.values.push_back(first.children.back());
  } else if (first.kind == Kind::Call && first.head().kind == Kind::Name) {
    key = &first.head();
    entry.arguments = first.items();
  } else if (first.kind != Kind::Name) {
    std::optional<Node> value = without_key(first, key);
    if (!value) return {};
    entry.values.push_back(std::move(*value));
  }
  entry.key = key->text + std::string(suffix);
  entry.position = key->position;
  for (std::size_t i = 1; phrase && i < argument.children.size(); ++i) add_value(entry, argument.children[i]);
  return entry;
}

Entry option(const Node& argument) {
  std::optional<Entry> entry = as_option(argument);
  if (!entry) throw_expected("the name of an option", argument.kind == Kind::Phrase ? argument.head() : argument);
  return std::move(*entry);
}

const std::vector<Node>& list_items(const Node& node) {
  if (node.kind != Kind::List) throw_expected("a list in braces", node);
  return node.children;
}

std::vector<const Node*> without_phrases(const std::vector<Node>& items) {
  std::vector<const Node*> values;
  for (const Node& item : items) {
    if (item.kind != Kind::Phrase) {
      values.push_back(&item);
      continue;
    }
    for (const Node& value : item.children) values.push_back(&value);
  }
  return values;
}

}  // namespace resona::syntax
