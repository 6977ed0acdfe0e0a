#pragma once

#include <memory>
#include <vector>

#include "Parser/Syntax/Token.h"

namespace resona::syntax {

enum class Assignment { Set, Add, Remove };

/// Takes each statement as soon as it is complete.
class Listener {
 public:
  virtual ~Listener() = default;

  /// `target` is a name, `name(...)` or `name[...]`.
  virtual void assign(const Node& target, Assignment how, const Node& value) = 0;
  virtual void add(Entry entry) = 0;
  /// The statements up to the matching `close` are those of a block that follows `head`.
  virtual void open(Entry head, SourcePosition brace) = 0;
  virtual void close() = 0;
};

class Grammar;
class Reader;

/// Runs the grammar on one stream after another.
class Parser {
 public:
  Parser();
  ~Parser();

  void parse_statements(TokenStream& stream, Listener& listener);
  /// Of `a, b, c`.
  std::vector<Node> parse_items(TokenStream& stream);

 private:
  std::unique_ptr<Reader> reader_;
  std::unique_ptr<Grammar> grammar_;
};

}  // namespace resona::syntax
