#include "Parser/Syntax/Build.h"

#include <fmt/core.h>

#include <algorithm>

#include "Parser/Limits.h"

namespace resona::syntax::build {
namespace {

void adopt(Node& parent, Node&& child) {
  parent.depth = std::max(parent.depth, child.depth + 1);
  if (parent.depth > limits::nesting) refuse_nesting(parent.position);
  parent.children.push_back(std::move(child));
}

NodePointer make(Kind kind, SourcePosition position, NodePointer first, NodePointer second, NodePointer third) {
  auto parent = std::make_unique<Node>();
  parent->kind = kind;
  parent->position = std::move(position);
  parent->children.reserve(third ? 3 : second ? 2 : first ? 1 : 0);
  for (Node* child : {first.get(), second.get(), third.get()}) {
    if (child) adopt(*parent, std::move(*child));
  }
  return parent;
}

}  // namespace

void refuse_nesting(const SourcePosition& position) {
  throw Error(position, fmt::format("brackets or operators nest deeper than the limit of {}", limits::nesting));
}

NodePointer node(Kind kind, const Location& location, NodePointer first, NodePointer second, NodePointer third) {
  return make(kind, location.position(), std::move(first), std::move(second), std::move(third));
}

NodePointer join(Kind kind, NodePointer first, NodePointer second, NodePointer third) {
  SourcePosition position = first->position;
  return make(kind, std::move(position), std::move(first), std::move(second), std::move(third));
}

NodePointer word(std::string_view text, const Location& location) {
  NodePointer name = node(Kind::Name, location);
  name->text = text;
  return name;
}

NodePointer operation(expr::Operator op, const Location& location, NodePointer first, NodePointer second,
                      NodePointer third) {
  NodePointer result = node(Kind::Operation, location, std::move(first), std::move(second), std::move(third));
  result->op = op;
  return result;
}

NodePointer extend_sum(NodePointer sum, const Location& location, NodePointer term) {
  if (sum->kind != Kind::Sum) return node(Kind::Sum, location, std::move(sum), std::move(term));
  adopt(*sum, std::move(*term));
  return sum;
}

NodePointer extend_phrase(NodePointer phrase, NodePointer value) {
  if (phrase->kind != Kind::Phrase) return join(Kind::Phrase, std::move(phrase), std::move(value));
  adopt(*phrase, std::move(*value));
  return phrase;
}

NodePointer add_item(NodePointer list, NodePointer item) {
  const auto is_list = [](const Node& part) { return part.kind == Kind::List; };
  if (item->kind == Kind::Phrase && std::all_of(item->children.begin(), item->children.end(), is_list)) {
    for (Node& part : item->children) adopt(*list, std::move(part));
  } else {
    adopt(*list, std::move(*item));
  }
  return list;
}

NodePointer enclose(Kind kind, const Location& location, NodePointer items) {
  items->kind = kind;
  items->position = location.position();
  return items;
}

EntryPointer entry(const Location& location) {
  auto result = std::make_unique<Entry>();
  result->position = location.position();
  return result;
}

EntryPointer entry(NodePointer key, NodePointer arguments, NodePointer values) {
  if (key->kind != Kind::Name) throw Error(key->position, "expected '=' after this name");
  auto result = std::make_unique<Entry>();
  result->key = std::move(key->text);
  result->position = std::move(key->position);
  if (arguments) result->arguments = std::move(arguments->children);
  if (values && values->kind == Kind::Phrase) {
    result->values = std::move(values->children);
  } else if (values) {
    result->values.push_back(std::move(*values));
  }
  return result;
}

}  // namespace resona::syntax::build
