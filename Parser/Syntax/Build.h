#pragma once

#include <memory>

#include "Parser/Syntax/Parse.h"

namespace resona::syntax {

// The parser's stack moves its values at every reduction, so they are pointers.
using NodePointer = std::unique_ptr<Node>;
using EntryPointer = std::unique_ptr<Entry>;

/// The grammar's actions. Those that give a node children refuse a tree that is too deep to walk.
namespace build {

NodePointer node(Kind kind, const Location& location, NodePointer first = {}, NodePointer second = {},
                 NodePointer third = {});
/// A node at the place of its first child.
NodePointer join(Kind kind, NodePointer first, NodePointer second, NodePointer third = {});
NodePointer word(std::string_view text, const Location& location);
NodePointer operation(expr::Operator op, const Location& location, NodePointer first, NodePointer second = {},
                      NodePointer third = {});
NodePointer extend_sum(NodePointer sum, const Location& location, NodePointer term);
NodePointer extend_phrase(NodePointer phrase, NodePointer value);
NodePointer add_item(NodePointer list, NodePointer item);
/// Gives a list of items the kind and the place of its brackets.
NodePointer enclose(Kind kind, const Location& location, NodePointer items);

EntryPointer entry(const Location& location);
/// `values` is one value or a Phrase.
EntryPointer entry(NodePointer key, NodePointer arguments, NodePointer values);

[[noreturn]] void refuse_nesting(const SourcePosition& position);

}  // namespace build
}  // namespace resona::syntax
