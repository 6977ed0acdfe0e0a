#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "Kernel/Problem/Expr.h"

namespace resona {

struct Meaning;

namespace syntax {

enum class Kind : std::uint8_t {
  Number,     ///< `number`
  String,     ///< `text`
  Name,       ///< `text`
  Indexed,    ///< `name~{index}`. This and the next three are all Names by the time a binder sees them.
  Computed,   ///< `StringToName[string]`
  Scoped,     ///< `space::name`
  Member,     ///< `structure.name`
  Variable,   ///< `$name`, or `$1`: one child, a Name or a Number
  Operation,  ///< `op` on one, two or three children
  Sum,        ///< `a + b - c`, as a, b and the negation of c, so that a long sum is not a deep tree
  Range,      ///< `first : last` or `first : last : step`
  List,       ///< `{a, b}`. Lists that follow each other need no comma: `{{a}{b}}` has two children.
  Round,      ///< `(a, b)`, or `@a@`
  Call,       ///< `head[items]`
  Subscript,  ///< `head(items)`
  Braced,     ///< `head{items}`
  Phrase,     ///< two or more values with no comma between them: `Format Table`
  Binding,    ///< `a = b`; or `condition ? a = b`, with the condition as a third child
  Hash,       ///< `#a`: a region, a register or the length of a list
  Store,      ///< `a#register`
  Show,       ///< `a##label`
  Cast,       ///< `<name>[a]`
  Structure,  ///< `Struct name [items]`, with the Round `(Append)` between the two if it is written
  Ellipsis,   ///< `***`, or the `.` of `f[.]`
};

struct Node {
  Kind kind = Kind::Number;
  expr::Operator op = expr::Operator::Add;
  int depth = 1;
  double number = 0;
  std::string text;
  std::vector<Node> children;
  std::shared_ptr<const Meaning> meaning;  ///< what a Name stood for where it was written
  SourcePosition position;

  // The two parts of a Call, a Subscript or a Braced.
  [[nodiscard]] const Node& head() const { return children.front(); }
  [[nodiscard]] const std::vector<Node>& items() const { return children.back().children; }

  [[nodiscard]] bool is_name(std::string_view word) const { return kind == Kind::Name && text == word; }
};

struct Entry;

/// `{ entries }`. The script has run: no assignment, If, For or Call is left in it.
struct Block {
  std::vector<Entry> entries;
  SourcePosition position;
};

/// `Key[arguments] values;` or `Key[arguments] values {block} {block}`, where any part may be missing:
///
///     Solve A;              Solve[A];             Break;          [a, b];
///     Test[c] {...} {...}   Case Circuit {...}    { Name A; }     Jacobian VolSphShell {1, 2};
///
/// The accessors throw an Error at the key unless the entry has just the form that they read.
struct Entry {
  std::string key;
  std::optional<std::vector<Node>> arguments;
  std::vector<Node> values;
  std::vector<Block> blocks;
  SourcePosition position;

  /// Of `Key value`.
  [[nodiscard]] const Node& value() const;
  /// Of `Key values`, which number from `least` to `most`.
  const std::vector<Node>& expect_values(std::size_t least, std::size_t most) const;
  /// Of `Key[arguments]`, which number from `least` to `most`, and are followed by `least_blocks` to `most_blocks`
  /// blocks. `Key a;` passes for `Key[a];`, and `Key;` for `Key[];`.
  const std::vector<Node>& expect_arguments(std::size_t least, std::size_t most, std::size_t least_blocks = 0,
                                            std::size_t most_blocks = 0) const;
  /// Of `Key {block}`.
  [[nodiscard]] const Block& block() const;
  /// The inner blocks of `Key { {...} {...} }`.
  [[nodiscard]] std::vector<const Block*> records() const;
};

/// The same as `records`, for a block of an entry that has values too.
std::vector<const Block*> records_in(const Block& block, const Entry& owner);

/// For `most` above.
inline constexpr std::size_t any_count = SIZE_MAX;

/// Reads an argument as a key with values, if it starts with a bare name:
///
///     Skin                      no values          OnLine {{..}{..}}{n}   two Lists
///     Depth -1                  one value          SendToServer "s"{0}    a String and a List
///     File > "f"                key "File >"       File >> "f"            key "File >>"
///     System {{A, 1}} PostOperation {{p, 1}}       a List, the Name PostOperation, a List
std::optional<Entry> as_option(const Node& argument);

/// The same, with an Error where the argument is no option.
Entry option(const Node& argument);

/// Where the text of a node starts. An operation's own position is that of its operator.
const SourcePosition& start_of(const Node& node);

/// A few words on what a node is, for "expected ..., but found ...".
std::string describe(const Node& node);

/// Throws "expected <wanted>, but found ..." at the node.
[[noreturn]] void throw_expected(std::string_view wanted, const Node& found);

/// Throws unless `name` at `position` is given from `least` to `most` arguments.
void check_count(std::string_view name, const SourcePosition& position, std::size_t count, std::size_t least,
                 std::size_t most);

/// The children of a List. Any other node is an Error.
const std::vector<Node>& list_items(const Node& node);

/// The items, with each Phrase replaced by its values: for lists whose commas are optional.
std::vector<const Node*> without_phrases(const std::vector<Node>& items);

}  // namespace syntax
}  // namespace resona
