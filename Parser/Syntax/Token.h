#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "Parser/Syntax/Tree.h"

namespace resona::syntax {

struct Token {
  int kind = 0;  ///< a character, or a token of the grammar; 0 ends the text
  int line = 1, column = 1;
  std::string_view text;
};

/// The tokens of `text`, which they point into, and then an end token. Scanning never fails: what is not a token
/// becomes an INVALID one, which is an error only if the script reaches it.
std::vector<Token> scan(std::string_view text);

/// A SourcePosition that is cheap to copy, for the parser's stack.
struct Location {
  const SourcePosition* source = nullptr;  ///< holds the file and its origin
  int line = 0, column = 0;

  [[nodiscard]] SourcePosition position() const { return {source->file, line, column, source->origin}; }
};

/// A token on its way to the grammar. It stays in its array, so what follows it in its file can be looked at.
struct Lexeme {
  const Token* token = nullptr;
  const SourcePosition* source = nullptr;
  std::shared_ptr<const Meaning> meaning;  ///< of a name that may change before its statement ends

  [[nodiscard]] Location location() const { return {source, token->line, token->column}; }
};

/// The tokens and sources that a stream gives out last as long as the stream does.
class TokenStream {
 public:
  virtual ~TokenStream() = default;
  /// `between_statements` is whether the tokens so far leave no statement unfinished.
  virtual Lexeme next(bool between_statements) = 0;
};

}  // namespace resona::syntax
