#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "Parser/Syntax/Tree.h"

namespace resona {

/// A construct of the language that is out of scope. Thrown while an object is bound, it does not end the parse: it
/// becomes that object's `unsupported`, and is an error only for a run that uses the object.
class Unsupported : public Error {
 public:
  using Error::Error;
};

/// Throws Unsupported if an object that is being used is so.
inline void require_supported(const std::optional<Diagnostic>& unsupported) {
  if (unsupported) throw Unsupported(*unsupported);
}

/// Throws "unknown <what> '<name>'; did you mean ...?".
[[noreturn]] void throw_unknown(const SourcePosition& position, std::string_view what, std::string_view name,
                                std::span<const std::string> known);

/// A row of a table of words.
template <class Value>
struct Word {
  std::string_view name;
  Value value;
};

/// The row of `table` whose member `name` is `name`, or null.
template <class Table>
auto find_word(const Table& table, std::string_view name) -> decltype(&*std::begin(table)) {
  for (const auto& row : table) {
    if (row.name == name) return &row;
  }
  return nullptr;
}

/// The same, with an Error that suggests the nearest name. `what` is such as "operation".
template <class Table>
const auto& look_up(const Table& table, std::string_view name, const SourcePosition& position, std::string_view what) {
  if (const auto* row = find_word(table, name)) return *row;
  std::vector<std::string> known;
  for (const auto& row : table) known.emplace_back(row.name);
  throw_unknown(position, what, name, known);
}

/// The entries of a block, checked against the keys that it may have.
class Fields {
 public:
  /// `what` is such as "a System". A key written "Quantity|PostQuantity" has synonyms, and is asked for by the first.
  /// The key "" stands for entries with none.
  Fields(const syntax::Block& block, std::string_view what, std::initializer_list<std::string_view> keys);

  /// The last entry with `key`, or null.
  [[nodiscard]] const syntax::Entry* find(std::string_view key) const;
  /// The same, with an Error at the block if there is none.
  [[nodiscard]] const syntax::Entry& require(std::string_view key) const;
  [[nodiscard]] std::vector<const syntax::Entry*> all(std::string_view key) const;
  /// The inner blocks of every `key { {...} {...} }`.
  [[nodiscard]] std::vector<const syntax::Block*> records(std::string_view key) const;
  /// Throws Unsupported at the first of `keys` that the block has.
  void refuse(std::initializer_list<std::string_view> keys) const;

 private:
  const syntax::Block& block_;
  std::string what_;
  std::vector<std::string_view> keys_;  ///< of each entry, with synonyms replaced
};

}  // namespace resona
